import numpy as np

from dashboard.statistics.catalogue import MEAN_JOURNEY
from dashboard.statistics.shortlist_tables import outcome_rows, setting_rows
from dashboard.statistics.table import Cell, compared_row
from solver.region.distances import TravelMatrix
from tests.plans import MIXED, PAIRS, plan_of
from tests.samples import four_in_a_row, problem_of


def cells(rows):
    return {row.label: [Cell(*cell[:4]) for cell in row.cells] for row in rows}


def test_outcomes_are_marked_against_the_first_plan():
    problem = problem_of(four_in_a_row(), (2, 2))
    rows = cells(outcome_rows([(problem, plan_of(problem, each)) for each in (PAIRS, MIXED, PAIRS)]))
    shortest = Cell("557 m", best=True)
    assert rows["Mean distance"] == [shortest, Cell("696 m", True, "+139 m"), shortest]
    assert rows["Income deviation"][1] == Cell("15.00%", True, "−5.00 points", best=True)
    assert rows["From the best possible"][0].text == "Not proven"
    assert "Centres closed" not in rows


def test_a_closure_is_not_best_for_registering_people_nearer_home():
    three, two = (problem_of(four_in_a_row(), (centres, 4), list_tolerance=0.9) for centres in (3, 2))
    before = three, plan_of(three, [(0, 0, 1), (1, 3, 1), (2, 2, 1), (3, 2, 1)])
    closure = two, plan_of(two, [(0, 0, 1), (1, 0, 1), (2, 2, 1), (3, 2, 1)])
    rows = cells(outcome_rows([before, closure], baselines=[None, before]))
    assert rows["Mean distance"] == [Cell("835 m"), Cell("557 m", True, "−278 m")]
    assert next(iter(rows)) == "Mean journey to the nearest surgery"
    assert rows["Mean journey to the nearest surgery"][0].best


def test_only_settings_that_differ_are_marked_and_unused_ones_are_left_out():
    region = four_in_a_row()
    problems = [problem_of(region, (2, 2)), problem_of(region, (2, 4), (3, 5), keep_open=["u1"])]
    rows = cells(setting_rows(problems))
    assert rows["Family doctors"] == [Cell("2"), Cell("4 → 5", True)]
    assert rows["Kept open"] == [Cell("–"), Cell("u1", True)]
    assert not rows["Income factors"][1].differs
    assert "Ruled out" not in rows


def test_values_that_read_alike_or_are_in_other_measures_get_no_step_and_no_winner():
    in_km = problem_of(four_in_a_row(), (2, 2))
    matrix = TravelMatrix(4, np.array([1]), np.array([0]), np.ones(1), "min")
    in_minutes = problem_of(four_in_a_row(travel=matrix), (2, 2))
    assert (
        cells([compared_row(MEAN_JOURNEY, [0.4001, 0.4002], [in_km] * 2)])["Mean distance"]
        == [Cell("400 m")] * 2
    )
    assert cells([compared_row(MEAN_JOURNEY, [0.4, 7], [in_km, in_minutes])])["Mean distance"] == [
        Cell("400 m"),
        Cell("7.0 min", True),
    ]


def incomes(*settings):
    """Of plans with equal lists, or with lists of 250 and 150 where a band allows them."""
    uneven = [(0, 0, 1), (1, 0, 1), (2, 0, 0.5), (2, 3, 0.5), (3, 3, 1)]
    problems = [problem_of(four_in_a_row(), (2, 2), **each) for each in settings]
    plans = [(each, plan_of(each, uneven if each.scenario.list_tolerance else PAIRS)) for each in problems]
    return [(cell.text, cell.best) for cell in cells(outcome_rows(plans)).get("Income deviation", [])]


def test_incomes_compete_only_where_they_mean_the_same():
    alike, band = {"income_factors": None}, {"income_factors": None, "list_tolerance": 0.3}
    assert incomes({}, alike) == [("20.00%", False), ("–", False)]
    assert incomes(alike, alike) == []
    assert incomes({}, {"income_factors": {"young": 1, "old": 3}}) == [("20.00%", False), ("33.33%", False)]
    assert incomes(band, band) == [("25.00%", False)] * 2
    assert incomes({}, {"list_tolerance": 0.3}) == [("20.00%", True), ("40.00%", False)]
