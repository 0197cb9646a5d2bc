"""A starting scenario that today satisfies: every practice stays open and keeps its GPs."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.region.as_it_stands import takes_everyone
from solver.region.region import Region
from solver.region.starting import (
    RULES_FOR_PRACTICES,
    distance_limits,
    period_count,
    scenario_with,
    suggest_scenario,
)
from solver.scenario import Scenario

_TOLERANCE = 0.2
# Changing doctor weighs more than equal workloads, so that nobody is moved for those alone.
_WEIGHTS = {"compactness": 0.6, "income_equity": 0.1, "similarity": 0.3}
# Even the largest practice can grow by so much, as in a merger or when a neighbour closes.
_ROOM_TO_GROW = 1.25


def scenario_from_today(region: Region, income_factors: Mapping[str, float] | None = None) -> Scenario:
    """For a region with practices. Where no practice's GPs are known, the plan deals them out."""
    system = region.system
    if not system.gps.any():
        return suggest_scenario(region, income_factors).changed(from_today=True, weights=_WEIGHTS)
    total = round(float(system.gps.sum()), 6)
    periods = [{"districts": int(system.centres.sum()), "gps": total}] * period_count(region)
    capacity = math.ceil(max(_ROOM_TO_GROW * system.gps.max(), 2 * total / system.centres.sum()))
    settings = {
        **RULES_FOR_PRACTICES,
        "weights": _WEIGHTS,
        "periods": periods,
        "max_gps_per_centre": capacity,
        "capacities": _room_for_todays_gps(region),
        "list_tolerance": _TOLERANCE,
        "from_today": True,
        "max_gps_moved": 0,
        "part_time": bool((system.gps % 1).any()),
        **_distance_limit(region, total, capacity),
    }
    return scenario_with(region, settings, income_factors)


def _room_for_todays_gps(region: Region) -> dict[str, int]:
    """Where a file gives a practice less room than it uses."""
    gps = region.system.gps
    given = [region.columns_in(period).get("max_gps", gps) for period in range(period_count(region))]
    cramped = np.flatnonzero(np.any([room < gps for room in given], axis=0))
    return {region.ids[site]: math.ceil(gps[site]) for site in cramped}


def _distance_limit(region: Region, gps: float, capacity: int) -> dict[str, Any]:
    """A hard one, since today's longer journeys are allowed anyway. It must leave every period a plan."""
    sites, periods = np.flatnonzero(region.system.centres), range(period_count(region))
    in_doubt = [period for period in periods if not _is_as_today(region, period)]
    for limit in distance_limits(region, [(sites, gps) for _ in periods], capacity):
        if all(takes_everyone(region, t, sites, _lists(region, t), limit, hard=True) for t in in_doubt):
            return {"distance_limit": limit, "hard_distance_limit": True}
    return {}


def _is_as_today(region: Region, period: int) -> bool:
    people, shares = region.column("population", period), region.system.shares
    is_served = shares is not None and shares.assigned(len(region))[people > 0].all()
    return bool(is_served and np.array_equal(people, region.columns["population"]))


def _lists(region: Region, period: int) -> tuple[Floats, Floats]:
    """The fewest and the most of the region's people that each practice may have with today's GPs."""
    system = region.system
    everyone = region.column("population", period).sum() + system.outside.sum()
    even = everyone * system.gps / system.gps.sum()
    grown = system.patients * everyone / max(system.patients.sum(), 1)
    allowed = np.array([(1 - _TOLERANCE) * even, (1 + _TOLERANCE) * even, system.patients, grown])
    inside = np.maximum(allowed - system.outside, 0)[:, system.centres]
    return inside.min(axis=0), inside.max(axis=0)
