import subprocess
import sys

import numpy as np
import pytest

from solver.analysis.score import assess, earnings
from solver.errors import NoPlanFound
from solver.linear.engine import Run
from solver.run import Settings, Watch
from solver.solve import engine_for, solve
from tests.samples import problem_of, scattered
from tests.systems import as_it_stands, county

COUNTY = county(120)


def gained(problem, plan, period=0):
    districts = plan.periods[period]
    return districts.gps - problem.system.gps[districts.centres]


@pytest.mark.parametrize(("areas", "engine"), [(120, "auto"), (25, "exact")])
def test_further_gps_level_up_the_practices_with_most_income_per_gp(areas, engine):
    problem = as_it_stands(county(areas), (0, areas / 50), patients_stay=True)
    plan = solve(problem, Settings(engine))
    more, per_gp = gained(problem, plan), earnings(problem, plan.periods[0], 0) / plan.periods[0].gps
    assert plan.criteria.dissimilarity < 1e-7
    assert more.min() > -1e-6
    assert per_gp[more > 1e-6] == pytest.approx(per_gp.max(), rel=1e-5)


def test_gps_who_come_over_several_periods_are_levelled_in_each():
    problem = as_it_stands(COUNTY, (0, 1), (0, 2), (0, 4), patients_stay=True)
    plan = solve(problem)
    for period, districts in enumerate(plan.periods):
        per_gp = earnings(problem, districts, period) / districts.gps
        assert per_gp[gained(problem, plan, period) > 1e-6] == pytest.approx(per_gp.max(), rel=1e-5)


def test_gps_who_must_go_leave_the_practices_with_least_income_per_gp():
    problem = as_it_stands(COUNTY, (0, -2), patients_stay=True)
    plan = solve(problem)
    districts, more = plan.periods[0], gained(problem, plan)
    per_gp = earnings(problem, districts, 0) / districts.gps
    spare = districts.gps > problem.least_gps[districts.centres] + 1e-6
    assert more.max() < 1e-6
    assert per_gp[spare & (more < -1e-6)] == pytest.approx(per_gp[spare].min(), rel=1e-5)


def test_nobody_moves_for_a_criterion_that_has_no_weight():
    problem = as_it_stands(COUNTY, weights=(0, 0, 1), max_gps_moved=None)
    plan = solve(problem)
    assert plan.objective < 1e-9
    assert abs(gained(problem, plan)).max() < 1e-6


@pytest.mark.parametrize("weights", [(1, 0, 0), (0, 1, 0), (0.8, 0.1, 0.1)])
def test_with_given_sites_the_plan_is_proven_best_at_any_weights(weights):
    assert solve(as_it_stands(COUNTY, weights=weights, max_gps_moved=2)).gap < 1e-6


def test_a_solve_that_starts_from_a_like_one_has_little_to_do():
    base, problem = solve(as_it_stands(COUNTY)), as_it_stands(COUNTY, (0, 0.5))
    cold, warm = (Run(problem, Settings(), Watch()) for _ in range(2))
    assert warm.solve([base]).objective == pytest.approx(cold.solve(()).objective, rel=1e-7)
    assert warm._relaxation.programme.lp.iterations < cold._relaxation.programme.lp.iterations / 3


def test_near_a_plan_it_keeps_that_plans_new_centre_where_that_is_about_as_good():
    problem = as_it_stands(county(240), (1, 2))
    best = solve(problem, Settings(effort="quick"))
    (new,) = np.setdiff1d(best.periods[0].centres, np.flatnonzero(problem.open_today))
    other = solve(problem.changed(never_open=[problem.region.ids[new]]), Settings(effort="quick"))
    assert other.objective < 1.004 * best.objective
    steady = solve(problem, Settings(effort="quick", near=other))
    assert steady.periods[0].centres.tolist() == other.periods[0].centres.tolist()
    assert steady.lower_bound <= best.objective


def test_districts_are_mended_into_one_piece():
    problem = as_it_stands(COUNTY, one_piece=True, list_tolerance=0.5)
    assert assess(problem, solve(problem.changed(one_piece=False)).periods).broken_rules
    assert not assess(problem, solve(problem).periods).broken_rules


def test_part_time_gps_need_no_today():
    problem = problem_of(scattered(90), (9, 16.5), part_time=True)
    assert solve(problem, Settings(effort="quick")).gap < 0.03


def test_stopping_keeps_the_plan_so_far_and_is_no_proof_without_one():
    problem, shown = as_it_stands(COUNTY, (2, 3)), []
    plan = solve(problem, watch=Watch(on_plan=shown.append, stop_asked=lambda: bool(shown)))
    assert [plan.objective] == [each.objective for each in shown]
    with pytest.raises(NoPlanFound, match="stopped"):
        Run(problem, Settings(), Watch(stop_asked=lambda: True)).solve(())


def test_it_loads_neither_numba_nor_pyomo():
    assert engine_for(as_it_stands(county(10))) == "linear"
    script = (
        "import sys; from solver.solve import solve; from tests.systems import *; "
        "solve(as_it_stands(county(60))); sys.exit('numba' in sys.modules or 'pyomo' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
