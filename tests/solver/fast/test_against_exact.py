"""The fast engine beside the exact one, on seeded random problems with all of the model's patterns."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.score import assess
from solver.errors import Impossible, NoPlanFound
from solver.exact.engine import solve_exact
from solver.fast.engine import solve_fast
from solver.run import Settings, Watch
from solver.scenario import Weights
from tests.enumeration import tiny_problem
from tests.random_problems import random_problem
from tests.samples import problem_of, scattered
from tests.solver.fast.cases import with_no_quick_proof

ONE_THREAD = Settings(threads=1)


@pytest.mark.parametrize(
    "problem",
    with_no_quick_proof(
        [
            *map(tiny_problem, range(50)),
            *(random_problem(seed, sizes=(6, 9), most_periods=3) for seed in range(100, 116)),
            *(tiny_problem(seed, beyond=True) for seed in range(70)),
            *(random_problem(seed, sizes=(6, 9), most_periods=3, beyond=True) for seed in range(200, 224)),
        ]
    ),
)
def test_the_plan_is_near_the_optimum_and_the_bound_never_above_it(problem):
    try:
        optimum = solve_exact(problem, ONE_THREAD, Watch()).objective
    except Impossible:
        optimum = math.inf
    if optimum == math.inf:
        with pytest.raises((Impossible, NoPlanFound)):
            solve_fast(problem, Settings(effort="quick", threads=1), Watch())
        return
    bounds = []
    plan = solve_fast(problem, ONE_THREAD, Watch(on_plan=lambda early: bounds.append(early.lower_bound)))
    assert not assess(problem, plan.periods).broken_rules
    assert plan.objective <= 1.02 * optimum + 1e-8
    assert max([*bounds, plan.lower_bound]) <= optimum * (1 + 1e-6) + 1e-9


@pytest.mark.parametrize("seed", range(4))
def test_need_and_candidate_sites_are_heeded_by_the_plan_and_the_bound(seed):
    region = scattered(9, seed, need=np.random.default_rng(seed).uniform(0.5, 2, 9))
    periods, weights = [(3, 5), (3, 6)][: 1 + seed % 2], (0.3, 0.6, 0.1 * (seed // 2))
    problem = problem_of(region, *periods, weights=weights, candidates=region.ids[2:7])
    plan, optimum = solve_fast(problem, ONE_THREAD, Watch()), solve_exact(problem, ONE_THREAD, Watch())
    assert all(set(period.centres) <= set(range(2, 7)) for period in plan.periods)
    assert 0.7 * optimum.objective < plan.lower_bound <= optimum.objective * (1 + 1e-6)
    assert plan.objective <= 1.02 * optimum.objective


@pytest.mark.parametrize("seed", range(4))
def test_a_bound_that_resumes_from_other_weights_is_true(seed):
    problem = problem_of(scattered(7, seed), (2, 4), (3, 5), weights=(0.6, 0.2, 0.2))
    quick = Settings(effort="quick", threads=1)
    start = solve_fast(problem, quick, Watch())
    other = problem.reweighted(Weights(compactness=0.3, income_equity=0.6, similarity=0.1 * (seed % 2)))
    plan = solve_fast(other, replace(quick, near=start), Watch(), [start])
    assert 0 < plan.lower_bound <= solve_exact(other, ONE_THREAD, Watch()).objective * (1 + 1e-6)
