import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import connected_components

from solver.rules.pieces import adjacency, piece_labels, strays
from tests.plans import shares_of
from tests.random_problems import towns
from tests.samples import problem_of, region_at


def squares(places, people):
    lon, lat = np.array(places, float).T / 100
    shapes = tuple(shapely.box(lon - 0.005, lat - 0.005, lon + 0.005, lat + 0.005))
    return region_at(lon, lat, people, np.zeros(len(people)), shapes=shapes)


def linked(region):
    first, second = adjacency(region, region.columns["population"] > 0).nonzero()
    return {(one, other) for one, other in zip(first, second, strict=True) if one < other}


def test_islands_are_joined_to_the_nearest_land_until_all_is_one():
    mainland, islands = [(0, 0), (1, 0), (2, 0)], [(3, 5), (3, 7), (-3, 0)]
    assert linked(squares(mainland + islands, [1] * 6)) == {(0, 1), (1, 2), (2, 3), (3, 4), (0, 5)}


def test_empty_land_is_stepped_over_however_wide():
    assert linked(squares([(x, 0) for x in range(6)], [1, 0, 1, 0, 0, 1])) == {(0, 2), (2, 5)}


def test_a_region_of_one_place_is_one_piece():
    assert linked(region_at([0, 0], [0, 0], [1, 1], [0, 0])) == {(0, 1)}
    assert linked(region_at([0, 0.1], [0, 0], [1, 0], [0, 0])) == set()


def test_the_main_piece_has_most_people_unless_another_is_assigned_by_hand():
    region = squares([(x, 0) for x in range(4)], [10, 10, 5, 30])
    shares = shares_of([(0, 0, 1), (1, 0, 1), (2, 2, 1), (2, 0, 1e-9), (3, 0, 1)])
    assert np.flatnonzero(strays(problem_of(region, (2, 2)), 0, shares)).tolist() == [0, 1]
    assert np.flatnonzero(strays(problem_of(region, (2, 2), assign={"u1": "u0"}), 0, shares)).tolist() == [4]


@pytest.mark.parametrize("seed", range(5))
def test_pieces_are_those_of_each_district_taken_alone(seed):
    random = np.random.default_rng(seed)
    problem = problem_of(towns(random, 120), (4, 4))
    lived_in = problem.people[0] > 0
    links = adjacency(problem.region, lived_in)
    assert connected_components(links[lived_in][:, lived_in])[0] == 1
    shares = shares_of([(unit, site, 0.5) for unit in range(120) for site in random.permutation(6)[:2]])
    labels = piece_labels(problem, 0, shares)
    for centre in range(6):
        served = (shares.centre == centre) & lived_in[shares.unit]
        count, truth = connected_components(links[shares.unit[served]][:, shares.unit[served]])
        assert len(set(labels[served])) == len(set(zip(labels[served], truth, strict=True))) == count
