"""A tiny solve that makes numba compile or load every kernel."""

import numpy as np

from solver.fast.allocation.solving import allocate
from solver.fast.bound.ascent.decomposition import Decomposition
from solver.fast.instance import scaled_instance
from solver.fast.kernel_cache import is_kept
from solver.fast.search.annealing import Annealer
from solver.fast.search.trials import anneal_window
from solver.fast.thread_pool import ThreadPool
from solver.problem import build_problem
from solver.region.region import Region
from solver.run import Watch
from solver.scenario import Period, Scenario, Weights


def is_warm() -> bool:
    """Whether a solve would start at once. The search's kernel is the last to be compiled."""
    return bool(getattr(anneal_window, "signatures", ())) or is_kept()


def warm_up() -> None:
    """Step by step, because a whole solve skips the search when its first plan is proven best."""
    ids = tuple("abcdef")
    lon, people = np.array([0, 1, 3, 7, 12, 20]) / 1000, np.array([3.0, 1, 4, 1, 5, 9])
    region = Region("warm-up", ids, ids, lon, lon[::-1].copy(), {"population": people})
    periods = (Period(districts=2, gps=3),) * 3
    scenario = Scenario(weights=Weights(compactness=1), max_gps_per_centre=2, periods=periods)
    instance = scaled_instance(build_problem(region, scenario))
    with ThreadPool(1) as pool:
        decomposition = Decomposition(instance, pool, Watch(), 10, None)
        decomposition.finish()
        solution = allocate(instance, np.array([[1, 0, 0, 0, 0, 2]] * 3), Watch())
        assert solution is not None
        annealer = Annealer(instance, decomposition.reduced_costs(), pool, np.random.default_rng(0))
        annealer.cool(solution, 1.0, 1.0, lambda done, best: True)
