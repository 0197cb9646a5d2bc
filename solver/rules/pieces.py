"""The separate areas that a district's people live in, for the statistics and for the rule `one_piece`."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.arrays import Flags, Ints
from solver.problem import Problem
from solver.region.neighbours import bridges, neighbours
from solver.region.region import Region
from solver.shares import LEAST_SHARE, Shares

# A server meets a new set of lived-in units with each housing scheme on empty land.
_MOST_KEPT = 8

_known: WeakKeyDictionary[Region, dict[bytes, sparse.csr_array]] = WeakKeyDictionary()


def adjacency(region: Region, lived_in: Flags) -> sparse.csr_array:
    """Which lived-in units lie next to each other, as a symmetric matrix of flags over all units.

    A unit where nobody lives, such as a park or a practice, does not divide those around it. Land that
    touches no other is joined to the nearest, so the whole region is one piece.
    """
    known, key = _known.get(region, {}), np.packbits(lived_in).tobytes()
    if (links := known.get(key)) is None:
        near, empty = neighbours(region), np.flatnonzero(~lived_in)
        first, second = (near + near[:, empty] @ near[empty, :]).nonzero()
        kept = lived_in[first] & lived_in[second] & (first != second)
        links = sparse.csr_array((kept[kept], (first[kept], second[kept])), shape=near.shape)
        links = links + bridges(region, links, lived_in)
        _known[region] = dict(list(known.items())[1 - _MOST_KEPT :]) | {key: links}
    return links


def label_pieces(links: sparse.csr_array, unit: Ints, centre: Ints) -> Ints:
    """A number for each assignment, the same for those of one centre that hang together."""
    if not len(unit):
        return np.zeros(0, dtype=np.int64)
    size = links.shape[0]
    keys, node = np.unique(centre * size + unit, return_inverse=True)
    first, next_door = links[keys % size].nonzero()
    wanted = keys[first] // size * size + next_door
    second = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    same = keys[second] == wanted
    graph = sparse.coo_array((same[same], (first[same], second[same])), shape=(len(keys), len(keys)))
    return connected_components(graph, directed=False)[1][node].astype(np.int64)


def piece_labels(problem: Problem, period: int, shares: Shares) -> Ints:
    """The piece of each of a period's assignments, or -1 for one that carries nobody."""
    lived_in = problem.people[period] > 0
    used = (shares.share > LEAST_SHARE) & lived_in[shares.unit]
    labels = np.full(len(used), -1, dtype=np.int64)
    labels[used] = label_pieces(adjacency(problem.region, lived_in), shares.unit[used], shares.centre[used])
    return labels


def strays(problem: Problem, period: int, shares: Shares) -> Flags:
    """Which assignments lie outside their district's main piece. `one_piece` holds if none does.

    The main piece has the most people, unless another holds a unit that is assigned there by hand.
    """
    labels = piece_labels(problem, period, shares)
    used = labels >= 0
    piece, unit, centre = labels[used], shares.unit[used], shares.centre[used]
    people = np.bincount(piece, shares.share[used] * problem.people[period, unit])
    by_hand = np.bincount(piece, problem.assigned[unit] == centre) > 0
    order = np.lexsort((-people[piece], ~by_hand[piece], centre))
    main = piece[order[np.unique(centre[order], return_index=True)[1]]]
    return used & ~np.isin(labels, main)
