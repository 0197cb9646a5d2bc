"""GeoJSON and GeoPackage, in WGS84 longitude and latitude. Field names are the same in every language."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pyogrio import raw

from dashboard.charts.areas import has_shapes
from dashboard.exports import facts, tables
from dashboard.exports.districts import district_shapes
from dashboard.exports.export_input import ExportInput
from solver.region.region import Region

Layer = tuple[str, pd.DataFrame, np.ndarray | None, str | None]


def geojson(export: ExportInput) -> bytes:
    """One feature for each unit: its shape, or else its point."""
    region, table = export.region, tables.units(export)
    shapes = np.array(region.shapes or [None] * len(region), dtype=object)
    shapes = np.where(shapely.is_missing(shapes), _points(region), shapely.orient_polygons(shapes))
    features = [
        {"type": "Feature", "properties": row, "geometry": json.loads(shape)}
        for row, shape in zip(tables.records(table), shapely.to_geojson(shapes), strict=True)
    ]
    collection = {"type": "FeatureCollection", "sources": facts.sources(export), "features": features}
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def geopackage(export: ExportInput) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.gpkg")
        for name, table, shapes, kind in _layers(export):
            raw.write(
                str(path),
                None if shapes is None else shapely.to_wkb(shapes),
                [_field(table[key]) for key in table.columns],
                list(table.columns),
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs="EPSG:4326" if kind else None,
                promote_to_multi=kind == "MultiPolygon",
                # Older GIS software warns about any later version.
                dataset_options={"VERSION": "1.2"},
            )
        return path.read_bytes()


def _layers(export: ExportInput) -> Iterator[Layer]:
    region, points = export.region, _points(export.region)
    units, centres = tables.units(export), tables.centres(export)
    if has_shapes(region):
        shapes = np.array(region.shapes, dtype=object)
        districts = np.concatenate([district_shapes(shapes, state) for state in export.states])
        districts[shapely.is_empty(districts)] = None
        yield "units", units, shapes, "MultiPolygon"
        yield "districts", centres, districts, "MultiPolygon"
    else:
        yield "units", units, points, "Point"
    yield "centres", centres, points[_positions(region, centres, "centre")], "Point"
    if len(branches := tables.branches(export)):
        yield "branches", branches, points[_positions(region, branches, "branch")], "Point"
    yield "assignments", *_with_lines(region, tables.assignments(export), "unit", "centre"), "LineString"
    if export.changes:
        yield (
            "movers",
            *_with_lines(region, tables.movers(export), "from_centre", "to_centre"),
            "LineString",
        )
    yield "settings", _settings(export), None, None


def _field(column: pd.Series) -> np.ndarray:
    return column.to_numpy() if column.dtype.kind in "if" else column.to_numpy(object, na_value=None)


def _points(region: Region) -> np.ndarray:
    return np.asarray(shapely.points(region.lon, region.lat))


def _positions(region: Region, table: pd.DataFrame, key: str) -> list[int]:
    return [region.index[unit] for unit in table[key]]


def _with_lines(region: Region, table: pd.DataFrame, start: str, end: str) -> tuple[pd.DataFrame, np.ndarray]:
    """A line of no length would be invalid, so a unit that goes to its own centre has none."""
    places = np.column_stack([region.lon, region.lat])
    ends = np.stack([places[_positions(region, table, key)] for key in (start, end)], axis=1)
    return table, np.where((ends[:, 0] == ends[:, 1]).all(axis=1), np.array(None), shapely.linestrings(ends))


def _settings(export: ExportInput) -> pd.DataFrame:
    rows = [
        (section.title, row.label, "; ".join(row.texts[1:]))
        for section in facts.sections(export)
        for row in section.rows
    ]
    rows += [("", "", line) for line in filter(None, [*facts.sources(export), export.link])]
    return pd.DataFrame(rows, columns=["section", "name", "value"])
