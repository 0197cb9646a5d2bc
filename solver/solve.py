"""One function for all engines. Importing this loads neither numba nor Pyomo."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from solver.diagnosis.obstacles import counted_obstacles, find_obstacles
from solver.diagnosis.obstacles.limits import travel_obstacles
from solver.diagnosis.repairs import with_repairs
from solver.errors import Impossible, InputError, NoPlanFound
from solver.fast.kernel_cache import is_kept, kernel_folder
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import kept_by
from solver.rules.rule import Search
from solver.run import Settings, Watch

# Raise this when an engine would give another plan, so that stored fronts are solved afresh.
ENGINE_VERSION = 3

# In pairs of a lived-in unit and a site, over all periods. The exact engine answers in about a
# second up to the first size, and can still settle whether any plan exists up to the second.
_EXACT_BY_CHOICE = 200
_EXACT_AS_REFEREE = 8_000


def solve(
    problem: Problem,
    settings: Settings = Settings(),  # noqa: B008 (frozen)
    watch: Watch = Watch(),  # noqa: B008
    starts: Sequence[Plan] = (),
) -> Plan:
    """A checked plan with a true lower bound. Raises Impossible or NoPlanFound, with repairs.

    `starts` are plans of the same region for other weights or nearby scenarios, best guess first.
    """
    watch = watch.within(settings.time_limit)
    try:
        return search(problem, settings, watch, starts)
    except (Impossible, NoPlanFound) as failure:
        trial = replace(settings, effort="quick", near=None)
        raise with_repairs(failure, problem, watch, lambda other, due: search(other, trial, due)) from None


def search(
    problem: Problem,
    settings: Settings = Settings(),  # noqa: B008
    watch: Watch = Watch(),  # noqa: B008
    starts: Sequence[Plan] = (),
) -> Plan:
    """`solve`, but a failure gives only its causes, and spends no time on ways to repair it."""
    watch = watch.within(settings.time_limit)
    engine = engine_for(problem, settings)
    # The proofs about journeys take as long as a linear solve, so there they only explain a failure.
    if obstacles := (counted_obstacles if engine == "linear" else find_obstacles)(problem):
        raise Impossible(*obstacles)
    if engine != "exact":
        try:
            return _quick_engine(engine)(problem, settings, watch, starts)
        except (Impossible, NoPlanFound) as failure:
            if engine == "linear" and (obstacles := travel_obstacles(problem)):
                raise Impossible(*obstacles) from None
            if isinstance(failure, Impossible):
                raise
            if settings.engine != "auto" or _pairs(problem) > _EXACT_AS_REFEREE or watch.due():
                raise
    from solver.exact.engine import solve_exact

    plan = solve_exact(problem, settings, watch, starts[0] if starts else None)
    if not _is_for_linear(problem):
        return plan
    from solver.linear.engine import with_ties_settled

    return with_ties_settled(problem, plan)


def engine_for(problem: Problem, settings: Settings = Settings()) -> Search | Literal["exact"]:  # noqa: B008
    """The engine that is tried first. Only "fast" needs compiled code."""
    if settings.engine != "exact" and _is_for_linear(problem):
        return "linear"
    if settings.engine == "exact" or (settings.engine == "auto" and _pairs(problem) <= _EXACT_BY_CHOICE):
        return "exact"
    if kept_by(problem, "fast"):
        return "fast"
    if settings.engine == "fast":
        raise InputError(say("Only the exact engine keeps all of this scenario's rules. Use that, or auto."))
    return "exact"


def _is_for_linear(problem: Problem) -> bool:
    return kept_by(problem, "linear") and not kept_by(problem, "fast")


def _quick_engine(name: Search) -> Callable[[Problem, Settings, Watch, Sequence[Plan]], Plan]:
    if name == "linear":
        from solver.linear.engine import solve_linear

        return solve_linear
    from solver.fast.engine import solve_fast

    return solve_fast


def _pairs(problem: Problem) -> int:
    return int((problem.people > 0).sum(axis=1) @ (problem.capacity > 0).sum(axis=1))


def is_compiled() -> bool:
    """False until the fast engine has run once on this kind of processor, and where it cannot be kept."""
    return is_kept()


def can_keep_compiled() -> bool:
    """False where no folder for compiled code can be written, so that each process compiles afresh."""
    return kernel_folder() is not None


def warm_up() -> None:
    """Load the engines, and compile the fast one if need be, so that the next solve starts at once."""
    import solver.linear.engine  # noqa: F401
    from solver.fast import warm_up as kernels

    kernels.warm_up()
