"""Asking for plans. Nothing here waits for a solve: callers poll."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

from dashboard.jobs import scheduler
from dashboard.jobs.dispatcher import Dispatcher, WorkerPool
from dashboard.jobs.local import LocalPool, default_workers
from dashboard.jobs.queue_state import QueueState, Request, read_queue
from dashboard.planner.library import Library, stored_view
from dashboard.planner.limits import MOST_IN_SWEEP, Limits
from dashboard.planner.queue import Queue
from dashboard.planner.status import hindered_view, pending_view
from dashboard.planner.view import FrontView
from dashboard.store import Location, is_redis, open_store
from dashboard.store.base import Store, StoreAway, StoreError
from dashboard.store.fronts import Front, start_front
from dashboard.store.records import content_id
from solver.errors import InputError
from solver.messages import say
from solver.scenario import Scenario

log = logging.getLogger(__name__)


class _Ask(NamedTuple):
    """One scenario of a poll. `front` is a blank one if none is `stored`."""

    request: Request
    front: Front
    stored: bool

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
        self._dispatcher = Dispatcher(store, pool, self._limits.lease) if pool else None
        self._queue = Queue(store, self._limits, self._dispatcher.wake if self._dispatcher else lambda: None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._dispatcher:
            self._dispatcher.close()
        self._store.close()

    def front(self, visitor: str, region_id: str, scenario: Scenario, slot: str = "main") -> FrontView:
        """Ask for a scenario's front, or poll it. The first plan is for the scenario's weights."""
        return self._poll(visitor, slot, region_id, [scenario], whole=True)[0]

    def refine(self, visitor: str, region_id: str, scenario: Scenario, slot: str = "main") -> FrontView:
        """Ask for the front, and for one longer search at the scenario's weights."""
        return self._poll(visitor, slot, region_id, [scenario], whole=True, refine=True)[0]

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
        return self._poll(visitor, slot, region_id, scenarios, whole=False)

    def stop(self, visitor: str, slot: str = "main") -> None:
        """The plans so far are kept. A solve goes on if somebody else waits for it."""
        self._queue.halt(_short(visitor), slot, stopped=True)

    def resume(self, visitor: str, slot: str = "main") -> None:
        """Let the next poll go on after Stop, or try again after a failure."""
        self._queue.halt(_short(visitor), slot, stopped=False)

    def _poll(
        self,
        visitor: str,
        slot: str,
        region_id: str,
        scenarios: Sequence[Scenario],
        whole: bool,
        refine: bool = False,
    ) -> list[FrontView]:
        if self.view_only:
            return [self._shown_only(region_id, scenario) for scenario in scenarios]
        visitor = _short(visitor)
        asks: list[_Ask | FrontView] = []
        try:
            # The queue first: a job leaves it only after its plan is stored, so no plan is missed.
            state, now = read_queue(self._store), self._store.now()
            for scenario in scenarios:
                request = Request(
                    visitor=visitor, slot=slot, weights=scenario.weights, whole=whole, turn=now, seen=now
                )
                asks.append(self._ask(state, request, region_id, scenario, refine))
            due = [ask for ask in asks if isinstance(ask, _Ask) and not ask.granted]
            self._prepare(state, visitor, slot, region_id, due)
            state = self._queue.keep(state, visitor, slot, [ask.request for ask in due], now)
            return [self._view(ask, state) for ask in asks]
        except InputError as error:
            # The dispatcher logs an absent store once; pages would at every poll.
            if not isinstance(error, StoreAway):
                log.warning("Turned a request away: %s", error)
            unread = [hindered_view(None, error)] * (len(scenarios) - len(asks))
            return [self._view(ask, error) for ask in asks] + unread

    def _ask(
        self, state: QueueState, request: Request, region_id: str, scenario: Scenario, refine: bool
    ) -> _Ask | FrontView:
        """Gives a view at once for a scenario that cannot be asked for, so that it spoils no other."""
        try:
            request.front, front = self._front(region_id, scenario)
            before = state.requests_of(request.visitor, request.slot)
            request = next((each for each in before if each.subject == request.subject), request)
            if refine:
                request = request.model_copy(
                    update={"refine": scenario.weights, "stopped": False, "failure": ()}
                )
            ask = _Ask(request, front or self._blank_front(region_id, scenario), front is not None)
            if not ask.granted:
                self._limits.check_size(len(self.region(region_id)), len(scenario.periods))
        except StoreError:
            raise
        except InputError as error:
            return replace(self.peek(region_id, scenario), state="refused", messages=error.messages)
        return ask

    def _prepare(self, state: QueueState, visitor: str, slot: str, region_id: str, due: list[_Ask]) -> None:
        """Store what workers need for requests that are new."""
        before = state.requests_of(visitor, slot)
        if new := [ask for ask in due if not ask.stored or ask.request not in before]:
            self._queue.admit(state, visitor, slot, [ask.request for ask in due])
            self._share(self._held(region_id))
            for ask in new:
                if not ask.stored:
                    start_front(self._store, ask.request.front, ask.front)

    def _view(self, ask: _Ask | FrontView, outcome: QueueState | InputError) -> FrontView:
        if isinstance(ask, FrontView):
            return ask
        if ask.granted:
            return stored_view(ask.front) if ask.front.verdict else FrontView("done", ask.front.solves, 1.0)
        if isinstance(outcome, InputError):
            return hindered_view(ask.front, outcome)
        if self._dispatcher and (trouble := self._dispatcher.trouble):
            return hindered_view(ask.front, trouble)
        return pending_view(self._store, outcome, ask.request, ask.front)

    def _shown_only(self, region_id: str, scenario: Scenario) -> FrontView:
        view = self.peek(region_id, scenario)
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
    from dashboard.jobs.celery import CeleryPool  # An optional extra.

    return CeleryPool(url)


def _short(visitor: str) -> str:
    """Browsers choose their own names, of any length."""
    return content_id(ascii(visitor).encode())[:16]
