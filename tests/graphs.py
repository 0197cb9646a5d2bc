"""With a GP for each person and no limit on room, the model is the p-median problem."""

import numpy as np
from scipy.sparse.csgraph import shortest_path

from solver.region.distances import TravelMatrix
from tests.samples import problem_of, region_at


def lengths_in_a_graph(size, short_cuts, seed):
    """A ring with random short cuts, so that nearness says little about who is whose neighbour."""
    random, nodes = np.random.default_rng(seed), np.arange(size)
    edges = np.zeros((size, size))
    edges[nodes, np.roll(nodes, 1)] = random.integers(1, 101, size)
    edges[tuple(random.integers(size, size=(2, short_cuts)))] = random.integers(1, 101, short_cuts)
    return shortest_path(edges, directed=False)


def median_problem(lengths, centres, kept=0):
    size, nodes = len(lengths), np.arange(len(lengths))
    travel = TravelMatrix(size, *np.divmod(np.arange(size**2), size), lengths.ravel())
    region = region_at(nodes / 100, 0 * nodes, np.ones(size), 0 * nodes, travel=travel)
    settings = {"weights": (1, 0, 0), "max_gps_per_centre": size, "keep_open": region.ids[:kept]}
    return problem_of(region, (centres, size), **settings)
