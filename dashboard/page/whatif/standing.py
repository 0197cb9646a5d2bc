"""The wishes that stand: where a scenario's sites and further rules differ from the region's start."""

from collections import defaultdict
from typing import Any, NamedTuple

from dashboard.language import number, render, tr
from dashboard.statistics.settings import entries, value_text
from dashboard.statistics.wording import site_name
from solver.region.region import Region
from solver.scenario import OVERALL, SETTINGS, Scenario

WISHED = tuple(own.name for own in OVERALL if own.setting.place in ("sites", "beyond"))
_OF_A_SITE = ("keep_open", "never_open", "capacities", "min_gps")
_MOST_ALIKE = 3


class Wish(NamedTuple):
    """Withdrawing it puts the settings in `names` back as they started, for its `sites` or altogether."""

    text: str
    names: tuple[str, ...]
    sites: tuple[str, ...] = ()


def wishes(region: Region, scenario: Scenario, start: Scenario) -> list[Wish]:
    others = [
        _rule(name, region, scenario) for name in WISHED if getattr(scenario, name) != getattr(start, name)
    ]
    return [
        *_site_wishes(region, scenario, start),
        *_sent(region, scenario, start),
        *_housing(region, scenario, start),
        *(wish for wish in others if wish.names[0] not in (*_OF_A_SITE, "assign", "developments")),
    ]


def withdrawn(scenario: Scenario, start: Scenario, wish: Wish) -> Scenario:
    now, first = scenario.model_dump(mode="json"), start.model_dump(mode="json")
    restored = {name: _restored(now[name], first[name], set(wish.sites)) for name in wish.names}
    return scenario.changed(**restored)


def takes_back(before: Scenario, asked: Scenario, left: Scenario, wish: Wish) -> bool:
    """Whether withdrawing `wish` from `asked`, which leaves `left`, ends the question that followed `before`.

    A centre that need no longer close should not leave the plan one centre short. Letting go of
    "keep the rest" is another matter: it asks the same question more freely.
    """
    frees_the_rest = len(wish.sites) > 1 and set(wish.sites) <= set(asked.keep_open)
    bare = left.model_copy(update={"periods": before.periods, "keep_open": before.keep_open})
    return asked.periods != before.periods and not frees_the_rest and bare.canonical() == before.canonical()


def without_site_wishes(scenario: Scenario, start: Scenario) -> Scenario:
    return withdrawn(scenario, start, Wish("", (*_OF_A_SITE, "assign")))


def _restored(now: Any, first: Any, sites: set[str]) -> Any:
    if not sites:
        return first
    if isinstance(now, dict):
        return {site: now[site] for site in now if site not in sites} | {
            site: first[site] for site in first if site in sites
        }

    def named(entry: Any) -> bool:
        return (entry["unit"] if isinstance(entry, dict) else entry) in sites

    return [*(entry for entry in now if not named(entry)), *filter(named, first)]


def _rule(name: str, region: Region, scenario: Scenario) -> Wish:
    own, value = SETTINGS[name], getattr(scenario, name)
    label = render(own.setting.label)
    if value is True:
        return Wish(label, (name,))
    if own.shape not in ("number", "flag"):
        return Wish(f"{label}: {'; '.join(entries(own, value, region)[:_MOST_ALIKE])}", (name,))
    text = tr("no limit") if value is None else value_text(own, value, region.distances.measure)
    return Wish(f"{label}: {text}", (name,))


def _site_wishes(region: Region, scenario: Scenario, start: Scenario) -> list[Wish]:
    """Many sites with the same wish are one, as after "keep the rest"."""
    named = [site for own in (scenario, start) for name in _OF_A_SITE for site in getattr(own, name)]
    alike = defaultdict(list)
    for site in dict.fromkeys(named):
        if (text := _site_text(scenario, site)) != _site_text(start, site):
            alike[text].append(site)
    found = []
    for text, sites in alike.items():
        if len(sites) > _MOST_ALIKE:
            found.append(
                Wish(tr("{count:,} sites: {wish}", count=len(sites), wish=text), _OF_A_SITE, (*sites,))
            )
        else:
            found += [Wish(f"{_name(region, site)}: {text}", _OF_A_SITE, (site,)) for site in sites]
    return found


def _site_text(scenario: Scenario, site: str) -> str:
    if site in scenario.never_open:
        return tr("rule out")
    kept, most, least = site in scenario.keep_open, scenario.capacities.get(site), scenario.min_gps.get(site)
    if kept and least and least == most:
        return tr("GPs fixed at {gps}", gps=least)
    parts = [tr("keep open")] * kept
    parts += [] if least is None else [tr("{gps} or more GPs", gps=least)]
    parts += [] if most is None else [tr("room for {gps}", gps=most)]
    return ", ".join(parts) or tr("may close")


def _sent(region: Region, scenario: Scenario, start: Scenario) -> list[Wish]:
    groups = defaultdict(list)
    for unit in start.assign | scenario.assign:
        if scenario.assign.get(unit) != start.assign.get(unit):
            groups[_neighbourhood(region, unit), scenario.assign.get(unit)].append(unit)
    return [
        Wish(
            f"{_place(region, units)} → {_name(region, site) if site else tr('any centre')}",
            ("assign",),
            (*units,),
        )
        for (_, site), units in groups.items()
    ]


def _housing(region: Region, scenario: Scenario, start: Scenario) -> list[Wish]:
    groups = defaultdict(list)
    for homes in scenario.developments:
        if homes not in start.developments:
            groups[_neighbourhood(region, homes.unit)].append(homes)
    found = []
    for built in groups.values():
        units = list(dict.fromkeys(homes.unit for homes in built))
        by_period = [
            tr(
                "+{people} people from period {period}",
                people=number(sum(homes.people for homes in built if homes.period == period)),
                period=period,
            )
            for period in sorted({homes.period for homes in built})
        ]
        found.append(Wish(f"{_place(region, units)}: {', '.join(by_period)}", ("developments",), (*units,)))
    return found


def _name(region: Region, site: str) -> str:
    return site_name(region, region.index[site])


def _neighbourhood(region: Region, unit: str) -> str:
    return region.names[region.index[unit]] or unit


def _place(region: Region, units: list[str]) -> str:
    return _name(region, units[0]) if len(units) == 1 else _neighbourhood(region, units[0])
