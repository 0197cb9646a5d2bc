import numpy as np
import pytest
from pytest import approx

from solver.problem import build_problem
from solver.region.distances import TravelMatrix
from solver.studies.provision import Provision, known_room
from tests.surgeries import GPS, by_id, valley, valley_scenario

REGION = valley()
A, B, C, BRANCH, PLOT, EAST = (REGION.index[site] for site in ("A", "B", "C", "branch", "plot", "east"))


@pytest.fixture
def today():
    return Provision.today(build_problem(REGION, valley_scenario()))


def test_today_has_the_published_lists(today):
    assert by_id(REGION, today.lists) == {"A": 3002, "B": 4000, "C": 1298}
    assert by_id(REGION, today.gps) == GPS


def test_placed_patients_go_to_the_nearest_surgery_be_it_a_branch(today):
    after = today.closing(C, gps_follow=False)
    assert by_id(REGION, after.lists) == {"A": 4300, "B": 4000}
    assert by_id(REGION, after.gps) == {"A": 2, "B": 1.5}


def test_patients_choose_as_their_neighbours_unless_those_are_too_few(today):
    after = today.closing(C, as_neighbours=True)
    assert after.lists[B] == approx(4000 + 300 * 5 / 7)
    assert by_id(REGION, after.gps) == {"A": 2.8, "B": 1.7}


def test_a_handful_of_far_patients_does_not_draw_an_area_after_them():
    region = valley()
    region.today.centre[-2] = B
    after = Provision.today(build_problem(region, valley_scenario())).closing(C, as_neighbours=True)
    assert after.shares.matrix(len(region))[region.index["moor"], B] == approx(0.002)


def test_a_practice_closes_with_its_branch_and_outside_patients_leave(today):
    assert not today.closing(A).is_open[BRANCH]
    assert today.closing(B).lists.sum() == approx(8000)


def test_practices_at_one_address_share_the_patients_by_their_gps():
    region = valley(branches={})
    region.lon[B] = region.lon[A]
    today = Provision.today(build_problem(region, valley_scenario()))
    assert (today.closing(C).lists - today.lists)[[A, B]] == approx(1298 * np.array([2, 1.5]) / 3.5)


def test_more_gps_level_the_longest_lists_within_the_known_room(today):
    unknown = np.full(len(REGION), np.nan)
    assert by_id(REGION, today.with_more_gps(1, unknown).gps - today.gps) == {"B": 1}
    assert by_id(REGION, today.with_more_gps(2.5, unknown).gps) == {"A": 2.5, "B": 3.4, "C": 1.1}
    room = known_room(build_problem(REGION, valley_scenario(capacities={"B": 2})))
    assert today.with_more_gps(1, room).gps[B] == 2


def test_a_new_practice_takes_only_those_whose_nearest_it_is_up_to_its_list(today):
    assert by_id(REGION, today.opening(EAST, 1, 600).lists) == {
        "east": 600,
        "A": 3002 - 120,
        "B": 4000 - 300,
        "C": 1298 - 180,
    }
    assert today.opening(EAST, 1, 5000).lists[EAST] == approx(1000)
    assert today.opening(PLOT, 1, 5000).lists[PLOT] == 0


def test_homes_on_an_empty_plot_register_as_the_nearest_area_does_whatever_the_matrix_lacks():
    region = valley(
        travel=TravelMatrix(len(REGION), REGION.today.unit, REGION.today.centre, np.ones(9), "min")
    )
    region.lon[PLOT] = 0.09
    today = Provision.today(build_problem(region, valley_scenario())).covering(region.flags(["plot"]))
    assert today.shares.matrix(len(region))[PLOT, C] == approx(0.998)


def test_unknown_gps_are_shared_out_by_the_lists():
    region = valley(practices=dict.fromkeys(GPS))
    scenario = valley_scenario(part_time=False, periods=[{"districts": 3, "gps": 6}])
    assert by_id(region, Provision.today(build_problem(region, scenario)).gps) == {"A": 2, "B": 3, "C": 1}
