"""The p-median problem on graphs of OR-Library's kind: python -m tests.benchmarks.graphs

Each has a centre for every ten nodes. The baseline is the textbook programme in HiGHS. There a node may
also pay the way to its farthest listed site and go nowhere, so the baseline's bound holds for all pairs.
"""

import time

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.run import Settings
from solver.solve import solve, warm_up
from tests.graphs import lengths_in_a_graph, median_problem

SIZES = range(100, 1000, 100)
LISTED = 60
TARGET = 0.003


def least_total(lengths, centres):
    size = len(lengths)
    sites = np.argsort(lengths, axis=1, kind="stable")[:, :LISTED]
    near = np.take_along_axis(lengths, sites, axis=1)
    pairs, ones = np.arange(sites.size), np.ones(sites.size)
    blocks = [
        [np.ones((1, size)), None],
        [None, sparse.csr_array((ones, (pairs // LISTED, pairs)))],
        [sparse.csr_array((-ones, (pairs, sites.ravel()))), sparse.eye_array(sites.size)],
    ]
    rows = LinearConstraint(sparse.block_array(blocks), ub=np.r_[centres, np.ones(size), 0 * ones])
    cost, whole = np.r_[np.zeros(size), (near - near[:, -1:]).ravel()], np.r_[np.ones(size), 0 * ones]
    result = milp(cost, constraints=rows, integrality=whole, bounds=Bounds(0, 1), options={"mip_rel_gap": 0})
    return near[:, -1].sum() + result.mip_dual_bound


def is_near_the_optimum(size):
    lengths = lengths_in_a_graph(size, size**2 // 50, seed=size)
    problem, began = median_problem(lengths, size // 10), time.monotonic()
    plan, solved = solve(problem, Settings("fast")), time.monotonic()
    above = plan.objective * problem.travel_norm(0) / least_total(lengths, size // 10) - 1
    print(
        f"{size} nodes: at most {above:.2%} above the optimum, gap {plan.gap:.2%}, {solved - began:.1f} s; "
        f"the baseline took {time.monotonic() - solved:.1f} s",
        flush=True,
    )
    return above <= TARGET


if __name__ == "__main__":
    warm_up()
    met = [is_near_the_optimum(size) for size in SIZES]
    raise SystemExit(not all(met))
