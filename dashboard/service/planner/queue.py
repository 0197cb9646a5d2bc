"""Putting visitors' requests in the queue, within the server's limits."""

from collections.abc import Callable
from functools import partial

from dashboard.service.jobs.queue_state import QueueState, Request, change_queue
from dashboard.service.jobs.scheduler import quiet_after
from dashboard.service.planner.limits import Limits, Pace
from dashboard.service.store.base import Store


class Queue:
    """`changed` is called after each change, to have it acted on without delay."""

    def __init__(self, store: Store, limits: Limits, changed: Callable[[], None]) -> None:
        self._store, self._limits, self._changed = store, limits, changed
        self._pace = Pace(limits.rate)
        # When each visitor and slot last polled. The next write tells the queue of them all.
        self._sightings: dict[tuple[str, str], float] = {}

    def admit(self, state: QueueState, visitor: str, slot: str, requests: list[Request]) -> None:
        """Refuse before anything is stored for them."""
        self._pace.admit(visitor)
        self._limits.check_queue(state, visitor, slot, requests)

    def keep(
        self, state: QueueState, visitor: str, slot: str, requests: list[Request], now: float
    ) -> QueueState:
        """Make these the visitor's requests in this slot, and give the queue as it then stands."""
        before = state.requests_of(visitor, slot)
        new = [request for request in requests if request not in before]
        # Polls only read, unless the queue has not heard of their visitor for a while.
        recently = now - quiet_after(state) / 2
        if not new and all(request in requests and request.seen > recently for request in before):
            if before:
                self._sightings[visitor, slot] = now
            return state
        return self._change(partial(self._place, visitor, slot, requests, new))

    def halt(self, visitor: str, slot: str, stopped: bool) -> None:
        def mark(state: QueueState, now: float) -> QueueState:
            state.amend(state.requests_of(visitor, slot), stopped=stopped, failure=(), seen=now)
            return state

        self._change(mark)

    def _place(
        self,
        visitor: str,
        slot: str,
        requests: list[Request],
        new: list[Request],
        state: QueueState,
        now: float,
    ) -> QueueState:
        if new:
            self._limits.check_queue(state, visitor, slot, requests)
        # A request that is only renewed may have been served or stopped since it was read.
        latest = {request.subject: request for request in state.requests_of(visitor, slot)}
        kept = {
            request.subject: request if request in new else latest.get(request.subject, request)
            for request in requests
        }
        state.requests = [each for each in state.requests if each.visitor != visitor or each.slot != slot]
        state.requests += [request.changed(seen=now) for request in kept.values()]
        return state

    def _change(self, change: Callable[[QueueState, float], QueueState]) -> QueueState:
        sightings, self._sightings = self._sightings, {}

        def with_sightings(state: QueueState, now: float) -> QueueState:
            for position, request in enumerate(state.requests if sightings else ()):
                if (seen := sightings.get((request.visitor, request.slot), 0.0)) > request.seen:
                    state.requests[position] = request.changed(seen=seen)
            return change(state, now)

        state = change_queue(self._store, with_sightings)
        self._changed()
        return state
