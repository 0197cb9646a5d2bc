"""GeoJSON. Read without GDAL, which would follow links in the file and recast ids as dates or numbers."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from solver.errors import InputError
from solver.json_file import parse_json
from solver.messages import say
from solver.region.files.limits import check_cells, check_units
from solver.region.files.table import File, Table, layer_table
from solver.region.files.text import decode


def read_geojson(file: File, encoding: str | None = None) -> Table:
    text, code_page = decode(file.name, file.data, encoding)
    check_units(file.name, text.count('"Feature"'))
    content = parse_json(text, file.name)
    features = _features(file.name, content)
    check_units(file.name, len(features))
    records = [_properties(feature) for feature in features]
    headers = dict.fromkeys(header for record in records for header in record)
    check_cells(file.name, len(headers) * len(records))
    shapes = np.empty(len(features), dtype=object)
    shapes[:] = [_shape(feature.get("geometry")) for feature in features]
    columns = {header: [record.get(header) for record in records] for header in headers}
    return replace(layer_table(file.name, columns, shapes, _crs(content)), encoding=code_page)


def _features(name: str, content: Any) -> list[dict[str, Any]]:
    if isinstance(content, dict):
        features = [content] if content.get("type") == "Feature" else content.get("features")
        if isinstance(features, list) and all(isinstance(feature, dict) for feature in features):
            return features
    raise InputError(
        say("{file} is not GeoJSON: it has no list of features. Export it as GeoJSON.", file=name)
    )


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    own = feature.get("properties")
    own = (
        {key: value for key, value in own.items() if not isinstance(value, dict | list)}
        if isinstance(own, dict)
        else {}
    )
    has_id = any(key.strip().lower() == "id" for key in own)
    return {"feature id": feature["id"]} | own if "id" in feature and not has_id else own


def _shape(geometry: Any) -> shapely.Geometry | None:
    """None for a broken one, which is then reported with its row and id."""
    try:
        with np.errstate(invalid="ignore"):
            return shape(geometry)
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError, ArithmeticError):
        return None


def _crs(content: dict[str, Any]) -> str | None:
    """Older GeoJSON may name a system. Only an EPSG code is taken from it, never a link."""
    named = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d{4,6})\b", json.dumps(content.get("crs")), re.IGNORECASE)
    return f"EPSG:{named[1]}" if named else "EPSG:4326"
