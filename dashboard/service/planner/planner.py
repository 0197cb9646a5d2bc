"""Asking for plans. Nothing here waits for a solve: callers poll."""

import logging
import threading
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

from dashboard.service.jobs import scheduler
from dashboard.service.jobs.dispatcher import Dispatcher, WorkerPool
from dashboard.service.jobs.local import LocalPool, default_workers
from dashboard.service.jobs.queue_state import QueueState, Request, read_queue
from dashboard.service.planner.growth import differ_in_size_only, scaled_front
from dashboard.service.planner.library import Library, stored_view
from dashboard.service.planner.limits import MOST_IN_SWEEP, Limits
from dashboard.service.planner.queue import Queue
from dashboard.service.planner.room import Room
from dashboard.service.planner.routing import Routing
from dashboard.service.planner.status import hindered_view, is_passing, pending_view
from dashboard.service.planner.steady import Steadier
from dashboard.service.planner.view import FrontView
from dashboard.service.store import Location, is_redis, open_store
from dashboard.service.store.base import Store, StoreError, StoreFull
from dashboard.service.store.fronts import Front, Solve, older_front, start_front
from dashboard.service.store.records import content_id, is_id
from solver.errors import InputError
from solver.messages import Message, say
from solver.scenario import Scenario, Weights
from solver.solve import engine_for

# A solve whose plan did not fit is made again after this many seconds, if there is room by then.
ROOM_RETRY = 10.0

log = logging.getLogger(__name__)


class _Ask(NamedTuple):
    """One scenario of a poll. `front` is a blank one if none is `stored`."""

    request: Request
    front: Front
    stored: bool
    steady: Solve | None

    @property
    def granted(self) -> bool:
        return scheduler.granted(self.request, self.front)


