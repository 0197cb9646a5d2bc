"""A region as bytes, for stores and queues: NumPy arrays and JSON in a zip, never a pickle."""

import hashlib
import io
import json
import zipfile
import zlib
from itertools import pairwise
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.messages import Message, say
from solver.region.distances import TravelMatrix
from solver.region.prepared import PreparedRegion, own_start
from solver.region.region import Region
from solver.scenario import Scenario
from solver.shares import Shares

FORMAT = 1


def fingerprint(region: Region) -> str:
    """The same for the same units, people, distances and current assignment, on any machine.

    The region's own name, its notes and its starting scenario are left out: no plan depends on them.
    """
    measure = region.travel.measure if region.travel else None
    digest = hashlib.sha256(json.dumps([region.ids, region.names, measure, bool(region.shapes)]).encode())
    for name, values in sorted(_numbers(region).items()):
        # Adding 0 turns -0 into 0, and NaN has many bit patterns.
        plain = np.nan_to_num(values.astype("<f8") + 0.0, nan=-np.inf)
        digest.update(f"{name}:{len(plain)}:".encode() + plain.tobytes())
    return digest.hexdigest()[:32]


def region_to_bytes(region: Region) -> bytes:
    about = {
        "format": FORMAT,
        "name": region.name,
        "ids": region.ids,
        "names": region.names,
        "columns": list(region.columns),
        "measure": region.travel.measure if region.travel else None,
        "notes": [note.to_dict() for note in region.notes],
        "start": start.to_dict() if (start := own_start(region)) else None,
    }
    arrays: dict[str, Any] = {
        name: values for name, values in _numbers(region).items() if not name.startswith("column ")
    }
    arrays["columns"] = np.array(list(region.columns.values()), dtype=float)
    arrays["about"] = np.frombuffer(json.dumps(about).encode(), np.uint8)
    if region.shapes:
        outlines = [b"" if shape is None else shape.wkb for shape in region.shapes]
        arrays["shapes"] = np.frombuffer(b"".join(outlines), np.uint8)
        arrays["shape_ends"] = np.cumsum([0, *map(len, outlines)])
    buffer = io.BytesIO()
    np.savez_compressed(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def region_from_bytes(data: bytes) -> Region:
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
            return _region(dict(arrays))
    except (ValueError, KeyError, TypeError, OSError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(say("The stored region is damaged. Load it again from its files.")) from None


def _numbers(region: Region) -> dict[str, np.ndarray]:
    arrays: dict[str, np.ndarray] = {"lon": region.lon, "lat": region.lat}
    arrays |= {f"column {name}": values for name, values in region.columns.items()}
    if travel := region.travel:
        arrays |= {"travel_unit": travel.unit, "travel_site": travel.site, "travel_distance": travel.distance}
    if today := region.today:
        arrays |= {"today_unit": today.unit, "today_centre": today.centre, "today_share": today.share}
    return arrays


def _region(arrays: dict[str, Any]) -> Region:
    about = json.loads(arrays["about"].tobytes())
    if about["format"] > FORMAT:
        raise InputError(say("This region was stored by a newer gp-districts. Upgrade to open it."))
    travel = today = None
    if "travel_unit" in arrays:
        pairs = arrays["travel_unit"], arrays["travel_site"], arrays["travel_distance"]
        travel = TravelMatrix(len(about["ids"]), *pairs, about["measure"])
    if "today_unit" in arrays:
        today = Shares(arrays["today_unit"], arrays["today_centre"], arrays["today_share"])
    return PreparedRegion(
        name=about["name"],
        ids=tuple(about["ids"]),
        names=tuple(about["names"]),
        lon=arrays["lon"],
        lat=arrays["lat"],
        columns=dict(zip(about["columns"], arrays["columns"], strict=True)),
        shapes=_shapes(arrays["shapes"].tobytes(), arrays["shape_ends"]) if "shapes" in arrays else None,
        travel=travel,
        today=today,
        notes=tuple(Message.from_dict(note) for note in about["notes"]),
        start=Scenario.from_dict(about["start"]) if about["start"] else None,
    )


def _shapes(outlines: bytes, ends: np.ndarray) -> tuple[Any, ...]:
    import shapely  # Slow to import, and regions of points never need it.

    return tuple(shapely.from_wkb([outlines[start:end] or None for start, end in pairwise(ends)]))
