"""One job from end to end: load its problem, solve it, and store what was found."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import lru_cache, partial
from typing import TypeVar

from dashboard.service.jobs.early_plans import EarlyPlans
from dashboard.service.jobs.queue_state import Job, Rank
from dashboard.service.jobs.starts import Starts, note_solved
from dashboard.service.store.base import Store, StoreAway
from dashboard.service.store.fronts import Front, Solve, Verdict, change_front, readable_front
from dashboard.service.store.plans import PLAN, save_plan
from dashboard.service.store.regions import REGION, load_region
from solver.diagnosis.repairs import with_repairs
from solver.errors import Impossible, NoPlanFound
from solver.plan import NEGLIGIBLE, Plan
from solver.problem import Problem, build_problem
from solver.run import Settings, Watch
from solver.scenario import Scenario
from solver.solve import engine_for, search
from solver.studies.front.at_the_limit import plan_at_the_limit

STORE_PATIENCE = 120.0

T = TypeVar("T")
log = logging.getLogger(__name__)


def patiently(act: Callable[[], T]) -> T:
    """Wait for a store that is away for a moment, rather than lose a finished plan."""
    deadline = time.monotonic() + STORE_PATIENCE
    while True:
        try:
            return act()
        except StoreAway:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


class Solver:
    def __init__(self, store: Store, threads: int) -> None:
        self._store, self._threads = store, threads
        # A Region remembers its distances, which the next job on it would work out again.
        self._region = lru_cache(maxsize=2)(partial(load_region, store))
        self._problem = lru_cache(maxsize=2)(self._built)
        self._starts = Starts(store)

    def run(self, job: Job, watch: Watch, compiling: bool = False) -> None:
        """While the fast engine is `compiling`, its first solve ends with its plain starting plan."""
        front = patiently(partial(readable_front, self._store, job.front))
        if front is None:
            return
        problem = patiently(partial(self._problem, front.region, front.scenario.model_dump_json()))
        problem = problem.reweighted(job.weights)
        what, began = _describe(job, problem), time.monotonic()
        log.info("%s %s", "Looking for repairs to" if job.repairs else "Solving", what)
        settings = Settings(effort=job.effort, threads=max(self._threads, 2 if job.alone else 1))
        try:
            if job.repairs:
                outcome = self._advise(job, front, problem, settings, watch)
            elif job.most_moved is not None:
                outcome = self._meet(job.most_moved, job, front, problem, settings, watch)
            else:
                with self._showing_early_plans(job, front, problem, watch, compiling) as watch:
                    plan = self._solve(job, front, problem, settings, watch)
                outcome = self._keep(job, front, problem, plan, final=not watch.stop_asked())
        except (Impossible, NoPlanFound) as error:
            outcome = self._conclude(job, error, watch)
        log.info("%s in %.1f s: %s", outcome, time.monotonic() - began, what)

    def _built(self, region_key: str, scenario_json: str) -> Problem:
        return build_problem(self._region(region_key), Scenario.model_validate_json(scenario_json))

    def _solve(self, job: Job, front: Front, problem: Problem, settings: Settings, watch: Watch) -> Plan:
        near = patiently(partial(self._starts.plan_to_resemble, job.near, front, problem))
        settings = replace(settings, near=near)
        starts = patiently(partial(self._starts.plans_for, front, problem))
        try:
            return search(problem, settings, watch, starts)
        except NoPlanFound:
            if settings.effort != "quick" or watch.stop_asked():
                raise
            return search(problem, replace(settings, effort="normal"), watch, starts)

    def _meet(
        self, limit: float, job: Job, front: Front, problem: Problem, settings: Settings, watch: Watch
    ) -> str:
        starts = patiently(partial(self._starts.plans_for, front, problem))
        plan = plan_at_the_limit(problem, front.finals, limit, settings, watch, starts)
        if watch.stop_asked():
            return "Stopped"
        if plan:
            patiently(partial(self._publish, job, front, problem.reweighted(plan.weights), plan, True))
        patiently(partial(change_front, self._store, job.front, lambda front: front.having_met(limit)))
        return "Met the limit on people moved"

    def _keep(self, job: Job, front: Front, problem: Problem, plan: Plan, final: bool) -> str:
        if final or _beats_all(plan, readable_front(self._store, job.front)):
            patiently(partial(self._publish, job, front, problem, plan, final))
        return f"Solved to a gap of {plan.gap:.1%}" if final else "Stopped"

    def _conclude(self, job: Job, error: Impossible | NoPlanFound, watch: Watch) -> str:
        """Only the reason, so that the page has it at once. Repairs are a job of their own."""
        proven = isinstance(error, Impossible)
        if watch.stop_asked() and not proven:
            return "Stopped"
        verdict = Verdict(kind="impossible" if proven else "none_found", messages=error.messages)

        def note(front: Front) -> Front:
            if front.solves:
                return front.changed(fruitless=(*front.fruitless, job.weights))
            return front.changed(verdict=verdict)

        patiently(partial(change_front, self._store, job.front, note))
        return "Proven impossible" if proven else "Found no plan"

    def _advise(self, job: Job, front: Front, problem: Problem, settings: Settings, watch: Watch) -> str:
        """A search that is cut short leaves nothing, and is made again for the next who asks."""
        if (verdict := front.verdict) is None or verdict.advised:
            return "Stopped"
        failure = (Impossible if verdict.kind == "impossible" else NoPlanFound)(*verdict.messages)
        failure = with_repairs(failure, problem, watch, lambda other, due: search(other, settings, due))
        if watch.stop_asked():
            return "Stopped"
        advised = Verdict(kind=verdict.kind, messages=failure.messages, advised=True)

        def note(front: Front) -> Front:
            return front.changed(verdict=front.verdict and advised)

        patiently(partial(change_front, self._store, job.front, note))
        return "Gave advice"

    @contextmanager
    def _showing_early_plans(
        self, job: Job, front: Front, problem: Problem, watch: Watch, compiling: bool
    ) -> Iterator[Watch]:
        if front.solves:
            yield watch
            return
        is_fast = engine_for(problem) == "fast"

        def publish(plan: Plan) -> None:
            patiently(partial(self._publish, job, front, problem, plan, False))

        with closing(EarlyPlans(publish, patient=not is_fast)) as early:
            only_one = compiling and is_fast
            yield replace(
                watch,
                on_plan=early.offer,
                stop_asked=lambda: (only_one and early.any_shown) or watch.stop_asked(),
            )

    def _publish(self, job: Job, front: Front, problem: Problem, plan: Plan, final: bool) -> None:
        """The plan goes first: a kill between the two writes must not leave a point with no plan."""
        plan_id = save_plan(self._store, front.region, problem, plan)
        if final:
            self._starts.keep(plan_id, front, plan)
        summary = replace(Solve.made(plan_id, problem, plan, job.effort, final), near=job.near)
        change_front(self._store, job.front, lambda front: front.with_solves(summary))
        if not self._store.has(REGION + front.region):
            self._store.delete(PLAN + plan_id)
        elif not front.solves:
            note_solved(self._store, front.region, job.front)


def _beats_all(plan: Plan, front: Front | None) -> bool:
    known = (solve.criteria.weighted(plan.weights) for solve in front.solves) if front else ()
    return all(plan.objective < score - NEGLIGIBLE for score in known)


def _describe(job: Job, problem: Problem) -> str:
    periods = ", ".join(f"p={period.districts} N={period.gps}" for period in problem.scenario.periods)
    weights = "/".join(f"{weight:g}" for weight in job.weights.as_tuple())
    near = (
        f", near {job.near}" if job.near and job.rank == Rank.CHOSEN_WEIGHTS and job.effort == "quick" else ""
    )
    return f"{problem.region.name!r} ({periods}) at weights {weights}, {job.effort}{near} [{job.front}]"
