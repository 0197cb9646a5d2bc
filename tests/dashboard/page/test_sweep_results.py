from pytest import approx

from dashboard.charts.sweep_chart import readings
from dashboard.page.sweep.results import Step, present_value
from dashboard.service.planner import FrontView
from solver.studies.sweeps import Sweep, swept_scenario
from tests.plans import MIXED, PAIRS, STEP, plan_of
from tests.samples import four_in_a_row, problem_of


def test_readings_are_those_of_the_swept_period():
    problem = problem_of(four_in_a_row(), (2, 2), (2, 2))
    plan = plan_of(problem, PAIRS, MIXED)
    assert [reading.value for reading in readings(problem, plan, 0)] == approx([200, 500 * STEP, 20])
    assert [reading.value for reading in readings(problem, plan, 1)] == approx([200, 625 * STEP, 15, 225])


def test_now_follows_the_page_and_is_nowhere_once_other_settings_change():
    problem, sweep = problem_of(four_in_a_row(), (2, 3)), Sweep("gps", 0, 2, 4, 2)
    steps = [Step(gps, swept_scenario(problem, sweep, gps), FrontView("done")) for gps in (2, 4)]
    pages = problem.scenario, steps[1].scenario, steps[1].scenario.changed(one_piece=True)
    assert [present_value(problem, sweep, steps, scenario) for scenario in pages] == [3, 4, None]
