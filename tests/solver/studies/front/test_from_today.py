import pytest

from solver.run import Settings, Watch
from solver.solve import solve
from solver.studies.front.at_the_limit import plan_at_the_limit
from solver.studies.front.points import Point, moved_share
from solver.studies.front.standings import front_of
from solver.studies.front.suggestion import suggested
from solver.studies.front.trace import trace_front
from tests.systems import as_it_stands, county

PROBLEM, LIMIT = as_it_stands(county(100)), 0.07


@pytest.fixture(scope="module")
def points():
    return [Point.of(plan) for plan in trace_front(PROBLEM, Settings(), Watch(), most_moved=LIMIT)]


def test_the_front_starts_at_today_and_every_plan_is_proven_best(points):
    front = front_of(points)
    assert len(front) >= 15
    assert max(standing.gap for standing in front) < 1e-6
    assert min(moved_share(points[standing.position]) for standing in front) < 1e-9


def test_the_suggestion_moves_exactly_the_limit_and_is_the_best_plan_at_its_weights(points):
    suggestion = points[suggested(points, LIMIT)]
    assert moved_share(suggestion) == pytest.approx(LIMIT, abs=1e-7)
    best = solve(PROBLEM.reweighted(suggestion.weights)).objective
    assert suggestion.criteria.weighted(suggestion.weights) == pytest.approx(best, rel=1e-7)
    assert suggestion.lower_bound <= best + 1e-12


def test_another_limit_is_met_on_a_finished_front(points):
    assert plan_at_the_limit(PROBLEM, points, LIMIT, Settings(), Watch()) is None
    plan = plan_at_the_limit(PROBLEM, points, 0.03, Settings(), Watch())
    assert suggested([*points, Point.of(plan)], 0.03) == len(points)
