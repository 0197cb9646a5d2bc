"""The plan on the map, opened for the panels that describe it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any

from dash.exceptions import PreventUpdate

from dashboard.link import NO_LIMITS
from dashboard.service.planner import FrontView, KeptPlan, Planner, Point
from dashboard.statistics.period_view import PeriodView, period_views
from solver.analysis.snapshot import all_periods
from solver.plan import Plan
from solver.scenario import Scenario
from solver.studies.front.points import within_limits
from solver.studies.front.suggestion import MOST_MOVED, moving_limit, suggested


@dataclass(frozen=True)
class Shown:
    """`scenario` has the visitor's weights, and `kept.scenario` those that the plan was solved at."""

    planner: Planner
    kept: KeptPlan
    scenario: Scenario
    limits: tuple[float | None, ...] = NO_LIMITS

    @classmethod
    def open(cls, planner: Planner, shown: dict[str, Any] | None) -> "Shown":
        """From the store SHOWN. With no plan to describe, the callback ends here."""
        kept = shown and planner.plan(shown["plan"])
        if not shown or not kept:
            raise PreventUpdate
        return cls(
            planner, kept, Scenario.from_dict(shown["scenario"]), tuple(shown.get("limits", NO_LIMITS))
        )

    @cached_property
    def front(self) -> FrontView:
        return self.planner.peek(self.kept.region_id, self.scenario)

    @cached_property
    def point(self) -> Point:
        return next((point for point in self.front.points if point.id == self.kept.id), self.kept.point)

    @cached_property
    def proven(self) -> Plan:
        """With the best bound known: at the visitor's weights if it is the best plan for them."""
        best = self.front.best(self.scenario.weights)
        weights = self.scenario.weights if best and best.id == self.point.id else self.point.weights
        plan = replace(self.kept.plan, weights=weights)
        return replace(plan, lower_bound=min(self.front.bound(self.point, weights), plan.objective))

    def moving_limit(self, chosen: float | None) -> float | None:
        """The most that the suggested plan may move, as a share of the people. None without a today."""
        return moving_limit(self.kept.problem, MOST_MOVED if chosen is None else chosen)

    def suggested(self, most_moved: float | None) -> Point | None:
        """Among the plans within the visitor's limits, if there are any."""
        moving = self.moving_limit(most_moved)
        if self.limits == NO_LIMITS:
            return self.front.suggested(moving)
        within = within_limits([point.outcomes for point in self.front.points], self.limits)
        allowed = list(compress(self.front.points, within))
        position = suggested(allowed, math.inf if moving is None else moving)
        return None if position is None else allowed[position]

    @property
    def period_views(self) -> dict[int, PeriodView]:
        return period_views(self.kept.problem, self.kept.plan)

    @property
    def measure(self) -> str:
        return self.kept.problem.distances.measure

    def period(self, asked: int) -> int:
        """An out-of-date plan may lack the period that the view asks for."""
        periods = all_periods(self.kept.problem)
        return min(max(asked, periods[0]), periods[-1])
