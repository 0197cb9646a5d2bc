"""Which weights to try next, so that plans spread over the real trade-off.

Evenly spaced weights give near-identical plans, because the criteria differ so much in size. This is
a sandwich method instead. A new plan is likeliest at weights where known plans tie, and of those it
takes the ones where the solves so far leave the most room for a better score.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import HalfspaceIntersection

from solver.arrays import Floats
from solver.problem import Problem
from solver.scenario import Scenario, Weights
from solver.studies.front.bounds import utopian_corners
from solver.studies.front.few_movers import at_the_elbow, using_it_evenly, using_the_limit
from solver.studies.front.points import (
    SAME_VALUE,
    Point,
    criteria_table,
    moves_at_most,
    spans,
    winners_of,
)

COMPACTNESS_ONLY = Weights(compactness=1.0)
# Nobody moves who need not. Journeys decide only where those go who must.
LIKE_TODAY = Weights(compactness=0.001, similarity=0.999)

# How much equity and similarity may count against compactness, each measured by its value in the most
# compact plan. Above the most, districts scatter. Below the least, people change centre for next to
# no gain. The range is widened only for a front that runs dry.
_LEAST = np.array([0.0, 0.02])
_MOST = np.array([2.5, 8.0])
_WIDENINGS = (1, 5, 25)
# Shares of the criteria's ranges: plans nearer than this count as one, and less room is not worth a solve.
_APART = 0.005
_LEAST_ROOM = 1e-4
_TRIES_PER_PLAN = 3
# With a limit on those who move: the plans wanted within it, and the solves after which the search gives up.
_PLANS_IN_RANGE = 8
_TRIES_IN_RANGE = 24


class Aims(NamedTuple):
    """Which criteria besides compactness can tell a scenario's plans apart."""

    income_equity: bool
    similarity: bool

    @classmethod
    def of(cls, problem: Problem) -> "Aims":
        return cls(problem.income_matters, any(problem.carried_over(t).any() for t in problem.periods))

    @property
    def plans_wanted(self) -> int:
        return 15 if self.similarity else 9 if self.income_equity else 1


def next_weights(
    aims: Aims,
    known: Sequence[Point],
    pending: Sequence[Weights] = (),
    failed: Sequence[Weights] = (),
    most_moved: float | None = None,
    by_row: bool = False,
) -> Weights | None:
    """The weights to solve for next, or None if there are none until a pending solve ends.

    The front is finished when this gives None and nothing is pending. With `most_moved`, it first
    looks for plans that move at most that share of the people. `by_row` says that the caller asks
    `plan_at_the_limit`, so that the weight which just keeps to the limit need not be hunted for.
    """
    tried = [*(point.weights for point in known), *pending, *failed]
    if not any(aims):
        return None if any(weights.compactness for weights in tried) else COMPACTNESS_ONLY
    if not any(_only_compactness(weights) for weights in tried):
        return COMPACTNESS_ONLY
    if not known or not any(_only_compactness(weights) for weights in tried if weights not in pending):
        return _rounded(np.array([True, *aims], dtype=float)) if len(tried) == 1 else None
    if len(tried) >= _TRIES_PER_PLAN * aims.plans_wanted:
        return None
    scales = _scales(aims, known)
    least, most = _LEAST * scales, _MOST * scales
    ends = (_rounded(np.array([1.0, *(least + far)])) for far in np.diag(most) if far.any())
    if untried := next((end for end in ends if end not in tried), None):
        return untried
    if most_moved is not None and aims.similarity:
        weights = _within_limit(known, tried, pending, least, most, most_moved, by_row)
        if weights and len(tried) < _TRIES_IN_RANGE:
            return weights
    if plans_found(known) + len(pending) >= aims.plans_wanted:
        return None
    for widening in _WIDENINGS:
        if (roomiest := _roomiest_tie(known, tried, least / widening, most * widening)) or pending:
            return roomiest
    return None


def progress(aims: Aims, known: Sequence[Point]) -> float:
    """A rough share of the front's work that is done."""
    return min(max(plans_found(known), len(known) / _TRIES_PER_PLAN) / aims.plans_wanted, 1.0)


def plans_found(points: Sequence[Point]) -> int:
    """How many plans are the best known at some weights tried, and visibly apart."""
    if not points:
        return 0
    table = criteria_table(points)[sorted(set(winners_of(points)))]
    kept: list[Floats] = []
    for row in table / spans(table):
        if all(abs(row - other).max() > _APART for other in kept):
            kept.append(row)
    return len(kept)


def weights_between(first: Point, second: Point) -> Weights:
    """The mix of two points' weights at which their plans tie: where a plan between them would win."""
    ends = np.array([first.weights.as_tuple(), second.weights.as_tuple()])
    ends /= ends.sum(axis=1, keepdims=True)
    lead, lag = ends @ np.subtract(second.criteria, first.criteria)
    part = lead / (lead - lag) if lead > 0 > lag else 0.5
    return _rounded((1 - part) * ends[0] + part * ends[1])


