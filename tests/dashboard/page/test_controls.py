import pytest

from dashboard.page.scenario import controls
from solver.region.read import read_region
from solver.region.starting import starting_scenario
from tests.samples import four_in_a_row, scattered, scenario_of


@pytest.mark.parametrize("make", [four_in_a_row, lambda: scattered(200), lambda: read_region("tuzla")])
def test_ranges_follow_the_region_and_hold_its_starting_values(make):
    region = make()
    start = starting_scenario(region)
    centres, gps, people = controls.period_controls(region, start, start, 0)
    values = {
        centres: start.periods[0].districts,
        gps: start.periods[0].gps,
        people: region.columns["population"].sum(),
        controls.distance_control(region, start): start.distance_limit,
        controls.overall_controls(region, start, "rules")[0]: start.max_gps_per_centre,
    }
    for control, value in values.items():
        assert control.allowed[0] <= control.span[0] <= value <= control.span[1] <= control.allowed[1]
        assert control.span[1] <= max(10, 4 * value)
        assert all((control.label, control.symbol, control.unit, control.help))
    assert centres.allowed[1] == len(region)


def test_from_today_the_sliders_keep_near_todays_numbers_and_pass_through_them():
    region = scattered(300)
    start = scenario_of((178, 812.3), part_time=True, from_today=True)
    centres, gps, _ = controls.period_controls(region, start, start, 0)
    assert (centres.span, gps.span, gps.step) == ((160, 196), (731.3, 894.3), 0.5)
    assert [box.unset for box in controls.growth_controls(start, 0)] == [100, 100]
