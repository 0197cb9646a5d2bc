import numpy as np
from pytest import approx

from solver.analysis.districts import district_table, districts_of, income_deviation, pieces, split_units
from solver.analysis.similarity import change_between
from solver.analysis.snapshot import snapshot, todays_snapshot
from tests.plans import MIXED, PAIRS, STEP, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at


def test_the_table():
    problem = problem_of(four_in_a_row(), (2, 2))
    table = district_table(problem, plan_of(problem, MIXED), 0)
    assert table.people == approx([200, 200])
    assert table.units.tolist() == [3, 3]
    assert table.income_per_gp == approx([287.5, 212.5])
    assert table.income_vs_mean == approx([15, -15])
    assert table.mean_distance == approx([0.625 * STEP] * 2)
    assert table.longest_distance == approx([2 * STEP, STEP])


def test_split_units():
    problem = problem_of(four_in_a_row(), (2, 2))
    state = snapshot(problem, plan_of(problem, MIXED), 0)
    assert split_units(state).tolist() == [1, 2]
    assert state.main_centre.tolist() == [0, 0, 2, 2]
    assert pieces(state).tolist() == [1, 1]


def test_another_district_divides_one_but_an_empty_unit_does_not():
    region = region_at([0, 0.01, 0.02, 0.03, 0.04, 0.05], [0] * 6, [1, 1, 0, 1, 1, 1], [0] * 6)
    problem = problem_of(region, (2, 2))
    state = snapshot(problem, plan_of(problem, [(0, 0, 1), (1, 1, 1), (3, 1, 1), (4, 0, 1), (5, 0, 1)]), 0)
    assert pieces(state).tolist() == [2, 1]
    assert state.main_centre[2] == -1


def test_today_has_the_figures_of_a_plan_with_unknown_gps_modelled():
    today = shares_of([(0, 0, 1), (1, 0, 1), (2, 2, 1), (3, 3, 1)])
    region = four_in_a_row(today=today, practices={"u0": 1.5, "u1": 0.5, "u2": 2.0, "u3": None})
    problem = problem_of(region, (2, 2))
    state = todays_snapshot(problem)
    table = districts_of(state)
    assert table.people_per_gp == approx([200 / 1.5, 0, 50, 100 / 1.3])
    assert state.modelled_gps.tolist() == [False, False, False, True]
    assert table.income_vs_mean == approx([112, -100, -47, 100 * (1.06 / 1.3 - 1)])
    assert table.mean_distance == approx([STEP / 2, 0, 0, 0])
    assert income_deviation(state) == approx((1.5 * 112 + 0.5 * 100 + 2 * 47 + 24) / 5.3)
    assert pieces(state).tolist() == [1, 0, 1, 1]
    assert change_between(state, snapshot(problem, plan_of(problem, PAIRS), 0)).closed.tolist() == [1, 2]


def test_todays_incomes_are_unknown_without_its_gps():
    assert np.isnan(
        income_deviation(todays_snapshot(problem_of(four_in_a_row(today=shares_of(PAIRS)), (2, 2))))
    )


def test_a_plans_income_deviation_is_its_criterion():
    problem = problem_of(four_in_a_row(), (2, 2))
    plan = plan_of(problem, MIXED)
    assert income_deviation(snapshot(problem, plan, 0)) == approx(100 * plan.criteria.income_equity)


def test_a_tenth_of_a_person_makes_no_journey():
    problem = problem_of(four_in_a_row(), (2, 2))
    state = snapshot(problem, plan_of(problem, [*PAIRS[:3], (3, 3, 0.999), (3, 0, 0.001)]), 0)
    assert districts_of(state).longest_distance == approx([STEP, STEP])
    assert districts_of(state).units.tolist() == [2, 2]
    assert len(split_units(state)) == 0
