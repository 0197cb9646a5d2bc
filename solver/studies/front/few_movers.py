"""Where to look for plans that move at most a share of the people.

Weights are given as ratios: what equity and similarity count for, as multiples of compactness's weight.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.scenario import Weights
from solver.studies.front.points import Point, criteria_table, efficient, moved_share, moves_at_most, spans

# The plan for the shortest journeys within the limit should move at least this share of what it may.
_NEAR_THE_LIMIT = 0.8
# If similarity's weight is pinned down within this factor, the plans jump across the limit.
_NARROWEST = 1.1
_STEP_UP, _FARTHEST_DOWN = 5, 100
_ALIKE = 1.25
# For the like plan with even incomes: equity's ratio as a part of its most, a step, and the most solves.
_EVEN, _SMALL_STEP, _EVEN_TRIES = 0.2, 1.4, 4


class _Solve(NamedTuple):
    similarity: float
    moved: float


def using_the_limit(known: Sequence[Point], most: Floats, limit: float) -> Floats | None:
    """With no weight on equity: the next guess at the weight on similarity that just keeps to the limit."""
    fitting, others = _either_side(known, 0.0, limit)
    if not others:
        return None
    if fitting:
        return _between(0.0, max(others), min(fitting), limit)
    low = max(others).similarity
    return np.array([0.0, low * _STEP_UP]) if 0 < low < most[1] * _STEP_UP else None


def using_it_evenly(known: Sequence[Point], most: Floats, limit: float) -> Floats | None:
    """The same with a weight on equity. It waits for the weight on similarity that does without."""
    equity = _EVEN * most[0]
    plain, too_many = _either_side(known, 0.0, limit)
    fitting, others = _either_side(known, equity, limit)
    if not (equity and plain and too_many) or len(fitting) + len(others) >= _EVEN_TRIES:
        return None
    if not (fitting or others) and using_the_limit(known, most, limit) is not None:
        return None
    if fitting and others:
        return _between(equity, max(others), min(fitting), limit)
    if others:
        return np.array([equity, max(others).similarity * _SMALL_STEP])
    if not fitting:
        return np.array([equity, min(plain).similarity])
    high, few = min(fitting)
    return np.array([equity, high / _SMALL_STEP]) if few < _NEAR_THE_LIMIT * limit else None


def at_the_elbow(points: Sequence[Point], most: Floats, tried: Sequence[Weights]) -> Floats | None:
    """Where these plans' ranges count alike, so that their elbow wins, unless about that has been tried."""
    if not points or (ranges := spans(criteria_table(points)[efficient(points)]))[0] == np.inf:
        return None
    ratios = np.minimum(ranges[0] / ranges[1:], most)
    earlier = (_ratios(weights) for weights in tried if weights.compactness)
    known = any((np.maximum(ratios, other) <= _ALIKE * np.minimum(ratios, other)).all() for other in earlier)
    return None if known else ratios


def _either_side(known: Sequence[Point], equity: float, limit: float) -> tuple[list[_Solve], list[_Solve]]:
    """Of the solves at this ratio for equity: those within the limit, and the rest."""
    fitting: list[_Solve] = []
    others: list[_Solve] = []
    for point in known:
        if point.weights.compactness and abs((ratios := _ratios(point.weights))[0] - equity) <= equity / 100:
            (fitting if moves_at_most(point, limit) else others).append(_Solve(ratios[1], moved_share(point)))
    return fitting, others


def _between(equity: float, beyond: _Solve, within: _Solve, limit: float) -> Floats | None:
    (low, too_many), (high, few) = beyond, within
    if few >= _NEAR_THE_LIMIT * limit or high <= _NARROWEST * low:
        return None
    low = low or high / _FARTHEST_DOWN
    part = np.clip((too_many - (1 + _NEAR_THE_LIMIT) / 2 * limit) / (too_many - few), 0.2, 0.8)
    return np.array([equity, low * (high / low) ** part])


def _ratios(weights: Weights) -> Floats:
    return np.array([weights.income_equity, weights.similarity]) / weights.compactness
