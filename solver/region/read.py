"""The way in for every command: a demo's name or a file becomes a Region."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver.errors import InputError
from solver.messages import say
from solver.region.demo_figures import FIGURES
from solver.region.distances import TravelMatrix
from solver.region.region import Region

DEMOS = {key: demo.name for key, demo in FIGURES.items()}


def read_region(name_or_path: str | Path, distances: str | Path | None = None) -> Region:
    """Raises InputError. What was repaired or is worth knowing is in the region's notes."""
    try:
        if str(name_or_path) in DEMOS:
            from solver.region.demos import build_demo

            region = build_demo(str(name_or_path))
        else:
            region = _read_units(Path(name_or_path))
        if distances is None:
            return region
        rows = _rows(Path(distances))
        unit, site = (np.array([region.index[row[key]] for row in rows]) for key in ("unit", "site"))
        lengths = np.array([float(row["distance"]) for row in rows])
        return replace(region, travel=TravelMatrix(len(region), unit, site, lengths))
    except (OSError, ValueError, KeyError) as error:
        raise InputError(say("{file} cannot be read: {why}", file=name_or_path, why=error)) from None


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _read_units(path: Path) -> Region:
    shapes = None
    if path.suffix.lower() in (".geojson", ".json"):
        from shapely.geometry import shape

        from solver.region.gridding import inner_points

        features = json.loads(path.read_bytes())["features"]
        rows = [feature["properties"] for feature in features]
        shapes = tuple(shape(feature["geometry"]) for feature in features)
        lon, lat = inner_points(shapes)
    else:
        rows = _rows(path)
        lon, lat = (np.array([float(row[key]) for row in rows]) for key in ("lon", "lat"))
    counts = [key for key in rows[0] if key not in ("id", "name", "lon", "lat")]
    columns = {
        key: np.array([float("nan" if row[key] == "" else row[key]) for row in rows]) for key in counts
    }
    ids = tuple(str(row["id"]) for row in rows)
    names = tuple(row.get("name") or unit for row, unit in zip(rows, ids, strict=True))
    return Region(path.stem, ids, names, lon, lat, columns, shapes)
