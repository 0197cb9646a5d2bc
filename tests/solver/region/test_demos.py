import numpy as np
import pytest

from dashboard.link import read_link
from solver.analysis.districts import districts_of
from solver.analysis.snapshot import todays_snapshot
from solver.diagnosis.obstacles import find_obstacles
from solver.problem import build_problem
from solver.region.modelled_today import modelled_note
from solver.region.read import read_region
from solver.region.stored import fingerprint
from solver.run import Settings
from solver.solve import solve


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("kadikoy", "6fa99df4555bb2ccf60cfdc00037cba1"),
        ("tuzla", "7e7c6c3d7f1c350b18b2d7fed9e3d6cd"),
        ("kadikoy-practices", "9033070bcfdac1669e03b22d6a2c23b2"),
    ],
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


def test_the_third_demo_starts_from_today_and_no_practice_loses_a_gp():
    region = read_region("kadikoy-practices")
    plan = solve(build_problem(region, region.start), Settings(effort="quick"))
    assert region.start.from_today
    for period in plan.periods:
        assert period.gps == pytest.approx(region.system.gps[period.centres])


def test_a_released_link_to_the_third_demo_keeps_its_scenario():
    view = read_link(
        "/?v=2&region=kadikoy-practices&w=0.4,0.4,0.2&p=37,37&n=150,150&cap=12&u=2.1&band=0.2&least=2&moves=0"
    )
    scenario = build_problem(read_region(view.region), view.scenario).scenario
    assert (scenario.from_today, scenario.part_time, scenario.max_gps_moved) == (False, False, None)
    assert (scenario.hard_distance_limit, scenario.max_gps_per_centre) == (False, 12)
