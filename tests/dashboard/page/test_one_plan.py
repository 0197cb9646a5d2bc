"""The step that is offered for a front of one plan must give a choice."""

from dashboard.page.front.one_plan import why_one_plan
from solver.problem import build_problem
from solver.solve import solve
from solver.studies.freedom import with_freedom
from tests.browser.driving import town_with_practices


def criteria_at_the_ends(region, scenario):
    aims = ("compactness", "income_equity", "similarity")
    ends = [scenario.changed(weights=dict.fromkeys(aims, 1e-4) | {aim: 1}) for aim in aims]
    return {tuple(round(value, 6) for value in solve(build_problem(region, end)).criteria) for end in ends}


def test_following_the_step_gives_more_than_one_plan():
    region, start = town_with_practices()
    scenario = with_freedom(region, start, "asked")
    reason, step = why_one_plan(build_problem(region, scenario))
    assert "Patients stay" in reason
    assert len(criteria_at_the_ends(region, scenario)) == 1
    assert len(criteria_at_the_ends(region, scenario.changed(**step.settings))) > 1
