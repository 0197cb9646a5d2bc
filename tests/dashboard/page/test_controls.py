import pytest

from dashboard.page.scenario import controls
from solver.region.read import read_region
from solver.region.starting import starting_scenario
from tests.samples import four_in_a_row, scattered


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
