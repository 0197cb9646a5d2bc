"""What passes between the exact engine and the process that runs HiGHS."""

from dataclasses import dataclass

from solver.plan import Districts
from solver.problem import Problem


@dataclass(frozen=True)
class Job:
    """Search until the plan is proven within `gap` of the best. A gap of 1 takes any plan.

    A plan that differs less from `near` is preferred, if it is worse by the share `allowance` at most.
    """

    problem: Problem
    gap: float
    seed: int = 0
    start: tuple[Districts, ...] | None = None
    as_printed: bool = False
    near: tuple[Districts, ...] | None = None
    allowance: float = 0.0


@dataclass(frozen=True)
class News:
    """The bound so far, perhaps with a plan, yet unchecked. The bound is infinite if no plan exists.

    A `preferred` plan replaces the best one, though it may score a little worse.
    """

    bound: float
    periods: tuple[Districts, ...] | None = None
    last: bool = False
    preferred: bool = False
