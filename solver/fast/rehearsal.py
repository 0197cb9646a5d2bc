"""A tiny solve that makes numba compile or load every kernel."""

import numpy as np

from solver.fast.engine import solve_fast
from solver.problem import build_problem
from solver.region.region import Region
from solver.run import Settings, Watch
from solver.scenario import Period, Scenario, Weights


def rehearse() -> None:
    ids = tuple("abcdef")
    lon, people = np.array([0, 1, 3, 7, 12, 20]) / 1000, np.array([3.0, 1, 4, 1, 5, 9])
    region = Region("rehearsal", ids, ids, lon, lon[::-1].copy(), {"population": people})
    periods = (Period(districts=2, gps=3),)
    scenario = Scenario(weights=Weights(compactness=1), max_gps_per_centre=2, periods=periods)
    solve_fast(build_problem(region, scenario), Settings(effort="quick", threads=1), Watch())