class Planner(Library):
    """Thread-safe. A `visitor` is one browser tab, and waits for one thing in each `slot`.

    Without a pool it starts no solve itself, but other dashboards on its store serve its visitors.
    """

    def __init__(
        self, store: Store, pool: WorkerPool | None, view_only: bool = False, limits: Limits | None = None
    ) -> None:
        super().__init__(store, view_only)
        self._limits = limits or Limits()
        self.routing = Routing(store)
        self._room = Room(store)
        self._steadier = Steadier(self.plan)
        # A room that tries the same growth together should copy its front once.
        self._scaling = threading.Lock()
        self._dispatcher = Dispatcher(store, pool, self._limits.lease) if pool else None
        self._queue = Queue(store, self._limits, self._dispatcher.wake if self._dispatcher else lambda: None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._dispatcher:
            self._dispatcher.close()
        self.routing.close()
        self._store.close()

    def fault(self) -> Message | None:
        """Why this server cannot solve, though it should."""
        if self._dispatcher is None:
            return None
        trouble = self._trouble()
        return trouble.messages[0] if trouble else self._dispatcher.fault()

    def peek(self, region_id: str, scenario: Scenario, near: str | None = None) -> FrontView:
        """What is stored. It starts nothing."""
        try:
            front = self._front(region_id, scenario)[1]
            if front is None and older_front(self._store, self._held(region_id).key, scenario):
                front = self._blank_front(region_id, scenario)
            steady = self._steadier.choose(front, scenario.weights, near).solve if front else None
            return _steadied(stored_view(front), scenario.weights, steady)
        except InputError as error:
            return FrontView("refused", messages=error.messages)

    def front(
        self,
        visitor: str,
        region_id: str,
        scenario: Scenario,
        slot: str = "main",
        near: str | None = None,
        has_plan: bool = False,
    ) -> FrontView:
        """Ask for a scenario's front, or poll it. The first plan is for the scenario's weights.

        `near` is the id of the plan that the visitor had. The view's best plan at those weights resembles it.
        A visitor who `has_plan` for this scenario on screen lets others' first plans go ahead.
        """
        return self._poll(visitor, slot, region_id, [scenario], near, whole=True, has_plan=has_plan)[0]

    def refine(self, visitor: str, region_id: str, scenario: Scenario, slot: str = "main") -> FrontView:
        """Ask for the front, and for one longer search at the scenario's weights."""
        return self._poll(visitor, slot, region_id, [scenario], None, whole=True, refine=True)[0]

    def sweep(
        self,
        visitor: str,
        region_id: str,
        scenarios: Sequence[Scenario],
        slot: str = "sweep",
        near: str | None = None,
    ) -> list[FrontView]:
        """Ask for one plan of each scenario, at its weights, or poll them."""
        if len(scenarios) > MOST_IN_SWEEP:
            reason = say("A sweep has up to {most} steps. Use fewer.", most=MOST_IN_SWEEP)
            return [FrontView("refused", messages=(reason,))] * len(scenarios)
        return self._poll(visitor, slot, region_id, scenarios, near, whole=False)

    def stop(self, visitor: str, slot: str = "main") -> None:
        """The plans so far are kept. A solve goes on if somebody else waits for it."""
        self._queue.halt(_short(visitor), slot, stopped=True)

    def resume(self, visitor: str, slot: str = "main") -> None:
        """Let the next poll go on after Stop, or try again after a failure."""
        self._queue.halt(_short(visitor), slot, stopped=False)

    def _trouble(self) -> StoreError | None:
        if self._room.is_lacking():
            return StoreFull()
        return self._dispatcher.trouble if self._dispatcher else None

    def _poll(
        self,
        visitor: str,
        slot: str,
        region_id: str,
        scenarios: Sequence[Scenario],
        near: str | None,
        whole: bool,
        refine: bool = False,
        has_plan: bool = False,
    ) -> list[FrontView]:
        if self.view_only:
            return [self._shown_only(region_id, scenario, near) for scenario in scenarios]
        visitor, near = _short(visitor), near if is_id(near) else None
        asks: list[_Ask | FrontView] = []
        try:
            # The queue first: a job leaves it only after its plan is stored, so no plan is missed.
            state, now = read_queue(self._store), self._store.now()
            for scenario in scenarios:
                request = Request(
                    visitor=visitor,
                    slot=slot,
                    weights=scenario.weights,
                    whole=whole,
                    near=near,
                    has_plan=has_plan,
                    turn=now,
                    seen=now,
                )
                asks.append(self._ask(state, request, region_id, scenario, refine))
            due = [ask for ask in asks if isinstance(ask, _Ask) and not ask.granted]
            if due and self._room.is_lacking():
                raise StoreFull
            self._prepare(state, visitor, slot, region_id, due)
            state = self._queue.keep(state, visitor, slot, [ask.request for ask in due], now)
            return [self._view(ask, each.weights, state) for ask, each in zip(asks, scenarios, strict=True)]
        except InputError as error:
            # An absent or full store is logged once elsewhere; pages would log it at every poll.
            if not is_passing(error):
                log.warning("Turned a request away: %s", error)
            unread = [hindered_view(None, error)] * (len(scenarios) - len(asks))
            return [
                self._view(ask, each.weights, error) for ask, each in zip(asks, scenarios, strict=False)
            ] + unread

    def _ask(
        self, state: QueueState, request: Request, region_id: str, scenario: Scenario, refine: bool
    ) -> _Ask | FrontView:
        """Gives a view at once for a scenario that cannot be asked for, so that it spoils no other."""
        try:
            key, front = self._front(region_id, scenario)
            request = request.changed(front=key)
            if front is None and request.near:
                front = self._grown_front(request, region_id, scenario, request.near)
            known = front or self._blank_front(region_id, scenario)
            steady = self._steadier.choose(known, scenario.weights, request.near)
            wanted: dict[str, Any] = (
                {"near": None} if steady.settled else {"near": request.near, "weights": request.weights}
            )
            wanted["has_plan"] = request.has_plan and not known.solves
            before = state.requests_of(request.visitor, request.slot)
            earlier = next((each for each in before if each.subject == request.subject), None)
            if earlier and earlier.lacked_room and request.seen - earlier.failed_at > ROOM_RETRY:
                wanted["failure"] = ()
            if refine:
                wanted |= {"refine": scenario.weights, "stopped": False, "failure": ()}
            ask = _Ask((earlier or request).changed(**wanted), known, front is not None, steady.solve)
            if not (earlier or ask.granted):
                self._limits.check_size(len(self.region(region_id)), len(scenario.periods))
                is_fast = engine_for(self.problem(region_id, scenario)) == "fast"
                ask = ask._replace(request=ask.request.changed(needs_compiled=is_fast))
        except StoreError:
            raise
        except InputError as error:
            return replace(self.peek(region_id, scenario), state="refused", messages=error.messages)
        return ask

    def _grown_front(self, request: Request, region_id: str, scenario: Scenario, near: str) -> Front | None:
        """The front of the plan `near`, if this scenario only scales its people evenly."""
        had, problem = self.plan(near), self.problem(region_id, scenario)
        if had is None or not differ_in_size_only(had.problem, problem):
            return None
        with self._scaling:
            source = self._front(region_id, had.scenario)[1]
            if source and not self._store.has(request.front):
                self._writes.admit()
                grown = scaled_front(
                    self._store, source, self._blank_front(region_id, scenario), problem, near
                )
                start_front(self._store, request.front, grown)
        return self._front(region_id, scenario)[1]

    def _prepare(self, state: QueueState, visitor: str, slot: str, region_id: str, due: list[_Ask]) -> None:
        """Store what workers need for requests that are new."""
        before = [(each.subject, each.refine) for each in state.requests_of(visitor, slot)]
        if new := [
            ask for ask in due if not ask.stored or (ask.request.subject, ask.request.refine) not in before
        ]:
            self._queue.admit(state, visitor, slot, [ask.request for ask in due])
            self._share(self._held(region_id))
            for ask in new:
                if not ask.stored:
                    start_front(self._store, ask.request.front, ask.front)

    def _view(self, ask: _Ask | FrontView, weights: Weights, outcome: QueueState | InputError) -> FrontView:
        return (
            ask
            if isinstance(ask, FrontView)
            else _steadied(self._standing(ask, outcome), weights, ask.steady)
        )

    def _standing(self, ask: _Ask, outcome: QueueState | InputError) -> FrontView:
        if ask.granted:
            return stored_view(ask.front) if ask.front.verdict else FrontView("done", ask.front.solves, 1.0)
        if isinstance(outcome, InputError):
            return hindered_view(ask.front, outcome)
        if trouble := self._trouble():
            return hindered_view(ask.front, trouble)
        if fault := self.fault():
            return FrontView("failed", ask.front.solves, messages=(fault,))
        return replace(
            pending_view(self._store, outcome, ask.request, ask.front), crowd=len(outcome.waiting())
        )

    def _shown_only(self, region_id: str, scenario: Scenario, near: str | None) -> FrontView:
        view = self.peek(region_id, scenario, near)
        if view.state != "unsolved":
            return view
        if view.solves:
            return replace(view, state="done", progress=1.0)
        reason = say("This server only shows stored plans, and has none for these settings.")
        return replace(view, messages=(reason,))


def open_planner(
    location: Location, workers: int | None = None, view_only: bool = False, limits: Limits | None = None
) -> Planner:
    """Use it in a `with` block. On a folder it starts `workers` processes; on Redis, jobs go to Celery."""
    store = open_store(location)
    pool: WorkerPool | None = None
    if not view_only and workers != 0:
        pool = (
            _celery(str(location))
            if is_redis(location)
            else LocalPool(location, workers or default_workers())
        )
    return Planner(store, pool, view_only, limits)


def _celery(url: str) -> WorkerPool:
    from dashboard.service.jobs.celery import CeleryPool  # An optional extra.

    return CeleryPool(url)


def _steadied(view: FrontView, weights: Weights, steady: Solve | None) -> FrontView:
    return replace(view, steady=(weights, steady)) if steady else view


def _short(visitor: str) -> str:
    """Browsers choose their own names, of any length."""
    return content_id(ascii(visitor).encode())[:16]
