"""From what a row's boxes and its button hold to the edits that they ask for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dashboard.language import render, tr
from dashboard.page.whatif.forms import building_periods
from solver.analysis.costs import LARGEST_RATE, Rates
from solver.errors import InputError
from solver.messages import say
from solver.problem import Problem
from solver.scenario import MAX_PERIODS, SETTINGS
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.edits import (
    MOST_GPS,
    MOST_HOMES,
    MOST_PER_HOME,
    Edit,
    Study,
    WhatIf,
    neighbourhood,
)

_LONGEST_LIST = 10**6


@dataclass(frozen=True)
class Boxes:
    """`fractions` says whether GPs may work part-time. `whatif` is the one so far."""

    problem: Problem
    whatif: WhatIf
    fractions: bool
    given: dict[str, Any]

    def site(self, name: str = "site") -> str:
        if self.given.get(name) not in self.problem.region.index:
            raise InputError(say("Choose a place on the map first."))
        return self.given[name]

    def number(self, name: str, label: str, least: float, most: float, whole: bool = True) -> Any:
        value = self.given.get(name)
        if isinstance(value, int | float) and least <= value <= most and not (whole and value % 1):
            return int(value) if whole else value
        limits = {"label": label, "least": least, "most": most}
        if whole:
            raise InputError(say("{label}: use a whole number from {least:,.0f} to {most:,.0f}.", **limits))
        raise InputError(say("{label}: use a number from {least:,.10g} to {most:,.15g}.", **limits))

    def optional(self, name: str, label: str, least: float, most: float, whole: bool = False) -> Any:
        return None if self.given.get(name, "") == "" else self.number(name, label, least, most, whole)

    def gps(self, label: str, may_be_none: bool = False) -> float:
        least = 0 if may_be_none else 0.1 if self.fractions else 1
        return self.number("gps", label, least, MOST_GPS, not self.fractions)

    def longest_list(self) -> float | None:
        return self.optional("longest_list", tr("Longest list"), 1, _LONGEST_LIST)

    def rates(self) -> Rates:
        amounts = {
            name: self.optional(name, label, 0.001, LARGEST_RATE) for name, label in rate_names().items()
        }
        return Rates(**amounts, currency=str(self.given.get("currency", "")).strip())


def rate_names() -> dict[str, str]:
    return {
        "space_per_patient": tr("Floor space per patient"),
        "cost_per_m2": tr("Cost of building one m²"),
        "gp_cost": tr("A full-time GP's yearly cost"),
    }


def _homes(boxes: Boxes) -> list[Edit]:
    labels = (f"{tr('Homes')}, {name}" for name in building_periods(boxes.problem, MAX_PERIODS))
    homes = [
        boxes.optional(f"homes{k}", label, 0, MOST_HOMES, whole=True) or 0 for k, label in enumerate(labels)
    ]
    while homes and not homes[-1]:
        homes.pop()
    if not homes:
        raise InputError(say("Give the homes that are finished in at least one period."))
    built = {
        "homes": homes,
        "per_home": boxes.number("per_home", tr("People per home"), 1, MOST_PER_HOME, False),
    }
    if "site" in boxes.given:
        return [kinds.Homes(site=boxes.site(), **built)]
    if not neighbourhood(boxes.problem.region, places := boxes.given.get("places") or ()):
        raise InputError(say("Choose at least one neighbourhood."))
    return [kinds.Homes(places=tuple(places), **built)]


def _merge(boxes: Boxes) -> list[Edit]:
    if boxes.site() == boxes.site("practice"):
        raise InputError(say("Choose two different practices."))
    return [
        kinds.Merge(site=boxes.site(), practice=boxes.site("practice"), both_sites=boxes.given["both_sites"])
    ]


def _rule(boxes: Boxes) -> list[Edit]:
    declared = SETTINGS[boxes.given["rule"]]
    if declared.shape == "flag":
        return [kinds.Rule(name=declared.name, value=boxes.given["value"])]
    declared = declared.under(boxes.problem.scenario.part_time)
    least, most = (end * declared.scale for end in declared.allowed)
    value = boxes.number("value", render(declared.setting.label), least, most, declared.whole)
    return [kinds.Rule(name=declared.name, value=round(value / declared.scale, 12))]


def _study(boxes: Boxes) -> list[Edit]:
    """The plots that were clicked are kept from one study to the next."""
    earlier = next((edit for edit in boxes.whatif.edits if isinstance(edit, Study)), Study(name="plots"))
    study = earlier.model_dump() | {"name": boxes.given["study"]}
    if "plot" in boxes.given:
        others = [plot for plot in earlier.plots if plot != boxes.site("plot")]
        study["plots"] = others if boxes.site("plot") in earlier.plots else [*others, boxes.site("plot")]
    if "gps" in boxes.given:
        study["gps"] = boxes.gps(tr("Its GPs"))
    if "growth" in boxes.given:
        study["growth"] = boxes.number("growth", tr("Growth a year"), 0.01, 100, whole=False) / 100
    return [Study(**study)]


def _open(boxes: Boxes) -> list[Edit]:
    sites = [boxes.site(name) for name in ("site", "second") if name in boxes.given]
    return [kinds.OpenPractice(site=site, gps=boxes.gps(tr("Its GPs"))) for site in sites]


def _add(boxes: Boxes) -> list[Edit]:
    count = boxes.number("count", tr("New practices"), 1, boxes.problem.size)
    return [kinds.AddPractices(count=count, gps=boxes.gps(tr("More GPs"), may_be_none=True))]


EDITS: dict[str, Callable[[Boxes], list[Edit]]] = {
    "gps": lambda boxes: [kinds.MoreGps(gps=boxes.gps(tr("More GPs")))],
    "close": lambda boxes: [kinds.Close(site=boxes.site())],
    "merge": _merge,
    "branch": lambda boxes: [kinds.OpenBranch(site=boxes.site(), practice=boxes.site("practice"))],
    "open": _open,
    "staff": lambda boxes: [kinds.Staff(site=boxes.site(), gps=boxes.gps(tr("Its GPs")))],
    "room": lambda boxes: [
        kinds.Room(site=boxes.site(), gps=boxes.gps(tr("Room for GPs"), may_be_none=True))
    ],
    "homes": _homes,
    "add": _add,
    "replace": lambda boxes: [kinds.Replace(site=boxes.site())],
    "send": lambda boxes: [
        kinds.Send(site=boxes.site(), practice=boxes.site("practice"), whole=boxes.given.get("whole", False))
    ],
    "site": lambda boxes: [kinds.SiteRule(site=boxes.site(), rule=boxes.given["rule"])],
    "rule": _rule,
    "study": _study,
}
