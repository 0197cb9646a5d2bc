"""What whole GPs cost on an island, which the relaxation misses by giving it a fraction of one.

This dualises the cut of `zones` for islands alone, with all other multipliers held. That gains less, but
is quick, and suits a region of any size.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.arrays import Floats, Ints
from solver.fast.bound.subproblem import Subproblem
from solver.fast.bound.zones import remainders
from solver.fast.geometry import nearest_sites
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import ASCENT

_NEIGHBOURS = 9
_MOST_ISLANDS = 6


class _Rule(NamedTuple):
    """`guess` is a multiplier at which crossing begins to pay. `rebates` are for one of 1."""

    guess: float
    rebates: Floats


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


def with_islands(subproblem: Subproblem, zone: Ints, bound: float) -> float:
    """Raise a relaxation's last bound, pricing one rule after another."""
    rebates, paid = np.zeros((zone.max() + 1, 2, len(zone))), 0.0
    for rule in _rules(subproblem, zone):
        if rule.guess < ASCENT.island_gain * abs(bound):
            continue
        step = rule.guess
        for _ in range(7):
            tried = subproblem.bound_with_rebates(zone, rebates + step * rule.rebates) + paid + step
            if tried > bound:
                bound, paid, rebates = tried, paid + step, rebates + step * rule.rebates
            else:
                step /= 2.5
    return bound


def _rules(subproblem: Subproblem, zone: Ints) -> list[_Rule]:
    instance, rules = subproblem.instance, []
    for island in range(1, zone.max() + 1):
        inside = zone == island
        crossing = nearest_sites(instance.geometry, np.flatnonzero(inside), np.flatnonzero(~inside), 1)[
            1
        ].min()
        for side, period in enumerate(subproblem.periods):
            over, under = remainders(instance, period, instance.load[period, inside].sum())
            if (least := float(min(over, under))) > 1e-3:
                rebates = np.zeros((zone.max() + 1, 2, len(zone)))
                rebates[:, side] = inside / over
                rebates[island, side] = ~inside / under
                rules.append(_Rule(0.7 * least * crossing * subproblem.segments.travel[side], rebates))
    return rules
