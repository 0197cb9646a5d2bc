"""One job from end to end: load its problem, solve it, and store what was found."""

import logging
import time
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import TypeVar

from dashboard.service.jobs.queue_state import Job, Rank
from dashboard.service.jobs.starts import note_solved, plan_to_resemble, starts_for
from dashboard.service.store.base import Store, StoreAway
from dashboard.service.store.fronts import Front, Solve, Verdict, change_front, readable_front
from dashboard.service.store.plans import PLAN, save_plan
from dashboard.service.store.regions import REGION, load_region
from solver.errors import Impossible, NoPlanFound
from solver.plan import NEGLIGIBLE, Plan
from solver.problem import Problem, build_problem
from solver.run import Settings, Watch
from solver.solve import solve

# Every plan that is shown may be linked to, and so is kept: this spaces them out.
EARLY_PLAN_PAUSE = 10.0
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

    def run(self, job: Job, watch: Watch, compiling: bool = False) -> None:
        """While the engine is `compiling`, a first solve ends with the plain plan that it starts from."""
        front = patiently(partial(readable_front, self._store, job.front))
        if front is None:
            return
        region = patiently(partial(self._region, front.region))
        problem = build_problem(region, front.scenario).reweighted(job.weights)
        what, began = _describe(job, problem), time.monotonic()
        log.info("Solving %s", what)
        if job.rank == Rank.FIRST_PLAN:
            watch = self._showing_early_plans(job, front, problem, watch, only_one=compiling)
        try:
            outcome = self._solve(job, front, problem, watch)
        except (Impossible, NoPlanFound) as error:
            outcome = self._conclude(job, error, watch)
        log.info("%s in %.1f s: %s", outcome, time.monotonic() - began, what)

    def _solve(self, job: Job, front: Front, problem: Problem, watch: Watch) -> str:
        near = patiently(partial(plan_to_resemble, self._store, job.near, front, problem))
        settings = Settings(effort=job.effort, threads=max(self._threads, 2 if job.alone else 1), near=near)
        starts = patiently(partial(starts_for, self._store, front, problem))
        try:
            plan = solve(problem, settings, watch, starts)
        except NoPlanFound:
            if settings.effort != "quick" or watch.stop_asked():
                raise
            plan = solve(problem, replace(settings, effort="normal"), watch, starts)
        final = not watch.stop_asked()
        if final or _beats_all(plan, readable_front(self._store, job.front)):
            patiently(partial(self._publish, job, front, problem, plan, final))
        return f"Solved to a gap of {plan.gap:.1%}" if final else "Stopped"

    def _conclude(self, job: Job, error: Impossible | NoPlanFound, watch: Watch) -> str:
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

    def _showing_early_plans(
        self, job: Job, front: Front, problem: Problem, watch: Watch, only_one: bool
    ) -> Watch:
        due = 0.0

        def publish(plan: Plan) -> None:
            nonlocal due
            if time.monotonic() >= due:
                due = time.monotonic() + EARLY_PLAN_PAUSE
                patiently(partial(self._publish, job, front, problem, plan, False))

        return replace(
            watch, on_plan=publish, stop_asked=lambda: (only_one and due > 0) or watch.stop_asked()
        )

    def _publish(self, job: Job, front: Front, problem: Problem, plan: Plan, final: bool) -> None:
        """The plan goes first: a kill between the two writes must not leave a point with no plan."""
        plan_id = save_plan(self._store, front.region, problem, plan)
        summary = replace(Solve.made(plan_id, problem, plan, job.effort, final), near=job.near)
        change_front(self._store, job.front, lambda front: front.with_solves(summary))
        if not self._store.has(REGION + front.region):
            self._store.delete(PLAN + plan_id)
        elif job.rank == Rank.FIRST_PLAN:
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