def first_weights(scenario: Scenario, aims: Aims) -> list[Weights]:
    """Those that every front has besides the scenario's own: no care for changes, and, from today, today."""
    if not aims.similarity:
        return []
    return [without_similarity(scenario.weights), *([LIKE_TODAY] if scenario.from_today else [])]


def without_similarity(weights: Weights) -> Weights:
    """The weights of the plan that similarity statistics are held against."""
    rest = weights.model_copy(update={"similarity": 0.0})
    return rest if any(rest.as_tuple()) else COMPACTNESS_ONLY


def _only_compactness(weights: Weights) -> bool:
    return not (weights.income_equity or weights.similarity)


def _rounded(weights: Floats) -> Weights:
    """Adding up to about 1, and short enough for a link."""
    compactness, equity, similarity = (float(f"{weight:.4g}") for weight in weights / weights.sum())
    return Weights(compactness=compactness, income_equity=equity, similarity=similarity)


def _scales(aims: Aims, known: Sequence[Point]) -> Floats:
    """The multiples of compactness's weight at which equity and similarity count as much as it does."""
    # The first such solve rather than the best, so that the limits stay put as the front fills.
    anchor = next((point for point in known if _only_compactness(point.weights)), known[0])
    compactness, *others = anchor.criteria
    sizes = [compactness / other if min(compactness, other) > SAME_VALUE else 1.0 for other in others]
    return np.array(sizes) * aims


def _within_limit(
    known: Sequence[Point],
    tried: Sequence[Weights],
    pending: Sequence[Weights],
    least: Floats,
    most: Floats,
    limit: float,
    by_row: bool,
) -> Weights | None:
    """First the plans that use up the limit, without equity and with it, then the elbow, then the others."""
    inside = [point for point in known if moves_at_most(point, limit)]
    at_the_limit = [] if by_row else [hunt(known, most, limit) for hunt in (using_the_limit, using_it_evenly)]
    for ratios in (*at_the_limit, at_the_elbow(inside, most, tried)):
        if ratios is not None and (weights := _rounded(np.r_[1.0, ratios])) not in tried:
            return weights
    if not inside or plans_found(inside) + len(pending) >= _PLANS_IN_RANGE:
        return None
    return _roomiest_tie(known, tried, least, most * _WIDENINGS[1], limit)


def _roomiest_tie(
    known: Sequence[Point], tried: Sequence[Weights], least: Floats, most: Floats, limit: float | None = None
) -> Weights | None:
    """With a limit on those who move, only among the ties of plans that keep to it, by their own ranges."""
    table = criteria_table(known)
    candidates = [_rounded(np.array([1.0, *ratios])) for ratios in _ties(table, least, most)]
    new, old = (np.array([weights.as_tuple() for weights in group]) for group in (candidates, tried))
    # Taking the best known scores for bounds says where better plans could be were each solve exact,
    # and keeps the next solve away from those that are pending.
    hoped = utopian_corners(old, (old @ table.T).min(axis=1))
    inside, scores = np.array([moves_at_most(point, limit) for point in known]), new @ table.T
    sizes = np.maximum(np.ptp(table[inside], axis=0), _APART * table.max(axis=0) + SAME_VALUE)
    room = (scores.min(axis=1) - (new @ hoped.T).min(axis=1)) / (new @ sizes)
    # Weights are rounded, so plans that tie differ a little.
    tying = scores <= scores.min(axis=1, keepdims=True) * (1 + 1e-3)
    room *= (tying & inside).sum(axis=1) >= np.minimum(tying.sum(axis=1), 2)
    best = int(room.argmax())
    return candidates[best] if room[best] > _LEAST_ROOM and candidates[best] not in tried else None


def _ties(table: Floats, least: Floats, most: Floats) -> Floats:
    """The corners of the best known score, over the triangle of ratios between the front's ends."""
    free = most > 0
    levels, slopes = table[:, 0] + table[:, 1:] @ least, (table[:, 1:] * most)[:, free]
    top = (levels + slopes.sum(axis=1)).min() or 1.0
    # Each row is a half-space, row · (parts of `most`, score, 1) ≤ 0.
    axes = np.eye(free.sum() + 1)
    under_each_plan = np.column_stack([-slopes / top, np.ones(len(table)), -levels / top])
    from_below = np.column_stack([-axes, -axes[-1]])
    up_to_one = np.r_[1 - axes[-1], -1]
    spaces = np.vstack([under_each_plan, from_below, up_to_one])
    corners = HalfspaceIntersection(spaces, interior_point=0.25 - axes[-1]).intersections
    parts = np.zeros((len(corners), 2))
    parts[:, free] = corners[:, :-1].round(9).clip(0, 1)
    return np.unique(least + parts * most, axis=0)
