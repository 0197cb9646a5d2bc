"""The front of a system as it stands, solved through the queue by the linear engine."""

import pytest

from solver.region.from_today import scenario_from_today
from solver.solve import search
from solver.studies.front.points import moved_share
from tests.office import Office
from tests.random_problems import random_system


def test_it_begins_at_today_and_meets_each_limit_on_people_moved_exactly(tmp_path):
    region = random_system(4, sizes=(60, 61), most_periods=1).region
    scenario = scenario_from_today(region).changed(part_time=True, list_tolerance=0.5)
    with Office(tmp_path, region) as office:
        office.solve, office.engine = search, "linear"
        moved = [moved_share(point) for point in office.solved(scenario).points]
        assert min(moved) == pytest.approx(0, abs=1e-6)
        for limit in (0.7 * max(moved), 0.3 * max(moved)):
            office.planner.look_within(office.region, scenario, limit)
            view = office.solved(scenario)
            assert view.state == "done"
            assert sum(moved_share(solve) == pytest.approx(limit, abs=1e-6) for solve in view.solves) == 1
