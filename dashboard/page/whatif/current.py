"""The what-if that a page has, and the view that shows another."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from dashboard.link import View
from dashboard.service.planner import KeptPlan, Planner
from solver.errors import InputError
from solver.plan import Plan
from solver.problem import Problem
from solver.region.region import Region
from solver.scenario import Scenario
from solver.studies.whatif.differences import differences, without_places
from solver.studies.whatif.edits import Source, WhatIf, read_edits
from solver.studies.whatif.from_plan import unedited_scenario
from solver.studies.whatif.from_today import Worked, doing_nothing
from solver.studies.whatif.outcome import with_changes_by_hand, work_out

_SLOT = "whatif"


@dataclass(eq=False)
class Current:
    """`shown` is the id of the plan on the map, unless that is left over from other settings.

    A view without edits may still differ from a plan before it, or from the region's start in what it says
    about places. Those differences are listed as edits too, so that each can be withdrawn.
    """

    planner: Planner
    visitor: str
    region_key: str
    view: View
    scenario: Scenario
    shown: str | None
    is_waiting: bool = False

    @classmethod
    def of(cls, planner: Planner, visitor: str, sent: dict[str, Any]) -> "Current":
        """From what assets/wishes.js sends."""
        view = View.from_dict(sent["view"])
        return cls(
            planner,
            visitor,
            sent["view"]["region"],
            view,
            Scenario.from_dict(sent["view"]["scenario"]),
            sent["plan"],
        )

    @cached_property
    def region(self) -> Region:
        return self.planner.region(self.region_key)

    @cached_property
    def problem(self) -> Problem:
        return self.planner.problem(self.region_key, self.scenario)

    @property
    def has_edits(self) -> bool:
        return bool(self.view.edits and self.view.baseline)

    @cached_property
    def baseline(self) -> Scenario:
        """With the weights that are on screen: no edit changes a weight."""
        if self.view.edits and self.view.baseline:
            baseline = self.view.baseline
        elif earlier := self.kept(self.view.against):
            baseline = earlier.scenario
        else:
            baseline = without_places(
                self.region, self.scenario, self.planner.starting_scenario(self.region_key)
            )
        return baseline.model_copy(update={"weights": self.scenario.weights})

    @cached_property
    def stored(self) -> WhatIf:
        return (
            read_edits(self.view.edits, self.region) if self.has_edits else WhatIf("plan", self.view.against)
        )

    @cached_property
    def worked(self) -> Worked | None:
        """None while the plan that it starts from is being solved again."""
        with suppress(InputError):
            return self.work_out(self.stored)
        return None

    @cached_property
    def whatif(self) -> WhatIf:
        """With an edit for each change that was made by hand."""
        if not self.has_edits:
            return replace(
                self.stored, edits=tuple(differences(self.region, self.baseline, self.problem.scenario))
            )
        if self.worked is None:
            return self.stored
        return with_changes_by_hand(self.region, self.stored, self.worked, self.scenario)

    @property
    def starts_today(self) -> bool:
        return self.has_edits and self.stored.starts_today(self.region)

    @property
    def next_source(self) -> Source:
        """Where a further question starts. A test of the plan on screen alone does not decide that."""
        study = self.stored.study
        only_tests = study is not None and study.name == "growth" and not self.stored.changes
        return "today" if only_tests or not self.has_edits else self.stored.source

    @cached_property
    def base_plan(self) -> KeptPlan | None:
        """The plan that was on screen. If there was none, or it is no longer stored, it is solved."""
        return self.kept(self.stored.plan) or self._best(self.baseline, self.shown)

    @property
    def is_reweighted(self) -> bool:
        """Whether the weights have moved since the what-if began."""
        first = self.view.baseline if self.has_edits else None
        return first is not None and first.weights != self.scenario.weights

    @cached_property
    def unedited_plan(self) -> KeptPlan | None:
        """The base plan, solved again if the weights have moved, so that no edit is credited with that."""
        base = self.base_plan
        if base is None or not self.is_reweighted:
            return base
        return self._best(
            unedited_scenario(self.region, self.baseline, base.plan, self.stored.edits), base.id
        )

    def before(self) -> tuple[Problem, Plan] | None:
        """Doing nothing."""
        if self.starts_today:
            problem, plan, _ = doing_nothing(self.region, self.baseline, self.stored.edits)
            return (problem, plan) if plan else None
        return (self.unedited_plan.problem, self.unedited_plan.plan) if self.unedited_plan else None

    def _best(self, scenario: Scenario, near: str | None) -> KeptPlan | None:
        front = self.planner.sweep(self.visitor, self.region_key, [scenario], _SLOT, near=near)[0]
        best, self.is_waiting = front.best(scenario.weights), front.busy
        # An early plan would make any edit look cheap.
        return self.planner.plan(best.id) if best and best.final else None

    def kept(self, plan_id: str | None) -> KeptPlan | None:
        kept = self.planner.plan(plan_id) if plan_id else None
        return kept if kept and kept.problem.region.ids == self.region.ids else None

    def begun(self) -> "Current":
        """The same if it has edits. Otherwise a what-if that has what is on screen as its baseline."""
        if self.has_edits:
            return self
        fresh = replace(self)
        fresh.baseline = self.scenario
        fresh.stored = fresh.whatif = WhatIf("today", self.shown)
        return fresh

    def work_out(self, whatif: WhatIf) -> Worked:
        needs_plan = bool(whatif.edits) and not whatif.starts_today(self.region)
        base = self.base_plan if needs_plan else None
        return work_out(self.region, self.baseline, base.plan if base else None, whatif)

    def showing(self, whatif: WhatIf) -> dict[str, Any]:
        """The changes to the view. The plans that are worked out here are stored, so that links hold them."""
        problem, plan, _ = self.work_out(whatif)
        changes: dict[str, Any] = {
            "scenario": problem.scenario,
            "edits": [],
            "baseline": None,
            "against": None,
        }
        earlier = self.kept(whatif.plan)
        if not whatif.edits:
            is_same = earlier and earlier.scenario.canonical() == problem.scenario.canonical()
            return changes | {"plan": whatif.plan if is_same and not self.is_reweighted else None}
        first = self.view.baseline if self.has_edits and self.view.baseline else self.baseline
        changes |= {"edits": whatif.to_list(), "baseline": first.to_dict(), "plan": None}
        if whatif.starts_today(self.region):
            nothing = doing_nothing(self.region, self.baseline, whatif.edits)
            changes |= {"against": self._keep(nothing), "plan": self._keep(Worked(problem, plan))}
        elif base := self.base_plan:
            changes |= {"edits": replace(whatif, plan=base.id).to_list(), "against": base.id}
            changes["plan"] = None if whatif.changes or self.is_reweighted else base.id
        if whatif.study and problem.scenario.canonical() == self.problem.scenario.canonical():
            changes["plan"] = changes["plan"] or self.shown
        return changes

    def _keep(self, worked: Worked) -> str | None:
        problem, plan, _ = worked
        return self.planner.keep_plan(self.region_key, problem.scenario, plan) if plan else None
