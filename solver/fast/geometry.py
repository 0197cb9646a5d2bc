"""Distances, the distance limit and the units assigned by hand, in the form that kernels read."""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from solver.arrays import Floats, Ints
from solver.fast.compiling import HUGE, inlined, inner
from solver.problem import Problem
from solver.region.distances import StraightLines, TravelMatrix, in_blocks

# Up to so many pairs, measuring them all is quicker than a tree.
_FEW_PAIRS = 200_000


class Geometry(NamedTuple):
    """With a travel matrix, `unit[start[i]:start[i + 1]]` are the sorted units that can reach site i.

    A missing pair reads as `forbidden` plus the straight line, so that it still tells near from far.
    So does a unit's way to any site but the one that it is `assigned` to; that array is empty if
    no unit is. `spread` is ρ², by unit.
    """

    points: Floats
    spread: Floats
    assigned: Ints
    start: Ints
    unit: Ints
    distance: Floats
    forbidden: float
    limit: float
    hard: bool


def geometry_of(problem: Problem) -> Geometry:
    region, scenario = problem.region, problem.scenario
    points = np.ascontiguousarray(StraightLines.from_degrees(region.lon, region.lat).points.T)
    spread = np.zeros(len(region)) if region.spread is None or region.travel else region.spread**2
    assigned = problem.assigned.astype(np.int64)[: len(region) * (problem.assigned >= 0).any()]
    nothing = np.zeros(0, dtype=np.int64)
    start, unit, distance = _by_site(region.travel) if region.travel else (nothing, nothing, np.zeros(0))
    # A pair exactly at the limit must not be lost to rounding, or the bound would be false.
    limit = (scenario.distance_limit or HUGE) * (1 + 1e-12)
    geometry = Geometry(
        points, spread, assigned, start, unit, distance, HUGE, limit, scenario.hard_distance_limit
    )
    return geometry._replace(forbidden=2 * longest_distance(geometry) + 1)


def longest_distance(geometry: Geometry) -> float:
    """No pair that exists is longer."""
    if len(geometry.start):
        return float(geometry.distance.max())
    return math.sqrt((np.ptp(geometry.points, axis=1) ** 2).sum() + geometry.spread.max())


def _by_site(travel: TravelMatrix) -> tuple[Ints, Ints, Floats]:
    selves = np.setdiff1d(np.arange(travel.size), travel.unit[travel.unit == travel.site])
    site, unit = (np.concatenate([ends, selves]).astype(np.int64) for ends in (travel.site, travel.unit))
    order = np.argsort(site * travel.size + unit, kind="stable")
    distance = np.concatenate([travel.distance, np.zeros(len(selves))])[order]
    return np.searchsorted(site[order], np.arange(travel.size + 1)), unit[order], distance


@inlined
def straight_line(geometry: Geometry, site: int, unit: int) -> float:
    x, y, z, j = geometry.points[0], geometry.points[1], geometry.points[2], np.uint64(unit)
    return math.sqrt(
        (x[j] - x[site]) ** 2 + (y[j] - y[site]) ** 2 + (z[j] - z[site]) ** 2 + geometry.spread[j]
    )


@inlined
def is_bound_elsewhere(geometry: Geometry, site: int, unit: int) -> bool:
    return len(geometry.assigned) > 0 and 0 <= geometry.assigned[unit] != site


@inner
def distances_to(geometry: Geometry, site: int, units: Ints, out: Floats) -> None:
    for k in range(len(units)):
        out[k] = straight_line(geometry, site, units[k])
    if len(geometry.start):
        first, end = geometry.start[site], geometry.start[site + 1]
        whole = end - first == len(geometry.spread)
        for k in range(len(units)):
            at = first + units[k] if whole else find(geometry.unit, first, end, units[k])
            out[k] = geometry.distance[at] if at >= 0 else geometry.forbidden + out[k]
    for k in range(len(units) if len(geometry.assigned) else 0):
        out[k] += geometry.forbidden if is_bound_elsewhere(geometry, site, units[k]) else 0.0


@inlined
def find(ordered: Ints, first: int, end: int, wanted: int) -> int:
    """Where `wanted` stands in a sorted stretch, or -1."""
    low, high = first, end
    while low < high:
        middle = (low + high) // 2
        if ordered[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low if low < end and ordered[low] == wanted else -1


@inlined
def largest_share(geometry: Geometry, distance: float) -> float:
    if distance >= geometry.forbidden:
        return 0.0
    if distance <= geometry.limit:
        return 1.0
    return 0.0 if geometry.hard else geometry.limit / distance


def site_distances(geometry: Geometry, sites: Ints, units: Ints) -> Floats:
    """`distances_to` with a row for each site. It needs no compiled code, so a plain plan can use it."""
    points = geometry.points.T
    out = np.sqrt(cdist(points[sites], points[units], "sqeuclidean") + geometry.spread[units])
    for row, site in zip(out, sites, strict=True) if len(geometry.start) else ():
        first, end = geometry.start[site : site + 2]
        at = first + np.searchsorted(geometry.unit[first : end - 1], units)
        row[:] = np.where(geometry.unit[at] == units, geometry.distance[at], geometry.forbidden + row)
    if len(geometry.assigned):
        assigned = geometry.assigned[units]
        out += geometry.forbidden * ((assigned >= 0) & (assigned != sites[:, None]))
    return out


def nearest_sites(geometry: Geometry, units: Ints, sites: Ints, count: int) -> tuple[Ints, Floats]:
    """For each unit, its nearest sites and their distances, nearest first."""
    count, points = min(count, len(sites)), geometry.points.T
    found, lengths = np.zeros((len(units), count), dtype=np.int64), np.zeros((len(units), count))
    rows = np.arange(len(units))
    if not len(geometry.start) and len(units) * len(sites) > _FEW_PAIRS:
        lines, near = KDTree(points[sites]).query(points[units], k=np.arange(count) + 1)
        found, lengths = sites[near], np.sqrt(lines**2 + geometry.spread[units, None])
        rows = np.flatnonzero(geometry.assigned[units] >= 0) if len(geometry.assigned) else rows[:0]
    for block in in_blocks(rows, len(sites)):
        near, lengths[block] = _least(site_distances(geometry, sites, units[block]).T, count)
        found[block] = sites[near]
    return found, lengths


def nearest_units(geometry: Geometry, sites: Ints, units: Ints, count: int) -> tuple[Ints, Floats]:
    """For each site, the nearest units and their distances. Assignments by hand are ignored."""
    free = geometry._replace(assigned=geometry.assigned[:0])
    if len(geometry.start):
        near, lengths = _least(site_distances(free, sites, units), count)
        return units[near], lengths
    found, lines = nearest_sites(free._replace(spread=0 * geometry.spread), sites, units, count)
    return found, np.sqrt(lines**2 + geometry.spread[found])


def _least(values: Floats, count: int) -> tuple[Ints, Floats]:
    """Where each row's least values stand, and those values, in rising order."""
    values = np.ascontiguousarray(values)
    near = np.argpartition(values, count - 1, axis=1)[:, :count]
    near = np.take_along_axis(near, np.argsort(np.take_along_axis(values, near, 1), 1, kind="stable"), 1)
    return near, np.take_along_axis(values, near, 1)
