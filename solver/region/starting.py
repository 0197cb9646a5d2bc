"""The scenario that a region opens with: ordinary values, chosen so that a plan should exist."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.region.distances import in_blocks
from solver.region.fitting import fits
from solver.region.region import Region
from solver.scenario import MAX_PERIODS, Scenario

_PEOPLE_PER_GP = 2_000
_GPS_PER_CENTRE = 3
_UNITS_PER_CENTRE = 5
_FEWEST_CENTRES = 2
# Sites fill up, so a unit may have to go this much further than to the nearest with room.
_DETOUR = 1.5
_SAMPLED_PAIRS = 4_000_000


def starting_scenario(region: Region) -> Scenario:
    """The region's own, where it has one."""
    return region.start or suggest_scenario(region)


def suggest_scenario(
    region: Region,
    income_factors: Mapping[str, float] | None = None,
    keep_open: Sequence[str] = (),
    centres_today: int = 0,
) -> Scenario:
    """Values for p, N, U and capacity from the region's people and sites, for each projected period.

    Without `income_factors`, groups that add up to the population all get a factor of 1.
    """
    periods = range(_period_count(region))
    sizes = [_centres_and_gps(region, period, keep_open, centres_today) for period in periods]
    capacity = max(2 * math.ceil(gps / centres) for centres, gps in sizes)
    capacity = max(capacity, _busiest_today(region, sizes[0][1]))
    changes = len(periods) > 1 or region.today is not None
    weights = (0.4, 0.4, 0.2) if changes else (0.5, 0.5, 0.0)
    limits = [_distance_limit(region, period, *sizes[period], capacity, keep_open) for period in periods]
    scenario = Scenario.from_dict(
        {
            "weights": dict(zip(("compactness", "income_equity", "similarity"), weights, strict=True)),
            "max_gps_per_centre": capacity,
            "distance_limit": max(limits) if 0 < max(limits) < math.inf else None,
            "keep_open": keep_open,
            "periods": [{"districts": centres, "gps": gps} for centres, gps in sizes],
        }
    )

    paid = scenario.changed(income_factors=income_factors or dict.fromkeys(region.groups, 1.0) or None)
    return paid if fits(region, paid) else scenario


def _period_count(region: Region) -> int:
    named = (re.search(r"_p(\d+)$", name) for name in region.columns)
    return min(max([1, *(int(found[1]) for found in named if found)]), MAX_PERIODS)


def _own_capacity(region: Region, period: int) -> Floats:
    """NaN where the scenario decides."""
    if "max_gps" in region.columns or f"max_gps_p{period + 1}" in region.columns:
        return region.column("max_gps", period)
    return np.full(len(region), np.nan)


def _centres_and_gps(region: Region, period: int, keep_open: Sequence[str], today: int) -> tuple[int, int]:
    room = np.nan_to_num(_own_capacity(region, period), nan=np.inf)
    sites = int((room > 0).sum())
    gps = round(region.column("population", period).sum() / _PEOPLE_PER_GP)
    centres = max(min(round(gps / _GPS_PER_CENTRE), len(region) // _UNITS_PER_CENTRE), _FEWEST_CENTRES)
    if region.today:
        centres = today or len(np.unique(region.today.centre))
    centres = max(min(centres, sites), len(keep_open), 1)
    is_kept = np.isin(region.ids, keep_open)
    largest = np.concatenate([room[is_kept], np.sort(room[~is_kept])[::-1]])[:centres]
    # Centres that are all full would leave the search no choice of where GPs work.
    return centres, max(int(min(gps, 0.8 * largest.sum())), centres)


def _busiest_today(region: Region, gps: int) -> int:
    """The GPs that today's largest list needs. With less room, patients would move for that alone."""
    if region.today is None:
        return 0
    people = region.column("population", 0)
    lists = np.bincount(region.today.centre, region.today.share * people[region.today.unit])
    return math.ceil(lists.max() / people.sum() * gps)


def _distance_limit(
    region: Region, period: int, centres: int, gps: int, capacity: int, keep_open: Sequence[str]
) -> float:
    """Far enough for every unit to find room at a centre, and for every centre to find its people."""
    people = region.column("population", period)
    room = np.nan_to_num(_own_capacity(region, period), nan=capacity) * people.sum() / gps
    is_kept = np.isin(region.ids, keep_open)
    lived_in, sites = np.flatnonzero(people), np.flatnonzero(is_kept if is_kept.sum() == centres else room)
    if not len(sites):
        return math.inf
    district, outward = people.sum() / centres, region.distances.block
    certain = sites if len(sites) == centres else np.flatnonzero(is_kept)
    reaches = [
        _DETOUR * _reach(outward, lived_in, sites, room, 2 * district),
        _reach(outward, lived_in, sites, np.ones(len(region)), len(sites) / centres),
        _reach(lambda own, units: outward(units, own).T, certain, lived_in, people, district),
    ]
    if region.travel is None:
        reaches.append(_reach(outward, lived_in, lived_in, people, district))
    return _rounded_up(max(reaches)) if 0 < max(reaches) < math.inf else max(reaches)


def _reach(
    distances: Callable[[Ints, Ints], Floats], origins: Ints, targets: Ints, amounts: Floats, wanted: float
) -> float:
    """The distance within which each origin finds `wanted` among the targets' amounts."""
    # The worst-placed units of a large region lie on its thin edges, which a sample also reaches.
    origins = origins[:: max(len(origins) * len(targets) // _SAMPLED_PAIRS, 1)]
    wanted = min(wanted, 0.999 * amounts[targets].sum())
    reach = 0.0
    for block in in_blocks(origins, len(targets)):
        distance = distances(block, targets)
        order = np.argsort(distance, axis=1)
        enough = (np.cumsum(amounts[targets][order], axis=1) >= wanted).argmax(axis=1)
        rows = np.arange(len(block))
        reach = max(reach, float(distance[rows, order[rows, enough]].max()))
    return reach


def _rounded_up(value: float) -> float:
    """To two figures."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{math.ceil(value / step) * step:.2g}")
