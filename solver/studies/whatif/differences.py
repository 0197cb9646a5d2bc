"""Any difference between two scenarios, as edits that can be withdrawn one by one.

This is how a what-if takes in a control that is moved meanwhile, and a link that holds only a scenario.
"""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from solver.region.region import Region
from solver.scenario import OVERALL, Scenario
from solver.studies.whatif.edits import Settings

OF_A_SITE = ("keep_open", "never_open", "capacities", "min_gps", "branch_of")
ABOUT_PLACES = (*OF_A_SITE, "assign", "developments")
_LISTED = tuple(setting.name for setting in OVERALL if setting.setting.place == "sites")
_MOST_ALIKE = 3
_COUNTS = ("districts", "gps")

Plain = dict[str, Any]


def with_settings(settings: Plain, edit: Settings) -> Plain:
    """`settings` are a whole scenario's, as `model_dump` gives them."""
    settings = deepcopy(settings | edit.values)
    for name, entries in edit.removed.items():
        kept = [entry for entry in settings[name] if entry not in entries]
        settings[name] = {key: settings[name][key] for key in kept} if _is_table(settings, name) else kept
    for name, more in edit.added.items():
        settings[name] = settings[name] | more if _is_table(settings, name) else [*settings[name], *more]
    periods = settings["periods"]
    if edit.periods:
        periods = [_counts(periods, t) | people for t, people in enumerate(edit.periods)]
    for name, steps in zip(_COUNTS, (edit.centres, edit.gps), strict=True):
        for period, step in zip(periods, steps, strict=False):
            period[name] = round(period[name] + step, 9)
    return settings | {"periods": periods}


def scenario_from(settings: Plain) -> Scenario:
    """Homes of a period that is not planned come in the last."""
    last = len(settings["periods"])
    built = [homes | {"period": min(homes["period"], last)} for homes in settings["developments"]]
    return Scenario.from_dict(settings | {"developments": built})


def differences(region: Region, before: Scenario, after: Scenario) -> list[Settings]:
    """The edits that make `after` of `before`, but for the weights."""
    old, new = (_plain(scenario) for scenario in (before, after))
    edits = [*_by_site(old, new), *_by_place(region, old, new)]
    edits += [_patch(old, new, [name], None) for name in _LISTED if name not in ABOUT_PLACES]
    others = (setting.name for setting in OVERALL if setting.name not in _LISTED)
    edits += [Settings(values={name: new[name]}) for name in others if old[name] != new[name]]
    edits = [edit for edit in edits if edit != Settings()]
    people = [[_people(period) for period in settings["periods"]] for settings in (old, new)]
    if people[0] != people[1]:
        edits.insert(0, Settings(periods=tuple(people[1])))
    centres, gps = (
        tuple(round(now[name] - _counts(old["periods"], t)[name], 9) for t, now in enumerate(new["periods"]))
        for name in _COUNTS
    )
    # Centres that went with a closure come back with it.
    closures = [k for k, edit in enumerate(edits) if {"never_open", "branch_of"} & set(edit.added)]
    for k in closures:
        if any(theirs := tuple(max(min(step, 0), -len(edits[k].sites)) for step in centres)):
            edits[k] = edits[k].model_copy(update={"centres": theirs})
            centres = tuple(step - taken for step, taken in zip(centres, theirs, strict=True))
    if any(centres):
        edits.append(Settings(centres=centres))
    return [*edits, Settings(gps=gps)] if any(gps) else edits


def without_places(region: Region, scenario: Scenario, start: Scenario) -> Scenario:
    """The scenario with what it says about places as in `start`, and with today's centres that it closed."""
    first = _plain(start)
    gone = {*scenario.never_open, *scenario.branch_of} - {*start.never_open, *start.branch_of}
    closed = sum(region.todays_centres[region.index[site]] for site in gone if site in region.index)
    periods = _plain(scenario)["periods"]
    for t, period in enumerate(periods):
        lacking = _counts(first["periods"], t)["districts"] - period["districts"]
        period["districts"] += int(min(max(lacking, 0), closed))
    first["developments"] = [homes for homes in first["developments"] if homes["period"] <= len(periods)]
    return scenario.changed(periods=periods, **{name: first[name] for name in ABOUT_PLACES})


def _plain(scenario: Scenario) -> Plain:
    return scenario.model_dump(mode="json")


def _is_table(settings: Plain, name: str) -> bool:
    return isinstance(settings[name], dict)


def _counts(periods: list[Plain], period: int) -> Plain:
    return {name: periods[min(period, len(periods) - 1)][name] for name in _COUNTS}


def _people(period: Plain) -> Plain:
    people = {name: value for name, value in period.items() if name not in _COUNTS}
    return people | {"growth": {group: by for group, by in period["growth"].items() if by != 1}}


def _site_of(entry: Any) -> str:
    return entry["unit"] if isinstance(entry, dict) else entry


def _patch(old: Plain, new: Plain, names: list[str], sites: set[str] | None) -> Settings:
    """How these settings differ, for some sites or for all."""
    added: Plain = {}
    removed: Plain = {}
    for name in names:
        before, after = (
            [e for e in side[name] if sites is None or _site_of(e) in sites] for side in (old, new)
        )
        removed[name] = [entry for entry in before if entry not in after]
        if _is_table(new, name):
            added[name] = {key: new[name][key] for key in after if old[name].get(key) != new[name][key]}
        else:
            added[name] = [entry for entry in after if entry not in before]
    return Settings(
        added={name: entries for name, entries in added.items() if entries},
        removed={name: entries for name, entries in removed.items() if entries},
    )


def _by_site(old: Plain, new: Plain) -> Iterator[Settings]:
    """Many sites with the same change are one edit."""

    def of(settings: Plain, site: str) -> tuple[Any, ...]:
        return tuple(
            settings[n].get(site) if _is_table(settings, n) else site in settings[n] for n in OF_A_SITE
        )

    alike = defaultdict(list)
    for site in dict.fromkeys(site for side in (new, old) for name in OF_A_SITE for site in side[name]):
        if of(old, site) != of(new, site):
            alike[of(new, site)].append(site)
    for sites in alike.values():
        for group in [sites] if len(sites) > _MOST_ALIKE else ([site] for site in sites):
            yield _patch(old, new, list(OF_A_SITE), set(group))


def _by_place(region: Region, old: Plain, new: Plain) -> Iterator[Settings]:
    """One edit for each neighbourhood's areas that are sent somewhere, and one for its housing."""
    for name in ("assign", "developments"):
        places = defaultdict(set)
        for site in _patch(old, new, [name], None).sites:
            places[region.names[region.index[site]] or site].add(site)
        yield from (_patch(old, new, [name], sites) for sites in places.values())
