"""What the counts of centres and GPs, the locks and the cap on relocations settle before any search."""

import numpy as np

from solver.arrays import Flags, Ints
from solver.problem import Problem


def narrowed_sites(problem: Problem) -> tuple[Ints, Flags]:
    """By period and site, the capacity and whether it must be open. Every plan keeps to both."""
    districts = np.array([problem.open_today.sum(), *map(problem.districts, problem.periods)])
    gps = np.array([problem.gps(t) for t in problem.periods])
    capacity = np.minimum(problem.capacity, (gps - districts[1:] + 1)[:, None])
    # Row 0 is today.
    may = np.vstack([problem.open_today, capacity >= problem.least_gps])
    must = np.vstack([problem.open_today, *map(problem.must_open, problem.periods)])
    for _ in range(len(may)):
        for t in problem.periods:
            for part, whole in ((t, t + 1), (t + 1, t)):
                if 0 < problem.least_kept(t) == districts[part]:
                    must[whole] |= must[part]
                    may[part] &= may[whole]
        settled = must.sum(axis=1) == districts
        may[settled] &= must[settled]
    return capacity * may[1:], must[1:]
