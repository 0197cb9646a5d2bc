import numpy as np
import pytest

from solver.analysis.districts import districts_of
from solver.analysis.snapshot import todays_snapshot
from solver.diagnosis.obstacles import find_obstacles
from solver.problem import build_problem
from solver.region.modelled_today import modelled_note
from solver.region.read import read_region
from solver.region.stored import fingerprint


@pytest.mark.parametrize(
    ("name", "key"),
    [("kadikoy", "6fa99df4555bb2ccf60cfdc00037cba1"), ("tuzla", "7e7c6c3d7f1c350b18b2d7fed9e3d6cd")],
)
def test_a_released_demo_keeps_its_content_so_that_its_links_hold(name, key):
    assert fingerprint(read_region(name)) == key


def test_the_third_demo_has_modelled_practices_with_uneven_lists_and_growth():
    region = read_region("kadikoy-practices")
    problem = build_problem(region, region.start)
    today = districts_of(todays_snapshot(problem))
    assert modelled_note(region) and "modelled" in region.name
    assert (len(today.centres), today.people.sum()) == (37, pytest.approx(482_571))
    assert (problem.districts(0), problem.gps(0)) == (37, round(today.gps.sum()))
    assert today.gps.max() <= region.start.max_gps_per_centre
    assert today.people_per_gp.max() > 2 * today.people_per_gp.min()
    growth = np.divide(*problem.people[::-1, problem.people[0] > 0])
    assert growth.min() < 1 < 1.5 < growth.max()
    assert find_obstacles(problem) == []
