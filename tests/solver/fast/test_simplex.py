"""The windows' simplex method beside HiGHS, after a run of moves has worn its basis."""

import numpy as np
import pytest

from solver.analysis.score import assess
from solver.diagnosis.obstacles import find_obstacles
from solver.fast.allocation.solving import allocate_in_turn
from solver.fast.first_plan.plain import plain_staff
from solver.fast.instance import scaled_instance
from solver.fast.search.annealing import Annealer
from solver.fast.search.window import paste_window
from solver.fast.thread_pool import ThreadPool
from solver.run import Watch
from tests.enumeration import best_shares
from tests.plans import shares_of
from tests.samples import problem_of, scattered


def random_window(seed):
    random = np.random.default_rng(seed)
    size, periods = int(random.integers(10, 20)), int(random.integers(1, 4))
    today = shares_of([(unit, random.integers(4), 1.0) for unit in range(size)]) if seed % 2 else None
    counts = [
        {"districts": int(p), "gps": int(p + random.integers(5)), "growth": {"old": random.uniform(0.5, 2)}}
        for p in random.integers(3, 6, periods)
    ]
    return problem_of(
        scattered(size, seed, today=today),
        *counts,
        weights=(random.uniform(0.1, 1), *random.choice([0, 0.1, 1], 2)),
        distance_limit=[None, 2.0][seed % 3 == 0],
        max_change=[None, 0.7][seed % 5 == 0],
        list_tolerance=random.choice([0, 0.05, 0.3]),
    )


@pytest.mark.parametrize("seed", range(30))
def test_a_window_ends_with_the_best_shares_for_its_centres(seed):
    problem, pool = random_window(seed), ThreadPool(1)
    assert not find_obstacles(problem)
    instance = scaled_instance(problem)
    solution = allocate_in_turn(instance, plain_staff(instance), Watch(), pool)
    annealer = Annealer(instance, np.zeros((*instance.load.shape, 2)), pool, np.random.default_rng(seed))
    is_open = solution.staff.any(axis=0)
    parameters = annealer._parameters._replace(temperature=0.05, budget=3e5)
    window, _ = annealer._anneal(solution, is_open, parameters, (np.flatnonzero(is_open), seed))
    assert paste_window(instance, solution, np.flatnonzero(is_open), window)
    assessment = assess(problem, solution.districts())
    assert not assessment.broken_rules
    assert assessment.criteria.weighted(problem.weights) == pytest.approx(
        best_shares(problem, solution.staff), rel=1e-5
    )
