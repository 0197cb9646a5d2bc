"""Which of the plans that a first solve finds on its way are shown before it ends."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from dashboard.service.store.base import StoreError
from solver.plan import Plan

# Every plan that is shown may be linked to, and so is kept: this spaces them out.
PAUSE = 10.0
# A solve that ends within this time is slowed, and its map is painted twice, by showing a plan before.
PATIENCE = 1.0


class EarlyPlans:
    """If `patient`, for an engine that mostly ends soon after its first plan, that is held back a moment."""

    def __init__(self, show: Callable[[Plan], None], patient: bool) -> None:
        self._show = show
        self.any_shown = False
        self._due = 0.0
        self._holding = patient
        self._held: Plan | None = None
        self._lock = threading.RLock()
        self._timer = threading.Timer(PATIENCE, self._release)
        if patient:
            self._timer.start()

    def offer(self, plan: Plan) -> None:
        with self._lock:
            if self._holding:
                self._held = plan
            elif time.monotonic() >= self._due:
                self._due = time.monotonic() + PAUSE
                self._show(plan)
                self.any_shown = True

    def close(self) -> None:
        """Nothing is shown afterwards."""
        self._timer.cancel()
        with self._lock:
            self._held = None

    def _release(self) -> None:
        # The solve meets the same fault when it stores its last plan, and reports it then.
        with self._lock, suppress(StoreError):
            self._holding = False
            if self._held:
                self.offer(self._held)
