"""A region as bytes, for stores and queues: compressed JSON, with shapes as WKB."""

import gzip
import hashlib
import json
import zlib
from dataclasses import replace
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.json_file import refuse_newer
from solver.messages import Message, say
from solver.region.base_map import BaseMap
from solver.region.distances import TravelMatrix
from solver.region.periods import suffixed_columns
from solver.region.region import Region
from solver.scenario import Scenario
from solver.shares import Shares

# Version 2 adds practices and spreads, and packs the travel matrix. Version 3 adds branches, outside
# patients and need. A region is written in the lowest version that holds all that its plans depend on.
FORMAT = 3


def fingerprint(region: Region) -> str:
    """The same for the same units, people, distances and current assignment, on any machine.

    The region's own name, notes, starting scenario, list sizes, indicators, periods' names, variants and
    base map are left out: no plan depends on them.
    """
    measure = region.travel.measure if region.travel else None
    digest = hashlib.sha256(json.dumps([region.ids, region.names, measure, bool(region.shapes)]).encode())
    for name, values in sorted(_numbers(region).items()):
        # Adding 0 turns -0 into 0, and NaN has many bit patterns.
        plain = np.nan_to_num(values.astype("<f8") + 0.0, nan=-np.inf)
        digest.update(f"{name}:{len(plain)}:".encode() + plain.tobytes())
    return digest.hexdigest()[:32]


def region_to_bytes(region: Region) -> bytes:
    numbers = _numbers(replace(region, travel=None))
    content = {
        "format": _version(region),
        "name": region.name,
        "ids": region.ids,
        "names": region.names,
        "numbers": {name: _listed(values) for name, values in numbers.items()},
        "travel": region.travel.packed() if region.travel else None,
        "base_map": region.base_map.packed if region.base_map else None,
        "indicators": {name: _listed(values) for name, values in region.indicators.items()},
        "variants": {name: people.tolist() for name, people in region.variants.items()},
        "period_names": region.period_names,
        "list_sizes": dict(region.list_sizes),
        "shapes": region.shapes and [None if shape is None else shape.wkb_hex for shape in region.shapes],
        "measure": region.travel.measure if region.travel else None,
        "notes": [note.to_dict() for note in region.notes],
        "start": region.start.to_dict() if region.start else None,
    }
    return gzip.compress(json.dumps(content, separators=(",", ":")).encode(), compresslevel=3, mtime=0)


def region_from_bytes(data: bytes) -> Region:
    try:
        return _region(json.loads(gzip.decompress(data)))
    except (ValueError, LookupError, TypeError, OSError, EOFError, zlib.error):
        raise InputError(say("The stored region is damaged. Load it again from its files.")) from None


def _version(region: Region) -> int:
    if region.branches or region.outside_patients or region.need is not None:
        return 3
    return 2 if region.practices or region.travel or region.spread is not None else 1


def _listed(values: np.ndarray) -> list[float | None]:
    """For JSON, which has no NaN."""
    return np.where(np.isnan(values), np.array(None), values).tolist()


def _numbers(region: Region) -> dict[str, np.ndarray]:
    arrays: dict[str, np.ndarray] = {"lon": region.lon, "lat": region.lat}
    arrays |= {f"column {name}": values for name, values in suffixed_columns(region).items()}
    if travel := region.travel:
        arrays |= {"travel_unit": travel.unit, "travel_site": travel.site, "travel_distance": travel.distance}
    if today := region.today:
        arrays |= {"today_unit": today.unit, "today_centre": today.centre, "today_share": today.share}
    if region.practices:
        sites = sorted(region.index[site] for site in region.practices)
        gps = np.array([region.practices[region.ids[site]] for site in sites], dtype=float)
        arrays |= {"practice_site": np.array(sites), "practice_gps": gps}
    if region.spread is not None:
        arrays["spread"] = region.spread
    if region.branches:
        pairs = sorted((region.index[site], region.index[of]) for site, of in region.branches.items())
        arrays["branch_site"], arrays["branch_practice"] = np.array(pairs).T
    if region.outside_patients:
        arrays["outside_patients"] = region.by_site(region.outside_patients)
    if region.need is not None:
        arrays["need"] = region.need
    return arrays


def _region(content: dict[str, Any]) -> Region:
    refuse_newer(content["format"], FORMAT)
    numbers = {name: np.array(values, dtype=float) for name, values in content["numbers"].items()}

    def triple(*names: str) -> tuple[Ints, Ints, Floats]:
        return numbers[names[0]].astype(np.int64), numbers[names[1]].astype(np.int64), numbers[names[2]]

    travel = today = None
    if "travel_unit" in numbers:
        pairs = triple("travel_unit", "travel_site", "travel_distance")
        travel = TravelMatrix(len(content["ids"]), *pairs, content["measure"])
    elif content.get("travel"):
        travel = TravelMatrix.unpacked(content["travel"], len(content["ids"]), content["measure"])
    if "today_unit" in numbers:
        today = Shares(*triple("today_unit", "today_centre", "today_share"))
    ids, listed = content["ids"], content["numbers"]
    practices = zip(listed.get("practice_site", ()), listed.get("practice_gps", ()), strict=True)
    branches = zip(listed.get("branch_site", ()), listed.get("branch_practice", ()), strict=True)
    return Region(
        name=content["name"],
        ids=tuple(ids),
        names=tuple(content["names"]),
        lon=numbers["lon"],
        lat=numbers["lat"],
        columns={
            name.removeprefix("column "): v for name, v in numbers.items() if name.startswith("column ")
        },
        shapes=_shapes(content["shapes"]) if content["shapes"] else None,
        travel=travel,
        today=today,
        notes=tuple(Message.from_dict(note) for note in content["notes"]),
        start=Scenario.from_dict(content["start"]) if content["start"] else None,
        practices={ids[site]: gps for site, gps in practices},
        base_map=BaseMap(content["base_map"]) if content.get("base_map") else None,
        spread=numbers.get("spread"),
        list_sizes=content.get("list_sizes", {}),
        indicators={name: np.array(v, dtype=float) for name, v in content.get("indicators", {}).items()},
        period_names=tuple(content.get("period_names", ())),
        branches={ids[site]: ids[practice] for site, practice in branches},
        outside_patients={
            ids[k]: count for k, count in enumerate(listed.get("outside_patients", ())) if count
        },
        variants={name: np.array(v, dtype=float) for name, v in content.get("variants", {}).items()},
        need=numbers.get("need"),
    )


def _shapes(outlines: list[str | None]) -> tuple[Any, ...]:
    import shapely  # Regions of points never need it.

    return tuple(shapely.from_wkb(outlines))
