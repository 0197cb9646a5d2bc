"""A search is lucky with some seeds and not with others. Only medians and guarantees are asserted."""

from dataclasses import replace
from functools import cache
from statistics import median

import numpy as np
import pytest

from solver.analysis.score import assess
from solver.exact.engine import solve_exact
from solver.fast.engine import solve_fast
from solver.fast.strategies.steady import reassigned
from solver.run import Settings, Watch
from solver.scenario import Weights
from tests.samples import problem_of, region_at, scattered

TOWN = scattered(300, seed=4)
ONE, TWO = ((40, 70),), ((40, 70), (44, 76))
NUDGES = [
    (ONE, ((41, 70),), 0),
    (ONE, ((40, 71),), 0),
    (ONE, ONE, 1),
    (TWO, ((41, 70), (45, 76)), 0),
    (TWO, TWO, 1),
    (TWO, ((41, 70), (44, 76)), 0),
    (TWO, ((40, 71), (44, 76)), 0),
]
QUICK = Settings(effort="quick", threads=1)


@cache
def planned(periods, near=None, never_open=()):
    problem = problem_of(TOWN, *periods, weights=(0.5, 0.4, 0.1), never_open=never_open)
    return problem, solve_fast(problem, replace(QUICK, near=near), Watch())


def test_a_nudge_costs_next_to_nothing_and_most_move_few_people():
    moved, redrawn = [], []
    for before, after, locks in NUDGES:
        _, near = planned(before)
        closed = tuple(TOWN.ids[site] for site in near.periods[0].centres[:locks])
        (problem, steady), (_, free) = (planned(after, earlier, closed) for earlier in (near, None))
        assert not assess(problem, steady.periods).broken_rules
        assert steady.objective <= 1.005 * free.objective
        assert steady.lower_bound == pytest.approx(free.lower_bound)
        moved.append(reassigned(problem, steady.periods, near.periods))
        redrawn.append(reassigned(problem, free.periods, near.periods))
    assert median(moved) < min(0.1, median(redrawn) / 2)


def test_the_best_plan_stays_as_it_is_among_many_as_good():
    """On an even line, each pair of units may have its centre at either end."""
    region = region_at(np.arange(8) / 100, [0] * 8, [100] * 8, [0] * 8)
    problem = problem_of(region, (4, 4), weights=(1, 0, 0))
    near = solve_exact(problem, Settings(), Watch())
    steady = solve_fast(problem, replace(QUICK, near=near), Watch())
    assert reassigned(problem, steady.periods, near.periods) == pytest.approx(0, abs=1e-6)


def test_a_poor_plan_is_not_followed():
    poor = planned(((5, 15),))[1]
    assert planned(ONE, poor)[1].objective <= 1.005 * planned(ONE)[1].objective


@pytest.mark.parametrize("resumed", [False, True])
def test_new_weights_give_a_new_trade_off_that_is_about_as_well_proven(resumed):
    problem, near = planned(TWO)
    other = problem.reweighted(Weights(compactness=0.9, income_equity=0.1, similarity=0.02))
    plan = solve_fast(other, replace(QUICK, near=near), Watch(), [near] if resumed else [])
    free = solve_fast(other, QUICK, Watch())
    assert plan.criteria.compactness < near.criteria.compactness
    assert plan.lower_bound == pytest.approx(free.lower_bound, rel=0.01)
    assert plan.gap < max(0.05, free.gap) + 0.02
