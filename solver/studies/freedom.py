"""What may change from today: one plain choice that sets several rules."""

from typing import Any

from solver.region.region import Region
from solver.region.starting import starting_scenario
from solver.scenario import BY_PERIOD, OVERALL, Scenario

_TODAYS_SITES = {"from_today": True, "max_relocations": 0}

FREEDOMS: dict[str, dict[str, Any]] = {
    "asked": _TODAYS_SITES | {"patients_stay": True, "max_gps_moved": 0},
    "patients": _TODAYS_SITES | {"patients_stay": False, "max_gps_moved": 0},
    "staff": _TODAYS_SITES | {"patients_stay": False, "max_gps_moved": None},
}


def with_freedom(region: Region, scenario: Scenario, name: str) -> Scenario:
    """Where today's GPs are fractions they may stay so, or today itself would not be allowed.

    A region that did not start from today opened on a rounded number of GPs. Where that is untouched, it
    becomes today's, so that nobody gains or loses staff unasked.
    """
    gps, periods = region.system.gps, scenario.to_dict()["periods"]
    if gps.any() and not scenario.from_today:
        opening, today = starting_scenario(region).periods[0].gps, round(float(gps.sum()), 6)
        periods = [period | {"gps": today} if period["gps"] == opening else period for period in periods]
    part_time = scenario.part_time or bool((gps % 1).any())
    return scenario.changed(**FREEDOMS[name], part_time=part_time, periods=periods)


def with_whole_gps(scenario: Scenario) -> Scenario:
    """Ends part-time work. Every number of GPs goes to the nearest whole one."""
    settings: dict[str, Any] = scenario.to_dict() | {"part_time": False}
    for declared in (each for each in BY_PERIOD if each.setting.fractional):
        for period in settings["periods"]:
            period[declared.name] = _whole(period[declared.name])
    for declared in (each for each in OVERALL if each.setting.fractional):
        by_site = settings.get(declared.name, {})
        settings[declared.name] = {site: _whole(gps) for site, gps in by_site.items()}
    return Scenario.from_dict(settings)


def _whole(gps: float) -> int:
    """Any GP at all stays at least one."""
    return max(round(gps), int(gps > 0))
