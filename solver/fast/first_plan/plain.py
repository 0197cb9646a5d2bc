"""A plain staffing, made with no multipliers and no compiled code.

It fits given centres to the period's counts and locks: an earlier plan's, the period before's, today's,
or else those of cells with equal loads.
"""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.fast.first_plan.staffing import whole_staff
from solver.fast.geometry import nearest_sites, nearest_units
from solver.fast.instance import ScaledInstance
from solver.plan import Districts
from solver.region.distances import in_blocks

_RECENTRINGS = 4
# A new centre is judged by what it saves so many average districts' worth of units around it.
_DISTRICTS_AROUND, _MOST_AROUND = 3, 200


def plain_staff(instance: ScaledInstance, earlier: Sequence[Districts] = ()) -> Ints:
    """GPs by period and site. `earlier` may have any number of periods, centres and GPs."""
    is_open, wanted = np.zeros(instance.load.shape, dtype=bool), np.zeros(instance.load.shape)
    for t, load in enumerate(instance.load):
        if t < len(earlier):
            staff: Floats = np.bincount(earlier[t].centres, earlier[t].gps, instance.size).astype(float)
        else:
            staff = wanted[t - 1] if t else _first_staff(instance)
        is_open[t] = _fitted(instance, t, staff > 0)
        shift = _catchments(instance, load, is_open[t]) - _catchments(instance, load, staff > 0)
        wanted[t] = np.maximum(staff * load.sum() / staff.sum() + shift, 0.1) * is_open[t]
    return whole_staff(instance, is_open + 0.1 * instance.open_today, wanted)


def _first_staff(instance: ScaledInstance) -> Floats:
    load, sites = instance.load[0], np.flatnonzero(instance.capacity[0])
    if instance.open_today.any() and (instance.change[0].any() or instance.least_kept[0]):
        return (instance.today @ load + 0.1) * instance.open_today
    units = np.flatnonzero(load)
    cell = _equal_cells(instance.geometry.points[:, units], load[units], int(instance.districts[0]))
    # Where centres may differ in size, they drift towards their nearest people, as in k-means.
    roomy = instance.capacity[0, sites].mean() * instance.districts[0] > 1.3 * instance.gps[0]
    for _ in range(_RECENTRINGS if roomy else 1):
        middles = _middles(instance.geometry.points[:, units], load[units], cell)
        centre = nearest_sites(instance.geometry, units[middles], sites, 1)[0][:, 0]
        if roomy:
            centre = nearest_sites(instance.geometry, units, np.unique(centre), 1)[0][:, 0]
            cell = np.unique(centre, return_inverse=True)[1]
    return np.bincount(centre if roomy else centre[cell], load[units], instance.size).astype(float)


def _equal_cells(points: Floats, load: Floats, count: int) -> Ints:
    """Halve the longer side again and again. Returns each point's cell; there may be fewer than `count`."""
    cell, waiting = np.zeros(len(load), dtype=np.int64), [(np.arange(len(load)), count)]
    while waiting:
        own, cells = waiting.pop()
        cell[own] = own[0]
        if cells > 1 and len(own) > 1:
            own = own[np.argsort(points[np.ptp(points[:, own], axis=1).argmax(), own], kind="stable")]
            cut = np.searchsorted(
                np.cumsum(load[own]) - load[own] / 2, load[own].sum() * (cells // 2) / cells
            )
            first, second = np.split(own, [min(max(int(cut), 1), len(own) - 1)])
            waiting += [(first, cells // 2), (second, cells - cells // 2)]
    return np.unique(cell, return_inverse=True)[1]


def _middles(points: Floats, load: Floats, cell: Ints) -> Ints:
    """For each cell, its point nearest to the centre of gravity."""
    gravity = np.array([np.bincount(cell, load * axis) for axis in points]) / np.bincount(cell, load)
    order = np.lexsort((((points - gravity[:, cell]) ** 2).sum(axis=0), cell))
    return order[np.unique(cell[order], return_index=True)[1]]


def _catchments(instance: ScaledInstance, load: Floats, is_open: Flags) -> Floats:
    nearest = nearest_sites(instance.geometry, np.arange(instance.size), np.flatnonzero(is_open), 1)[0]
    return np.bincount(nearest[:, 0], load, instance.size).astype(float)


def _fitted(instance: ScaledInstance, period: int, before: Flags) -> Flags:
    """Open or close centres until there are p, a well-spread few at a time, where that suits travel best."""
    allowed, must = instance.capacity[period] > 0, instance.must_open[period]
    is_open, load, everyone = (before & allowed) | must, instance.load[period], np.arange(instance.size)
    if not is_open.any():
        is_open[np.argmax(allowed * (load + 1))] = True
    while short := instance.districts[period] - is_open.sum():
        near, distance = nearest_sites(instance.geometry, everyone, np.flatnonzero(is_open), 2)
        if short > 0:
            sites = np.flatnonzero(allowed & ~is_open)
            merit, rival = _savings(instance, period, sites, distance[:, 0]), near[sites, 0]
        else:
            sites = np.flatnonzero(is_open & ~must)
            losses = np.bincount(near[:, 0], load * (distance[:, -1] - distance[:, 0]), instance.size)
            merit, rival = -losses[sites].astype(float), np.minimum(sites, near[sites, -1])
        if not len(sites):
            break
        order = np.argsort(-merit, kind="stable")
        best = order[np.sort(np.unique(rival[order], return_index=True)[1])]
        is_open[sites[best[: (abs(short) + 1) // 2]]] = short > 0
    return is_open


def _savings(instance: ScaledInstance, period: int, sites: Ints, distance: Floats) -> Floats:
    load, savings = instance.load[period], []
    units = np.flatnonzero(load)
    count = min(_DISTRICTS_AROUND * len(units) // instance.districts[period] + 1, _MOST_AROUND, len(units))
    for block in in_blocks(sites, len(units) if len(instance.geometry.start) else count):
        near, apart = nearest_units(instance.geometry, block, units, count)
        savings.append((load[near] * np.maximum(distance[near] - apart, 0)).sum(axis=1))
    return np.concatenate([np.zeros(0), *savings])
