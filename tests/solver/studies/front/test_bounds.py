import numpy as np
import pytest
from scipy.optimize import linprog

from solver.studies.front.bounds import bound_at, empty_area
from tests.solver.studies.front.fronts import curved_front, point, solved, weights_of


def some_solves(plans, seed):
    random = np.random.default_rng(seed)
    weights = random.random((10, 3)) ** 4 * (random.random((10, 3)) < 0.7)
    return [solved(plans, weights_of(*row), 0.03 * random.random()) for row in weights if row.any()]


def test_bounds_mix_and_scale():
    points = [point((1, 5), (1, 0), bound=1), point((5, 2), (0, 2), bound=4)]
    assert bound_at(points, weights_of(3, 1, 7)) == pytest.approx(3 * 1 + 2)
    assert bound_at([], weights_of(1, 1)) == 0


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_is_true_and_as_tight_as_the_solves_allow(seed):
    plans = curved_front(200, (True, seed % 2))
    points = some_solves(plans, seed)
    rows, bounds = [each.weights.as_tuple() for each in points], [each.lower_bound for each in points]
    for weights in [*np.random.default_rng(seed).random((5, 3)), rows[0], (1, 0, 0)]:
        bound = bound_at(points, weights_of(*weights))
        assert bound <= (plans @ weights).min() + 1e-12
        assert bound == pytest.approx(linprog(weights, -np.array(rows), -np.array(bounds)).fun, abs=1e-6)


def test_the_empty_area_of_three_solves():
    points = [point((1, 9), (1, 0), 1), point((9, 1), (0, 1), 1), point((3, 3), (1, 1), 5)]
    assert np.array(empty_area(points, 0, 1)) == pytest.approx(np.array([(1, 4), (4, 1)]))


@pytest.mark.parametrize(("across", "up", "most"), [(0, 1, None), (0, 1, 0.6), (2, 0, 0.03)])
def test_no_plan_lies_in_the_empty_area(across, up, most):
    plans = curved_front(500)
    x, y = np.array(empty_area(some_solves(plans, 1), across, up, most)).T
    plans = plans[plans[:, 3 - across - up] <= (most or np.inf)]
    assert x.max() > 0
    assert (plans[:, up] >= np.interp(plans[:, across], x, y, left=np.inf)).all()
