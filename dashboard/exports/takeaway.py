"""What every export is made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from dashboard.exports.rounding import whole_people
from solver.analysis.outcomes import Outcomes
from solver.analysis.similarity import Change, period_changes
from solver.analysis.snapshot import Snapshot, snapshot
from solver.arrays import Ints
from solver.plan import Plan
from solver.problem import Problem
from solver.region.region import Region


class FrontPoint(Protocol):
    @property
    def outcomes(self) -> Outcomes: ...

    @property
    def dominated(self) -> bool: ...


@dataclass(frozen=True, eq=False)
class Takeaway:
    """`points` are the front that the plan belongs to, and `link` a whole address. Both are optional."""

    problem: Problem
    plan: Plan
    points: Sequence[FrontPoint] = ()
    link: str = ""
    language: str = "en"
    title: str = ""

    @property
    def region(self) -> Region:
        return self.problem.region

    @cached_property
    def states(self) -> list[Snapshot]:
        return [snapshot(self.problem, self.plan, period) for period in self.problem.periods]

    @cached_property
    def heads(self) -> list[Ints]:
        """Whole people, for each assignment of each state."""
        return [whole_people(state.unit, state.centre, state.heads) for state in self.states]

    @cached_property
    def changes(self) -> list[Change]:
        return period_changes(self.problem, self.plan)

    @cached_property
    def movers(self) -> list[Ints]:
        """Whole people, for each flow of each change."""
        return [whole_people(*change.flows) for change in self.changes]
