"""Several files of places: whether they lie side by side, and how they become one table."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from solver.intake.choices import Choices
from solver.intake.columns.guesses import coordinate_columns, id_or_name_column, people_in
from solver.intake.columns.numbers import read_numbers
from solver.intake.files.table import Table
from solver.intake.geometry.places import read_places
from solver.intake.joins.keys import SOURCE
from solver.intake.reading import Reading, rows_of
from solver.intake.reshape.stacks import bands_in_titles, stacked
from solver.messages import listing, say

_DEGREES = "EPSG:4326"
_SAMPLE = 200
# Neighbouring councils' files may both have the areas along their border.
_BORDER = 1 / 3
# Each file is compared with all the others.
_GROUNDS: WeakKeyDictionary[Table, np.ndarray] = WeakKeyDictionary()


class _System(NamedTuple):
    crs: str | None
    is_in_degrees: bool
    has_shapes: bool

    @property
    def is_known(self) -> bool:
        return self.is_in_degrees or self.crs not in (None, _DEGREES)


def are_placed_alike(first: Table, second: Table) -> bool:
    """Their coordinates can stand in the same columns."""
    return _system(first) == _system(second)


def side_by_side(first: Table, second: Table) -> bool:
    """Neither lies on the other's ground, as another year or another level of the same town would."""
    import shapely  # A table of points does not need it.

    if are_placed_alike(first, second):
        grounds = [_as_written(first), _as_written(second)]
    else:
        grounds = [_ground_in_degrees(first), _ground_in_degrees(second)]
    grounds = [shapes[shapely.is_geometry(shapes)] for shapes in grounds]
    if not all(map(len, grounds)):
        return False
    try:
        with np.errstate(all="ignore"):
            return max(_share_on(*grounds), _share_on(*grounds[::-1])) <= _BORDER
    except shapely.errors.GEOSException:  # Damaged shapes are reported when they are placed.
        return False


def _ground_in_degrees(table: Table) -> np.ndarray:
    """Empty if its system is not known."""
    if table not in _GROUNDS:
        placed = _in_degrees(Reading(Choices()), table)
        _GROUNDS[table] = np.full(0, None) if placed is None or placed.shapes is None else placed.shapes
    return _GROUNDS[table]


def _share_on(shapes: np.ndarray, ground: np.ndarray) -> float:
    import shapely

    points = shapely.point_on_surface(shapes[:: len(shapes) // _SAMPLE + 1])
    if not (shapely.area(ground) > 0).any():
        ground = np.array([shapely.convex_hull(shapely.geometrycollections(ground))])
    return len(np.unique(shapely.STRtree(ground).query(points, "intersects")[0])) / len(points)


def one_table_of_places(reading: Reading, tables: Sequence[Table]) -> tuple[Reading, Table] | None:
    """None if a file cannot be placed. Files in different systems are all brought to degrees, after
    which the reading that is returned no longer asks for a system.
    """
    if len(tables) == 1:
        return reading, tables[0]
    if len(set(map(_system, tables))) > 1:
        settled = reading.without("crs", "lon", "lat")
        placed = [_in_degrees(settled if _system(t).is_known else reading, t) for t in tables]
        if None in placed:
            return None
        reading, tables = settled, [table for table in placed if table is not None]
    files = listing((table.name for table in tables), 20)
    is_apart = all(side_by_side(*pair) for pair in combinations(tables, 2))
    if not is_apart and bands_in_titles(tables):
        reading.note(say("{files} were read as one table of people.", files=files))
        return reading, stacked(tables, by_band=True)
    reading.note(say("{files} were put together as one region.", files=files))
    if not is_apart:
        reading.note(
            say("{files} lie partly on the same ground. Check that nobody is counted twice.", files=files)
        )
    table = _without_copies(reading, stacked(tables))
    return None if table is None else (reading, table)


def _system(table: Table) -> _System:
    if table.shapes is not None:
        corners = [shape.bounds[:2] for shape in table.shapes[:_SAMPLE] if shape is not None]
        values = np.array(corners, dtype=float)
    else:
        values = _coordinates(table.take(range(min(len(table), _SAMPLE))))
    values = abs(values[np.isfinite(values)])
    is_in_degrees = not len(values) or bool(np.median(values) <= 360)
    return _System(
        table.crs or (_DEGREES if is_in_degrees else None), is_in_degrees, table.shapes is not None
    )


def _coordinates(table: Table) -> np.ndarray:
    headers = [header for header in coordinate_columns(table) if header]
    if len(set(headers)) < 2:
        return np.full((len(table), 2), np.nan)
    return np.column_stack(list(read_numbers(Reading(Choices()), table, headers, "degrees").values()))


def _as_written(table: Table) -> np.ndarray:
    import shapely

    if table.shapes is not None:
        return table.shapes
    points = _coordinates(table)
    return np.asarray(shapely.points(points[np.isfinite(points).all(axis=1)]))


def _in_degrees(reading: Reading, table: Table) -> Table | None:
    import shapely

    places = read_places(reading, table, [""] * len(table))
    if places is None:
        return None
    known = np.isfinite(places.lon)
    shapes = np.full(len(table), None)
    shapes[known] = shapely.points(places.lon[known], places.lat[known])
    if places.shapes is not None:
        shapes = np.where(shapely.is_geometry(places.shapes), places.shapes, shapes)
    spent = places.columns if table.shapes is None else ()
    columns = {header: cells for header, cells in table.columns.items() if header not in spent}
    return replace(table, columns=columns, shapes=shapes, crs=_DEGREES)


def _without_copies(reading: Reading, table: Table) -> Table | None:
    """An area on a border may be in both councils' files, with the same id on the same ground."""
    header = reading.choices.id if reading.choices.id in table.columns else id_or_name_column(table, "unit")
    if not header:
        return table
    ids, sources = table.texts(header), table.columns[SOURCE]
    points = _coordinates(table) if table.shapes is None else None
    first: dict[str, int] = {}
    copies, originals = [], []
    for row, unit in enumerate(ids):
        earlier = first.setdefault(unit, row)
        if unit and sources[earlier] != sources[row] and _same_place(table, points, earlier, row):
            copies.append(row)
            originals.append(earlier)
    if not copies:
        return table
    people = people_in(reading, table)
    if people is not None and (differ := abs(people[copies] - people[originals]) > 0.5).any():
        reading.fault(
            say(
                "{file}: rows {rows} are areas that an earlier file has too, with other people. Use only one "
                "of the files, or keep each area in just one.",
                file=table.name,
                rows=rows_of(table, np.array(copies)[differ], ids),
            ),
            "roles",
        )
        return None
    reading.note(
        say(
            "{file}: rows {rows} are areas that an earlier file has too, and were left out.",
            file=table.name,
            rows=rows_of(table, copies, ids),
        )
    )
    return table.take(np.setdiff1d(np.arange(len(table)), copies))


def _same_place(table: Table, points: np.ndarray | None, first: int, second: int) -> bool:
    if points is not None or table.shapes is None:
        return points is not None and bool((points[first] == points[second]).all())
    one, other = table.shapes[[first, second]]
    if one is None or other is None or not (one.is_valid and other.is_valid):
        return bool(one == other)
    return bool(one.intersects(other.point_on_surface()) and other.intersects(one.point_on_surface()))
