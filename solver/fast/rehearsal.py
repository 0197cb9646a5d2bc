"""A tiny solve that makes numba compile or load every kernel."""

import numpy as np

from solver.fast.allocation import allocate
from solver.fast.bound.chain import Chain
from solver.fast.crew import Crew
from solver.fast.search.annealing import Annealer
from solver.fast.terms import terms_of
from solver.problem import build_problem
from solver.region.region import Region
from solver.run import Watch
from solver.scenario import Period, Scenario, Weights


def rehearse() -> None:
    """Step by step, because a whole solve skips the search when its first plan is proven best."""
    ids = tuple("abcdef")
    lon, people = np.array([0, 1, 3, 7, 12, 20]) / 1000, np.array([3.0, 1, 4, 1, 5, 9])
    region = Region("rehearsal", ids, ids, lon, lon[::-1].copy(), {"population": people})
    periods = (Period(districts=2, gps=3),)
    scenario = Scenario(weights=Weights(compactness=1), max_gps_per_centre=2, periods=periods)
    terms = terms_of(build_problem(region, scenario))
    with Crew(1) as crew:
        chain = Chain(terms, crew, Watch(), 10, None)
        chain.finish()
        layout = allocate(terms, np.array([[1, 0, 0, 0, 0, 2]]), Watch())
        assert layout is not None
        next(Annealer(terms, chain.regrets(), crew, np.random.default_rng(0)).cool(layout, 1.0, 1.0))
