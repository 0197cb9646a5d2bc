"""One function for both engines. Importing this loads neither numba nor Pyomo."""

from collections.abc import Sequence

from solver.diagnosis.obstacles import find_obstacles
from solver.errors import Impossible, NoPlanFound
from solver.fast.kernel_cache import is_kept, kernel_folder
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# Raise this when an engine would give another plan, so that stored fronts are solved afresh.
ENGINE_VERSION = 2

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
    """A checked plan with a true lower bound. Raises Impossible or NoPlanFound.

    `starts` are plans of the same region for other weights or nearby scenarios, best guess first.
    """
    watch = watch.within(settings.time_limit)
    if obstacles := find_obstacles(problem):
        raise Impossible(*obstacles)
    pairs = int((problem.people > 0).sum(axis=1) @ (problem.capacity > 0).sum(axis=1))
    if settings.engine == "fast" or (settings.engine == "auto" and pairs > _EXACT_BY_CHOICE):
        from solver.fast.engine import solve_fast

        try:
            return solve_fast(problem, settings, watch, starts)
        except NoPlanFound:
            if pairs > _EXACT_AS_REFEREE or watch.due():
                raise
    from solver.exact.engine import solve_exact

    return solve_exact(problem, settings, watch, starts[0] if starts else None)


def is_compiled() -> bool:
    """False until the fast engine has run once on this kind of processor, and where it cannot be kept."""
    return is_kept()


def can_keep_compiled() -> bool:
    """False where no folder for compiled code can be written, so that each process compiles afresh."""
    return kernel_folder() is not None


def warm_up() -> None:
    """Compile the fast engine, or load it, so that the next solve starts at once."""
    from solver.fast import warm_up as kernels

    kernels.warm_up()
