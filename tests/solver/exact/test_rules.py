"""The rules that the exact engine keeps outside its model, and its advice on those inside."""

import math
import re

import highspy
import pytest

from solver.analysis.districts import pieces
from solver.analysis.similarity import change_between
from solver.analysis.snapshot import snapshot
from solver.errors import Impossible, NoPlanFound
from solver.exact.engine import solve_exact
from solver.exact.export import write_model
from solver.run import Settings, Watch
from solver.solve import solve
from tests.enumeration import optimum
from tests.plans import plan_of
from tests.samples import four_in_a_row, problem_of, region_at, scattered


def best(problem, near=None):
    return solve_exact(problem, Settings(near=near), Watch())


def in_a_row(young, old):
    return region_at([k / 100 for k in range(len(young))], [0] * len(young), young, old)


def test_districts_are_mended_without_token_shares_and_the_bound_ignores_it():
    problem = problem_of(in_a_row([100] * 3 + [0] * 3, [0] * 3 + [100] * 3), (3, 3), weights=(0.01, 1, 0))
    free, whole = best(problem), best(problem.changed(one_piece=True))
    assert pieces(snapshot(problem, free, 0)).max() > 1
    assert pieces(snapshot(problem, whole, 0)).tolist() == [1, 1, 1]
    assert whole.periods[0].shares.share.min() > 0.01
    assert whole.lower_bound == pytest.approx(free.objective)


def test_no_plan_in_one_piece_is_not_called_impossible():
    problem = problem_of(four_in_a_row(), (2, 2), one_piece=True, assign={"u0": "u0", "u3": "u0", "u1": "u1"})
    with pytest.raises(NoPlanFound, match=r"(?s)although one may exist.*without assigning u3, u1 by hand"):
        solve(problem)


@pytest.mark.parametrize("centres", [(0, 2), (1, 3), (1, 2)])
def test_of_equally_good_plans_the_near_one_is_taken(centres):
    earlier = problem_of(four_in_a_row(), (2, 2))
    near = plan_of(earlier, [(unit, centres[unit // 2], 1) for unit in range(4)])
    problem = problem_of(four_in_a_row(), (2, 2), (2, 2))
    plan = best(problem, near)
    assert [tuple(each.centres) for each in plan.periods] == [centres] * 2
    assert (plan.objective, plan.lower_bound) == pytest.approx((2 * near.objective,) * 2)


def test_nearness_costs_half_a_percent_at_most_and_stays_out_of_the_bound():
    near, problem = best(problem_of(scattered(12), (3, 5))), problem_of(scattered(12), (3, 6))
    free, steady = best(problem), best(problem, near)
    moved = [
        change_between(snapshot(problem, near, 0), snapshot(problem, p, 0)).movers for p in (steady, free)
    ]
    assert moved[0] <= moved[1] + 1e-6
    assert steady.objective <= 1.005 * free.objective
    assert steady.lower_bound == pytest.approx(free.lower_bound)


def test_an_impossible_band_comes_with_the_narrowest_that_works():
    problem = problem_of(in_a_row([130, 100, 70], [0] * 3), (3, 3), assign={"u1": "u1"}, distance_limit=0.1)
    with pytest.raises(Impossible) as proof:
        solve(problem)
    percent = int(re.search(r"differ by” at (\d+)%", str(proof.value))[1])
    assert optimum(problem.changed(list_tolerance=percent / 100)) < math.inf
    assert optimum(problem.changed(list_tolerance=(percent - 1) / 100)) == math.inf


def test_an_exported_model_names_and_keeps_the_rules(tmp_path):
    rules = {"list_tolerance": 0.2, "min_gps_per_centre": 2, "max_relocations": 0, "assign": {"u1": "u3"}}
    problem = problem_of(four_in_a_row(practices={"u0": 1.0}), (2, 3), (2, 4), **rules)
    write_model(problem, tmp_path / "model.lp")
    rows = set(re.findall(r"^c_[elu]_([a-z_]+)\(", (tmp_path / "model.lp").read_text(), re.MULTILINE))
    assert rows >= {"shortest_list", "longest_list", "relocation_cap", "assigned_by_hand"}
    assert "equal_workload" not in rows
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 1)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(problem), rel=1e-4)
