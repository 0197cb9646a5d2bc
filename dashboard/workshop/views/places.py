"""Finding a neighbourhood or a unit, and the centres that its people go to."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.figures.wording import site_name
from solver.analysis.snapshot import Snapshot
from solver.region.region import Region


class Place(NamedTuple):
    name: str
    units: tuple[int, ...]


class Service(NamedTuple):
    """How many of a place's people go to a centre, and how far on average."""

    centre: int
    people: float
    distance: float


def plain(text: str) -> str:
    """Without case and accents, so that "goztepe" finds Göztepe and "ISIK" finds Işık."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def find_places(region: Region, query: str) -> list[Place]:
    """Exact matches first, then names that begin so. A neighbourhood comes before its own units."""
    wanted = plain(query)
    words = wanted.split()
    found = [
        (wanted not in keys, not any(key.startswith(wanted) for key in keys), position, place)
        for position, (keys, place) in enumerate(_places(region))
        if words and all(any(word in key for key in keys) for word in words)
    ]
    return [place for *_, place in sorted(found)]


def services(state: Snapshot, place: Place) -> list[Service]:
    """Largest first."""
    own = np.isin(state.unit, place.units)
    centres, at = np.unique(state.centre[own], return_inverse=True)
    people = np.bincount(at, state.heads[own])
    distance = np.bincount(at, state.heads[own] * state.distance[own]) / people
    return [Service(int(centres[k]), float(people[k]), float(distance[k])) for k in np.argsort(-people)]


def middle_unit(region: Region, place: Place) -> int:
    lon, lat = region.lon[list(place.units)], region.lat[list(place.units)]
    return place.units[int(np.hypot(lon - lon.mean(), lat - lat.mean()).argmin())]


@lru_cache(maxsize=4)
def _places(region: Region) -> list[tuple[tuple[str, ...], Place]]:
    members: dict[str, list[int]] = {}
    for unit, name in enumerate(region.names):
        members.setdefault(name, []).append(unit)
    areas = [Place(name, tuple(units)) for name, units in members.items() if name and len(units) > 1]
    units = [Place(site_name(region, unit), (unit,)) for unit in range(len(region))]
    return [((plain(area.name),), area) for area in areas] + [
        ((plain(place.name), plain(unit)), place) for place, unit in zip(units, region.ids, strict=True)
    ]
