"""Parquet, and GeoParquet with its shapes."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.intake.files.geojson import shape_of
from solver.intake.files.gis import plain_crs, shapes_from_wkb
from solver.intake.files.limits import check_units
from solver.intake.files.sandbox import read_in_sandbox
from solver.intake.files.table import File, Table, layer_table, object_array
from solver.messages import say

_NATIVE = {kind.lower(): kind for kind in ("Point", "MultiPoint", "Polygon", "MultiPolygon")}
_USUAL_NAMES = ("geometry", "geom", "the_geom", "wkb_geometry", "shape")


def read_parquet(file: File) -> Table:
    (content,) = read_in_sandbox("parquet", file.name, file.data)
    columns = content["columns"]
    try:
        header, about = _geometry_column(content)
        outlines = columns.pop(header) if header else None
        check_units(file.name, len(outlines or ()))
        shapes = None if outlines is None else _shapes(outlines, about.get("encoding", "WKB"))
        crs = _crs(file.name, about.get("crs", {"id": {"authority": "OGC", "code": "CRS84"}}))
    except (ValueError, TypeError, LookupError, AttributeError, RuntimeError):
        raise InputError(
            say("{file} is damaged, or is not what its name says. Export it again.", file=file.name)
        ) from None
    plain = {
        header: values
        for header, values in columns.items()
        if header not in content["binary"] and not any(isinstance(value, dict | list) for value in values)
    }
    if shapes is not None:
        return layer_table(file.name, plain, shapes, crs)
    count = max(map(len, plain.values()), default=0)
    return replace(layer_table(file.name, plain, np.full(count, None), None), shapes=None)


def _geometry_column(content: dict[str, Any]) -> tuple[str | None, dict[str, Any]]:
    if content["geo"]:
        geo = json.loads(content["geo"])
        header, about = geo["primary_column"], geo["columns"][geo["primary_column"]]
        is_wkb = about.get("encoding", "WKB").upper() == "WKB"
        return (None, {}) if is_wkb and header not in content["binary"] else (header, about)
    return next((header for header in content["binary"] if header.lower() in _USUAL_NAMES), None), {}


def _shapes(outlines: list[Any], encoding: str) -> np.ndarray:
    if encoding.upper() == "WKB":
        return shapes_from_wkb(outlines)
    kind = _NATIVE.get(encoding.lower())
    return object_array([shape_of({"type": kind, "coordinates": _pairs(outline)}) for outline in outlines])


def _pairs(nested: Any) -> Any:
    if isinstance(nested, list):
        return [_pairs(part) for part in nested]
    return (nested["x"], nested["y"]) if isinstance(nested, dict) else nested


def _crs(name: str, system: Any) -> str | None:
    """From PROJJSON. A code is enough where it has one."""
    if not isinstance(system, dict):
        return None
    code = "{authority}:{code}".format_map({"authority": "", "code": ""} | system.get("id", {}))
    if re.fullmatch(r"(EPSG|ESRI|OGC):\w+", code):
        return "EPSG:4326" if code == "OGC:CRS84" else code
    import pyproj

    return plain_crs(name, pyproj.CRS.from_json(plain_crs(name, json.dumps(system))).to_wkt())
