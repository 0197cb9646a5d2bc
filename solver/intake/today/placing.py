"""Where practices, branches and plots are: at their own coordinates, or else at their postcode's."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.columns.guesses import is_located
from solver.intake.files.table import Table
from solver.intake.geometry.places import read_places
from solver.intake.reading import Reading, columns_of, rows_of
from solver.intake.today.postcode_forms import postcode_column, postcode_key
from solver.intake.today.postcodes import Directory, find_postcodes
from solver.messages import listing, say

_POSTCODES_NAMED = 25


class Placed(NamedTuple):
    """NaN for a row with no place. `postcodes` are those of the rows without coordinates, and else "".

    `directory` names the files in which they were sought.
    """

    lon: Floats
    lat: Floats
    postcodes: list[str]
    directory: str = ""

    @property
    def is_found(self) -> Flags:
        return np.isfinite(self.lon)


def place_all(
    reading: Reading, tables: Mapping[str, Table], directories: Sequence[Directory]
) -> dict[str, Placed] | None:
    """The tables go by the prefix of their settings. A directory is read once for them all."""
    attempts = {prefix: _by_coordinates(reading, table, prefix) for prefix, table in tables.items()}
    placed = {prefix: rows for prefix, rows in attempts.items() if rows}
    wanted = frozenset(postcode_key(text) for rows in placed.values() for text in rows.postcodes) - {""}
    names = listing(directory.head.name for directory in directories)
    if directories and wanted:
        if (found := find_postcodes(reading, directories, wanted)) is None:
            return None
        placed = {prefix: _by_postcode(rows, found, names) for prefix, rows in placed.items()}
    elif directories and len(placed) == len(tables):
        reading.note(say("{file} was not used: nothing had to be placed by its postcode.", file=names))
    return placed if len(placed) == len(tables) else None


def _by_coordinates(reading: Reading, table: Table, prefix: str) -> Placed | None:
    lon = lat = np.full(len(table), np.nan)
    choices, guess = reading.choices, postcode_column(table)
    has_coordinates = is_located(table) or any(getattr(choices, prefix + axis) for axis in ("lon", "lat"))
    if has_coordinates:
        if (places := read_places(reading, table, [], prefix, required=False)) is None:
            return None
        lon, lat = places.lon, places.lat
    else:
        for axis in ("lon", "lat"):
            reading.column(prefix + axis, table, None)
    header = reading.column(f"{prefix}postcode", table, guess) if np.isnan(lon).any() else None
    if not (has_coordinates or header):
        fault = say(
            "{file}: which columns hold longitude and latitude, or a postcode? It has: {columns}.",
            file=table.name,
            columns=columns_of(table),
        )
        reading.fault(fault, f"{prefix}lon", f"{prefix}lat", f"{prefix}postcode")
        return None
    texts = table.texts(header) if header else [""] * len(table)
    return Placed(lon, lat, [text if np.isnan(x) else "" for text, x in zip(texts, lon, strict=True)])


def _by_postcode(placed: Placed, found: Mapping[str, tuple[float, float]], directory: str) -> Placed:
    lon, lat = placed.lon.copy(), placed.lat.copy()
    for row, text in enumerate(placed.postcodes):
        lon[row], lat[row] = found.get(postcode_key(text), (lon[row], lat[row]))
    return Placed(lon, lat, placed.postcodes, directory)


def report_places(reading: Reading, table: Table, ids: Sequence[str], placed: Placed, wanted: Flags) -> None:
    """Of the `wanted` rows: how many their postcode placed, and which have no place."""
    has_postcode = np.array([bool(text) for text in placed.postcodes], dtype=bool)
    where = {"file": table.name, "directory": placed.directory}
    if count := (wanted & placed.is_found & has_postcode).sum():
        reading.note(
            say(
                "{file}: rows without coordinates were placed by their postcode in {directory} ({count:,}).",
                count=count,
                **where,
            )
        )
    lost = wanted & ~placed.is_found
    if len(rows := np.flatnonzero(lost & has_postcode)):
        _report_postcodes(reading, where, [f"{placed.postcodes[k]} ({ids[k]})" for k in rows])
    if len(rows := np.flatnonzero(lost & ~has_postcode)):
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: rows {rows} have no usable coordinates or shape. Correct them, or choose to leave "
                "out what does not match.",
                file=table.name,
                rows=rows_of(table, rows, ids),
            ),
            say(
                "{file}: {names} have no usable coordinates, and were left out.",
                file=table.name,
                names=listing((ids[k] for k in rows), 3),
            ),
        )


def _report_postcodes(reading: Reading, where: Mapping[str, str], postcodes: list[str]) -> None:
    if where["directory"]:
        fault = say(
            "{directory} has no place for these postcodes of {file}: {postcodes}. Correct them, give those "
            "rows coordinates, or choose to leave out what does not match.",
            postcodes=listing(postcodes, _POSTCODES_NAMED),
            **where,
        )
    else:
        fault = say(
            "{file} gives {postcodes} a postcode and no coordinates. Add a file of postcodes with their "
            "coordinates, such as Code-Point Open or the ONS Postcode Directory.",
            file=where["file"],
            postcodes=listing(postcodes, 3),
        )
        if not reading.choices.skip_unmatched:
            reading.fault(fault, "postcodes")
    note = say(
        "{file}: no place was found for the postcodes {postcodes}, so their rows were left out.",
        file=where["file"],
        postcodes=listing(postcodes),
    )
    reading.repair("skip_unmatched", fault, note)
