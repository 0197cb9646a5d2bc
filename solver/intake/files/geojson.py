"""GeoJSON and TopoJSON. Read without GDAL, which would follow links and recast ids as dates or numbers."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry import shape

from solver.errors import InputError
from solver.intake.files.limits import check_units
from solver.intake.files.table import File, Table, part_names, records_table
from solver.intake.files.text import decode
from solver.intake.files.topojson import topology_layers
from solver.json_file import parse_json
from solver.messages import say


def read_geojson(file: File, encoding: str | None = None) -> list[Table]:
    text, code_page = decode(file.name, file.data, encoding)
    check_units(file.name, text.count('"Feature"'))
    content = parse_json(text, file.name)
    if isinstance(content, dict) and isinstance(content.get("features"), list):
        _check_whole(file.name, content)
    if isinstance(content, dict) and content.get("type") == "Topology":
        layers = topology_layers(file.name, content)
    else:
        layers = {"": _features(file.name, content)}
    return [
        replace(_table(name, features, _crs(content)), encoding=code_page)
        for name, features in zip(part_names(file.name, list(layers)), layers.values(), strict=True)
    ]


def _check_whole(name: str, reply: dict[str, Any]) -> None:
    """A map server sends only so many features at a time, and says beside them that there are more."""
    count, properties, links = len(reply["features"]), reply.get("properties"), reply.get("links")
    about = (properties if isinstance(properties, dict) else {}) | reply
    stated = (str(about.get(key)) for key in ("numberMatched", "totalFeatures"))
    total = next((int(text) for text in stated if re.fullmatch("[0-9]{1,15}", text)), None)
    has_next = isinstance(links, list) and any(
        isinstance(link, dict) and link.get("rel") == "next" for link in links
    )
    if total is not None and total > count:
        fault = say(
            "{file} was cut short by its server: it holds {count:,} of {total:,} features.",
            file=name,
            count=count,
            total=total,
        )
    elif about.get("exceededTransferLimit") is True or (total is None and has_next):
        fault = say(
            "{file} was cut short by its server, which has more than these {count:,} features.",
            file=name,
            count=count,
        )
    else:
        return
    raise InputError(
        fault,
        say(
            "Download the whole layer from its publisher's page, or ask the server for just your area. QGIS "
            "also fetches a whole layer from the server's address, and can save it as a GeoPackage."
        ),
    )


def _table(name: str, features: list[dict[str, Any]], crs: str) -> Table:
    check_units(name, len(features))
    shapes = [shape_of(feature.get("geometry")) for feature in features]
    return records_table(name, [_properties(feature) for feature in features], shapes, crs)


def _features(name: str, content: Any) -> list[dict[str, Any]]:
    if isinstance(content, dict):
        features = [content] if content.get("type") == "Feature" else content.get("features")
        if isinstance(features, list) and all(isinstance(feature, dict) for feature in features):
            if features and "attributes" in features[0] and "properties" not in features[0]:
                raise InputError(
                    say("{file} is Esri JSON, which is not read. Download it as GeoJSON.", file=name)
                )
            return features
    raise InputError(
        say("{file} is not GeoJSON: it has no list of features. Export it as GeoJSON.", file=name)
    )


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    fields = feature.get("properties")
    fields = (
        {key: value for key, value in fields.items() if not isinstance(value, dict | list)}
        if isinstance(fields, dict)
        else {}
    )
    has_id = any(key.strip().lower() == "id" for key in fields)
    return {"feature id": feature["id"]} | fields if "id" in feature and not has_id else fields


def shape_of(geometry: Any) -> shapely.Geometry | None:
    """None for a broken one, which is then reported with its row and id."""
    found = _shape(geometry)
    return _shape(geometry, flatten=True) if found is None else found


def _flat(nested: Any) -> Any:
    """Positions as two numbers. They may come as text, or with a height and a measure that may be null."""
    if isinstance(nested, dict):
        return nested | {key: _flat(nested[key]) for key in ("coordinates", "geometries") if key in nested}
    is_position = nested and not isinstance(nested[0], list | dict)
    return [float(number) for number in nested[:2]] if is_position else [_flat(part) for part in nested]


def _shape(geometry: Any, *, flatten: bool = False) -> shapely.Geometry | None:
    try:
        with np.errstate(invalid="ignore"):
            return shape(_flat(geometry) if flatten else geometry)
    except (
        shapely.errors.ShapelyError,
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ):
        return None


def _crs(content: dict[str, Any]) -> str:
    """Older GeoJSON may name a system. Only an EPSG code is taken from it, never a link."""
    named = re.search(r"EPSG\W+(?:[\d.]+[:/])?(\d{4,6})\b", json.dumps(content.get("crs")), re.IGNORECASE)
    return f"EPSG:{named[1]}" if named else "EPSG:4326"
