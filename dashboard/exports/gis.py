"""GeoJSON and GeoPackage, in WGS84 longitude and latitude. Field names are the same in every language."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely
from pyogrio import raw

from dashboard.charts.areas import has_shapes
from dashboard.exports import facts, tables
from dashboard.exports.districts import district_shapes
from dashboard.exports.export_input import ExportInput
from dashboard.exports.tables import Column, Table
from solver.region.region import Region

Layer = tuple[str, Table, np.ndarray | None, str | None]


def geojson(takeaway: ExportInput) -> bytes:
    """One feature for each unit: its shape, or else its point."""
    region, table = takeaway.region, tables.units(takeaway)
    shapes = np.array(region.shapes or [None] * len(region), dtype=object)
    shapes = np.where(shapely.is_missing(shapes), _points(region), shapely.orient_polygons(shapes))
    keys = [column.key for column in table]
    features = [
        {"type": "Feature", "properties": dict(zip(keys, row, strict=True)), "geometry": json.loads(shape)}
        for row, shape in zip(tables.rows(table), shapely.to_geojson(shapes), strict=True)
    ]
    collection = {"type": "FeatureCollection", "sources": facts.sources(takeaway), "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def geopackage(takeaway: ExportInput) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.gpkg")
        for name, table, shapes, kind in _layers(takeaway):
            raw.write(
                str(path),
                None if shapes is None else shapely.to_wkb(shapes),
                [column.values for column in table],
                [column.key for column in table],
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs="EPSG:4326" if kind else None,
                promote_to_multi=kind == "MultiPolygon",
                # Older GIS software warns about any later version.
                dataset_options={"VERSION": "1.2"},
            )
        return path.read_bytes()


def _layers(takeaway: ExportInput) -> Iterator[Layer]:
    region, points = takeaway.region, _points(takeaway.region)
    units, centres = tables.units(takeaway), tables.centres(takeaway)
    if has_shapes(region):
        shapes = np.array(region.shapes, dtype=object)
        districts = np.concatenate([district_shapes(shapes, state) for state in takeaway.states])
        districts[shapely.is_empty(districts)] = None
        yield "units", units, shapes, "MultiPolygon"
        yield "districts", centres, districts, "MultiPolygon"
    else:
        yield "units", units, points, "Point"
    yield "centres", centres, points[_positions(region, centres, "centre")], "Point"
    yield "assignments", *_with_lines(region, tables.assignments(takeaway), "unit", "centre"), "LineString"
    if takeaway.changes:
        yield (
            "movers",
            *_with_lines(region, tables.movers(takeaway), "from_centre", "to_centre"),
            "LineString",
        )
    yield "settings", _settings(takeaway), None, None


def _points(region: Region) -> np.ndarray:
    return np.asarray(shapely.points(region.lon, region.lat))


def _positions(region: Region, table: Table, key: str) -> list[int]:
    return [region.index[unit] for unit in next(column.values for column in table if column.key == key)]


def _with_lines(region: Region, table: Table, start: str, end: str) -> tuple[Table, np.ndarray]:
    """A line of no length would be invalid, so a unit that goes to its own centre has none."""
    places = np.column_stack([region.lon, region.lat])
    ends = np.stack([places[_positions(region, table, key)] for key in (start, end)], axis=1)
    return table, np.where((ends[:, 0] == ends[:, 1]).all(axis=1), np.array(None), shapely.linestrings(ends))


def _settings(takeaway: ExportInput) -> Table:
    rows = [
        (section.title, label, "; ".join(map(str, values)))
        for section in facts.sections(takeaway)
        for label, values in section.rows
    ]
    rows += [("", "", line) for line in filter(None, [*facts.sources(takeaway), takeaway.link])]
    columns = zip(("section", "name", "value"), np.array(rows, dtype=object).T, strict=True)
    return [Column(key, key, values.copy()) for key, values in columns]
