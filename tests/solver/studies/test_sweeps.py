from math import nan

import pytest

from solver.errors import InputError
from solver.studies.sweeps import SETTINGS, Sweep, suggested_sweep, sweep_values, swept_scenario
from tests.samples import problem_of, scattered


@pytest.fixture
def problem():
    return problem_of(scattered(300), (100, 150), (130, 195), distance_limit=1.25)


@pytest.mark.parametrize("setting", SETTINGS[:4])
def test_a_suggested_range_passes_through_the_present_scenario(problem, setting):
    sweep = suggested_sweep(problem, setting, 1)
    scenarios = [swept_scenario(problem, sweep, value) for value in sweep_values(problem, sweep)]
    assert len(scenarios) == 7
    assert scenarios.count(problem.scenario) == 1
    assert all(scenario.periods[0] == problem.scenario.periods[0] for scenario in scenarios)


@pytest.mark.parametrize("setting", SETTINGS[4:])
def test_any_other_number_can_be_swept(problem, setting):
    sweep = suggested_sweep(problem, setting, 1)
    values = [
        getattr(swept_scenario(problem, sweep, value), setting) for value in sweep_values(problem, sweep)
    ]
    assert values == sorted(set(values))
    assert len(values) == 6
    assert setting != "list_tolerance" or values == [0, 0.1, 0.2, 0.3, 0.4, 0.5]


def test_a_suggested_range_can_be_staffed():
    problem = problem_of(scattered(30), (4, 11))
    assert sweep_values(problem, suggested_sweep(problem, "gps", 0)) == [8, 9, 10, 11, 12]
    assert sweep_values(problem, suggested_sweep(problem, "districts", 0)) == [4, 5, 6, 7]


@pytest.mark.parametrize(("staffed", "expected"), [(False, (100, 150)), (True, (120, 180))])
def test_growth(problem, staffed, expected):
    period = swept_scenario(problem, Sweep("growth", 0, 0, 20, 2, staffed), 20).periods[0]
    assert period.population == round(1.2 * problem.people[0].sum())
    assert (period.districts, period.gps) == expected


def test_counts_are_whole_distinct_and_rising(problem):
    assert sweep_values(problem, Sweep("gps", 0, 9, 7, 7)) == [7, 8, 9]


@pytest.mark.parametrize(
    ("first", "last", "steps", "cure"),
    [(nan, 5, 3, "From and To"), (0, 5, 3, "between 1 and"), (1, 5, 2.5, "Steps"), (1, 5, 99, "2 to 15")],
)
def test_a_bad_range_names_its_box(problem, first, last, steps, cure):
    with pytest.raises(InputError, match=cure):
        sweep_values(problem, Sweep("gps", 0, first, last, steps))


def test_part_time_gps_step_by_tenths_through_the_very_number_in_force():
    problem = problem_of(scattered(30), (4, 7.4321), part_time=True)
    assert sweep_values(problem, Sweep("gps", 0, 6.9, 7.9, 3)) == [6.9, 7.4321, 7.9]
    sweep = suggested_sweep(problem, "gps", 0)
    assert problem.scenario in [swept_scenario(problem, sweep, gps) for gps in sweep_values(problem, sweep)]
