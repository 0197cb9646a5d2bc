"""What every export is made from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from dashboard.statistics.catalogue import usual_near
from dashboard.statistics.period_view import PeriodView, period_views, planned_views
from dashboard.statistics.table import Table
from solver.analysis.costs import NO_RATES, Rates
from solver.analysis.outcomes import Outcomes
from solver.analysis.similarity import Change
from solver.analysis.snapshot import Snapshot
from solver.plan import Plan
from solver.problem import Problem
from solver.region.region import Region


class FrontPoint(Protocol):
    @property
    def outcomes(self) -> Outcomes: ...

    @property
    def dominated(self) -> bool: ...


@dataclass(frozen=True, eq=False)
class Option:
    """One thing that could be decided.

    A what-if has a `baseline`, the plan without it, and its own `findings`, their `provisos` and further
    `tables`. New homes have a `claim`: what they need at each practice.
    """

    problem: Problem
    plan: Plan
    name: str = ""
    note: str = ""
    baseline: tuple[Problem, Plan] | None = None
    findings: Sequence[str] = ()
    tables: Sequence[Table] = ()
    claim: Sequence[Table] = ()
    provisos: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class ExportInput:
    """`points` are the front that the plan belongs to, and `link` a whole address. Both are optional.

    `near` is the journey whose share of people is given, in the region's measure. The paper sets
    `options` beside doing nothing, or else this plan alone, and gives effects by fifths of `indicator`.
    """

    problem: Problem
    plan: Plan
    points: Sequence[FrontPoint] = ()
    link: str = ""
    language: str = "en"
    title: str = ""
    near: float | None = None
    rates: Rates = NO_RATES
    options: Sequence[Option] = ()
    recommendation: str = ""
    risks: str = ""
    indicator: str | None = None
    date: datetime.date = field(default_factory=datetime.date.today)

    @property
    def region(self) -> Region:
        return self.problem.region

    @property
    def measure(self) -> str:
        return self.problem.distances.measure

    @property
    def near_journey(self) -> float:
        return self.near or usual_near(self.views[0])

    @property
    def views(self) -> dict[int, PeriodView]:
        """By period, with today where the region has one."""
        return period_views(self.problem, self.plan)

    @property
    def planned(self) -> list[PeriodView]:
        return planned_views(self.problem, self.plan)

    @property
    def entered(self) -> list[PeriodView]:
        """Those that follow another."""
        return list(self.views.values())[1:]

    @property
    def states(self) -> list[Snapshot]:
        return [view.state for view in self.planned]

    @property
    def changes(self) -> list[Change]:
        return [view.change for view in self.entered if view.change]
