"""How units join the streets, and the times between them."""

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from tests.networks import Town


def about(expected):
    return pytest.approx(np.array(expected), abs=0.02)


def test_a_unit_joins_the_nearest_point_of_a_street_and_that_leg_counts(town):
    town.street((0, 0), (4000, 0))
    points = (1000, 100), (1500, -200), (4300, 400)
    assert town.minutes(*points) == about([[0, 8, 36], [8, 0, 32], [36, 32, 0]])
    assert town.minutes(*points[:2], mode="drive") == about([[0, 4], [4, 0]])


def test_units_in_one_place_are_no_way_apart(town):
    town.street((0, 0), (1000, 0))
    assert town.minutes((500, 100), (500, 100), (500, -100)) == about([[0, 0, 2], [0, 0, 2], [2, 2, 0]])


def test_two_units_on_one_piece_of_a_one_way_street(town):
    town.street((0, 0), (1000, 0), (1000, 500), (0, 500), (0, 0), oneway="yes")
    assert town.there_and_back((250, 0), (750, 0), mode="drive") == about([1, 5])


def test_a_river_is_crossed_at_its_bridge_even_outside_the_region(town):
    town.street((0, 0), (3000, 0), (3000, 200), (0, 200))
    assert town.there_and_back((0, 0), (0, 200)) == about([62, 62])


def test_streets_that_cross_without_a_node_do_not_meet(town):
    town.street((-500, 0), (500, 0), (500, 500), (0, 500), (0, -500))
    assert town.there_and_back((-100, 0), (0, -100)) == about([22, 22])


@pytest.mark.parametrize(
    ("points", "tags", "mode"),
    [
        ([(900, 210), (1100, 210)], {}, "walk"),
        ([(0, 0), (0, 210), (1100, 210)], {"oneway": "yes"}, "drive"),
        ([(0, 0), (0, 210), (1100, 210)], {"highway": "footway"}, "drive"),
        ([(0, 0), (0, 210), (1100, 210)], {"tunnel": "yes"}, "walk"),
        ([(0, 0), (0, 210), (1100, 210)], {"highway": "motorway", "oneway": "no"}, "drive"),
        ([(0, 0), (0, 210), (1100, 210)], {"route": "ferry"}, "walk"),
    ],
    ids=["a fragment", "a trap", "a footway by car", "a tunnel", "a motorway", "a ferry"],
)
def test_what_a_unit_does_not_join(town, points, tags, mode):
    town.street((0, 0), (2000, 0))
    town.street(*points, **tags)
    expected = 2 + (10 if mode == "walk" else 2)
    assert town.there_and_back((1000, 200), (2000, 0), mode=mode) == about([expected] * 2)


def test_the_main_network_is_the_region_s_own_and_not_a_larger_one_beside_it(town):
    town.street((0, 0), (1000, 0))
    town.street((-3000, 2000), (3000, 2000))
    assert town.there_and_back((0, 0), (1000, 0)) == about([10, 10])


def test_of_two_ways_between_the_same_junctions_the_quicker_counts(town):
    town.street((0, 0), (1000, 0), maxspeed=60)
    town.street((0, 0), (1000, 0), maxspeed=20)
    assert town.there_and_back((0, 0), (1000, 0), mode="drive") == about([1, 1])


def test_remote_units_are_named_with_their_people(town):
    town.street((0, 2000), (0, 0), (2000, 0))
    _, outside, far = map(str, town.journeys((100, 0), (900, 800), (2700, 0), (2900, 0), (-50, 50)).notes)
    assert "outside town.osm: 2, with 200 people" in outside and "u3 (100), u2 (100)." in outside
    assert "town.osm: 1, with 100 people" in far and "800 m" in far and "u1 (100)." in far


@pytest.mark.parametrize("seed", range(5))
def test_random_towns_against_floyd_and_warshall(tmp_path, seed):
    random, town = np.random.default_rng(seed), Town(tmp_path)
    points = random.integers(0, 3000, (40, 2))
    direct = np.full((40, 40), np.inf)
    ways = [[*range(40), 0], *(random.choice(40, 4, replace=False) for _ in range(8))]
    for way in map(np.array, ways):
        kmh, oneway = random.choice([20, 50]), random.choice(["yes", "no"])
        town.street(*points[way].tolist(), maxspeed=kmh, oneway=oneway)
        minutes = 0.06 * np.linalg.norm(np.diff(points[way], axis=0), axis=1) / kmh
        np.minimum.at(direct, (way[:-1], way[1:]), minutes)
        if oneway == "no":
            np.minimum.at(direct, (way[1:], way[:-1]), minutes)
    units = random.choice(40, 12, replace=False)
    assert town.minutes(*points[units], mode="drive") == about(floyd_warshall(direct)[np.ix_(units, units)])
