"""KML. Read without GDAL, which would follow its links to other files and addresses."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

import shapely

from solver.errors import InputError
from solver.intake.files.limits import check_files, check_units
from solver.intake.files.markup import html_rows, parse_xml
from solver.intake.files.table import File, Table, part_names, records_table
from solver.intake.files.text import decode
from solver.messages import say

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,60}encoding=["'](?!utf)([\w-]+)""", re.I)


class _Placemark(NamedTuple):
    values: dict[str, str]
    shape: shapely.Geometry | None


def read_kml(file: File, encoding: str | None = None) -> list[Table]:
    declared = _DECLARED.match(file.data)
    text, code_page = decode(file.name, file.data, encoding or (declared[1].decode() if declared else None))
    root = parse_xml(file.name, text)
    check_units(file.name, sum(1 for _ in root.iter("Placemark")))
    layers = _layers(file.name, root)
    if not layers:
        raise _nothing_in(file.name, root)
    check_files(file.name, len(layers))
    names = part_names(file.name, [title for title, _ in layers])
    return [
        replace(
            records_table(name, [mark.values for mark in marks], [mark.shape for mark in marks], "EPSG:4326"),
            encoding=code_page,
        )
        for name, (_, marks) in zip(names, layers, strict=True)
    ]


def _nothing_in(name: str, root: Element) -> InputError:
    if root.find(".//NetworkLink") is not None:
        return InputError(
            say(
                "{file} only links to data elsewhere, and links are never followed. Export the data itself "
                "as KML, not a network link.",
                file=name,
            )
        )
    return InputError(say("{file} holds no usable shapes. Export it again.", file=name))


def _layers(name: str, root: Element) -> list[tuple[str, list[_Placemark]]]:
    """Folders with the same fields are one layer, as where each district has its own. Points and
    areas are two."""
    layers: dict[tuple[bool, frozenset[str]], tuple[str, list[_Placemark]]] = {}
    for folder in root.iter():
        kinds: dict[bool, list[_Placemark]] = defaultdict(list)
        for element in folder.findall("Placemark"):
            is_area = element.find(".//Polygon") is not None
            kinds[is_area].append(_Placemark(_values(name, element), _shape(element)))
        for is_area, marks in kinds.items():
            if any(mark.shape is not None for mark in marks):
                fields = frozenset(field for mark in marks for field in mark.values)
                layers.setdefault((is_area, fields), (folder.findtext("name", ""), []))[1].extend(marks)
    return list(layers.values())


def _values(name: str, placemark: Element) -> dict[str, str]:
    values = {data.get("name", ""): data.findtext("value", "") for data in placemark.iter("Data")}
    values |= {data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")}
    if not values:
        # ArcGIS writes a feature's fields only into its balloon, as a table.
        rows = html_rows(name, placemark.findtext("description", ""))
        values = {row[0]: "" if row[1] == "<Null>" else row[1] for row in rows if len(row) == 2}
    values.pop("", None)
    title = placemark.findtext("name")
    return values if title is None or "name" in map(str.lower, values) else {"name": title} | values


def _shape(placemark: Element) -> shapely.Geometry | None:
    """None for a line or a broken shape. A point beside polygons only places their label."""
    try:
        if polygons := [_polygon(polygon) for polygon in placemark.iter("Polygon")]:
            return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
        points = [line[0] for point in placemark.iter("Point") for line in _lines(point)]
        return shapely.MultiPoint(points) if points[1:] else shapely.Point(points[0])
    except (shapely.errors.ShapelyError, ValueError, IndexError):
        return None


def _polygon(polygon: Element) -> shapely.Polygon:
    outer, inner = (
        [line for boundary in polygon.findall(tag) for line in _lines(boundary)]
        for tag in ("outerBoundaryIs", "innerBoundaryIs")
    )
    return shapely.Polygon(outer[0], inner)


def _lines(element: Element) -> Iterator[list[tuple[float, float]]]:
    for coordinates in element.iter("coordinates"):
        places = ",".join(part.strip() for part in (coordinates.text or "").split(",")).split()
        yield [(float(lon), float(lat)) for lon, lat, *_ in (place.split(",") for place in places)]
