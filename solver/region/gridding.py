"""Cut coarse polygons into cells, as in section 5.1 of the paper.

Shapes stay in longitude and latitude. Cells never cross a polygon's border, so each polygon's
people can be shared out among its own cells and its total kept.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from solver.arrays import Floats
from solver.errors import InputError
from solver.messages import say
from solver.region.apportion import apportion

# A piece smaller than this share of a whole cell joins a neighbour.
_SLIVER = 0.3
_SIZING_ROUNDS = 7
_HALVING_STEPS = 16
_TOUCHING_DEGREES = 1e-9
_MOST_SQUARES = 2_000_000


def square_cells(polygons: Sequence[Geometry], count: int) -> list[list[Geometry]]:
    """For each polygon, its pieces of one square grid: about `count` in all."""
    middle = shapely.total_bounds(polygons)[[1, 3]].mean()
    stretch = 1 / math.cos(math.radians(middle))
    height = math.sqrt(shapely.area(polygons).sum() / stretch / count)
    tried = []
    for _ in range(_SIZING_ROUNDS):
        # Rounded, so that the last bits of an area cannot move the grid from one machine to the next.
        height, width = float(f"{height:.4g}"), float(f"{height * stretch:.4g}")
        _check_squares(polygons, width, height)
        pieces = [_cut(polygon, width, height) for polygon in polygons]
        least = _SLIVER * width * height
        made = sum(max(int((shapely.area(parts) >= least).sum()), 1) for parts in pieces)
        tried.append((abs(made - count), least, pieces))
        if abs(made - count) <= 0.005 * count:
            break
        height *= math.sqrt(made / count)
    _, least, pieces = min(tried, key=lambda attempt: attempt[0])
    return [_merge_slivers(parts, least) for parts in pieces]


def equal_people_cells(polygons: Sequence[Geometry], people: Floats, count: int) -> list[list[Geometry]]:
    """For each polygon, pieces of equal area, so many that every piece has about as many people."""
    low, high = 0.0, float(people.sum())
    for _ in range(60):
        size = (low + high) / 2
        low, high = (size, high) if np.maximum(np.rint(people / size), 1).sum() > count else (low, size)
    parts = np.maximum(np.rint(people / high), 1).astype(int)
    return [_halve(polygon, number) for polygon, number in zip(polygons, parts, strict=True)]


def spread(totals: Floats, cells: Sequence[Geometry]) -> Floats:
    """Share out counts by area: a row for each count and a column for each cell."""
    latitude = shapely.bounds(cells)[:, [1, 3]].mean(axis=1)
    return apportion(totals, shapely.area(cells) * np.cos(np.radians(latitude)))


def areas_only(shape: Geometry) -> Geometry:
    """Without the stray lines and points that cutting or repairing a polygon can leave."""
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.geom_type == "Polygon"])


def inner_points(shapes: Sequence[Geometry]) -> tuple[Floats, Floats]:
    """Each shape's centroid, or a point inside it where the centroid falls outside. To 0.1 m."""
    points = shapely.centroid(shapes)
    points = np.where(shapely.intersects(shapes, points), points, shapely.point_on_surface(shapes))
    return shapely.get_x(points).round(6), shapely.get_y(points).round(6)


def _check_squares(polygons: Sequence[Geometry], width: float, height: float) -> None:
    west, south, east, north = shapely.bounds(shapely.get_parts(polygons)).T
    if not ((east - west) * (north - south)).sum() < _MOST_SQUARES * width * height:
        raise InputError(
            say("The shapes are too thin to cut into squares. Use fewer cells, or cells of equal population.")
        )


def _cut(polygon: Geometry, width: float, height: float) -> list[Geometry]:
    # Part by part: the box around a polygon with far-flung islands is mostly empty.
    places = sorted(
        {
            (row, column)
            for west, south, east, north in shapely.bounds(shapely.get_parts(polygon))
            for row in range(math.floor(south / height), math.floor(north / height) + 1)
            for column in range(math.floor(west / width), math.floor(east / width) + 1)
        }
    )
    row, column = np.array(places).T
    boxes = shapely.box(column * width, row * height, (column + 1) * width, (row + 1) * height)
    shapely.prepare(polygon)
    boxes = boxes[shapely.intersects(polygon, boxes)]
    on_border = ~shapely.contains(polygon, boxes)
    boxes[on_border] = shapely.intersection(boxes[on_border], polygon)
    return [areas_only(piece) for piece in boxes if piece.area > 0]


def _merge_slivers(pieces: list[Geometry], least: float) -> list[Geometry]:
    cells = [piece for piece in pieces if piece.area >= least]
    if not cells:
        return [shapely.union_all(pieces)]
    nearby = shapely.STRtree(cells)
    for sliver in (piece for piece in pieces if piece.area < least):
        nearest = sorted(nearby.query_nearest(sliver))
        rim = sliver.buffer(_TOUCHING_DEGREES, quad_segs=1)
        shared = shapely.area(shapely.intersection(nearby.geometries[nearest], rim))
        host = nearest[np.argmax((shared / _TOUCHING_DEGREES).round(6))]
        cells[host] = shapely.union(cells[host], sliver)
    return cells


def _halve(shape: Geometry, parts: int) -> list[Geometry]:
    """Cut across the longer side, again and again."""
    if parts == 1:
        return [shape]
    west, south, east, north = bounds = shape.bounds
    axis = 0 if (east - west) * math.cos(math.radians(south)) > north - south else 1
    first, second = list(bounds), list(bounds)
    low, high = bounds[axis], bounds[axis + 2]
    wanted = shape.area * (parts // 2) / parts
    for _ in range(_HALVING_STEPS):
        first[axis + 2] = second[axis] = cut = (low + high) / 2
        low, high = (cut, high) if shapely.clip_by_rect(shape, *first).area < wanted else (low, cut)
    one, other = (areas_only(shape.intersection(shapely.box(*side))) for side in (first, second))
    return _halve(one, parts // 2) + _halve(other, parts - parts // 2)
