from pytest import approx

from solver.analysis.districts import district_table, pieces, split_units
from solver.analysis.snapshot import snapshot
from tests.plans import MIXED, STEP, plan_of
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
