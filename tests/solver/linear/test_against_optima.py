"""The linear engine against enumeration, and against the whole model written out in Pyomo."""

import math

import pytest

from solver.analysis.score import assess
from solver.errors import Impossible, NoPlanFound
from solver.exact.engine import solve_exact
from solver.linear import search
from solver.linear.engine import solve_linear
from solver.linear.search import Budget
from solver.run import Settings, Watch
from tests.enumeration import optimum, tiny_system
from tests.random_problems import describe
from tests.systems import as_it_stands, county


def solved(problem, effort="thorough"):
    """Also holds that each plan on the way keeps the rules, and gives the highest bound ever claimed."""
    shown = []
    plan = solve_linear(problem, Settings(effort=effort), Watch(on_plan=shown.append))
    assert not any(assess(problem, each.periods).broken_rules for each in [*shown, plan])
    return plan, max(each.lower_bound for each in [*shown, plan])


@pytest.mark.parametrize("seed", range(120))
def test_it_finds_the_optimum_or_proves_that_there_is_none(seed):
    problem = tiny_system(seed).changed(one_piece=False)
    if (best := optimum(problem)) in (None, math.inf):
        with pytest.raises(Impossible):
            solved(problem)
        return
    plan, bound = solved(problem)
    assert plan.objective == pytest.approx(best, abs=1e-6), describe(problem)
    assert best - 1e-5 <= bound <= best + 1e-8, describe(problem)


@pytest.mark.parametrize("seed", range(120, 160))
def test_in_one_piece_it_claims_nothing_false(seed):
    problem = tiny_system(seed).changed(one_piece=True)
    best = optimum(problem.changed(one_piece=False))
    try:
        assert solved(problem)[1] <= best + 1e-8
    except Impossible:
        assert best in (None, math.inf)
    except NoPlanFound:
        assert best not in (None, math.inf)


CASES = {
    "new centres": ([(2, 3)], {}),
    "new centres where patients stay": ([(2, 3)], {"patients_stay": True}),
    "a centre replaced": ([(0, 0)], {"patients_stay": True, "never_open": ["u31"], "max_gps_moved": 1}),
    "any centre may move": ([(0, 0)], {"max_relocations": 2, "distance_limit": 4, "max_gps_moved": None}),
    "housing": (
        [(0, 0), (0, 2), (0, 3)],
        {"developments": [{"unit": "u3", "people": 3000, "period": 2}], "max_change": 0.5},
    ),
    "one opens and one closes": (
        [(1, 1), (0, 2)],
        {"patients_stay": True, "candidates": ["u0", "u1", "u2", "u3"]},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_its_bound_is_true_however_early_it_stops(case, monkeypatch):
    """Here most pairs and sites never enter the programme."""
    steps, settings = CASES[case]
    problem = as_it_stands(county(30, seed=len(case), choices=2), *steps, **settings)
    best = solve_exact(problem, Settings(), Watch()).objective
    for work, rounds in (1, 1), (1e6, 3):
        monkeypatch.setitem(search.BUDGETS, "quick", Budget(1e-6, work, rounds))
        try:
            assert solved(problem, "quick")[1] <= best * (1 + 1e-6)
        except NoPlanFound:
            assert work == 1
    plan, bound = solved(problem, "normal")
    assert 0.99 * best <= bound <= best * (1 + 1e-6)
    assert plan.objective <= 1.002 * best
