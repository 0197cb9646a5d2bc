import math

import numpy as np
import pytest

from solver.analysis.outcomes import Outcomes
from solver.studies.front.points import moved_share
from solver.studies.front.standings import front_of
from solver.studies.front.suggestion import beats_today, moving_limit, suggested, todays_outcomes
from solver.studies.front.weights import Aims, next_weights
from tests.plans import PAIRS, STEP, shares_of
from tests.samples import four_in_a_row, problem_of
from tests.solver.studies.front.fronts import curved_front, solved, weights_of

# Compactness against dissimilarity, which is twice the share who move.
CONVEX = np.array([[10, 0, 0.02], [7, 0, 0.06], [5.5, 0, 0.2], [3, 0, 0.7], [2.9, 0, 1.4]])
POINTS = [solved(CONVEX, weights_of(1, 0, similarity)) for similarity in (200, 30, 8, 1, 0)]


@pytest.mark.parametrize(
    ("limit", "position"), [(None, 2), (1, 2), (0.1, 2), (0.11, 1), (0.03, 1), (0.01, 0), (0, 0)]
)
def test_the_suggestion_is_on_the_limit_else_the_elbow_within_it_else_moves_fewest(limit, position):
    assert suggested(POINTS, limit) == position


def test_a_lone_plan_is_suggested_only_against_a_today():
    assert (suggested(POINTS[:1], None), suggested(POINTS[:1], 0.1), suggested([], 0.1)) == (None, 0, None)


@pytest.mark.parametrize("aims", [Aims(False, True), Aims(True, True)])
@pytest.mark.parametrize("workers", [1, 3])
def test_the_front_fills_the_range_of_few_movers_first(aims, workers):
    plans = (curved_front(4000, aims) - [0, 0, 0.39]) * [1, 1, 2]
    known, pending = [], [weights_of(0.4, 0.4, 0.2)]
    while pending:
        known.append(solved(plans, pending.pop(0)))
        while len(pending) < workers and (weights := next_weights(aims, known, pending, most_moved=0.1)):
            pending.append(weights)
    early = known[:18]
    moved = [moved_share(early[standing.position]) for standing in front_of(early)]
    assert sum(share <= 0.1 for share in moved) >= 7
    assert any(0.08 <= share <= 0.1 for share in moved)
    assert len(known) <= 26
    evenly = [moved_share(point) for point in known if point.weights.income_equity]
    assert not aims.income_equity or any(0.08 <= share <= 0.1 for share in evenly)


def test_today_is_a_point_like_any_other():
    without = problem_of(four_in_a_row(), (2, 2))
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS), practices={"u0": 1, "u3": 1}), (2, 2))
    assert todays_outcomes(problem) == pytest.approx((STEP / 2, 20, 0))
    assert (todays_outcomes(without), moving_limit(without), moving_limit(problem)) == (None, None, 0.1)


@pytest.mark.parametrize(
    ("plan", "today", "beats"),
    [
        ((1, 5), (2, 5), True),
        ((2, 5), (2, 5), False),
        ((1, 9), (2, 5), False),
        ((1, 9), (2, math.nan), True),
        ((3, 0), (2, math.nan), False),
    ],
)
def test_a_plan_beats_today_if_it_gains_and_loses_nothing(plan, today, beats):
    assert beats_today(Outcomes(*plan, 100), Outcomes(*today, 0)) == beats
