"""KML. Read without GDAL, which would follow its links to other files and addresses."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

import shapely

from solver.errors import InputError
from solver.intake.files.limits import check_files, check_units
from solver.intake.files.markup import html_rows, parse_xml
from solver.intake.files.table import Cell, File, NoTable, Table, part_names, records_table
from solver.intake.files.text import decode
from solver.intake.words import mentioning
from solver.messages import say

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,60}encoding=["'](?!utf)([\w-]+)""", re.I)
_DECIMAL = re.compile(r"\s*-?(0|[1-9][0-9]*)\.[0-9]+\s*")


class _Placemark(NamedTuple):
    """`types` are those of its schema's fields."""

    values: dict[str, Cell]
    shape: shapely.Geometry | None
    types: Mapping[str, str]


class _Layer(NamedTuple):
    """KML leaves empty fields out. Of its first folder's `fields`, every placemark there has the `usual`."""

    title: str
    is_area: bool
    marks: list[_Placemark]
    fields: set[str]
    usual: set[str]

    @classmethod
    def of(cls, title: str, is_area: bool, marks: list[_Placemark]) -> "_Layer":
        fields = [set(mark.values) for mark in marks]
        return cls(title, is_area, marks, set.union(*fields), set.intersection(*fields))

    def is_like(self, other: "_Layer") -> bool:
        schema, shared = self.marks[0].types, self.fields & other.fields
        return self.is_area == other.is_area and (
            (bool(schema) and schema.keys() == other.marks[0].types.keys())
            or shared >= self.usual | other.usual
            or (shared in (self.fields, other.fields) and bool(mentioning(shared, "population")))
        )

    def table(self, name: str) -> Table:
        values, shapes, _ = zip(*self.marks, strict=True)
        return records_table(name, values, shapes, "EPSG:4326")


def read_kml(file: File, encoding: str | None = None) -> list[Table]:
    declared = _DECLARED.match(file.data)
    text, code_page = decode(file.name, file.data, encoding or (declared[1].decode() if declared else None))
    root = parse_xml(file.name, text)
    check_units(file.name, sum(1 for _ in root.iter("Placemark")))
    layers = _layers(file.name, root)
    if not layers:
        raise _nothing_in(file.name, root)
    # A KMZ's documents are its layers.
    whole = file.name.removesuffix(".kml") if ".kmz: " in file.name.lower() else file.name
    names = part_names(whole, [layer.title for layer in layers])
    return [replace(layer.table(name), encoding=code_page) for name, layer in zip(names, layers, strict=True)]


def _nothing_in(name: str, root: Element) -> InputError:
    if root.find(".//NetworkLink") is not None:
        return InputError(
            say(
                "{file} only links to data elsewhere, and links are never followed. Export the data itself "
                "as KML, not a network link.",
                file=name,
            )
        )
    return NoTable(say("{file} holds no usable shapes. Export it again.", file=name))


def _layers(name: str, root: Element) -> list[_Layer]:
    """Folders of the same things are one layer, as where each ward has a folder."""
    schemas = {
        key: {field.get("name", ""): field.get("type", "") for field in schema.iter("SimpleField")}
        for schema in root.iter("Schema")
        for key in (schema.get("name", ""), schema.get("id", ""))
    }
    layers: list[_Layer] = []
    for folder in root.iter():
        kinds: dict[bool, list[Element]] = defaultdict(list)
        for element in folder.findall("Placemark"):
            kinds[element.find(".//Polygon") is not None].append(element)
        for is_area, elements in kinds.items():
            marks = [_placemark(name, element, schemas) for element in elements]
            if any(mark.shape is not None for mark in marks):
                found = _Layer.of(folder.findtext("name", ""), is_area, marks)
                if alike := next(filter(found.is_like, layers), None):
                    alike.marks.extend(marks)
                else:
                    layers.append(found)
                    check_files(name, len(layers))
    return layers


def _placemark(name: str, element: Element, schemas: Mapping[str, Mapping[str, str]]) -> _Placemark:
    links = (data.get("schemaUrl", "").rpartition("#")[2] for data in element.iter("SchemaData"))
    types = next((schemas[link] for link in links if link in schemas), {})
    values = {field: _typed(text, types.get(field, "")) for field, text in _values(name, element).items()}
    return _Placemark(values, _shape(element), types)


def _typed(text: str, declared: str) -> Cell:
    """A declared number has a decimal point, so that 121.375 cannot be thousands."""
    return (
        float(text) if declared.lower().endswith(("double", "float")) and _DECIMAL.fullmatch(text) else text
    )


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
