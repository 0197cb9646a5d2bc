"""The scenario that a region opens with: ordinary values, chosen so that a plan should exist."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.region.as_it_stands import staffed_by_list, takes_everyone, todays_gps, todays_lists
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
# A region with practices starts from the first band at which they can take everyone, and likewise from
# the first of these multiples of the usual distance limit.
_TOLERANCES = (0.2, 0.3, 0.5, 0.9)
_LONGER = (1, 1.5, 2.5, 4)
RULES_FOR_PRACTICES = {"max_relocations": 0, "min_gps_per_centre": 2}


def starting_scenario(region: Region) -> Scenario:
    """The region's stored one, where it has one."""
    return region.start or suggest_scenario(region)


def suggest_scenario(
    region: Region,
    income_factors: Mapping[str, float] | None = None,
    keep_open: Sequence[str] = (),
    centres_today: int = 0,
) -> Scenario:
    """Values for p, N, U and capacity from the region's people and sites, for each projected period.

    Without `income_factors`, groups that add up to the population all get a factor of 1. A region
    with practices starts from them.
    """
    periods = range(period_count(region))
    settings = _from_practices(region, periods) or _from_people(region, periods, keep_open, centres_today)
    changes = len(periods) > 1 or region.today is not None
    shares = (0.4, 0.4, 0.2) if changes else (0.5, 0.5, 0.0)
    weights = dict(zip(("compactness", "income_equity", "similarity"), shares, strict=True))
    return scenario_with(region, {"weights": weights, "keep_open": keep_open, **settings}, income_factors)


def scenario_with(
    region: Region, settings: Mapping[str, Any], income_factors: Mapping[str, float] | None
) -> Scenario:
    """These settings, and income factors if the region's groups add up to its people."""
    scenario = Scenario.from_dict(settings)
    paid = scenario.changed(income_factors=income_factors or dict.fromkeys(region.groups, 1.0) or None)
    return paid if fits(region, paid) else scenario


def period_count(region: Region) -> int:
    return min(region.data_periods, MAX_PERIODS)


def distance_limits(region: Region, staffed: Sequence[tuple[Ints, float]], capacity: int) -> list[float]:
    """The usual limit for each period's centres and GPs, and then ever longer ones."""
    usual = max(
        _distance_limit(region, period, len(sites), gps, capacity, [region.ids[site] for site in sites])
        for period, (sites, gps) in enumerate(staffed)
    )
    return [_rounded_up(usual * times) for times in _LONGER] if 0 < usual < math.inf else []


def _from_people(
    region: Region, periods: range, keep_open: Sequence[str], centres_today: int
) -> dict[str, Any]:
    """Any site may open. Practices come here only if they cannot take everyone, and keep their band."""
    sizes = [_centres_and_gps(region, period, keep_open, centres_today) for period in periods]
    capacity = _capacity(region, sizes)
    limit = max(_distance_limit(region, period, *sizes[period], capacity, keep_open) for period in periods)
    band = {"list_tolerance": _TOLERANCES[0]} if region.practices else {}
    return _settings(sizes, capacity, limit if 0 < limit < math.inf else None) | band


def _from_practices(region: Region, periods: range) -> dict[str, Any] | None:
    """Today's centres stay where they are, with today's GPs. None if no plan is in sight for that."""
    room = np.floor([np.nan_to_num(_given_capacity(region, period), nan=np.inf) for period in periods])
    may_stay = np.logical_and.accumulate(region.todays_centres & (room > 0))
    if not region.practices or not may_stay[-1].any():
        return None
    sites = [np.flatnonzero(staying) for staying in may_stay]
    gps = round(todays_gps(region) or region.column("population", 0).sum() / _PEOPLE_PER_GP)
    sizes = [(len(kept), int(np.clip(gps, len(kept), room[t, kept].sum()))) for t, kept in enumerate(sites)]
    capacity = max(_capacity(region, sizes), *(math.ceil(count or 0) for count in region.practices.values()))
    room, lists = np.where(np.isinf(room), capacity, room), todays_lists(region)
    sizes = [(len(kept), int(min(sizes[t][1], room[t, kept].sum()))) for t, kept in enumerate(sites)]
    staff = [staffed_by_list(lists[kept] + 1, room[t, kept], sizes[t][1]) for t, kept in enumerate(sites)]
    even = [region.column("population", t).sum() * staff[t] / staff[t].sum() for t in periods]
    limits = distance_limits(region, [(sites[t], sizes[t][1]) for t in periods], capacity)
    for tolerance, limit in product(_TOLERANCES, [*limits, None]):
        bands = [((1 - tolerance) * due, (1 + tolerance) * due) for due in even]
        if all(takes_everyone(region, t, sites[t], bands[t], limit) for t in periods):
            return _settings(sizes, capacity, limit) | RULES_FOR_PRACTICES | {"list_tolerance": tolerance}
    return None


def _settings(sizes: Sequence[tuple[int, int]], capacity: int, limit: float | None) -> dict[str, Any]:
    periods = [{"districts": centres, "gps": gps} for centres, gps in sizes]
    return {"periods": periods, "max_gps_per_centre": capacity, "distance_limit": limit}


def _capacity(region: Region, sizes: Sequence[tuple[int, int]]) -> int:
    """Twice the mean, and what today's largest list needs. With less, patients would move for that alone."""
    busiest = (
        todays_lists(region).max() / region.column("population", 0).sum() * sizes[0][1] if region.today else 0
    )
    return max(math.ceil(busiest), *(2 * math.ceil(gps / centres) for centres, gps in sizes))


def _given_capacity(region: Region, period: int) -> Floats:
    """NaN where the scenario decides."""
    return region.columns_in(period).get("max_gps", np.full(len(region), np.nan))


def _centres_and_gps(region: Region, period: int, keep_open: Sequence[str], today: int) -> tuple[int, int]:
    room = np.nan_to_num(_given_capacity(region, period), nan=np.inf)
    sites = int((room > 0).sum())
    gps = round(todays_gps(region) or region.column("population", period).sum() / _PEOPLE_PER_GP)
    centres = max(min(round(gps / _GPS_PER_CENTRE), len(region) // _UNITS_PER_CENTRE), _FEWEST_CENTRES)
    if region.today:
        centres = today or len(np.unique(region.today.centre))
    centres = max(min(centres, sites), len(keep_open), 1)
    is_kept = np.isin(region.ids, keep_open)
    largest = np.concatenate([room[is_kept], np.sort(room[~is_kept])[::-1]])[:centres]
    # Centres that are all full would leave the search no choice of where GPs work.
    return centres, max(int(min(gps, 0.8 * largest.sum())), centres)


def _distance_limit(
    region: Region, period: int, centres: int, gps: float, capacity: int, keep_open: Sequence[str]
) -> float:
    """Far enough for every unit to find room at a centre, and for every centre to find its people."""
    people = region.column("population", period)
    room = np.nan_to_num(_given_capacity(region, period), nan=capacity) * people.sum() / gps
    is_kept = np.isin(region.ids, keep_open)
    lived_in, sites = np.flatnonzero(people), np.flatnonzero(is_kept if is_kept.sum() == centres else room)
    if not len(sites):
        return math.inf
    district, outward = people.sum() / centres, region.distances.block
    certain = sites if len(sites) == centres else np.flatnonzero(is_kept)
    reaches = [
        _DETOUR * _reach(outward, lived_in, sites, room, 2 * district),
        _reach(outward, lived_in, sites, np.ones(len(region)), len(sites) / centres),
        _reach(lambda hosts, units: outward(units, hosts).T, certain, lived_in, people, district),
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
