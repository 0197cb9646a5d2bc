"""With a GP for each person and no limit on room, the model is the p-median problem."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import shortest_path

from solver.fast.engine import solve_fast
from solver.region.distances import TravelMatrix
from solver.run import Settings, Watch
from tests.samples import problem_of, region_at

SIZE, CENTRES = 80, 8


def lengths_in_a_graph(seed):
    """A ring with random short cuts, so that nearness says little about who is whose neighbour."""
    random, nodes = np.random.default_rng(seed), np.arange(SIZE)
    edges = np.zeros((SIZE, SIZE))
    edges[nodes, np.roll(nodes, 1)] = random.integers(1, 101, SIZE)
    edges[tuple(random.integers(SIZE, size=(2, 2 * SIZE)))] = random.integers(1, 101, 2 * SIZE)
    return shortest_path(edges, directed=False)


def least_total(lengths, kept):
    """The textbook programme: y by site, then x by unit and site."""
    each, row = sparse.eye_array(SIZE), np.ones((1, SIZE))
    blocks = [
        [row, None],
        [None, sparse.kron(each, row)],
        [-sparse.kron(row.T, each), sparse.eye_array(SIZE**2)],
    ]
    upper = np.r_[CENTRES, np.ones(SIZE), np.zeros(SIZE**2)]
    rows = LinearConstraint(sparse.block_array(blocks), np.where(upper > 0, upper, -np.inf), upper)
    columns = np.arange(SIZE + SIZE**2)
    cost, bounds = np.r_[np.zeros(SIZE), lengths.ravel()], Bounds(1.0 * (columns < kept), 1)
    return milp(cost, constraints=rows, integrality=columns < SIZE, bounds=bounds).fun


@pytest.mark.parametrize(("seed", "kept"), [(0, 0), (1, 2)])
def test_the_centres_of_a_graph_are_placed_at_their_best(seed, kept):
    lengths, nodes = lengths_in_a_graph(seed), np.arange(SIZE)
    travel = TravelMatrix(SIZE, *np.divmod(np.arange(SIZE**2), SIZE), lengths.ravel())
    region = region_at(nodes / 100, 0 * nodes, np.ones(SIZE), 0 * nodes, travel=travel)
    settings = {"weights": (1, 0, 0), "max_gps_per_centre": SIZE, "keep_open": region.ids[:kept]}
    problem = problem_of(region, (CENTRES, SIZE), **settings)
    plan, least = solve_fast(problem, Settings(threads=1), Watch()), least_total(lengths, kept)
    assert plan.lower_bound * problem.travel_norm(0) <= least * (1 + 1e-9)
    assert plan.objective * problem.travel_norm(0) <= 1.003 * least
