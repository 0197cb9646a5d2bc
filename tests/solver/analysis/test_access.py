from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver.analysis import access
from solver.analysis.snapshot import TODAY, snapshot
from solver.region.distances import TravelMatrix
from tests.plans import MIXED, PAIRS, STEP, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at


@pytest.fixture
def mixed():
    """175 people go nowhere, 200 one step and 25 two steps."""
    region = replace(four_in_a_row(), names=("West", "West", "East", "West"))
    problem = problem_of(region, (2, 2), distance_limit=2)
    return snapshot(problem, plan_of(problem, [*MIXED, (3, 0, 1e-12)]), 0)


def test_the_papers_table_ignores_rounding_noise(mixed):
    assert access.access(mixed) == approx((0.625 * STEP, 2 * STEP, 6, 1, 25))
    assert access.access(mixed, limit=1)[3:] == approx((4, 225))


def test_spread(mixed):
    assert access.share_within(mixed, np.array([0, 1.2, 9])) == approx([175 / 400, 375 / 400, 1])
    assert access.people_by_distance(mixed, np.array([0, 1, 2])) == approx([175, 200, 25])
    reached = [access.distance_reaching(mixed, share) for share in (0.4, 0.5, 1)]
    assert reached == approx([0, STEP, 2 * STEP])


def test_by_group(mixed):
    rows = access.by_group(mixed, within=1)
    assert rows.names == ("young", "old")
    assert rows.people == approx([300, 100])
    assert rows.mean_distance == approx([200 / 300 * STEP, STEP / 2])
    assert rows.share_within == approx([125 / 300, 0.5])


def test_by_neighbourhood(mixed):
    rows = access.by_neighbourhood(mixed, within=1)
    assert rows.names == ("West", "East")
    assert rows.mean_distance == approx([2 / 3 * STEP, STEP / 2])
    assert rows.share_within == approx([1 / 3, 0.75])


def test_todays_journeys_that_the_matrix_lacks_are_left_out():
    travel = TravelMatrix(4, np.array([1]), np.array([0]), np.array([6.0]), "min")
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS), travel=travel), (2, 2))
    today = snapshot(problem, plan_of(problem, PAIRS), TODAY)
    assert access.access(today)[:3] == approx((2, 6, 3))


def test_going_past_the_nearest_centre_counts_only_the_extra_way(mixed):
    """25 people of u2 go two steps although a centre is at their door. Those of u1 have two equally near."""
    assert [access.people_past_nearest(mixed, steps * STEP) for steps in (0.1, 1.9, 2.1)] == [25, 25, 0]


def test_fifths_hold_equally_many_people_in_the_order_of_their_values():
    problem = problem_of(region_at(np.arange(10) / 100, [0] * 10, [10] * 10, [0] * 10), (1, 1))
    state = snapshot(problem, plan_of(problem, [(unit, 0, 1) for unit in range(10)]), 0)
    rows, ranges = access.by_fifths(state, 9.0 - np.arange(10), 0.5)
    assert ranges.tolist() == [[0, 1], [2, 3], [4, 5], [6, 7], [8, 9]]
    assert rows.people.tolist() == [20] * 5
    assert rows.mean_distance == approx(STEP * np.array([8.5, 6.5, 4.5, 2.5, 0.5]), rel=1e-4)
    assert rows.share_within.tolist() == [0, 0, 0, 0, 0.5]
    assert not access.by_fifths(state, np.full(10, np.nan), 0.5)[0].people.any()
