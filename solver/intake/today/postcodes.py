"""The places of postcodes, from a directory that the user brings."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.numbers import read_numbers
from solver.intake.files.table import Table
from solver.intake.geometry.crs import find_system
from solver.intake.geometry.places import read_places
from solver.intake.reading import Reading, columns_of
from solver.intake.today.postcode_forms import is_british, place_columns, postcode_column, postcode_key
from solver.messages import say

_BRITISH_GRID = "EPSG:27700"


class Directory(NamedTuple):
    """`head` is its first rows. `rows_with` gives those that have one of some keys under a header."""

    head: Table
    rows_with: Callable[[str, frozenset[str]], Table]


def directory_in(table: Table) -> Directory:
    def rows_with(header: str, wanted: frozenset[str]) -> Table:
        whole = table.whole()
        return whole.take(k for k, text in enumerate(whole.texts(header)) if postcode_key(text) in wanted)

    return Directory(table, rows_with)


def find_postcodes(
    reading: Reading, directories: Sequence[Directory], wanted: frozenset[str]
) -> dict[str, tuple[float, float]] | None:
    """Longitude and latitude by key, for those that have a place. None while a directory is in doubt."""
    places: dict[str, tuple[float, float]] = {}
    for directory in directories:
        head = directory.head
        missing = say(
            "{file}: which column holds the postcodes? It has: {columns}.",
            file=head.name,
            columns=columns_of(head),
        )
        if not (header := reading.column("postcode_column", head, postcode_column(head), missing)):
            return None
        rows = directory.rows_with(header, wanted)
        if (points := _points(reading, rows, head, is_british(head, header))) is None:
            return None
        for text, lon, lat in zip(rows.texts(header), *points, strict=True):
            if np.isfinite(lon + lat):
                places.setdefault(postcode_key(text), (float(lon), float(lat)))
    return places


def _points(reading: Reading, rows: Table, head: Table, british: bool) -> tuple[Floats, Floats] | None:
    if rows.shapes is not None and len(rows):
        places = read_places(reading, rows, [], "postcode_", required=False)
        return places and (places.lon, places.lat)
    if rows.shapes is not None:
        return np.zeros(0), np.zeros(0)
    missing = say(
        "{file}: which columns hold the postcodes' coordinates? It has: {columns}.",
        file=head.name,
        columns=columns_of(head),
    )
    across, up = (
        reading.column(setting, head, guess, missing)
        for setting, guess in zip(("postcode_lon", "postcode_lat"), place_columns(head), strict=True)
    )
    if not (across and up):
        return None
    numbers = read_numbers(reading, rows, [across, up], "degrees")
    x, y = numbers[across], numbers[up]
    # For no place, Code-Point writes 0, 0 and the ONS a latitude of 99.999999.
    nowhere = ((x == 0) & (y == 0)) | ((abs(y) > 90) & (x == 0)) | ~np.isfinite(x + y)
    x, y = np.where(nowhere, np.nan, x), np.where(nowhere, np.nan, y)
    if nowhere.all():
        return x, y
    if british and np.nanmax(abs(y)) > 360:
        rows = replace(rows, crs=_BRITISH_GRID)
    to_degrees = find_system(reading, rows, "postcode_crs", x, y)
    return to_degrees(x, y) if to_degrees else None
