"""A region as clean files, which every command reads back whole."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import Path

import shapely

from solver.errors import InputError
from solver.intake.about import about_json
from solver.intake.files.bundle import ABOUT_SUFFIX, SCENARIO_SUFFIX
from solver.messages import say
from solver.region.periods import suffixed_columns
from solver.region.region import Region
from solver.region.starting import starting_scenario
from solver.scenario_file import scenario_to_json


def check_suffix(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".geojson"):
        raise InputError(say("{file} must end in .csv, or in .geojson to keep the shapes.", file=path.name))


def region_files(region: Region, path: Path) -> dict[Path, str]:
    """The text of the units file at `path`, and of the files that go beside it."""
    check_suffix(path)
    writer = _units_csv if path.suffix.lower() == ".csv" else _units_geojson
    distances = path.with_name(f"{path.stem}.distances.csv")
    files = {
        path: writer(region),
        path.with_name(path.name + ABOUT_SUFFIX): about_json(region, distances.name),
        path.with_name(path.stem + SCENARIO_SUFFIX): scenario_to_json(starting_scenario(region)),
    }
    if travel := region.travel:
        pairs = zip(travel.unit.tolist(), travel.site.tolist(), travel.distance.tolist(), strict=True)
        rows = ((region.ids[unit], region.ids[site], _written(distance)) for unit, site, distance in pairs)
        files[distances] = _csv(("unit", "site", "distance"), rows)
    return files


def _records(region: Region) -> list[dict[str, str | float | None]]:
    numbers = {"lon": region.lon, "lat": region.lat, **suffixed_columns(region)}
    rows = zip(*(values.tolist() for values in numbers.values()), strict=True)
    return [
        {"id": unit, "name": name} | dict(zip(numbers, map(_plain, row), strict=True))
        for unit, name, row in zip(region.ids, region.names, rows, strict=True)
    ]


def _plain(number: float) -> float | None:
    return None if math.isnan(number) else int(number) if number.is_integer() else number


def _written(value: str | float | None) -> str:
    """Never with three decimals, which could be taken for thousands."""
    if value is None or isinstance(value, str):
        return value or ""
    text = str(_plain(float(value)))
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


def _csv(header: Iterable[str], rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    return text.getvalue()


def _units_csv(region: Region) -> str:
    records = _records(region)
    for record, name in zip(records, region.names, strict=True):
        # Or a spreadsheet would run it as a formula.
        record["name"] = f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
    return _csv(records[0], ([_written(value) for value in record.values()] for record in records))


def _units_geojson(region: Region) -> str:
    shapes = [
        shapely.Point(lon, lat) if shape is None else shapely.orient_polygons(shape)
        for shape, lon, lat in zip(region.shapes or [None] * len(region), region.lon, region.lat, strict=True)
    ]
    properties = (json.dumps(record, ensure_ascii=False) for record in _records(region))
    features = (
        f'{{"type": "Feature", "properties": {fields}, "geometry": {geometry}}}'
        for fields, geometry in zip(properties, shapely.to_geojson(shapes), strict=True)
    )
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"
