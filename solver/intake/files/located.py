"""Places that a table spells out in one column: as a shape, a pair of coordinates or a grid cell's id."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from solver.intake.files.angles import ANGLE, TWO_ANGLES, angles_in
from solver.intake.files.table import Cell, Table, object_array
from solver.intake.words import WORDS, mentioning, parts
from solver.messages import say

_SAMPLE = 20
_MOST_COLUMNS = 400
_WKT = re.compile(r"(?:SRID=(\d{1,6});)?\s*((?:MULTI)?(POINT|POLYGON)\s*(?:Z|M|ZM)?\s*\(.*)", re.I | re.S)
_GEOJSON = re.compile(r'\{.*"type"\s*:\s*"(?:Multi)?(Point|Polygon)".*', re.S)
_PAIR = re.compile(r"(?:c?\(|\[)?\s*(-?\d+[.,]\d+)°?(?:\s*[;/]\s*|\s*,\s*|\s+)(-?\d+[.,]\d+)°?\s*[)\]]?")
# INSPIRE's two forms: CRS3035RES1000mN3270000E4570000, and 1kmN3270E4570.
_GRID = re.compile(r"(?:\w\w_)?(?:CRS(\d{4,5})RES)?([1-9]\d{0,5})(k?m)N(\d{1,8})E(\d{1,8})", re.I)
_EUROPE = "EPSG:3035"
# The short form names no system. National grids that use it have eastings below this, and Europe's above.
_LEAST_EUROPEAN_EASTING = 900_000


def with_places(table: Table) -> Table:
    """The table itself, if it has shapes or plain coordinates already."""
    across, up = (
        {*mentioning(table.columns, a), *mentioning(table.columns, b)}
        for a, b in (("lon", "x"), ("lat", "y"))
    )
    if table.shapes is not None:
        return table
    if across and up and len(across | up) > 1:
        placed = _with_grid_system(_in_decimals(table, across | up), across, up)
    elif headers := _holding(table, _WKT) + _holding(table, _GEOJSON):
        placed = _with_shapes(table, headers)
    elif headers := _holding(table, _GRID):
        placed = _with_squares(table, headers)
    elif len(headers := _holding(table, _PAIR) or _holding(table, TWO_ANGLES)) == 1:
        placed = _with_pairs(table, headers[0])
    else:
        return table
    return replace(placed, read_all=cache(lambda: with_places(table.whole()))) if table.read_all else placed


def _holding(table: Table, form: re.Pattern[str]) -> list[str]:
    found = []
    for header in list(table.columns)[:_MOST_COLUMNS]:
        cells = [str(cell) for cell in table.columns[header][:_SAMPLE] if cell != ""]
        if 2 * sum(bool(form.fullmatch(cell)) for cell in cells) > len(cells):
            found.append(header)
    return found


def _in_decimals(table: Table, headers: Collection[str]) -> Table:
    def decimal(cell: Cell) -> Cell:
        return angles_in(cell)[0].degrees if isinstance(cell, str) and ANGLE.fullmatch(cell) else cell

    decimals = {
        h: list(map(decimal, table.columns[h])) for h in headers if re.search("[°º]", "".join(table.texts(h)))
    }
    return replace(table, columns={**table.columns, **decimals}) if decimals else table


def _with_grid_system(table: Table, across: Collection[str], up: Collection[str]) -> Table:
    """A census grid gives each cell's middle in metres, and names their system only in the cell's id."""
    if not (headers := _holding(table, _GRID)):
        return table
    first = _with_squares(table.take([0]), headers)
    if first.shapes is None or first.shapes[0] is None:
        return table
    west, south, east, north = first.shapes[0].bounds
    is_inside = all(
        all(re.fullmatch("[0-9]{1,8}", text := first.texts(h)[0]) and low <= int(text) <= high for h in axis)
        for axis, low, high in ((across, west, east), (up, south, north))
    )
    return replace(table, crs=first.crs) if is_inside else table


def _with_shapes(table: Table, headers: Sequence[str]) -> Table:
    """Outlines are taken before centres."""
    header = max(
        headers, key=lambda h: any("polygon" in str(cell).lower() for cell in table.columns[h][:_SAMPLE])
    )
    texts = [str(cell) for cell in table.columns[header]]
    code = next((found[1] for text in texts[:_SAMPLE] if (found := _WKT.match(text))), None)
    return replace(
        table,
        columns={h: cells for h, cells in table.columns.items() if h not in headers},
        shapes=object_array([_shape(text) for text in texts]),
        crs=f"EPSG:{code}" if code else None,
    )


def _shape(text: str) -> Any:
    """None for a broken one, which is then reported with its row and id."""
    import shapely  # Most tables hold no shapes, and should not wait for it.

    from solver.intake.files.geojson import shape_of

    try:
        with np.errstate(all="ignore"):
            found = _WKT.match(text)
            return shapely.from_wkt(found[2], on_invalid="fix") if found else shape_of(json.loads(text))
    except (ValueError, RecursionError):
        return None


def _with_squares(table: Table, headers: Sequence[str]) -> Table:
    """Of several grids, the finest."""
    import shapely

    header = max(headers, key=lambda h: len(set(table.columns[h])))
    squares: list[shapely.Polygon | None] = []
    systems = set()
    for found in map(_GRID.fullmatch, table.texts(header)):
        if not found:
            squares.append(None)
            continue
        side = int(found[2]) * (1000 if len(found[3]) == 2 else 1)
        # The short form drops as many zeros as the side has.
        scale = 1 if found[1] else side // int(str(side).rstrip("0"))
        south, west = int(found[4]) * scale, int(found[5]) * scale
        squares.append(shapely.box(west, south, west + side, south + side))
        systems.add(f"EPSG:{found[1]}" if found[1] else _EUROPE if west >= _LEAST_EUROPEAN_EASTING else None)
    return replace(table, shapes=object_array(squares), crs=systems.pop() if len(systems) == 1 else None)


def _with_pairs(table: Table, header: str) -> Table:
    """As two columns, which the user can swap like any others."""
    texts = table.texts(header)
    pairs = list(map(_pair, texts))
    by_compass = any(TWO_ANGLES.fullmatch(text) and _has_compass(text) for text in texts[:_SAMPLE])
    order = "lon lat" if texts[0].startswith("c(") else header  # As R writes a point.
    names = ("lat", "lon") if by_compass else _pair_names(order, [pair for pair in pairs if pair])
    halves = {name: [pair[k] if pair else "" for pair in pairs] for k, name in enumerate(names)}
    note = say(
        "{file}: {column} was split into the columns {first} and {second}, in that order.",
        file=table.name,
        column=header,
        first=names[0],
        second=names[1],
    )
    others = {h: cells for h, cells in table.columns.items() if h != header}
    return replace(table, columns=others | halves, notes=(*table.notes, note))


def _has_compass(text: str) -> bool:
    return all(angle.is_longitude is not None for angle in angles_in(text))


def _pair(text: str) -> tuple[float, float] | None:
    """With points of the compass, the latitude comes first."""
    if found := _PAIR.fullmatch(text):
        return float(found[1].replace(",", ".")), float(found[2].replace(",", "."))
    if not TWO_ANGLES.fullmatch(text) or len(angles := angles_in(text)) != 2:
        return None
    first, second = angles[::-1] if _has_compass(text) and angles[0].is_longitude else angles
    return first.degrees, second.degrees


def _pair_names(header: str, pairs: Sequence[tuple[float, float]]) -> tuple[str, str]:
    """Latitude comes first, as on web maps and in ISO 6709, unless the header or the values say otherwise."""
    first = sorted(abs(pair[0]) for pair in pairs)[len(pairs) // 2] if pairs else 0
    across, up = WORDS["lon"] | WORDS["x"] | {"lonlat", "lnglat", "longlat", "xy"}, WORDS["lat"] | WORDS["y"]
    stated = next((word in across for word in parts(header) if word in across | up), None)
    if first > 360:
        return ("y", "x") if stated is False else ("x", "y")
    return ("lon", "lat") if stated or first > 90 else ("lat", "lon")
