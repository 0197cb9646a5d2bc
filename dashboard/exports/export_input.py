"""What every export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from dashboard.statistics.catalogue import usual_near
from dashboard.statistics.period_view import PeriodView, planned_sides, sides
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
class ExportInput:
    """`points` are the front that the plan belongs to, and `link` a whole address. Both are optional.

    `near` is the journey whose share of people is given, in the region's measure.
    """

    problem: Problem
    plan: Plan
    points: Sequence[FrontPoint] = ()
    link: str = ""
    language: str = "en"
    title: str = ""
    near: float | None = None

    @property
    def region(self) -> Region:
        return self.problem.region

    @property
    def measure(self) -> str:
        return self.problem.distances.measure

    @property
    def near_journey(self) -> float:
        return self.near or usual_near(self.sides[0])

    @property
    def sides(self) -> dict[int, PeriodView]:
        """By period, with today where the region has one."""
        return sides(self.problem, self.plan)

    @property
    def planned(self) -> list[PeriodView]:
        return planned_sides(self.problem, self.plan)

    @property
    def entered(self) -> list[PeriodView]:
        """Those that follow another."""
        return list(self.sides.values())[1:]

    @property
    def states(self) -> list[Snapshot]:
        return [side.state for side in self.planned]

    @property
    def changes(self) -> list[Change]:
        return [side.change for side in self.entered if side.change]
