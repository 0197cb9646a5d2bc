"""What the bound's kernels work on.

A subproblem covers one period or two in a row, its two *sides*. Once "everyone is assigned" is
dualised, each site chooses on its own among *patterns*: a staffing level on each side, 0 being closed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from solver.arrays import Flags, Floats, Ints
from solver.fast.compiling import inlined
from solver.fast.instance import ScaledInstance

MOST_LEVELS = 12
LOCKED = 1e9
_BLOCK = 32

# The columns of Patterns.duals; the first two of each kind are by side.
THRESHOLD, INCOME_MULTIPLIER, INCOME_STEP, SLIDE_STEP, GROWTH = 0, 2, 4, 6, 7
# The places in Patterns.totals, two for each kind.
CENTRES, GPS, KEPT = 0, 2, 4


class Segments(NamedTuple):
    """Slices of a unit's share over which all costs are linear.

    Each lived-in unit is one segment. The share that it sends to a site today is a second, which
    earns `bonus` there. Under a change cap each has a twin, for the share beyond γ, whose `change`
    cost is LOCKED. `multiplier` is per GP load, with the bonus in it; `rate` is excess income per load.
    """

    unit: Ints
    load: Floats
    per_load: Floats
    rate: Floats
    change: Floats
    bonus: Floats
    multiplier: Floats
    max_change: Floats
    home_start: Ints
    home_segment: Ints
    home_share: Floats
    travel: Floats
    equity: Floats
    tolerance: float


class Blocks(NamedTuple):
    """The lived-in units' first segments, in blocks that each lie within `radius` of a `middle`.

    `highest` is, by side and block, the most that λ and any μ can take off a segment's cost per load.
    """

    start: Ints
    segment: Ints
    of_unit: Ints
    middle: Floats
    radius: Floats
    highest: Floats


class Patterns(NamedTuple):
    """By site and pattern. A level spans `fewest` to `most` GPs, more than one number only for large centres.

    `value` is a pattern's cost at its last pricing and `staff` its GPs then. `totals` are the
    multipliers of a centre on each side, of a GP on each side, of a centre kept from `today` and of one
    kept between the sides. `chosen` is the pattern's running share in the fractional plan; `pull` is a
    reward for it that makes the plan whole. `least` is g, by site.
    """

    sites: Ints
    fewest: Floats
    most: Floats
    capacity: Floats
    least: Floats
    today: Floats
    allowed: Flags
    value: Floats
    staff: Floats
    duals: Floats
    due: Ints
    chosen: Floats
    pull: Floats
    totals: Floats


class PairMultipliers(NamedTuple):
    """By side, site and unit. They have no sides until `Relaxation.allow_pair_multipliers`.

    A site pays `multiplier` for each GP load that it takes from a unit. At the last step it was `opened`
    so far, and `served` these shares when open.
    """

    multiplier: Floats
    served: NDArray[np.float32]
    opened: Floats


def segments_of(instance: ScaledInstance, periods: range, portion: Floats) -> Segments:
    """`portion` is the part of each side's travel and income costs that this subproblem counts."""
    first, last, paired = periods[0], periods[-1], len(periods) == 2
    load = np.stack([instance.load[first], instance.load[last] * paired])
    unit = np.flatnonzero(load.any(axis=0))
    homes = (instance.today.multiply(instance.change[0] > 0) * (first == 0)).tocsr()
    homes.eliminate_zeros()
    home_segment = np.searchsorted(unit, homes.indices)
    bonus = np.concatenate([np.zeros(len(unit)), 2 * instance.change[0, homes.indices]])
    unit = np.concatenate([unit, homes.indices])
    change = instance.change[last, unit] * paired
    max_change = np.zeros(0)
    if paired and instance.max_change < 1:
        max_change = np.where(instance.carried[last, unit], instance.max_change, 1.0)
        unit, bonus = np.tile(unit, 2), np.tile(bonus, 2)
        change = np.concatenate([change, np.full(len(change), LOCKED)])
    load = np.ascontiguousarray(load[:, unit])
    per_load = np.divide(1, load, out=np.zeros_like(load), where=load > 0)
    return Segments(
        unit=unit,
        load=load,
        per_load=per_load,
        rate=np.ascontiguousarray(instance.excess[[first, last]][:, unit] * per_load),
        change=change,
        bonus=bonus * per_load[0],
        multiplier=np.zeros_like(load),
        max_change=max_change,
        home_start=homes.indptr.astype(np.int64),
        home_segment=home_segment,
        home_share=homes.data.astype(float),
        travel=instance.travel[[first, last]] * portion,
        equity=instance.equity[[first, last]] * portion,
        tolerance=instance.tolerance,
    )


