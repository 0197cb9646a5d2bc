"""With the exact engine's centres and GPs, the best allocation is the exact engine's too."""

import pytest

from solver.analysis.score import assess
from solver.exact.engine import solve_exact
from solver.fast.allocation.solving import allocate_in_turn, reallocate
from solver.fast.instance import scaled_instance
from solver.fast.solution import WorkingSolution
from solver.fast.thread_pool import ThreadPool
from solver.run import Settings, Watch
from tests.samples import problem_of, scattered


@pytest.mark.parametrize("max_change", [None, 0.7])
def test_all_periods_at_once_mend_what_each_in_turn_got_wrong(max_change):
    periods = (3, 4), (2, 4), (3, 5)
    problem = problem_of(scattered(8, seed=2), *periods, weights=(0.6, 0.2, 0.2), max_change=max_change)
    instance, exact = scaled_instance(problem), solve_exact(problem, Settings(effort="thorough"), Watch())
    rough = allocate_in_turn(
        instance, WorkingSolution.from_districts(exact.periods, instance.size).staff, Watch(), ThreadPool(1)
    )
    before, after = (
        assess(problem, solution.districts()) for solution in (rough, reallocate(instance, rough, Watch(), 9))
    )
    assert before.criteria.weighted(problem.weights) > 1.001 * exact.objective
    assert after.criteria.weighted(problem.weights) == pytest.approx(exact.objective, rel=1e-4)
    assert not after.broken_rules
