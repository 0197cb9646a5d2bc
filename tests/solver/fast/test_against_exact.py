"""The fast engine beside the exact one, on seeded random problems with all of the model's patterns."""

import math

import pytest

from solver.analysis.score import assess
from solver.errors import Impossible, NoPlanFound
from solver.exact.engine import solve_exact
from solver.fast.engine import solve_fast
from solver.run import Settings, Watch
from tests.enumeration import tiny_problem
from tests.random_problems import random_problem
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
