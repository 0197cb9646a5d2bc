from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from solver.errors import InputError
from solver.problem import build_problem
from solver.studies.periods import add_period, remove_period
from tests.plans import shares_of
from tests.samples import four_in_a_row, scenario_of

PLAIN = four_in_a_row()
GROWING = replace(
    PLAIN,
    later=({name: values * [2, 1, 1, 1] for name, values in PLAIN.columns.items()},),
    period_names=("2025", "2030"),
)


def years_and_people(scenario):
    problem = build_problem(GROWING, scenario)
    return [(problem.period_name(period), problem.people[period].tolist()) for period in problem.periods]


def test_a_period_keeps_its_year_and_people_when_an_earlier_one_goes():
    both = scenario_of((2, 2), (3, 4))
    left = remove_period(GROWING, both, 0)
    assert years_and_people(left) == years_and_people(both)[1:]
    assert (left.periods[0].districts, left.periods[0].gps) == (3, 4)


def test_an_added_period_takes_the_next_year_and_then_keeps_the_last_ones_people():
    three = add_period(GROWING, add_period(GROWING, scenario_of((2, 2))))
    years, people = zip(*years_and_people(three), strict=True)
    assert years == ("2025", "2030", None)
    assert people[0] != people[1] == people[2]


def test_a_typed_total_grows_as_the_data_does():
    typed = scenario_of({"districts": 2, "gps": 2, "population": 800})
    before, after = (GROWING.column("population", period).sum() for period in (0, 1))
    assert add_period(GROWING, typed).periods[1].population == round(800 * after / before)


@pytest.mark.parametrize("seed", range(5))
def test_no_run_of_edits_changes_the_people_of_a_period_that_stays(seed):
    random, scenario = np.random.default_rng(seed), scenario_of((2, 2), (2, 2), (2, 2))
    for _ in range(12):
        before, count = [people for _, people in years_and_people(scenario)], len(scenario.periods)
        if count == 5 or (count > 1 and random.random() < 0.5):
            del before[gone := int(random.integers(count))]
            scenario = remove_period(GROWING, scenario, gone)
        else:
            scenario = add_period(GROWING, scenario)
        assert [people for _, people in years_and_people(scenario)][: len(before)] == before


def test_data_of_one_period_needs_no_new_key():
    scenario = remove_period(PLAIN, add_period(PLAIN, scenario_of((2, 2), (2, 3))), 0)
    assert [period.data_period for period in scenario.periods] == [None, None]


def test_a_second_period_gives_changes_a_weight():
    assert add_period(PLAIN, scenario_of((2, 2), weights=(1, 1, 0))).weights.as_tuple() == (1, 1, 0.5)


def test_with_a_today_a_further_period_buys_no_more_moves_and_removing_it_restores_the_weights():
    region = replace(PLAIN, today=shares_of([(unit, 0, 1) for unit in range(4)]))
    one = scenario_of((2, 2), weights=(1, 1, 0.3))
    two = add_period(region, one)
    assert two.weights.similarity == approx(0.6)
    assert remove_period(region, two, 1) == one


def test_housing_stays_with_its_period_or_comes_in_the_nearest():
    homes = [{"unit": "u1", "people": 10, "period": period} for period in (1, 2, 3)]
    scenario = scenario_of((2, 2), (2, 2), (2, 2), developments=homes)
    left = [[each.period for each in remove_period(PLAIN, scenario, gone).developments] for gone in range(3)]
    assert left == [[1, 1, 2], [1, 2, 2], [1, 2, 2]]


def test_there_are_one_to_five_periods():
    with pytest.raises(InputError, match="at least one"):
        remove_period(PLAIN, scenario_of((2, 2)), 0)
    with pytest.raises(InputError, match="at most 5"):
        add_period(PLAIN, scenario_of(*[(2, 2)] * 5))
