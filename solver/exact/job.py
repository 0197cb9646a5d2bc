"""What passes between the exact engine and the process that runs HiGHS."""

from dataclasses import dataclass

from solver.plan import Districts
from solver.problem import Problem


@dataclass(frozen=True)
class Job:
    """Search until the plan is proven within `gap` of the best. A gap of 1 takes any plan."""

    problem: Problem
    gap: float
    seed: int = 0
    start: tuple[Districts, ...] | None = None
    as_printed: bool = False


@dataclass(frozen=True)
class News:
    """The bound so far, perhaps with a plan, yet unchecked. The bound is infinite if no plan exists."""

    bound: float
    periods: tuple[Districts, ...] | None = None
    last: bool = False
