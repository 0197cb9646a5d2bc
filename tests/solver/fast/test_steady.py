from functools import cache
from statistics import median

import pytest

from solver.analysis.score import assess
from solver.fast.engine import solve_fast
from solver.fast.strategies.steady import reassigned
from solver.run import Settings, Watch
from solver.scenario import Weights
from tests.samples import problem_of, scattered

TOWN = scattered(300, seed=4)
ONE, TWO = ((40, 70),), ((40, 70), (44, 76))


@cache
def planned(periods, near=None, never_open=(), seed=0):
    problem = problem_of(TOWN, *periods, weights=(0.5, 0.4, 0.1), never_open=never_open)
    return problem, solve_fast(problem, Settings(effort="quick", threads=1, near=near, seed=seed), Watch())


@pytest.mark.parametrize(
    ("before", "after", "locks"),
    [
        (ONE, ((41, 70),), 0),
        (ONE, ONE, 1),
        (TWO, ((41, 70), (45, 76)), 0),
        (TWO, TWO, 1),
        (TWO, ((41, 70), (44, 76)), 0),
        (TWO, ((40, 71), (44, 76)), 0),
    ],
)
def test_a_nudge_moves_few_people_and_costs_next_to_nothing(before, after, locks):
    near = planned(before)[1]
    closed = tuple(TOWN.ids[site] for site in near.periods[0].centres[:locks])
    (problem, steady), (_, free) = (planned(after, earlier, never_open=closed) for earlier in (near, None))
    assert not assess(problem, steady.periods).broken_rules
    assert steady.objective <= 1.005 * free.objective
    assert steady.lower_bound == pytest.approx(free.lower_bound)
    moved, redrawn = (reassigned(problem, plan.periods, near.periods) for plan in (steady, free))
    assert moved < 0.1 < redrawn


def test_one_more_centre_in_both_periods_moves_few_people_with_most_seeds():
    """With about one seed in five, no nearby plan is found that is as good as the free one."""
    moved = []
    for seed in range(5):
        near = planned(TWO, seed=seed)[1]
        problem, steady = planned(((41, 70), (45, 76)), near, seed=seed)
        moved.append(reassigned(problem, steady.periods, near.periods))
    assert median(moved) < 0.1


def test_a_plan_that_is_about_the_best_stays_as_it_is():
    problem, near = planned(ONE)
    assert reassigned(problem, planned(ONE, near)[1].periods, near.periods) == pytest.approx(0, abs=1e-9)


def test_a_poor_plan_is_not_followed():
    poor = planned(((5, 15),))[1]
    assert planned(ONE, poor)[1].objective <= 1.005 * planned(ONE)[1].objective


def test_new_weights_give_a_new_trade_off_that_looks_like_the_old():
    problem, near = planned(ONE)
    other = problem.reweighted(Weights(compactness=0.9, income_equity=0.1))
    plan = solve_fast(other, Settings(effort="quick", threads=1, near=near), Watch())
    assert plan.criteria.compactness < near.criteria.compactness
    assert 0 < reassigned(other, plan.periods, near.periods) < 0.25
