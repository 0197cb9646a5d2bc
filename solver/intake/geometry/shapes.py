"""A layer's shapes in longitude and latitude, made valid."""

from collections.abc import Sequence

import numpy as np
import shapely

from solver.arrays import Floats
from solver.intake.files.table import Table
from solver.intake.geometry.crs import find_system
from solver.intake.reading import Reading, rows_of
from solver.messages import say
from solver.region.gridding import areas_only, inner_points

_ANY_METRES = 1e9
_ANY_DEGREES = 181
# A damaged file may hold coordinates such as 1e-260, on which GEOS's arithmetic fails.
_TINY = 1e-12


def shapes_in_degrees(reading: Reading, table: Table, ids: Sequence[str], setting: str) -> np.ndarray | None:
    """Points and valid polygons; None for a row with anything else."""
    shapes = _within(shapely.force_2d(table.shapes), _ANY_METRES)
    corners = shapely.bounds(shapes)
    to_degrees = find_system(reading, table, setting, corners[:, 0], corners[:, 1])
    if to_degrees is None:
        if not reading.is_faulty:
            reading.fault(say("{file} holds no usable shapes. Export it again.", file=table.name))
        return None
    shapes = _within(shapely.transform(shapes, to_degrees, interleaved=False), _ANY_DEGREES)
    invalid = np.flatnonzero(~shapely.is_valid(shapes) & ~shapely.is_missing(shapes))
    shapes[invalid] = [_made_valid(shape) for shape in shapes[invalid]]
    for position, shape in enumerate(shapes):
        if shape is not None and shape.geom_type not in ("Point", "MultiPoint"):
            shapes[position] = _polygonal(shape) if shape.area > 0 else None
    if repaired := [int(position) for position in invalid if shapes[position] is not None]:
        reading.note(
            say(
                "{file}: invalid shapes, such as outlines that cross themselves, were repaired in rows "
                "{rows}.",
                file=table.name,
                rows=rows_of(table, repaired, ids),
            )
        )
    return shapes


def points_and_areas(shapes: np.ndarray) -> tuple[Floats, Floats, np.ndarray | None]:
    """Each shape's point, and the polygons if there are any."""
    is_area = shapely.area(shapes) > 0
    return *inner_points(list(shapes)), np.where(is_area, shapes, np.array(None)) if is_area.any() else None


def _within(shapes: np.ndarray, largest: float) -> np.ndarray:
    """None for an empty shape, or one with a coordinate that cannot be on Earth."""
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    usable = ~shapely.is_empty(shapes)
    usable[owner[~(abs(points) <= largest).all(axis=1)]] = False
    shapes = np.where(usable, shapes, np.array(None))
    if ((points != 0) & (abs(points) < _TINY)).any():
        return shapely.transform(shapes, lambda corners: np.where(abs(corners) < _TINY, 0, corners))
    return shapes


def _made_valid(shape: shapely.Geometry) -> shapely.Geometry | None:
    try:
        return shapely.make_valid(shape, method="structure", keep_collapsed=False)
    except shapely.errors.GEOSException:
        return None


def _polygonal(shape: shapely.Geometry) -> shapely.Geometry:
    """The members of a collection may overlap."""
    return areas_only(shapely.union_all(shape) if shape.geom_type == "GeometryCollection" else shape)
