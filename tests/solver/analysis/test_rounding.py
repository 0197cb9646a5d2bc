import numpy as np
import pytest

from solver.analysis.rounding import whole_people


@pytest.mark.parametrize("seed", range(20))
def test_every_total_is_within_one_and_exact_where_whole(seed):
    random = np.random.default_rng(seed)
    unit, centre = np.repeat(np.arange(60), 3), random.integers(8, size=180)
    sizes = random.integers(0, 50, 60) + random.random(60) * (random.random(60) < 0.3)
    people = (random.dirichlet(np.ones(3), 60) * sizes[:, None]).ravel()
    whole = whole_people(unit, centre, people)
    for groups in (np.arange(180), unit, centre, np.zeros(180, int)):
        assert abs(np.bincount(groups, whole - people)).max() < 1 - 1e-6
    assert whole.sum() == round(people.sum())


def test_halves_cannot_all_go_the_same_way():
    whole = whole_people(np.array([0, 0, 1, 1]), np.array([0, 1, 0, 1]), np.full(4, 0.5) - 1e-10)
    assert whole.tolist() in ([1, 0, 0, 1], [0, 1, 1, 0])


def test_the_nearest_rounding_is_taken():
    assert whole_people(np.arange(3), np.zeros(3, int), np.array([0.9, 2.2, 4.9])).tolist() == [1, 2, 5]
