"""Stored plans, fronts and shortlists: everything that needs no worker."""

import logging
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from cachetools import LRUCache, cached

from dashboard.service.planner.limits import PLANS_A_MINUTE, Pace
from dashboard.service.planner.regions import Regions
from dashboard.service.planner.view import FrontView, Point
from dashboard.service.store import fronts, links, plans, shortlists
from dashboard.service.store.base import Damaged, Store, StoreError
from dashboard.service.store.fronts import Front, Solve
from dashboard.service.store.records import content_id, is_id
from dashboard.service.store.regions import UnknownRegion
from dashboard.service.store.shortlists import Pin
from solver.errors import InputError
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings
from solver.scenario import Scenario
from solver.studies.front.at_the_limit import meets_limit_by_row
from solver.studies.front.suggestion import moving_limit
from solver.studies.front.weights import Aims

# So many plans stay open in memory, or fewer if they have more units times periods than this.
_MOST_OPEN, _SMALL_PLAN = 256, 10_000

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class KeptPlan:
    """`scenario` has the weights that the plan was solved at."""

    id: str
    region_id: str
    scenario: Scenario
    problem: Problem
    plan: Plan
    point: Point


class Library(Regions):
    """The part of the Planner that deals with what is stored."""

    def __init__(self, store: Store, view_only: bool) -> None:
        super().__init__(store, view_only)
        # The condition makes those who ask for one plan together wait for the first to open it.
        opened: LRUCache[Any, KeptPlan] = LRUCache(_MOST_OPEN * _SMALL_PLAN, _weight)
        self._kept = cached(opened, condition=threading.Condition())(self._open_plan)
        # Plans that were asked for in vain. A front that lists one is mended when it is next read.
        self._missed: deque[str] = deque(maxlen=100)
        self._new_plans = Pace(PLANS_A_MINUTE)

    def plan(self, plan_id: str) -> KeptPlan | None:
        """None if it is gone or damaged."""
        if not is_id(plan_id):
            return None
        try:
            if not self._is_gone(plans.PLAN + plan_id):
                return self._kept(plan_id)
        except Damaged as error:
            log.error("%s", error)
            with suppress(StoreError):
                self._store.delete(plans.PLAN + plan_id)
        except (UnknownRegion, LookupError):
            pass
        self._missed.append(plan_id)
        return None

    def stored_scenarios(self, region_id: str) -> list[Scenario]:
        """Those with plans, newest first."""
        key = self._held(region_id).key
        solved = [front for _, front in fronts.fronts_in(self._store, key) if front.solves]
        newest_first = (front.scenario for front in sorted(solved, key=lambda front: -front.made))
        return list({fronts.front_key(key, scenario): scenario for scenario in newest_first}.values())

    def keep_plan(self, region_id: str, scenario: Scenario, plan: Plan) -> str:
        """Store a plan from a file or a what-if, so that it has a link. It joins no front."""
        held = self._held(region_id)
        data = plans.encode_plan(held.key, self.problem(region_id, scenario), plan)
        plan_id = content_id(data)
        if self._store.has(plans.PLAN + plan_id) and self.plan(plan_id):
            return plan_id
        self._refuse_if_view_only()
        self._new_plans.admit()
        self._share(held)
        plans.save_encoded_plan(self._store, data)
        plans.mark_loaded(self._store, held.key, plan_id)
        return plan_id

    def keep_front(
        self, region_id: str, scenario: Scenario, solved: Sequence[Plan], complete: bool = True
    ) -> list[str]:
        """Store a front solved elsewhere, and give its plans' ids. Visitors go on with an incomplete one."""
        held, problem = self._held(region_id), self.problem(region_id, scenario)
        key, _ = self._front(region_id, scenario)
        self._share(held)
        fronts.start_front(self._store, key, self._blank_front(region_id, scenario))
        ids = [plans.save_plan(self._store, held.key, problem, plan) for plan in solved]
        solves = [
            Solve.made(id_, problem, plan, "quick", True) for id_, plan in zip(ids, solved, strict=True)
        ]
        if solves:
            fronts.change_front(
                self._store,
                key,
                lambda front: front.changed(closed=front.closed or complete).with_solves(*solves),
            )
        return ids

    def look_within(self, region_id: str, scenario: Scenario, most_moved: float) -> None:
        """Have a stored front look next for plans that move at most this share of the people."""
        with suppress(InputError):
            key, front = self._front(region_id, scenario)
            if (
                front
                and not self.view_only
                and front.aims.similarity
                and most_moved not in front.moving_limits
            ):
                self._writes.admit()
                fronts.change_front(self._store, key, lambda front: front.looking_within(most_moved))

    def mark_shared(self, plan_id: str) -> None:
        """Pruning keeps a plan whose link was copied. A full disk must not spoil the copying."""
        with suppress(StoreError):
            plans.mark_shared(self._store, plan_id)

    def save_shortlist(self, pins: Sequence[Pin]) -> str:
        self._writes.admit()
        return shortlists.save_shortlist(self._store, pins)

    def shortlist(self, shortlist_id: str) -> tuple[Pin, ...] | None:
        """None if it is gone or damaged."""
        try:
            return shortlists.load_shortlist(self._store, shortlist_id)
        except Damaged as error:
            log.error("%s", error)
            return None

    def keep_link_part(self, text: str) -> str:
        """Store what is long in a link, and give the id that stands for it. Also on a view-only server."""
        part_id = links.link_part_id(text)
        if self.link_part(part_id) is None:
            self._writes.admit()
            links.save_link_part(self._store, text)
        return part_id

    def link_part(self, part_id: str) -> str | None:
        """None if it is gone or damaged."""
        try:
            return links.load_link_part(self._store, part_id)
        except Damaged as error:
            log.error("%s", error)
            return None

    def _open_plan(self, plan_id: str) -> KeptPlan:
        stored = plans.load_plan(self._store, plan_id)
        if stored is None:
            raise LookupError(plan_id)
        region_id = self._id_of(self._held(stored.region))
        problem = self.problem(region_id, stored.scenario)
        plan = stored.on(problem.region)
        point = Point.showing(Solve.made(plan_id, problem, plan, "quick", True))
        return KeptPlan(plan_id, region_id, stored.scenario, problem, plan, point)

    def _front(self, region_id: str, scenario: Scenario) -> tuple[str, Front | None]:
        """A scenario's key and its front, mended if need be."""
        region_key = self._held(region_id).key
        key = fronts.front_key(region_key, scenario)
        if self.view_only:
            front = fronts.readable_front(self._store, key)
            known = front and (front.solves or front.verdict)
            return key, front if known else fronts.older_front(self._store, region_key, scenario)
        try:
            front = fronts.load_front(self._store, key)
        except Damaged as error:
            log.error("%s", error)
            front = self._blank_front(region_id, scenario).changed(repaired=True)
            self._store.put(key, front.encoded())
        return key, front and self._without_lost_plans(key, front)

    def _without_lost_plans(self, key: str, front: Front) -> Front | None:
        suspects = set(self._missed.copy()) & {solve.id for solve in front.solves}
        lost = {plan_id for plan_id in suspects if not self._store.has(plans.PLAN + plan_id)}
        if not lost:
            return front

        def mend(front: Front) -> Front:
            left = tuple(solve for solve in front.solves if solve.id not in lost)
            due = tuple(solve.weights for solve in front.solves if solve.id in lost)
            return front.changed(solves=left, lost=front.lost + due, closed=False, repaired=True)

        fronts.change_front(self._store, key, mend)
        return fronts.readable_front(self._store, key)

    def _blank_front(self, region_id: str, scenario: Scenario) -> Front:
        """It has an earlier engine's plans, to show while this one solves it afresh and afterwards."""
        key, problem = self._held(region_id).key, self.problem(region_id, scenario)
        older = fronts.older_front(self._store, key, scenario)
        inherited = (
            solve for solve in (older.solves if older else ()) if self._store.has(plans.PLAN + solve.id)
        )
        return Front(
            region=key,
            scenario=scenario,
            aims=Aims.of(problem),
            made=self._store.now(),
            moving_limits=() if (limit := moving_limit(problem)) is None else (limit,),
            by_row=limit is not None and meets_limit_by_row(problem, Settings()),
            solves=tuple(replace(solve, inherited=True) for solve in inherited),
        )


def _weight(kept: KeptPlan) -> int:
    return max(kept.problem.people.size, _SMALL_PLAN)


def stored_view(front: Front | None) -> FrontView:
    if front is None:
        return FrontView("unsolved")
    if front.verdict:
        return FrontView(front.verdict.kind, progress=1.0, messages=front.verdict.messages)
    return FrontView("done", front.solves, 1.0) if front.complete else FrontView("unsolved", front.solves)
