"""What a planner should know about a scenario that can be solved all the same."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solver.arrays import Flags, Ints
from solver.diagnosis.names import shown_name
from solver.diagnosis.obstacles.sites import possible_sites
from solver.messages import Message, listing, say
from solver.problem import Problem
from solver.region.distances import StraightLines
from solver.region.neighbours import neighbours
from solver.region.region import Region

# A point is an island if its nearest neighbour is this many times farther than nearly any other's.
_LONE = 5
_LEAST_GAP_KM = 1
# An area is wide if it is this many times the median's size, and at least so large.
_WIDE, _LEAST_SQUARE_KM = 20, 5
_KM_A_DEGREE = 111


def remarks(problem: Problem) -> list[Message]:
    return [*_on_income(problem), *_on_assignments(problem), *_on_islands(problem), *_on_wide_areas(problem)]


def _on_income(problem: Problem) -> Iterator[Message]:
    if problem.income_matters:
        return
    if not problem.scenario.income_factors:
        yield say("There are no income factors, so every GP earns alike and income equity tells nothing.")
    else:
        yield say("Patients bring the same income in every unit, so income equity tells nothing.")


def _on_assignments(problem: Problem) -> Iterator[Message]:
    if len(empty := np.flatnonzero((problem.assigned >= 0) & ~problem.people.any(axis=0))):
        yield say(
            "Nobody lives in {units}, so assigning them by hand changes nothing.",
            units=_each_named(problem.region, empty),
        )


def _on_islands(problem: Problem) -> Iterator[Message]:
    """A travel matrix already knows about water."""
    if problem.region.travel is not None:
        return
    people = problem.people.max(axis=0)
    piece = connected_components(neighbours(problem.region), directed=False)[1]
    cut_off = (piece != np.bincount(piece, people).argmax()) | _lone_points(problem.region)
    apart = np.flatnonzero(cut_off & (people > 0))
    if len(apart):
        yield say(
            "Islands, or units cut off from the largest part of the region: {units}. Distances are straight "
            "lines, so a district may reach across the gap.",
            units=_each_named(problem.region, apart),
        )


def _on_wide_areas(problem: Problem) -> Iterator[Message]:
    """Without spreads, a centre on a moor seems to spare its scattered residents their whole journey."""
    region = problem.region
    if not region.shapes or region.travel is not None or region.spread is not None:
        return
    degrees = np.array([shape.area if shape else 0.0 for shape in region.shapes])
    area, lived_in = degrees * _KM_A_DEGREE**2 * np.cos(np.radians(region.lat)), problem.people.any(axis=0)
    may_open = np.any([possible_sites(problem, period) for period in problem.periods], axis=0)
    wide = area > max(_WIDE * np.median(area[lived_in]), _LEAST_SQUARE_KM)
    if len(sites := np.flatnonzero(wide & lived_in & may_open & ~region.todays_centres)):
        yield say(
            "Very large areas: {units}. Their people count as making no journey to a centre there, which "
            "draws new centres to them. Rule them out, or prepare the region with each unit's spread "
            "(--spread, or the upload's box for large areas).",
            units=_each_named(region, sites[np.argsort(-area[sites])]),
        )


def _each_named(region: Region, units: Ints) -> str:
    """With its id, by which a scenario file or the search finds the very unit."""
    pairs = ((shown_name(region.names[unit]), shown_name(region.ids[unit])) for unit in units)
    return listing(f"{name} ({unit_id})" if name not in ("", unit_id) else unit_id for name, unit_id in pairs)


def _lone_points(region: Region) -> Flags:
    """Without shapes, a unit far from all others still has neighbours, so it is found by its distance."""
    if region.shapes or len(region) < 3:
        return np.zeros(len(region), dtype=bool)
    points = StraightLines.from_degrees(region.lon, region.lat).points
    gap = KDTree(points).query(points, k=2)[0][:, 1]
    return (gap > _LONE * np.quantile(gap, 0.95, method="lower")) & (gap > _LEAST_GAP_KM)
