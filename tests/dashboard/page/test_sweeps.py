from math import nan

import pytest
from pytest import approx

from dashboard.charts.sweep_chart import readings
from dashboard.page.sweep.steps import SETTINGS, Sweep, suggested_sweep, sweep_values, swept_scenario
from solver.errors import InputError
from tests.plans import MIXED, PAIRS, STEP, plan_of
from tests.samples import four_in_a_row, problem_of, scattered


@pytest.fixture
def problem():
    return problem_of(scattered(300), (100, 150), (130, 195), distance_limit=1.25)


@pytest.mark.parametrize("setting", SETTINGS[:4])
def test_a_suggested_range_passes_through_the_present_scenario(problem, setting):
    sweep = suggested_sweep(problem, setting, 1)
    scenarios = [swept_scenario(problem, sweep, value) for value in sweep_values(sweep)]
    assert len(scenarios) == 7
    assert scenarios.count(problem.scenario) == 1
    assert all(scenario.periods[0] == problem.scenario.periods[0] for scenario in scenarios)


@pytest.mark.parametrize("setting", SETTINGS[4:])
def test_any_other_number_can_be_swept(problem, setting):
    sweep = suggested_sweep(problem, setting, 1)
    values = [getattr(swept_scenario(problem, sweep, value), setting) for value in sweep_values(sweep)]
    assert values == sorted(set(values))
    assert len(values) == 6
    assert setting != "list_tolerance" or values == [0, 0.1, 0.2, 0.3, 0.4, 0.5]


def test_a_suggested_range_can_be_staffed():
    problem = problem_of(scattered(30), (4, 11))
    assert sweep_values(suggested_sweep(problem, "gps", 0)) == [8, 9, 10, 11, 12]
    assert sweep_values(suggested_sweep(problem, "districts", 0)) == [4, 5, 6, 7]


@pytest.mark.parametrize(("staffed", "expected"), [(False, (100, 150)), (True, (120, 180))])
def test_growth(problem, staffed, expected):
    period = swept_scenario(problem, Sweep("growth", 0, 0, 20, 2, staffed), 20).periods[0]
    assert period.population == round(1.2 * problem.people[0].sum())
    assert (period.districts, period.gps) == expected


def test_counts_are_whole_distinct_and_rising():
    assert sweep_values(Sweep("gps", 0, 9, 7, 7)) == [7, 8, 9]


@pytest.mark.parametrize(
    ("first", "last", "steps", "cure"),
    [(nan, 5, 3, "From and To"), (0, 5, 3, "between 1 and"), (1, 5, 2.5, "Steps"), (1, 5, 99, "2 to 15")],
)
def test_a_bad_range_names_its_box(first, last, steps, cure):
    with pytest.raises(InputError, match=cure):
        sweep_values(Sweep("gps", 0, first, last, steps))


def test_readings_are_those_of_the_swept_period():
    problem = problem_of(four_in_a_row(), (2, 2), (2, 2))
    plan = plan_of(problem, PAIRS, MIXED)
    assert [own.value for own in readings(problem, plan, 0)] == approx([200, 500 * STEP, 20])
    assert [own.value for own in readings(problem, plan, 1)] == approx([200, 625 * STEP, 15, 225])
