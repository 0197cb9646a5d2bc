"""Where each row of a table is: its point, and its shape if it has one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.guesses import coordinate_columns
from solver.intake.columns.numbers import read_numbers, sample_numbers
from solver.intake.files.table import Table
from solver.intake.geometry.crs import find_system
from solver.intake.reading import Reading, columns_of, people_of, rows_of
from solver.messages import say
from solver.region.distances import StraightLines

# Points are far if the next nearest to the middle is so many times nearer, and they are beyond any suburb.
_FAR_TIMES = 5
_FAR_KM = 25
_ONE_COUNTRY_DEGREES = 50


class Places(NamedTuple):
    """NaN for a row that could not be placed. `columns` are those that held the coordinates."""

    lon: Floats
    lat: Floats
    shapes: np.ndarray | None = None
    columns: tuple[str, ...] = ()


def read_places(
    reading: Reading,
    table: Table,
    ids: Sequence[str],
    prefix: str = "",
    people: Floats | None = None,
    *,
    required: bool = True,
) -> Places | None:
    """`prefix` tells the practices' settings from the units'.

    Unless places are `required`, rows without one are not reported.
    """
    has_shapes = table.shapes is not None and any(shape is not None for shape in table.shapes)
    places = (
        _from_shapes(reading, table, ids, prefix)
        if has_shapes
        else _from_columns(reading, table, prefix, required)
    )
    if places is None:
        return None
    lon, lat = places.lon, places.lat
    if len(swapped := _swapped(lon, lat)):
        reading.fault(
            say(
                "{file}: latitude is beyond 90° in rows {rows}. Longitude and latitude look swapped.",
                file=table.name,
                rows=rows_of(table, swapped, ids),
            ),
            *([] if has_shapes else [f"{prefix}lon", f"{prefix}lat"]),
        )
        return None
    lost = ~_on_earth(lon, lat) | _stray_zeros(lon, lat)
    if required and lost.any():
        where = {"file": table.name, "rows": rows_of(table, np.flatnonzero(lost), ids)}
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: rows {rows} have no usable coordinates or shape. Correct them, or choose to leave "
                "out what does not match.",
                **where,
            ),
            say("{file}: rows {rows} have no usable coordinates or shape, and were left out.", **where),
            people_of(table, people, lost),
        )
    return places._replace(lon=np.where(lost, np.nan, lon), lat=np.where(lost, np.nan, lat))


def report_far(reading: Reading, table: Table, ids: Sequence[str], places: Places, people: Floats) -> None:
    """A few points far from all the others were usually mistyped, swapped or found in the wrong town."""
    placed = np.flatnonzero(np.isfinite(places.lon))
    points = StraightLines.from_degrees(places.lon[placed], places.lat[placed]).points
    away = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    steps = np.sort(away)[-max(len(placed) // 4, 1) - 1 :]
    gaps = np.flatnonzero(steps[1:] > np.maximum(_FAR_TIMES * steps[:-1], _FAR_KM))
    if len(placed) > 2 and len(gaps):
        far = placed[away > steps[gaps[0]]]
        reading.note(
            say(
                "{file}: rows {rows} lie far from all the others, {km:,.0f} km or more from the middle "
                "(people: {people:,.0f}). Check their coordinates, and that the two are not swapped.",
                file=table.name,
                rows=rows_of(table, far, ids),
                km=steps[gaps[0] + 1],
                people=people[far].sum(),
            )
        )


def _on_earth(lon: Floats, lat: Floats) -> np.ndarray:
    return (abs(lon) <= 180) & (abs(lat) <= 90)


def _swapped(lon: Floats, lat: Floats) -> np.ndarray:
    """Rows that fit only the other way round. A mark for no place, such as 99.999999, fits neither way."""
    placed = _on_earth(lon, lat) & ~_stray_zeros(lon, lat)
    swapped = ~_on_earth(lon, lat) & _on_earth(lat, lon) & (lon != 0)
    if swapped.sum() < placed.sum():
        swapped &= (
            abs(lat - np.median(lon[placed])) + abs(lon - np.median(lat[placed])) < _ONE_COUNTRY_DEGREES
        )
    return np.flatnonzero(swapped)


def _stray_zeros(lon: Floats, lat: Floats) -> np.ndarray:
    """Geocoders write 0, 0 for an address that they did not find."""
    return (lon == 0) & (lat == 0) & (np.median(np.nan_to_num(abs(lon) + abs(lat))) > 2)


def _from_columns(reading: Reading, table: Table, prefix: str, required: bool) -> Places | None:
    missing = say(
        "{file}: which columns hold longitude and latitude? It has: {columns}. If none does, add a file of "
        "shapes to join it to.",
        file=table.name,
        columns=columns_of(table),
    )
    across, up = (
        reading.column(prefix + setting, table, guess, missing)
        for setting, guess in zip(("lon", "lat"), coordinate_columns(table), strict=True)
    )
    if not (across and up):
        return None
    if across == up:
        reading.fault(missing, f"{prefix}lon", f"{prefix}lat")
        return None
    x, y = read_numbers(reading, table, [across, up], "degrees").values()
    # In metres, 0, 0 would become a real place.
    x = np.where(_stray_zeros(x, y), np.nan, x)
    if not (required or any(table.texts(across) + table.texts(up))):
        return Places(x, y, columns=(across, up))
    if not np.isfinite(x + y).any():
        reading.fault(
            say(
                "{file}: {lon} and {lat} hold no pairs of numbers. Use decimal degrees.",
                file=table.name,
                lon=across,
                lat=up,
            ),
            f"{prefix}lon",
            f"{prefix}lat",
        )
    to_degrees = find_system(reading, table, f"{prefix}crs", x, y)
    return Places(*to_degrees(x, y), columns=(across, up)) if to_degrees else None


def _from_shapes(reading: Reading, table: Table, ids: Sequence[str], prefix: str) -> Places | None:
    from solver.intake.geometry.shapes import points_and_areas, shapes_in_degrees

    shapes = shapes_in_degrees(reading, table, ids, f"{prefix}crs")
    if shapes is None:
        return None
    lon, lat, areas = points_and_areas(shapes)
    beside = list(sample_numbers(table, [header for header in ("lon", "lat") if header in table.columns]))
    if len(beside) == 2:
        # A point given beside the shape, such as a population-weighted centre, is the better one.
        x, y = read_numbers(reading, table, beside, "degrees").values()
        near = (abs(x - lon) < 1) & (abs(y - lat) < 1)
        lon, lat = np.where(near, x, lon), np.where(near, y, lat)
    return Places(lon, lat, areas, tuple(beside))
