"""Where to look for plans that move at most a share of the people.

Weights are given as ratios: what equity and similarity count for, as multiples of compactness's weight.
"""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.front.points import Point, criteria_table, efficient, moved_share, moves_at_most, spans
from solver.scenario import Weights

# The plan for the shortest journeys within the limit should move at least this share of what it may.
_NEAR_THE_LIMIT = 0.8
# If similarity's weight is pinned down within this factor, the plans jump across the limit.
_NARROWEST = 1.1
_STEP_UP, _FARTHEST_DOWN = 5, 100
_ALIKE = 1.25


def using_the_limit(known: Sequence[Point], most: Floats, limit: float) -> Floats | None:
    """With no weight on equity: the next guess at the weight on similarity that just keeps to the limit."""
    solved = [point for point in known if point.weights.compactness and not point.weights.income_equity]
    fitting, others = (
        [
            (_ratios(point.weights)[1], moved_share(point))
            for point in solved
            if moves_at_most(point, limit) == fits
        ]
        for fits in (True, False)
    )
    if not others:
        return None
    low, too_many = max(others)
    if not fitting:
        return np.array([0.0, low * _STEP_UP]) if 0 < low < most[1] * _STEP_UP else None
    high, few = min(fitting)
    if few >= _NEAR_THE_LIMIT * limit or high <= _NARROWEST * low:
        return None
    low = low or high / _FARTHEST_DOWN
    part = np.clip((too_many - (1 + _NEAR_THE_LIMIT) / 2 * limit) / (too_many - few), 0.2, 0.8)
    return np.array([0.0, low * (high / low) ** part])


def at_the_elbow(points: Sequence[Point], most: Floats, tried: Sequence[Weights]) -> Floats | None:
    """Where these plans' ranges count alike, so that their elbow wins, unless about that has been tried."""
    if not points or (ranges := spans(criteria_table(points)[efficient(points)]))[0] == np.inf:
        return None
    ratios = np.minimum(ranges[0] / ranges[1:], most)
    earlier = (_ratios(weights) for weights in tried if weights.compactness)
    known = any((np.maximum(ratios, other) <= _ALIKE * np.minimum(ratios, other)).all() for other in earlier)
    return None if known else ratios


def _ratios(weights: Weights) -> Floats:
    return np.array([weights.income_equity, weights.similarity]) / weights.compactness
