"""A unit's spread ρ: how far its people live from its middle, if they live evenly across it."""

from dataclasses import replace

import numpy as np
import shapely

from solver.arrays import Floats, Ints
from solver.intake.reading import Reading
from solver.intake.recommending import take_up
from solver.messages import say
from solver.region.distances import StraightLines, in_blocks
from solver.region.region import Region

_PEOPLE_A_CENTRE = 6_000
# Recommended where journeys come out this much longer with it.
_WORTH_COUNTING = 1.1


def with_spread(reading: Reading, region: Region) -> Region:
    """For a region with shapes, whose distances are straight lines."""
    spread, people, advice = radii_of_gyration(region), region.columns["population"], None
    plain = _usual_journeys(region, spread, np.flatnonzero(region.practice_sites))
    if people @ np.hypot(plain, spread) > _WORTH_COUNTING * (people @ plain):
        advice = say(
            "The areas are large beside the journeys: their people live about {metres:,.0f} m from the "
            "middle. Counting the way across each area (its spread) is recommended.",
            metres=round(1000 * np.average(spread, weights=people), -1),
        )
    if not take_up(reading, "spread", advice):
        return region
    reading.note(say("Distances count the way across each area, whose people are taken to live evenly."))
    return replace(region, spread=spread)


def radii_of_gyration(region: Region) -> Floats:
    """In km, to 0.1 m, and 0 for a point. From the polygons' second moments, by Green's theorem."""
    shapes = shapely.orient_polygons(np.array(region.shapes, dtype=object))
    polygons, unit_of_polygon = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    unit = unit_of_polygon[polygon_of_ring[ring]]
    east, north = _km_a_degree(region.lon, region.lat)
    x, y = (corners[:, 0] - region.lon[unit]) * east[unit], (corners[:, 1] - region.lat[unit]) * north[unit]
    edge = np.flatnonzero(ring[:-1] == ring[1:])
    x0, y0, x1, y1 = x[edge], y[edge], x[edge + 1], y[edge + 1]

    def integral(term: Floats | float) -> Floats:
        return np.bincount(unit[edge], (x0 * y1 - x1 * y0) * term, len(region)).astype(float)

    area = integral(1 / 2)
    area[area <= 0] = np.inf
    about_point = integral((x0**2 + x0 * x1 + x1**2 + y0**2 + y0 * y1 + y1**2) / 12) / area
    to_centroid = (integral((x0 + x1) / 6) / area) ** 2 + (integral((y0 + y1) / 6) / area) ** 2
    return np.sqrt(np.maximum(about_point - to_centroid, 0)).round(4)


def _km_a_degree(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    step = 1e-3
    here, east, north = (
        StraightLines.from_degrees(*place).points
        for place in ((lon, lat), (lon + step, lat), (lon, lat + step))
    )
    return np.linalg.norm(east - here, axis=1) / step, np.linalg.norm(north - here, axis=1) / step


def _usual_journeys(region: Region, spread: Floats, practices: Ints) -> Floats:
    """To the nearest practice. Without any, within a district of units like this one."""
    if len(practices):
        blocks = in_blocks(np.arange(len(region)), len(practices))
        return np.concatenate([region.distances.block(block, practices).min(axis=1) for block in blocks])
    units_a_centre = _PEOPLE_A_CENTRE / np.maximum(region.columns["population"], 1)
    return spread * np.sqrt(np.maximum(units_a_centre - 1, 0))
