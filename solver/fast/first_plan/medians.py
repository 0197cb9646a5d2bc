"""Where lists cost next to nothing, as with many GPs a centre, the task is only to place the centres.

That is the p-median problem. Among the sites that the multipliers favour it is small enough to solve
outright. The search is poor at it, because each move of a centre must also guess which GPs follow.
"""

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.fast.first_plan.staffing import whole_staff
from solver.fast.geometry import nearest_sites, site_distances
from solver.fast.highs import solve_integer
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import MEDIANS
from solver.run import Watch


def cost_at_nearest(instance: ScaledInstance, staff: Ints) -> float:
    """The objective of one period if everyone could go to the nearest centre, at no other cost."""
    _, distance = nearest_sites(instance.geometry, np.arange(instance.size), np.flatnonzero(staff[0]), 1)
    return float(instance.scale * instance.travel[0] * instance.load[0] @ distance[:, 0])


def median_staff(instance: ScaledInstance, staff: Ints, opening_cost: Floats, watch: Watch) -> Ints:
    """For one period, better centres than `staff`'s, each with GPs for the people nearest to it.

    `opening_cost` is, by site, what opening it would add to the bound.
    """
    centres, count = np.flatnonzero(staff[0]), int(instance.districts[0])
    favoured = np.argsort(opening_cost, kind="stable")[: MEDIANS.sites_a_centre * count + MEDIANS.more_sites]
    sites = np.union1d(centres, favoured[instance.capacity[0, favoured] > 0])
    chosen = _best_sites(instance, sites, np.isin(sites, centres), watch)
    centres = chosen if len(chosen) == count else centres
    nearest, _ = nearest_sites(instance.geometry, np.arange(instance.size), centres, 1)
    catchments = np.bincount(nearest[:, 0], instance.load[0], instance.size).astype(float)
    return whole_staff(
        instance, np.isin(np.arange(instance.size), centres).astype(float)[None], catchments[None]
    )


def _best_sites(instance: ScaledInstance, sites: Ints, is_open: Flags, watch: Watch) -> Ints:
    """A unit may go as far as one of the open sites near it. If no nearer site opens, it is charged that."""
    units = np.flatnonzero(instance.load[0])
    distance = site_distances(instance.geometry, sites, units)
    reach = int(np.clip(MEDIANS.units_in_reach * is_open.sum() // len(units), *MEDIANS.reach))
    farthest = np.sort(distance[is_open], axis=0)[:reach].max(axis=0)
    site, unit = np.nonzero(distance < farthest)
    if not 0 < len(site) <= MEDIANS.most_pairs:
        return sites[is_open]
    saving = instance.travel[0] * instance.load[0, units[unit]] * (farthest[unit] - distance[site, unit])
    pairs, ones = np.arange(len(site)), np.ones(len(site))
    matrix = sparse.block_array(
        [
            [np.ones((1, len(sites))), None],
            [None, sparse.csr_array((ones, (unit, pairs)), (len(units), len(pairs)))],
            [
                sparse.csr_array((-ones, (pairs, site)), (len(pairs), len(sites))),
                sparse.eye_array(len(pairs)),
            ],
        ],
        format="csr",
    )
    upper = np.concatenate([[is_open.sum()], np.ones(len(units)), np.zeros(len(pairs))])
    _, values = solve_integer(
        np.append(np.zeros(len(sites)), -saving),
        (np.append(instance.must_open[0, sites], 0 * ones), np.ones(matrix.shape[1])),
        matrix,
        (np.append(upper[0], np.full(len(upper) - 1, -np.inf)), upper),
        whole=len(sites),
        watch=watch,
        mip_max_nodes=MEDIANS.most_nodes,
        mip_pscost_minreliable=0,
        mip_rel_gap=MEDIANS.gap,
    )
    return sites[values[: len(sites)] > 0.5]
