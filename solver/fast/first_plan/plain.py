"""A plain staffing, made with no multipliers and no compiled code.

It fits given centres to the period's counts and locks: an earlier plan's, the period before's, today's,
or else those of cells with equal loads.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.fast.first_plan.staffing import whole_staff
from solver.fast.geometry import nearest_sites, nearest_units
from solver.fast.instance import ScaledInstance
from solver.fast.solution import staff_of
from solver.plan import Districts
from solver.region.distances import in_blocks

_RECENTRINGS = 4
# In GPs. Under a half, so that it decides only how to round.
_LEAN = 0.4
# A new centre is judged by what it saves so many average districts' worth of units around it.
_DISTRICTS_AROUND, _MOST_AROUND = 3, 200


def plain_staff(instance: ScaledInstance, earlier: Sequence[Districts] = ()) -> Ints:
    """GPs by period and site. `earlier` may have any number of periods, centres and GPs."""
    aims = staff_of(earlier, instance.size).astype(float) if earlier else _first_staff(instance)[None]
    return _refitted(instance, aims)


def refitted_staffs(instance: ScaledInstance, earlier: Sequence[Districts]) -> Iterator[Ints]:
    """Different ways to fit an earlier plan: with each period's changes carried into the next, period by
    period, and leaning to the periods before and after.

    Periods fitted one by one can take their GPs from different centres. Patients then move at both
    centres between the periods, and no window of the search can mend that if the two lie far apart.
    """
    before = staff_of(earlier[: instance.periods], instance.size).astype(float)
    aims = before.copy()
    carried = plain = _refitted(instance, before)
    for t in range(1, len(before)):
        aim = np.maximum(before[t] + carried[t - 1] - before[t - 1], 0)
        if aim.any() and (aim != before[t]).any():
            aims[t] = aim
            carried = _refitted(instance, aims)
    yield carried
    if (plain != carried).any():
        yield plain
    if len(before) > 1:
        leaning = _refitted(instance, before, leaning=True)
        if (leaning != carried).any() and (leaning != plain).any():
            yield leaning


def _refitted(instance: ScaledInstance, aims: Floats, leaning: bool = False) -> Ints:
    more_gps, more_open = np.zeros((2, *instance.load.shape))
    if leaning:
        more_gps[: len(aims)], more_open[: len(aims)] = _lean(aims), _lean(np.sign(aims))
    is_open, wanted = np.zeros(instance.load.shape, dtype=bool), np.zeros(instance.load.shape)
    for t, load in enumerate(instance.load):
        staff = aims[t] if t < len(aims) else wanted[t - 1]
        is_open[t] = _fitted(instance, t, staff > 0, more_open[t])
        shift = _catchments(instance, load, is_open[t]) - _catchments(instance, load, staff > 0)
        wanted[t] = np.maximum(staff * load.sum() / staff.sum() + shift, 0.1) * is_open[t]
    return whole_staff(instance, is_open + 0.1 * instance.open_today, wanted + _LEAN * more_gps * is_open)


def _lean(by_period: Floats) -> Floats:
    """1 where the periods before and after have more, -1 where they have less."""
    padded = np.pad(by_period, ((1, 1), (0, 0)), "edge")
    return np.sign(np.diff(padded, 2, axis=0))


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
        members, cells = waiting.pop()
        cell[members] = members[0]
        if cells > 1 and len(members) > 1:
            members = members[
                np.argsort(points[np.ptp(points[:, members], axis=1).argmax(), members], kind="stable")
            ]
            cut = np.searchsorted(
                np.cumsum(load[members]) - load[members] / 2, load[members].sum() * (cells // 2) / cells
            )
            first, second = np.split(members, [min(max(int(cut), 1), len(members) - 1)])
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


def _fitted(instance: ScaledInstance, period: int, before: Flags, lean: Floats) -> Flags:
    """Open or close centres until there are p, a well-spread few at a time, where that suits travel best.

    Sites with a `lean` of 1 open first, and those with -1 close first.
    """
    allowed, must = instance.capacity[period] > 0, instance.must_open[period]
    is_open, load, everyone = (before & allowed) | must, instance.load[period], np.arange(instance.size)
    if not is_open.any():
        is_open[np.argmax(allowed * (load + 1))] = True
    while short := instance.districts[period] - is_open.sum():
        near, distance = nearest_sites(instance.geometry, everyone, np.flatnonzero(is_open), 2)
        able = allowed & ~is_open if short > 0 else is_open & ~must
        first = able & (lean == np.sign(short))
        sites = np.flatnonzero(first if first.any() else able)
        if short > 0:
            merit, rival = _savings(instance, period, sites, distance[:, 0]), near[sites, 0]
        else:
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