def blocks_of(instance: ScaledInstance, segments: Segments) -> Blocks:
    lived_in = segments.unit[: len(np.unique(segments.unit))]
    points, of_unit = instance.geometry.points.T[lived_in], np.full(instance.size, -1)
    of_unit[lived_in] = np.arange(len(lived_in))
    order = KDTree(points, leafsize=_BLOCK).indices.astype(np.int64)
    start = np.append(np.arange(0, len(order), _BLOCK), len(order))
    middle = np.add.reduceat(points[order], start[:-1]) / np.diff(start)[:, None]
    apart = np.linalg.norm(points[order] - np.repeat(middle, np.diff(start), axis=0), axis=1)
    radius = np.maximum.reduceat(apart, start[:-1]) + 1e-9
    return Blocks(start, order, of_unit, middle, radius, np.zeros((2, len(radius))))


def at_multipliers(blocks: Blocks, segments: Segments) -> Blocks:
    """The blocks, with `highest` as it is now."""
    most = (segments.multiplier + segments.equity[:, None] * abs(segments.rate))[:, blocks.segment]
    return blocks._replace(highest=np.ascontiguousarray(np.maximum.reduceat(most, blocks.start[:-1], axis=1)))


def patterns_of(instance: ScaledInstance, periods: range) -> Patterns:
    capacity = np.zeros((instance.size, 2))
    capacity[:, : len(periods)] = instance.capacity[periods].T
    sites = np.flatnonzero(capacity.any(axis=1))
    capacity = capacity[sites]
    levels = [_levels(int(capacity[:, side].max())) for side in range(2)]
    spans = np.array([[before, after] for before in levels[0] for after in levels[1]], dtype=float)
    fewest, most = spans[:, :, 0].copy(), spans[:, :, 1].copy()
    allowed = (fewest[None] - capacity[:, None]).max(axis=2) <= 0
    least = instance.least[sites].astype(float)
    allowed &= ((most[None] >= least[:, None, None]) | (most == 0)).all(axis=2)
    for side, period in enumerate(periods):
        allowed[instance.must_open[period, sites]] &= most[:, side] > 0
        if len(periods) == 2 and instance.least_kept[periods[1]] == instance.districts[period]:
            allowed &= (most[:, side] == 0) | (most[:, 1 - side] > 0)
    return Patterns(
        sites=sites,
        fewest=fewest,
        most=most,
        capacity=capacity,
        least=least,
        today=instance.open_today[sites].astype(float),
        allowed=allowed,
        value=np.zeros(allowed.shape),
        staff=np.tile(fewest, (len(sites), 1, 1)),
        duals=np.zeros((*allowed.shape, GROWTH + 1)),
        due=np.zeros(allowed.shape, dtype=np.int64),
        chosen=np.zeros(allowed.shape),
        pull=np.zeros(allowed.shape),
        totals=np.zeros(6),
    )


def no_pair_multipliers(sides: int, size: int) -> PairMultipliers:
    shape = sides, size, size
    return PairMultipliers(np.zeros(shape), np.zeros(shape, dtype=np.float32), np.zeros(shape[:2]))


@inlined
def span_of(patterns: Patterns, row: int, pattern: int, side: int) -> tuple[float, float]:
    """The fewest and the most GPs of a pattern at this site."""
    if patterns.most[pattern, side] == 0:
        return 0.0, 0.0
    fewest = max(patterns.fewest[pattern, side], patterns.least[row])
    return fewest, min(patterns.most[pattern, side], patterns.capacity[row, side])


def opening_rewards(patterns: Patterns) -> Floats:
    """By site and pattern, what all of `totals` but the GPs' take off the cost."""
    is_open, totals = patterns.most > 0, patterns.totals
    kept = totals[KEPT] * np.outer(patterns.today, is_open[:, 0]) + totals[KEPT + 1] * is_open.all(axis=1)
    return is_open @ totals[CENTRES:GPS] + kept


def _levels(capacity: int) -> list[tuple[int, int]]:
    """Closed, then spans of staffing that widen just enough to number at most MOST_LEVELS."""
    levels, fewest = [(0, 0)], 1
    while fewest <= capacity:
        left = MOST_LEVELS + 1 - len(levels)
        following = max(fewest + 1, round(fewest * ((capacity + 1) / fewest) ** (1 / left)))
        following = fewest + 1 if capacity <= MOST_LEVELS else following
        levels.append((fewest, following - 1))
        fewest = following
    return levels
