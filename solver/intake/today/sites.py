"""Practices, branches and plots all become units with nobody in them, at their own coordinates."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.intake.files.limits import check_units
from solver.intake.reading import Reading
from solver.messages import say
from solver.region.periods import Columns
from solver.region.region import Region


class Sites(NamedTuple):
    """`ids` are as in the user's file."""

    file: str
    ids: list[str]
    names: list[str]
    lon: Floats
    lat: Floats


def with_sites(
    reading: Reading, region: Region, sites: Sites, kind: str, capacity: Floats | None = None
) -> Region:
    """They come last. If one has a unit's id, all get their `kind` before theirs."""
    ids, count = sites.ids, len(sites.ids)
    while not region.index.keys().isdisjoint(ids):
        ids = [f"{kind}-{site}" for site in ids]
    if ids != sites.ids and kind == "practice":
        reading.note(
            say("Some practices share an id with a unit, so theirs now read like {example}.", example=ids[0])
        )
    elif ids != sites.ids:
        where = {"file": sites.file, "example": ids[0]}
        reading.note(say("{file} has ids that are in use, so its own now read like {example}.", **where))
    check_units(sites.file, len(region) + count)
    room = np.full(count, np.nan) if capacity is None else capacity

    def padded(values: Floats, value: float) -> Floats:
        return np.concatenate([values, np.full((*values.shape[:-1], count), value)], axis=-1)

    def extended(columns: Columns) -> Columns:
        return {
            name: np.append(values, room) if name == "max_gps" else padded(values, 0)
            for name, values in columns.items()
        }

    return replace(
        region,
        ids=(*region.ids, *ids),
        names=(*region.names, *sites.names),
        lon=np.append(region.lon, sites.lon.round(6)),
        lat=np.append(region.lat, sites.lat.round(6)),
        columns=extended(
            {**region.columns, "max_gps": region.columns.get("max_gps", np.full(len(region), np.nan))}
        ),
        later=tuple(map(extended, region.later)),
        shapes=(*region.shapes, *[None] * count) if region.shapes else None,
        spread=None if region.spread is None else padded(region.spread, 0),
        need=None if region.need is None else padded(region.need, 1),
        indicators={name: padded(values, np.nan) for name, values in region.indicators.items()},
        variants={name: padded(people, 0) for name, people in region.variants.items()},
    )
