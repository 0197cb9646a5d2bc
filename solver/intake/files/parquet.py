"""Parquet, and GeoParquet with its shapes."""

import json
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.intake.files.geojson import shape_of
from solver.intake.files.gis import plain_crs, shapes_from_wkb
from solver.intake.files.limits import check_units
from solver.intake.files.sandbox import read_in_sandbox
from solver.intake.files.table import File, Table, layer_table, object_array
from solver.intake.files.text import decode
from solver.intake.words import is_code
from solver.messages import say

_NATIVE = {kind.lower(): kind for kind in ("Point", "MultiPoint", "Polygon", "MultiPolygon")}
_USUAL_NAMES = ("geometry", "geom", "the_geom", "wkb_geometry", "shape")


def read_parquet(file: File, encoding: str | None = None) -> Table:
    (content,) = read_in_sandbox("parquet", file.name, file.data)
    columns, code_page = content["columns"], None
    count = max(map(len, columns.values()), default=0)
    try:
        header, about = _geometry_column(content)
        outlines = columns.pop(header) if header else None
        check_units(file.name, len(outlines or ()))
        shapes = None if outlines is None else _shapes(outlines, about.get("encoding", "WKB"))
        crs = _crs(file.name, about["crs"] if "crs" in about else _crs_of_type(content, header))
        for header in columns.keys() & set(content["encoded"]):
            # Parted by a byte that such a column never holds.
            joined = bytes.fromhex("1f".join(value or "" for value in columns[header]))
            text, used = decode(file.name, joined.replace(b"\0", b""), encoding)
            columns[header], code_page = text.split("\x1f"), used or code_page
    except (ValueError, TypeError, LookupError, AttributeError, RuntimeError):
        raise InputError(
            say("{file} is damaged, or is not what its name says. Export it again.", file=file.name)
        ) from None
    plain = {
        header: values
        for header, values in columns.items()
        if header not in content["binary"] and not any(isinstance(value, dict | list) for value in values)
    }
    plain = _with_index(plain, content["metadata"].get("pandas", ""), count)
    if shapes is not None:
        return replace(layer_table(file.name, plain, shapes, crs), encoding=code_page)
    count = count if plain else 0
    return replace(layer_table(file.name, plain, np.full(count, None), None), shapes=None, encoding=code_page)


def _with_index(columns: dict[str, Any], pandas_metadata: str, count: int) -> dict[str, Any]:
    """pandas stores an index of evenly spaced numbers only as a range, and makes up a missing name."""
    if (unnamed := columns.pop("__index_level_0__", None)) is not None:
        is_id = all(isinstance(value, str) for value in unnamed) and not any(map(is_code, columns))
        columns = {"id" if is_id else "index": unnamed} | columns
    with suppress(ValueError, TypeError, LookupError, OverflowError, RecursionError):
        (index,) = json.loads(pandas_metadata)["index_columns"]
        numbers = range(index["start"], index["stop"], index["step"])
        # Other programs keep the metadata when they leave rows out.
        if index["name"] is not None and len(numbers) == count:
            return {str(index["name"]): numbers} | columns
    return columns


def _geometry_column(content: dict[str, Any]) -> tuple[str | None, dict[str, Any]]:
    if "geo" in content["metadata"]:
        geo = json.loads(content["metadata"]["geo"])
        header, about = geo["primary_column"], geo["columns"][geo["primary_column"]]
        is_wkb = about.get("encoding", "WKB").upper() == "WKB"
        return (None, {}) if is_wkb and header not in content["binary"] else (header, about)
    typed = [header for header, kind in content["types"].items() if kind["Type"] in ("Geometry", "Geography")]
    usual = [header for header in typed or content["binary"] if header.lower() in _USUAL_NAMES]
    return next(iter(usual or typed), None), {}


def _crs_of_type(content: dict[str, Any], header: str | None) -> Any:
    """Parquet's own geometry types state a code, PROJJSON, or where in the metadata that is."""
    stated = content["types"].get(header, {}).get("crs") or "OGC:CRS84"
    if stated.startswith("projjson:"):
        stated = content["metadata"].get(stated.removeprefix("projjson:"), "")
    return json.loads(stated) if stated.lstrip().startswith(("{", '"')) else stated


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
    """From a code, WKT or PROJJSON, whose code is enough where it has one."""
    if isinstance(system, str):
        if found := re.fullmatch(r"(EPSG|ESRI|OGC|SRID):(\w*[1-9]\w*)", system.upper()):
            return _crs(name, {"id": {"authority": found[1].replace("SRID", "EPSG"), "code": found[2]}})
        return plain_crs(name, system) if "[" in system else None
    if not isinstance(system, dict):
        return None
    code = "{authority}:{code}".format_map({"authority": "", "code": ""} | system.get("id", {}))
    if re.fullmatch(r"(EPSG|ESRI|OGC):\w+", code):
        return "EPSG:4326" if code == "OGC:CRS84" else code
    import pyproj

    return plain_crs(name, pyproj.CRS.from_json(plain_crs(name, json.dumps(system))).to_wkt())
