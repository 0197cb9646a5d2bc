"""What is known after some solves: which plan is best for which weights, and which stand out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.plan import NEGLIGIBLE, Criteria, Plan
from solver.scenario import Weights

# Criteria this close differ only by the solvers' rounding.
SAME_VALUE = 1e-7


@dataclass(frozen=True)
class Point:
    """One solve: the weights that it was for, its plan's criteria and the bound that it proved."""

    weights: Weights
    criteria: Criteria
    lower_bound: float

    @classmethod
    def of(cls, plan: Plan) -> "Point":
        return cls(plan.weights, plan.criteria, plan.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        return {
            "weights": self.weights.model_dump(),
            "criteria": self.criteria._asdict(),
            "lower_bound": self.lower_bound,
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Point":
        return cls(Weights(**stored["weights"]), Criteria(**stored["criteria"]), stored["lower_bound"])


class Highlights(NamedTuple):
    """Positions of the points to single out. None where the front offers no such choice."""

    elbow: int | None
    compactness: int | None
    income_equity: int | None
    dissimilarity: int | None


def criteria_table(points: Sequence[Point]) -> Floats:
    return np.array([point.criteria for point in points], dtype=float).reshape(-1, 3)


def moved_share(point: Point) -> float:
    """The share of people who change centre, added up over the changes of period."""
    return point.criteria.dissimilarity / 2


def moves_at_most(point: Point, share: float | None) -> bool:
    return share is None or moved_share(point) <= share + SAME_VALUE


def moves_exactly(point: Point, share: float | None) -> bool:
    return share is not None and abs(moved_share(point) - share) <= SAME_VALUE


def ranked(points: Sequence[Point], weights: Weights) -> list[int]:
    """Positions of the points, best for these weights first. A dominated plan never leads."""
    return _ranked(criteria_table(points), efficient(points), weights)


def winners_of(points: Sequence[Point]) -> list[int]:
    """For each point, the position of the best known plan at its weights."""
    table, is_efficient = criteria_table(points), efficient(points)
    return [_ranked(table, is_efficient, point.weights)[0] for point in points]


def _ranked(table: Floats, is_efficient: Flags, weights: Weights) -> list[int]:
    scores = table @ weights.as_tuple() / sum(weights.as_tuple())
    scores = np.maximum(scores, scores.min(initial=np.inf) + NEGLIGIBLE)
    return np.lexsort((scores, ~is_efficient)).tolist()


def best_for(points: Sequence[Point], weights: Weights) -> int:
    """The position of the best known plan for any weights."""
    return ranked(points, weights)[0]


def repeats(points: Sequence[Point]) -> Flags:
    """Which points have the same criteria as an earlier one."""
    table = criteria_table(points)
    same = (abs(table[:, None] - table) <= SAME_VALUE).all(axis=2)
    return np.tril(same, -1).sum(axis=1) > 0


def dominated(points: Sequence[Point]) -> Flags:
    """Which points another beats on one criterion while matching them on the rest."""
    table = criteria_table(points)
    worse_by = table[:, None] - table
    beaten_by = (worse_by.min(axis=2) >= -NEGLIGIBLE) & (worse_by.max(axis=2) > SAME_VALUE)
    return beaten_by.sum(axis=1) > 0


def efficient(points: Sequence[Point]) -> Flags:
    return ~(repeats(points) | dominated(points))


def spans(table: Floats) -> Floats:
    """Each criterion's range, or infinity where it has none, so that dividing by it gives 0."""
    ranges = np.ptp(table, axis=0)
    return np.where(ranges > SAME_VALUE, ranges, np.inf)


def highlights(points: Sequence[Point]) -> Highlights:
    """The best plan on each criterion, and the elbow: the nearest to being best on all at once."""
    front = np.flatnonzero(efficient(points))
    if len(front) < 2:
        return Highlights(None, None, None, None)
    table = criteria_table(points)[front]
    regret = (table - table.min(axis=0)) / spans(table)
    overall = np.linalg.norm(regret, axis=1)
    best = [int(front[np.lexsort((overall, column))[0]]) if column.any() else None for column in regret.T]
    return Highlights(int(front[overall.argmin()]) if len(front) > 2 else None, *best)


def within_limits(outcomes: Sequence[Sequence[float]], limits: Sequence[float | None]) -> Flags:
    """Which rows of outcomes, in any units, are at most their limits. None means no limit."""
    most = [np.inf if limit is None else limit for limit in limits]
    return np.array([np.less_equal(row, most).all() for row in outcomes], dtype=bool)


def best_among(points: Sequence[Point], allowed: Flags, weights: Weights) -> int | None:
    """The position of the best allowed plan for these weights, if any is allowed."""
    left = np.flatnonzero(allowed).tolist()
    return left[best_for([points[k] for k in left], weights)] if left else None
