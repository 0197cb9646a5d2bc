import math
from functools import partial

import numpy as np
import pytest

from solver.diagnosis.obstacles import find_obstacles, has_obstacle
from solver.diagnosis.obstacles.thresholds import rounded_up
from solver.region.distances import TravelMatrix
from tests.enumeration import optimum, tiny_problem, tiny_system
from tests.samples import four_in_a_row, problem_of, region_at, scattered

HARD = {"hard_distance_limit": True}


def said(region, *periods, **settings):
    return " ".join(map(str, find_obstacles(problem_of(region, *periods, **settings))))


def test_an_ordinary_scenario_has_none():
    assert said(scattered(200), (20, 30), (25, 40), distance_limit=0.8, max_change=0.5, **HARD) == ""


def test_more_centres_than_gps():
    assert "Period 2: 130 centres need at least 130 GPs, not 120" in said(scattered(200), (9, 9), (130, 120))


def test_a_period_is_called_by_its_year():
    assert "Period 2025: 3 centres need" in said(four_in_a_row(period_names=("2025",)), (3, 2))


def test_more_gps_than_fit():
    text = said(scattered(200), (50, 101), max_gps_per_centre=2)
    assert "50 centres have room for 100 GPs at most, not 101: 1 too many" in text


def test_a_small_site_kept_open_takes_up_room():
    region = four_in_a_row(columns={"max_gps": np.array([1, 4, 4, 0.0])})
    assert said(region, (2, 8)) == ""
    text = said(region, (2, 8), keep_open=["u0"])
    assert "room for 5 GPs" in text


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (
            {"keep_open": ["u0", "u1", "u3"]},
            "3 sites must stay open (u0, u1, u3), but the number of centres is 2",
        ),
        ({"keep_open": ["u1"], "never_open": ["u1"]}, "u1 cannot be both kept open and ruled out"),
        ({"keep_open": ["u1"], "capacities": {"u1": 0}}, "no room for a GP at u1"),
        ({"never_open": ["u0", "u1", "u2"]}, "the region allows 1"),
        ({"never_open": ["u0", "u1", "u2", "u3"]}, "no site may host a centre"),
    ],
)
def test_clashing_locks_are_named(settings, words):
    assert words in said(four_in_a_row(), (2, 2), **settings)


def test_a_unit_out_of_reach_is_named_with_its_distance():
    settings = {"never_open": ["u3"], **HARD}
    text = said(four_in_a_row(), (2, 2), distance_limit=1, **settings)
    assert text.endswith("within 1 km of u3. The farthest is 1.12 km from one.")
    assert optimum(problem_of(four_in_a_row(), (2, 2), distance_limit=1.12, **settings)) < math.inf


def test_an_island_must_fill_whole_lists():
    def with_island(people):
        return region_at([0, 0.001, 0.1], [0, 0, 0], [100, 100, people], [0, 0, 0])

    assert said(with_island(100), (2, 3), distance_limit=1, **HARD) == ""
    text = said(with_island(70), (2, 3), distance_limit=1, **HARD)
    assert "the 70 people of u2 share no site" in text


def test_a_soft_limit_can_be_too_tight_too():
    text = said(four_in_a_row(), (1, 1), distance_limit=0.5)
    assert "4 units must each host a centre" in text


def test_too_few_centres_to_cover_a_long_region():
    line = region_at(np.arange(30) / 100, np.zeros(30), np.full(30, 100), np.zeros(30))
    text = said(line, (5, 30), max_gps_per_centre=30, distance_limit=2.3, **HARD)
    assert "fill the lists of 25 GPs at most, not 30" in text


def test_the_only_site_in_reach_is_too_small():
    rooms = {"max_gps": np.array([0, 1, 0, 3, 0, 3, 0.0])}
    line = region_at(
        np.arange(7) / 100, np.zeros(7), [80, 80, 10, 10, 200, 10, 10], np.zeros(7), columns=rooms
    )
    text = said(line, (3, 4), distance_limit=1.2, **HARD)
    assert "reach of u0, u1 are too small: 60 people would be left" in text


def test_a_matrix_that_leads_nowhere():
    travel = TravelMatrix(4, np.array([1, 2]), np.array([0, 0]), np.array([5.0, 5.0]))
    assert "leads from u3 to no allowed site" in said(four_in_a_row(travel=travel), (1, 1), never_open=["u3"])
    assert "2 units must each host a centre" in said(four_in_a_row(travel=travel), (1, 1))


def test_a_new_centre_needs_people_to_move():
    text = said(four_in_a_row(), (2, 4), (3, 4), max_change=0.1)
    assert "moves at least 100 people" in text
    assert "a change cap of 10% forbids" in text


@pytest.mark.parametrize("draw", [tiny_problem, partial(tiny_problem, beyond=True), tiny_system])
def test_no_problem_with_a_plan_is_called_impossible(draw):
    problems = [draw(seed) for seed in range(150)]
    refused = [problem for problem in problems if has_obstacle(problem)]
    assert refused == [problem for problem in problems if find_obstacles(problem)]
    assert len(refused) > 30
    assert all(optimum(problem) == math.inf for problem in refused)


@pytest.mark.parametrize(("value", "rounded"), [(1.2, 1.2), (1.2001, 1.21), (999.1, 1000), (0.09991, 0.1)])
def test_advice_is_rounded_up(value, rounded):
    assert rounded_up(value) == rounded


def island(people, **extras):
    return region_at([0, 0.001, 0.1], [0, 0, 0], [100, 100, people], [0, 0, 0], **extras)


NEAR = {"distance_limit": 1, **HARD}


def test_a_unit_is_never_nearer_than_its_spread():
    assert "farthest is 1.5 km" in said(island(100, spread=np.array([0, 0, 1.5])), (2, 3), **NEAR)


def test_counting_shows_a_soft_limit_hopeless_though_each_unit_alone_could_be_placed():
    problem = problem_of(scattered(9, seed=1), (3, 3), distance_limit=0.3)
    assert "wherever the 3 centres stand" in str(find_obstacles(problem)[0])
    assert optimum(problem) == math.inf


def test_counting_knows_how_few_centres_may_move():
    """Two villages far from the practices, and from each other, and only one centre may move."""
    lon = [0, 0.001, 0.002, 0.003, 0.1, 0.101, -0.1, -0.101]
    town = region_at(lon, [0] * 8, [100] * 8, [0] * 8, practices={f"u{k}": 1 for k in range(4)})
    problem = problem_of(town, (4, 4), distance_limit=1.5, list_tolerance=0.2, max_relocations=1)
    text = " ".join(map(str, find_obstacles(problem)))
    assert "wherever the 4 centres stand" in text
    assert optimum(problem) == math.inf > optimum(problem.changed(max_relocations=2))
