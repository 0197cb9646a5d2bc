"""Distances and the distance limit, in the form that kernels read."""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.compiling import HUGE, inlined, inner, kernel
from solver.problem import Problem
from solver.region.distances import StraightLines, TravelMatrix, in_blocks


class Geometry(NamedTuple):
    """With a travel matrix, `unit[start[i]:start[i + 1]]` are the sorted units that can reach site i.

    A missing pair reads as `forbidden` plus the straight line, so that it still tells near from far.
    """

    points: Floats
    start: Ints
    unit: Ints
    distance: Floats
    forbidden: float
    limit: float
    hard: bool


def geometry_of(problem: Problem) -> Geometry:
    region, scenario = problem.region, problem.scenario
    points = np.ascontiguousarray(StraightLines.from_degrees(region.lon, region.lat).points.T)
    # A pair exactly at the limit must not be lost to rounding, or the bound would be false.
    limit = (scenario.distance_limit or HUGE) * (1 + 1e-12)
    if region.travel is None:
        nothing = np.zeros(0, dtype=np.int64)
        return Geometry(points, nothing, nothing, np.zeros(0), HUGE, limit, scenario.hard_distance_limit)
    start, unit, distance = _by_site(region.travel)
    forbidden = 2 * float(distance.max()) + 1
    return Geometry(points, start, unit, distance, forbidden, limit, scenario.hard_distance_limit)


def _by_site(travel: TravelMatrix) -> tuple[Ints, Ints, Floats]:
    everyone = np.arange(travel.size)
    keys = np.union1d(travel.site * travel.size + travel.unit, everyone * (travel.size + 1))
    site, unit = np.divmod(keys, travel.size)
    return np.searchsorted(site, np.arange(travel.size + 1)), unit, travel.between(unit, site)


@inner
def distances_to(geometry: Geometry, site: int, units: Ints, out: Floats) -> None:
    x, y, z = geometry.points[0], geometry.points[1], geometry.points[2]
    at_x, at_y, at_z = x[site], y[site], z[site]
    for k in range(len(units)):
        j = np.uint64(units[k])
        out[k] = math.sqrt((x[j] - at_x) ** 2 + (y[j] - at_y) ** 2 + (z[j] - at_z) ** 2)
    if len(geometry.start):
        first, end = geometry.start[site], geometry.start[site + 1]
        for k in range(len(units)):
            at = first + units[k] if end - first == len(x) else find(geometry.unit, first, end, units[k])
            out[k] = geometry.distance[at] if at >= 0 else geometry.forbidden + out[k]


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


@kernel
def distance_rows(geometry: Geometry, sites: Ints, units: Ints, out: Floats) -> None:
    for row in range(len(sites)):
        distances_to(geometry, sites[row], units, out[row])


def site_distances(geometry: Geometry, sites: Ints, units: Ints) -> Floats:
    """A row for each site and a column for each unit."""
    out = np.empty((len(sites), len(units)))
    distance_rows(geometry, sites, units, out)
    return out


def nearest_sites(geometry: Geometry, units: Ints, sites: Ints, count: int) -> tuple[Ints, Floats]:
    """For each unit, its nearest sites and their distances, nearest first."""
    count = min(count, len(sites))
    found, lengths = [], []
    for block in in_blocks(units, len(sites)):
        apart = np.ascontiguousarray(site_distances(geometry, sites, block).T)
        near = np.argpartition(apart, count - 1, axis=1)[:, :count]
        near = np.take_along_axis(near, np.argsort(np.take_along_axis(apart, near, 1), 1, kind="stable"), 1)
        found.append(sites[near])
        lengths.append(np.take_along_axis(apart, near, 1))
    return np.concatenate(found), np.concatenate(lengths)
