import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from solver.fast.engine import solve_fast
from solver.run import Settings, Watch
from tests.graphs import lengths_in_a_graph, median_problem

SIZE, CENTRES = 80, 8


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
    lengths = lengths_in_a_graph(SIZE, 2 * SIZE, seed)
    problem = median_problem(lengths, CENTRES, kept)
    plan, least = solve_fast(problem, Settings(threads=1), Watch()), least_total(lengths, kept)
    assert plan.lower_bound * problem.travel_norm(0) <= least * (1 + 1e-9)
    assert plan.objective * problem.travel_norm(0) <= 1.003 * least
