from dashboard.figures.summary import scenario_summary
from dashboard.language import speaking
from dashboard.workshop.views.facts import Cell, amount_cells, distance_amount, outcome_rows, setting_rows
from tests.plans import MIXED, PAIRS, plan_of
from tests.samples import four_in_a_row, problem_of, scenario_of


def cells(rows):
    return {row.label: row.cells for row in rows}


def test_outcomes_are_marked_against_the_first_plan():
    problem = problem_of(four_in_a_row(), (2, 2))
    rows = cells(outcome_rows([(problem, plan_of(problem, own)) for own in (PAIRS, MIXED, PAIRS)]))
    shortest = Cell("557 m", best=True)
    assert rows["Mean distance"] == [shortest, Cell("696 m", True, "+139 m"), shortest]
    assert rows["Income deviation"][1] == Cell("15.00%", True, "−5.00 points", best=True)
    assert rows["From the best possible"][0].text == "Not proven"
    assert "Centres closed" not in rows


def test_only_settings_that_differ_are_marked_and_unused_ones_are_left_out():
    region = four_in_a_row()
    problems = [problem_of(region, (2, 2)), problem_of(region, (2, 4), (3, 5), keep_open=["u1"])]
    rows = cells(setting_rows(problems))
    assert rows["GPs"] == [Cell("2"), Cell("4 → 5", True)]
    assert rows["Kept open"] == [Cell("–"), Cell("u1", True)]
    assert not rows["Income factors"][1].differs
    assert "Ruled out" not in rows


def test_amounts_that_read_alike_or_are_in_other_measures_get_no_step_and_no_winner():
    alike = amount_cells([distance_amount(0.4001, "km"), distance_amount(0.4002, "km")])
    assert alike == [Cell("400 m")] * 2
    unlike = amount_cells([distance_amount(0.4, "km"), distance_amount(7, "min")])
    assert unlike == [Cell("400 m"), Cell("7.0 min", True)]


def test_a_scenario_in_one_line():
    scenario = scenario_of((100, 150), (130, 1950), distance_limit=1.25, never_open=["u1"])
    summary = "100 → 130 centres · 150 → 1,950 GPs · limit 1.25 km · sites set: 1"
    assert scenario_summary(scenario, "km") == summary
    with speaking("tr"):
        assert "150 → 1.950 hekim" in scenario_summary(scenario, "km")
