from dataclasses import replace

import pytest

from solver.studies.freedom import with_freedom, with_whole_gps
from tests.plans import shares_of
from tests.samples import four_in_a_row, scenario_of


def region_with(*gps):
    today = shares_of([(unit, 3 * (unit // 2), 1) for unit in range(4)])
    return replace(four_in_a_row(), today=today, practices=dict(zip(("u0", "u3"), gps, strict=True)))


@pytest.mark.parametrize(
    ("name", "stay", "moved"), [("asked", True, 0), ("patients", False, 0), ("staff", False, None)]
)
def test_each_answer_sets_its_rules_whatever_came_before(name, stay, moved):
    before = scenario_of((2, 3), patients_stay=not stay, max_gps_moved=5, list_tolerance=0.3)
    after = with_freedom(region_with(1, 2), before, name)
    assert after == before.changed(
        patients_stay=stay, max_gps_moved=moved, from_today=True, max_relocations=0
    )


def test_todays_part_time_posts_stay_allowed():
    assert with_freedom(region_with(1.4, 2), scenario_of((2, 3)), "patients").part_time


def test_the_gps_that_a_region_opened_on_become_todays_and_typed_ones_stay():
    region = replace(region_with(1.4, 2), start=scenario_of((2, 3)))
    after = with_freedom(region, scenario_of((2, 3), (2, 5)), "asked")
    assert [period.gps for period in after.periods] == [3.4, 5]
    typed = after.changed(periods=[{"districts": 2, "gps": 3}])
    assert with_freedom(region, typed, "staff").periods == typed.periods


def test_ending_part_time_work_rounds_every_number_of_gps():
    sites = {"capacities": {"u0": 0, "u1": 0.4, "u2": 2.6}, "min_gps": {"u2": 0.2}}
    whole = with_whole_gps(scenario_of((2, 3.4), (2, 4.6), part_time=True, **sites))
    assert whole == scenario_of((2, 3), (2, 5), capacities={"u0": 0, "u1": 1, "u2": 3}, min_gps={"u2": 1})
