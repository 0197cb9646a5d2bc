"""What whole GPs cost on an island, which the relaxation misses by giving it a fraction of one.

This dualises the zones' cut for islands alone, with all other multipliers held. That gains less, but
is quick, and suits a region of any size.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.arrays import Ints
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.bound.proof.cuts import IslandCuts
from solver.fast.geometry import nearest_sites
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import ASCENT

_NEIGHBOURS = 9
_MOST_ISLANDS = 6


def islands_of(instance: ScaledInstance) -> Ints:
    """For each unit, 0 or the number of its island: a group whose nearest neighbours all lie inside it."""
    lived_in = np.flatnonzero(instance.load.any(axis=0))
    near = np.searchsorted(
        lived_in, nearest_sites(instance.geometry, np.arange(instance.size), lived_in, _NEIGHBOURS)[0]
    )
    starts = np.arange(len(lived_in) + 1) * near.shape[1]
    graph = sparse.csr_array((np.ones(starts[-1]), near[lived_in].ravel(), starts), (len(lived_in),) * 2)
    group = connected_components(graph, connection="strong")[1]
    sizes = np.bincount(group)
    islands = np.argsort(-sizes, kind="stable")[1 : _MOST_ISLANDS + 1]
    islands = islands[sizes[islands] >= _NEIGHBOURS]
    number = np.zeros(len(sizes), dtype=np.int64)
    number[islands] = np.arange(len(islands)) + 1
    zone = number[group[near[:, 0]]]
    # Outlying units are nobody's neighbours, but belong with their own.
    for _ in range(2):
        zone = np.sort(zone[lived_in[near]], axis=1)[:, near.shape[1] // 2]
    return np.unique(zone, return_inverse=True)[1]


def add_island_cuts(subproblem: Subproblem, zone: Ints) -> None:
    """Raise a subproblem's last bound, pricing one cut after another."""
    cuts, geometry = IslandCuts(subproblem, zone), subproblem.instance.geometry
    for (island, side), remainder in cuts.remainder.items():
        inside, outside = np.flatnonzero(zone == island), np.flatnonzero(zone != island)
        _, crossings = nearest_sites(geometry, inside, outside, 1)
        # A guess at the multiplier at which crossing begins to pay.
        step = 0.7 * remainder * crossings.min() * subproblem.segments.travel[side]
        if step < ASCENT.island_gain * abs(subproblem.bound):
            continue
        for _ in range(7):
            if not cuts.try_raising(island, side, step):
                step /= 2.5
