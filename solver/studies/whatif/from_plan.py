"""Edits as changes to a scenario, for the solver to answer."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.messages import say
from solver.plan import Plan
from solver.problem import build_problem
from solver.region.region import Region
from solver.scenario import Scenario
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.differences import scenario_from, with_settings
from solver.studies.whatif.edits import Edit, Homes, units_of


def edited_scenario(region: Region, baseline: Scenario, plan: Plan | None, edits: Sequence[Edit]) -> Scenario:
    """`plan` is the baseline's. Where an edit opens or closes a centre, the plan's other centres stay."""
    draft = _Draft(region, baseline, plan)
    for edit in edits:
        draft.apply(edit)
    return draft.scenario()


def unedited_scenario(region: Region, baseline: Scenario, plan: Plan, edits: Sequence[Edit]) -> Scenario:
    """What to hold the edits against at other weights than the plan's: its centres stay if they do there."""
    edited, unedited = _Draft(region, baseline, plan), _Draft(region, baseline, plan)
    for edit in edits:
        edited.apply(edit)
    unedited.keeps_the_rest = edited.keeps_the_rest
    return unedited.scenario()


def developments(region: Region, edit: Homes) -> list[dict[str, Any]]:
    """They spread as the units' people do."""
    units = units_of(region, edit)
    living = region.columns["population"][units]
    reached = (living if living.any() else np.ones(len(units))).cumsum()
    return [
        {"unit": region.ids[unit], "people": people, "period": period}
        for period, homes in enumerate(edit.homes, start=1)
        for unit, people in zip(
            units,
            np.diff(np.round(homes * edit.per_home * reached / reached[-1]), prepend=0).tolist(),
            strict=True,
        )
        if people
    ]


