"""Each edit in a few words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dashboard.language import number, render, tr
from dashboard.statistics.number_format import STAFF
from dashboard.statistics.settings import value_text
from dashboard.statistics.wording import site_name
from solver.diagnosis.names import shown_name
from solver.messages import listing
from solver.region.region import Region
from solver.scenario import SETTINGS
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.differences import OF_A_SITE
from solver.studies.whatif.edits import Edit, Settings, read_edits

_MOST_NAMED = 3


def title(region: Region, edits: Sequence[Mapping[str, Any]]) -> str:
    """Of the edits as a link keeps them. Empty where they change nothing."""
    return "; ".join(edit_title(region, edit) for edit in read_edits(edits, region).changes)


def edit_title(region: Region, edit: Edit) -> str:
    named: dict[str, Any] = {
        role: _name(region, site) for role in ("site", "practice") if (site := getattr(edit, role, None))
    }
    if isinstance(gps := getattr(edit, "gps", None), int | float):
        named["gps"] = STAFF.text(gps)
    match edit:
        case kinds.MoreGps():
            return tr("More GPs: {gps}", **named)
        case kinds.Close():
            return tr("{site} closes", **named)
        case kinds.Merge():
            return tr("{site} merges into {practice}", **named)
        case kinds.OpenBranch():
            return tr("{practice} opens a branch at {site}", **named)
        case kinds.OpenPractice():
            return tr("A new practice at {site}", **named)
        case kinds.Staff():
            return tr("{site}: GPs fixed at {gps}", **named)
        case kinds.Room():
            return tr("{site}: room for {gps}", **named)
        case kinds.Homes():
            place = named.get("site") or listing(map(shown_name, edit.places), _MOST_NAMED)
            return tr("New homes in {place}: {homes:,}", homes=sum(edit.homes), place=place)
        case kinds.AddPractices():
            more = f", {tr('More GPs: {gps}', **named)}" if edit.gps else ""
            return tr("New practices: {count:,}", count=edit.count) + more
        case kinds.Replace():
            return tr("{site} is replaced", **named)
        case kinds.Send():
            place = shown_name(region.names[region.index[edit.site]]) if edit.whole else named["site"]
            return f"{place} → {named['practice']}"
        case kinds.SiteRule():
            return f"{named['site']}: {_site_rules()[edit.rule]}"
        case kinds.Rule():
            return _setting(region, edit.name, edit.value)
        case kinds.Settings():
            return "; ".join(_settings(region, edit))
    return study_titles()[edit.name]


def study_titles() -> dict[str, str]:
    return {
        "provision": tr("Where is provision worst?"),
        "closures": tr("Which practice could close with least harm?"),
        "plots": tr("Where should a new practice go?"),
        "growth": tr("Does it hold if growth is lower or higher?"),
    }


def _name(region: Region, site: str) -> str:
    return site_name(region, region.index[site]) if site in region.index else shown_name(str(site))


def _site_rules() -> dict[str, str]:
    return {"keep_open": tr("keep open"), "never_open": tr("rule out"), "free": tr("may open or close")}


def _setting(region: Region, name: str, value: Any) -> str:
    setting = SETTINGS[name]
    label = render(setting.setting.label)
    if value is True or (value is not None and setting.shape not in ("number", "flag")):
        return label
    text = tr("no limit") if value is None else value_text(setting, value, region.distances.measure)
    return f"{label}: {text}"


def _settings(region: Region, edit: Settings) -> Iterator[str]:
    yield from (_setting(region, name, value) for name, value in edit.values.items())
    if edit.sites:
        yield _places(region, edit)
    elif any(edit.centres):
        yield _steps("districts", edit.centres)
    if edit.gps:
        yield _steps("gps", edit.gps)
    if edit.periods:
        yield tr("Other periods or people")


def _steps(name: str, steps: Sequence[float]) -> str:
    texts = [number(step, "+,.10g") for step in steps]
    return f"{render(SETTINGS[name].setting.label)}: {texts[0] if len(set(texts)) == 1 else ', '.join(texts)}"


def _places(region: Region, edit: Settings) -> str:
    first, added = edit.sites[0], edit.added
    if {"assign", "developments"} & {*added, *edit.removed}:
        place = (
            _name(region, first) if len(edit.sites) == 1 else shown_name(region.names[region.index[first]])
        )
        if isinstance(sent := added.get("assign"), dict):
            return f"{place} → {listing(dict.fromkeys(_name(region, site) for site in sent.values()), 2)}"
        if people := sum(
            homes["people"] for homes in added.get("developments", ()) if isinstance(homes, dict)
        ):
            return tr("{place}: +{people:,.0f} people", place=place, people=people)
    elif not {*added, *edit.removed} - set(OF_A_SITE):
        what = _site_settings(region, added, first)
        if len(edit.sites) == 1:
            return f"{_name(region, first)}: {what}"
        return tr("{count:,} sites: {what}", count=len(edit.sites), what=what)
    label = render(SETTINGS[next(iter(added or edit.removed))].setting.label)
    return f"{label}: {'+' if added else '−'}{number(len(edit.sites))}"


def _site_settings(region: Region, added: Mapping[str, Any], site: str) -> str:
    most, least, practice = (
        dict(added.get(name, {})).get(site) for name in ("capacities", "min_gps", "branch_of")
    )
    if least and least == most:
        return tr("GPs fixed at {gps}", gps=STAFF.text(least))
    parts = [tr("a branch of {practice}", practice=_name(region, practice))] if practice else []
    parts += [text for rule, text in _site_rules().items() if rule in added]
    parts += [] if least is None else [tr("{gps} or more GPs", gps=STAFF.text(least))]
    parts += [] if most is None else [tr("room for {gps}", gps=STAFF.text(most))]
    return ", ".join(parts) or _site_rules()["free"]
