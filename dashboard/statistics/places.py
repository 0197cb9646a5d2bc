"""Finding a neighbourhood or a unit, the centres that its people go to, and a centre's catchment."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.wording import site_name
from solver.arrays import Flags, Ints
from solver.region.region import Region


class Place(NamedTuple):
    name: str
    units: tuple[int, ...]


class Service(NamedTuple):
    """How many people travel between a place and `unit`, to their centre, and how far on average."""

    unit: int
    people: int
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


def services(view: PeriodView, place: Place) -> list[Service]:
    """The centres that somebody of a place goes to, largest first."""
    return _grouped(view, np.isin(view.state.unit, place.units), view.state.centre)


def catchment(view: PeriodView, centre: int) -> list[Service]:
    """The neighbourhoods that a centre's patients live in, largest first, each known by its first unit."""
    return _grouped(view, view.state.centre == centre, _first_of_name(view.problem.region)[view.state.unit])


def _grouped(view: PeriodView, chosen: Flags, by: Ints) -> list[Service]:
    used = chosen & (view.heads > 0)
    units, at = np.unique(by[used], return_inverse=True)
    people, weights = np.bincount(at, view.heads[used]), view.state.heads[used]
    distance = np.bincount(at, weights * view.state.distance[used]) / np.bincount(at, weights)
    order = np.argsort(-people, kind="stable")
    return [Service(int(units[k]), int(people[k]), float(distance[k])) for k in order]


@lru_cache(maxsize=4)
def _first_of_name(region: Region) -> Ints:
    first: dict[str | int, int] = {}
    return np.array([first.setdefault(name or unit, unit) for unit, name in enumerate(region.names)])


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