class _Draft:
    """A scenario while it is edited, with the centres of each period and their GPs."""

    def __init__(self, region: Region, baseline: Scenario, plan: Plan | None) -> None:
        self.region, self.baseline, self.plan = region, baseline, plan
        self.settings = baseline.model_dump(mode="json")
        self.keeps_the_rest = False
        self.freed: set[str] = set()
        self.staffing: list[dict[str, float]] = [
            {region.ids[site]: gps for site, gps in zip(period.centres, period.gps.tolist(), strict=True)}
            for period in (plan.periods if plan else ())
        ]

    def apply(self, edit: Edit) -> None:
        match edit:
            case kinds.MoreGps():
                self._grow(0, edit.gps)
            case kinds.AddPractices():
                self._grow(edit.count, edit.gps)
            case kinds.Close():
                self._close(edit.site, replaced=False, gps_leave=edit.gps == "leave")
            case kinds.Replace():
                self._close(edit.site, replaced=True, gps_leave=False)
            case kinds.Merge():
                self._merge(edit)
            case kinds.OpenBranch():
                self._branch(edit.site, edit.practice)
            case kinds.OpenPractice():
                self._open(edit.site, edit.gps)
            case kinds.Staff():
                self._fix(edit.site, edit.gps)
            case kinds.Room():
                self._room(edit.site, edit.gps)
            case kinds.SiteRule():
                self._site_rule(edit.site, edit.rule)
            case kinds.Send():
                lived_in = (u for u in units_of(self.region, edit) if self.region.columns["population"][u])
                self.settings["assign"] |= {self.region.ids[unit]: edit.practice for unit in lived_in}
            case kinds.Homes():
                self.settings["developments"] += developments(self.region, edit)
            case kinds.Rule():
                self.settings[edit.name] = edit.value
            case kinds.Settings():
                self.settings = with_settings(self.settings, edit)
                self.freed |= set(edit.removed.get("keep_open", ()))

    def scenario(self) -> Scenario:
        if any(period["districts"] < 1 for period in self.settings["periods"]):
            raise InputError(say("This is the only centre. Close it with a replacement."))
        kept = dict.fromkeys(
            [*self.settings["keep_open"], *(self._the_rest() if self.keeps_the_rest else ())]
        )
        # A site that is kept open beside the plan's centres takes the place of one, which the solver chooses.
        fits = all(len(kept) <= period["districts"] for period in self.settings["periods"])
        return scenario_from(self.settings | ({"keep_open": list(kept)} if fits else {}))

    def _the_rest(self) -> list[str]:
        """Today's centres need no keeping where none may move."""
        assert self.plan is not None
        always = reduce(np.intersect1d, (period.centres for period in self.plan.periods))
        today = np.flatnonzero(build_problem(self.region, self.baseline).open_today)
        if self.settings["max_relocations"] == 0 and np.isin(today, always).all():
            always = np.setdiff1d(always, today)
        gone = {*self.settings["never_open"], *self.settings["branch_of"], *self.freed}
        return [self.region.ids[site] for site in always if self.region.ids[site] not in gone]

    def _periods(self) -> list[tuple[dict[str, Any], dict[str, float]]]:
        """Each period's settings with its centres. A period that the plan lacks has those of its last."""
        if not self.staffing:
            raise InputError(say("This question starts from a plan. Ask again when these settings have one."))
        self.keeps_the_rest, periods = True, self.settings["periods"]
        self.staffing += [dict(self.staffing[-1]) for _ in periods[len(self.staffing) :]]
        return list(zip(periods, self.staffing, strict=False))

    def _grow(self, centres: int, gps: float) -> None:
        for period, _ in self._periods():
            period["districts"] += centres
            period["gps"] = round(period["gps"] + gps, 9)

    def _close(self, site: str, replaced: bool, gps_leave: bool) -> None:
        for period, centres in self._periods():
            if gps := centres.pop(site, None):
                period["districts"] -= not replaced
                period["gps"] = round(period["gps"] - gps * gps_leave, 9)
        self._site_rule(site, "never_open")

    def _merge(self, edit: kinds.Merge) -> None:
        if edit.site not in self.settings["never_open"] and self._branch(edit.site, edit.practice):
            self._site_rule(edit.site, "free" if edit.both_sites else "never_open")

    def _branch(self, site: str, practice: str) -> bool:
        """Nothing becomes a branch of a practice that has closed, or that is a branch itself."""
        if practice in (site, *self.settings["never_open"], *self.settings["branch_of"]):
            return False
        for period, centres in self._periods():
            if gps := centres.pop(site, None):
                period["districts"] -= practice in centres
                centres[practice] = centres.get(practice, 0) + gps
        self.settings["branch_of"] |= {site: practice}
        self._release(site)
        self._site_rule(site, "free")
        return True

    def _open(self, site: str, gps: float) -> None:
        for period, centres in self._periods():
            if site not in centres:
                period["districts"] += 1
                period["gps"] = round(period["gps"] + gps, 9)
                centres[site] = gps
        if self.settings["candidates"]:
            self.settings["candidates"].append(site)
        self._fix(site, gps)

    def _fix(self, site: str, gps: float) -> None:
        self._site_rule(site, "keep_open")
        self.settings["min_gps"][site] = self.settings["capacities"][site] = gps
        self._restaff(site, gps, gps)

    def _restaff(self, site: str, least: float, most: float) -> None:
        """Where GPs may not move freely, the total makes up the difference, and not the other centres."""
        if self.settings["max_gps_moved"] is None:
            return
        for period, centres in zip(self.settings["periods"], self.staffing, strict=False):
            if before := centres.get(site):
                centres[site] = min(max(before, least), most)
                period["gps"] = round(period["gps"] + centres[site] - before, 9)

    def _room(self, site: str, gps: float) -> None:
        """Less room lowers the GPs that were fixed there, and none lets the centre close."""
        self.settings["capacities"][site] = gps
        if not gps:
            self._site_rule(site, "free")
            self._release(site)
            return
        self._restaff(site, 0, gps)
        if site in self.settings["min_gps"]:
            self.settings["min_gps"][site] = min(self.settings["min_gps"][site], gps)

    def _site_rule(self, site: str, rule: str) -> None:
        for name in ("keep_open", "never_open"):
            others = [other for other in self.settings[name] if other != site]
            self.settings[name] = [*others, site] if name == rule else others
        self.freed.add(site)
        if rule == "never_open":
            self._release(site)

    def _release(self, site: str) -> None:
        """Drop the settings that need a centre there."""
        self.settings["min_gps"].pop(site, None)
        self.settings["assign"] = {unit: to for unit, to in self.settings["assign"].items() if to != site}
