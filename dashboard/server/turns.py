"""Requests take turns, in place of waitress's pool, whose threads would all run at once.

Python runs one thread at a time. Sixteen busy ones only hand the interpreter round, and while solvers fill
the cores each hand-over waits for the system to wake a thread. So one thread works through the line, and
another joins only beside requests that take long.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Collection
from typing import Any

THREADS = 16
# A request that has run for this many seconds no longer holds up the line.
_LONG = 0.05
# The server is overrun when at least so many requests wait, and the first of them has waited so many seconds.
_CROWD, _LONGEST_WAIT = 30, 2.0

log = logging.getLogger(__name__)


class Turns:
    """`at_once` short requests may run together, which pays only where they wait for a network.

    While it is overrun, requests for the `urgent` paths go first, so that they can be turned away at once.
    """

    def __init__(self, at_once: int = 1, urgent: Collection[str] = ()) -> None:
        self._at_once, self._urgent = at_once, urgent
        self._line: deque[tuple[float, Any]] = deque()
        self._ahead: deque[Any] = deque()
        self._begun: dict[int, float] = {}
        self._changed = threading.Condition()
        # Only one idle thread watches the line. The others sleep here.
        self._watching = threading.Lock()
        for number in range(THREADS):
            threading.Thread(target=self._serve, args=[number], name=f"request-{number}", daemon=True).start()

    def is_overrun(self) -> bool:
        with self._changed:
            return len(self._line) >= _CROWD and time.monotonic() - self._line[0][0] > _LONGEST_WAIT

    def add_task(self, channel: Any) -> None:
        """Waitress calls this when a connection has a whole request."""
        with self._changed:
            if self.is_overrun() and getattr(channel.requests[0], "path", None) in self._urgent:
                self._ahead.append(channel)
                return
            self._line.append((time.monotonic(), channel))
            if len(self._line) == 1 or self._at_once > 1:
                self._changed.notify()

    def shutdown(self) -> None:
        """The threads end with the process."""

    def _serve(self, number: int) -> None:
        while True:
            with self._watching, self._changed:
                while (channel := self._take(number)) is None:
                    self._changed.wait(_LONG / 2 if self._line else None)
            while channel is not None:
                try:
                    channel.service()
                except Exception:
                    log.exception("A request failed")
                with self._changed:
                    del self._begun[number]
                    channel = self._take(number)

    def _take(self, number: int) -> Any:
        now = time.monotonic()
        if not self._line or sum(now - begun < _LONG for begun in self._begun.values()) >= self._at_once:
            return None
        self._begun[number] = now
        return self._ahead.popleft() if self._ahead else self._line.popleft()[1]
