"""Allocating people to a given staffing: exactly, or quickly for a first plan."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.fast.allocation.halving import balanced_parts
from solver.fast.allocation.programme import Programme
from solver.fast.geometry import nearest_sites
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import LIMITS
from solver.fast.solution import WorkingSolution
from solver.fast.thread_pool import ThreadPool
from solver.run import Watch
from solver.shares import Shares

# A first allocation may cost this much more than the best.
_ROUGHLY = 0.02


def first_allocation(
    instance: ScaledInstance, staff: Ints | None, watch: Watch, pool: ThreadPool
) -> WorkingSolution | None:
    """A quick allocation for a dive's staffing. None if either was stopped first."""
    if staff is None:
        return None
    return (
        allocate(instance, staff, watch) if instance.small else allocate_in_turn(instance, staff, watch, pool)
    )


def can_polish(instance: ScaledInstance) -> bool:
    """Whether `allocate` is quick enough to follow every round of search."""
    return instance.small or (instance.periods == 1 and instance.size <= LIMITS.polish)


def can_reallocate(instance: ScaledInstance) -> bool:
    """Whether `reallocate` is needed in its place, and takes no more than seconds."""
    return instance.periods > 1 and not instance.small and instance.load.size <= LIMITS.reallocate


def allocate(
    instance: ScaledInstance,
    staff: Ints,
    watch: Watch,
    hint: WorkingSolution | None = None,
    tolerance: float = 0.0,
) -> WorkingSolution | None:
    """The best allocation, to within `tolerance` of its cost; None if stopped first.

    People who cannot be placed are left at their nearest centre, for the search to mend.
    """
    return _grow(Programme(instance, staff, watch), _first_pairs(instance, staff, hint), tolerance)


def reallocate(
    instance: ScaledInstance, solution: WorkingSolution, watch: Watch, rounds: int
) -> WorkingSolution | None:
    """All periods at once, on the solution's own pairs, with new ones in each later round.

    With the periods tied together, the interior-point method is several times quicker than the simplex.
    """
    programme = Programme(instance, solution.staff, watch, solver="ipm")
    sites, units, _ = solution.pairs()
    pairs, better = sites * instance.size + units, None
    for _ in range(rounds):
        programme.add_pairs(pairs)
        if not programme.solve():
            break
        better, pairs = programme.solution(), programme.missing_pairs()[0]
        if not len(pairs):
            break
    return better


def allocate_in_turn(
    instance: ScaledInstance, staff: Ints, watch: Watch, pool: ThreadPool
) -> WorkingSolution | None:
    """A good allocation, each period following the one before. Far quicker than all at once."""
    before, periods = instance.today, []
    for t, largest in enumerate(_largest_shares(instance, staff)):
        alone, period_staff = instance.alone(t, before), staff[t : t + 1]
        # A change is paid for once, but its trips and incomes last.
        lasting = instance.periods - t
        alone = replace(alone, travel=lasting * alone.travel, equity=lasting * alone.equity)
        shares = _in_parts(alone, period_staff, watch, pool)
        if shares is None:
            programme = Programme(alone, period_staff, watch, largest, follows=t > 0)
            if (solution := _grow(programme, _first_pairs(alone, period_staff, None), _ROUGHLY)) is None:
                return None
            shares = solution.shares(0)
        before = sparse.csr_array((shares.share, (shares.centre, shares.unit)), before.shape)
        periods.append(shares)
    return WorkingSolution.from_periods(staff, periods)


def _in_parts(instance: ScaledInstance, staff: Ints, watch: Watch, pool: ThreadPool) -> Shares | None:
    """One period of a large region, part by part. None for a small one, or if that leaves anyone unplaced."""
    if np.count_nonzero(instance.load) <= 2 * LIMITS.part or instance.max_change < 1:
        return None

    def solve(part: tuple[Ints, Floats]) -> Shares | None:
        part_staff, portion = np.zeros_like(staff), part[1]
        part_staff[:, part[0]] = staff[:, part[0]]
        smaller = instance.portion(portion)
        programme = Programme(smaller, part_staff, watch)
        solution = _grow(programme, _first_pairs(smaller, part_staff, None), _ROUGHLY)
        if solution is None or not programme.all_placed():
            return None
        shares = solution.shares(0)
        return Shares(shares.unit, shares.centre, shares.share * portion[shares.unit])

    parts = pool.map(solve, balanced_parts(instance, staff[0]))
    if any(part is None for part in parts):
        return None
    return Shares(
        *(np.hstack([getattr(part, name) for part in parts]) for name in ("unit", "centre", "share"))
    )


def _grow(programme: Programme, pairs: Ints, tolerance: float) -> WorkingSolution | None:
    programme.add_pairs(pairs)
    while programme.solve():
        pairs, gain = programme.missing_pairs()
        if not len(pairs) or (gain < tolerance * programme.cost() and programme.all_placed()):
            return programme.solution()
        programme.add_pairs(pairs)
    return None


def _largest_shares(instance: ScaledInstance, staff: Ints) -> Floats:
    """By period and site, shares small enough that the change cap lets the centre shrink or close later."""
    largest, part = np.ones(staff.shape), staff / instance.gps[:, None]
    for t in range(instance.periods - 2, -1, -1) if instance.max_change < 1 else ():
        kept = np.minimum(part[t + 1] / np.maximum(part[t], 1e-12), 1) * 0.9
        largest[t] = np.minimum(instance.max_change / (1 - kept), largest[t + 1] + instance.max_change)
    return np.clip(largest, part * 1.5, None).clip(max=1)


def _first_pairs(instance: ScaledInstance, staff: Ints, hint: WorkingSolution | None) -> Ints:
    """Pairs are numbered site · size + unit."""
    units, centres = np.flatnonzero(instance.load.any(axis=0)), np.flatnonzero(staff.any(axis=0))
    known = (instance.today + instance.discount)[centres].tocoo()
    pairs = [(centres[known.row] * instance.size + known.col)[instance.load[:, known.col].any(axis=0)]]
    for open_now in staff:
        near, _ = nearest_sites(instance.geometry, units, np.flatnonzero(open_now), 2 if hint else 5)
        pairs.append((near * instance.size + units[:, None]).ravel())
    if hint:
        sites, served, _ = hint.pairs()
        pairs.append((sites * instance.size + served)[np.isin(sites, centres)])
    return np.unique(np.concatenate(pairs))
