import pytest

from solver.studies.front.points import best_among, best_for, dominated, highlights, ranked, within_limits
from solver.studies.front.standings import front_of, standings
from tests.solver.studies.front.fronts import point, weights_of


def test_equal_plans_are_one_point():
    points = [point((1, 2), (2, 1)), point((1, 2), (3, 1)), point((2, 1), (1, 2))]
    assert [each.position for each in front_of(points)] == [0, 2]
    assert not dominated(points).any()


def test_a_dominated_plan_does_not_win_a_tie():
    points = [point((1, 3)), point((1, 2)), point((2, 1))]
    assert dominated(points).tolist() == [True, False, False]
    assert ranked(points, weights_of(1, 0)) == [1, 2, 0]


def test_a_plan_that_loses_at_its_own_weights_goes_by_those_where_it_wins():
    lucky, unlucky = point((1, 4), (1, 3), bound=4), point((3, 1), (3, 1), bound=6)
    first, second = standings([lucky, unlucky])
    assert (first.weights, first.objective, first.gap) == (unlucky.weights, 7, pytest.approx(1 / 7))
    assert (second.weights, second.objective, second.gap) == (lucky.weights, 6, pytest.approx(1 / 3))


def test_a_plan_that_wins_nowhere_is_off_the_front_though_not_dominated():
    points = [point((1, 4), (1, 0)), point((3, 3), (1, 1)), point((4, 1), (0, 1))]
    assert [(each.on_front, each.dominated) for each in standings(points)][1] == (False, False)
    assert len(front_of(points)) == 2


def test_a_few_of_forty_near_equal_plans_are_singled_out():
    points = [point((1 + k / 1000, 1 + 0.04 / (1 + k))) for k in range(40)]
    assert highlights(points) == (5, 0, 39, None)
    assert highlights(points[:2]).elbow is None
    assert highlights([]) == (None, None, None, None)


def test_limits_leave_the_best_of_the_rest():
    points, weights = [point((1, 9)), point((2, 3)), point((4, 1))], weights_of(10, 1)
    outcomes = [(410, 4.0), (450, 1.0), (600, 0.2)]
    assert best_for(points, weights) == 0
    assert best_among(points, within_limits(outcomes, [None, 1.0]), weights) == 1
    assert best_among(points, within_limits(outcomes, [440, 1.0]), weights) is None
