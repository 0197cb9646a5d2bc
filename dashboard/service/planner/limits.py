"""How much a server takes on, and its refusals beyond that."""

import threading
import time
from collections import Counter, deque
from dataclasses import dataclass

from dashboard.service.jobs.queue_state import QueueState, Request
from dashboard.service.store.base import Refused
from solver.messages import say

MOST_IN_SWEEP = 15
MOST_PER_VISITOR = 40
MOST_UPLOADS = 50
WRITES_A_MINUTE = 600
PLANS_A_MINUTE = 3000


@dataclass(frozen=True)
class Limits:
    """`queue` counts queued scenarios, `rate` one visitor's new requests a minute, and `size` units
    times periods. `lease` is the seconds for which a worker may stay silent.
    """

    queue: int = 200
    rate: int = 60
    size: int = 100_000
    lease: int = 20

    def check_size(self, units: int, periods: int) -> None:
        if units * periods > self.size:
            raise Refused(
                say(
                    "{units:,} units in {periods} periods are too much for this server, which takes "
                    "{most:,} units times periods. Use fewer periods or larger units.",
                    units=units,
                    periods=periods,
                    most=self.size,
                )
            )

    def check_queue(self, state: QueueState, visitor: str, slot: str, requests: list[Request]) -> None:
        """`requests` replace the visitor's in that slot. Joining a scenario that is queued costs nothing."""
        so_far = state.waiting()
        waiting = [each for each in so_far if each.visitor != visitor or each.slot != slot] + requests
        before, after = ({request.front for request in group} for group in (so_far, waiting))
        if len(after) > self.queue and not after <= before:
            raise Refused(
                say(
                    "The queue is full: it holds {most:,} scenarios. Stored plans still open. "
                    "Try again in a minute.",
                    most=self.queue,
                )
            )
        if sum(request.visitor == visitor for request in waiting) > MOST_PER_VISITOR:
            raise Refused(
                say("You can wait for {most} scenarios at once. Let some finish.", most=MOST_PER_VISITOR)
            )


class Pace:
    """Counts what each visitor did in the last minute, and remembers nothing older."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._events: deque[tuple[float, str]] = deque()
        self._counts: Counter[str] = Counter()
        self._lock = threading.Lock()

    def admit(self, who: str = "") -> None:
        now = time.monotonic()
        with self._lock:
            while self._events and now - self._events[0][0] > 60:
                self._counts -= Counter([self._events.popleft()[1]])
            if self._counts[who] >= self._most:
                raise Refused(
                    say("That is more than {most} requests in a minute. Wait a moment.", most=self._most)
                )
            self._events.append((now, who))
            self._counts[who] += 1
