"""How a solve is run: its settings, and the caller's means to watch it and to stop it."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from solver.errors import PlanningError
from solver.messages import Message
from solver.plan import Plan

Engine = Literal["auto", "fast", "exact"]
Effort = Literal["quick", "normal", "thorough"]


@dataclass(frozen=True)
class Settings:
    """Effort budgets work, not time, so without a time limit equal settings give equal plans.

    `threads` changes only the speed, never the plan. `near` is a plan of the same region, for any
    scenario: of the plans that are about as good, the solve returns one that differs little from it.
    """

    engine: Engine = "auto"
    effort: Effort = "normal"
    time_limit: float | None = None
    seed: int = 0
    threads: int = 2
    near: Plan | None = None


@dataclass(frozen=True)
class Watch:
    """`on_plan` gets each checked plan that beats the last; `on_progress` the share of work done.

    `on_status` is told what is being tried while there is no plan. `on_no_plan` gets the reason why there
    is none at once, before repairs are looked for.
    `stop_asked` is polled often, from any thread, so it must be cheap.
    """

    on_plan: Callable[[Plan], object] = field(default=lambda plan: None)
    on_progress: Callable[[float], object] = field(default=lambda done: None)
    stop_asked: Callable[[], bool] = field(default=lambda: False)
    deadline: float = math.inf
    on_status: Callable[[Message], object] = field(default=lambda status: None)
    on_no_plan: Callable[[PlanningError], object] = field(default=lambda failure: None)

    def within(self, seconds: float | None) -> "Watch":
        if seconds is None:
            return self
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    def part(self, first: float, last: float) -> "Watch":
        """For a step that takes the progress from one share to another."""
        return replace(self, on_progress=lambda done: self.on_progress(first + (last - first) * done))

    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def due(self) -> bool:
        """Whether to end now and hand over the best plan so far."""
        return self.seconds_left() == 0 or self.stop_asked()
