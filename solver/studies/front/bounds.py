"""What the bounds of several solves prove together.

Each solve proves that weights · criteria ≥ bound for every plan, and no criterion is negative. So
any mix of weights is bounded by the same mix of their bounds.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import ConvexHull

from solver.arrays import Floats
from solver.scenario import Weights
from solver.studies.front.points import Point

_UPRIGHT = 1e-12


def bound_at(points: Sequence[Point], weights: Weights) -> float:
    """A true lower bound at any weights."""
    return max(float((proven_corners(points) @ weights.as_tuple()).min()), 0.0)


def proven_corners(points: Sequence[Point]) -> Floats:
    return utopian_corners(*_claims(points))


def utopian_corners(weights: Floats, bounds: Floats) -> Floats:
    """The corners of {criteria ≥ 0: weights · criteria ≥ bounds}: the best that plans might still be.

    They are read off the roof over the bounds on the triangle of weights. That hull is bounded and
    well scaled, which the set itself is not.
    """
    size = weights.shape[1]
    totals = weights.sum(axis=1)
    bounds = bounds[totals > 0] / totals[totals > 0]
    weights = weights[totals > 0] / totals[totals > 0, None]
    top = bounds.max(initial=0.0)
    if top <= 0:
        return np.zeros((1, size))
    posts = np.column_stack([weights[:, 1:], bounds / top])
    ground = np.column_stack([np.eye(size)[:, 1:], np.zeros(size)])
    facets = ConvexHull(np.vstack([posts, ground])).equations
    roof = facets[facets[:, -2] > _UPRIGHT]
    heights = -(roof[:, :-2] @ ground[:, :-1].T + roof[:, -1:]) / roof[:, -2:-1]
    return np.maximum(heights, 0.0) * top


def empty_area(
    points: Sequence[Point], across: int, up: int, third_at_most: float | None = None
) -> list[tuple[float, float]]:
    """The edge, from left to right, below and left of which no plan exists.

    `across` and `up` are positions in Criteria. The edge goes on straight up from its first corner
    and straight right from its last. With `third_at_most` it speaks only of the plans that are no
    worse than that on the remaining criterion, and so lies much nearer to the front.
    """
    weights, bounds = _claims(points)
    third = weights[:, 3 - across - up]
    rest = np.where(third > 0, 0.0, bounds) if third_at_most is None else bounds - third * third_at_most
    corners = utopian_corners(weights[:, [across, up]], np.maximum(rest, 0.0))
    return sorted((x, y) for x, y in corners.tolist())


def _claims(points: Sequence[Point]) -> tuple[Floats, Floats]:
    weights = np.array([point.weights.as_tuple() for point in points], dtype=float).reshape(-1, 3)
    return weights, np.array([point.lower_bound for point in points], dtype=float)
