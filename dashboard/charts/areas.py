"""The ground that a map draws for each unit."""

import re
from collections import defaultdict
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from dashboard.charts.framing import inhabited_bounds
from solver.arrays import Floats
from solver.diagnosis.names import shown_name
from solver.region.elsewhere import mostly_elsewhere
from solver.region.region import Region

_MOST_CORNERS = 120_000
_MOST_PLACES = 400
_LONE_RADIUS_DEGREES = 0.003


def has_shapes(region: Region) -> bool:
    return any(shape is not None for shape in region.shapes or ())


@lru_cache(maxsize=8)
def unit_areas(region: Region) -> np.ndarray:
    """The region's shapes or, with points only, the ground nearest to each. None for a bare site."""
    if has_shapes(region):
        return np.array(region.shapes, dtype=object)
    lived_in = np.flatnonzero(region.most_people)
    stretch = np.array([np.cos(np.radians(region.lat.mean())), 1.0])
    points, point = np.unique(
        np.column_stack([region.lon, region.lat])[lived_in] * stretch, axis=0, return_inverse=True
    )
    areas = np.full(len(region), None, dtype=object)
    areas[lived_in] = shapely.transform(_cells(points), lambda xy: xy / stretch)[point]
    return areas


def ground(region: Region) -> dict[str, Any]:
    """What assets/map.js needs of a region, whatever the plan."""
    areas = unit_areas(region)
    if shapely.get_num_coordinates(areas).sum() > _MOST_CORNERS:
        west, south, east, north = shapely.total_bounds(areas)
        areas = shapely.simplify(areas, max(east - west, north - south) / 20_000)
    return {
        "ids": region.ids,
        "names": [shown_name(name) for name in region.names],
        "lon": region.lon.round(6).tolist(),
        "lat": region.lat.round(6).tolist(),
        "rings": _rings(areas),
        "places": places(region),
        "inhabited": inhabited_bounds(region, unit_areas(region)).round(6).tolist(),
        "practices": np.flatnonzero(region.todays_centres).tolist(),
        "elsewhere": np.flatnonzero(mostly_elsewhere(region)).tolist(),
        "hasBaseMap": region.base_map is not None,
    }


def _cells(points: Floats) -> np.ndarray:
    """Voronoi cells, cut off where the nearest points are far away, as at a coast."""
    if len(points) < 2:
        return shapely.buffer(shapely.points(points), _LONE_RADIUS_DEGREES)
    spacing = KDTree(points).query(points, k=min(4, len(points)))[0][:, 1:].mean(axis=1)
    usual = np.median(spacing)
    # Shrinking the union of generous discs closes holes and bays, and leaves a smooth edge.
    reach, margin = 0.8 * np.minimum(spacing, 3 * usual), 4 * usual
    discs = shapely.buffer(shapely.points(points), reach + margin, quad_segs=16)
    land = shapely.union_all(discs).buffer(-0.99 * margin).simplify(usual / 100)
    diagram = shapely.voronoi_polygons(shapely.multipoints(points), extend_to=land, ordered=True)
    cells = shapely.make_valid(shapely.get_parts(diagram))
    shapely.prepare(land)
    at_edge = ~shapely.contains(land, cells)
    cells[at_edge] = shapely.intersection(cells[at_edge], land)
    return cells


def _rings(areas: np.ndarray) -> list[list[list[float]]]:
    """Each unit's rings as lon, lat, lon, lat…, with holes turning the other way."""
    parts, owner = shapely.get_parts(shapely.orient_polygons(areas), return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    by_unit: list[list[list[float]]] = [[] for _ in areas]
    for unit, ring in zip(owner[part], rings, strict=True):
        by_unit[unit].append(shapely.get_coordinates(ring)[:-1].round(6).ravel().tolist())
    return by_unit


def places(region: Region) -> list[tuple[str, float, float]]:
    """Names to find one's way by where no base map has any, the most populous first."""
    people, units = region.column("population", 0), defaultdict(list)
    for unit in np.flatnonzero(people):
        if region.names[unit] != region.ids[unit]:
            units[re.sub(r"[\s\-–]+\d+[A-Z]?$", "", shown_name(region.names[unit]))].append(unit)
    largest = sorted(units, key=lambda name: -people[units[name]].sum())[:_MOST_PLACES]
    return [
        (name, float(np.median(region.lon[units[name]])), float(np.median(region.lat[units[name]])))
        for name in largest
    ]
