"""One period of a plan, or today's system: what every figure is read from."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from dashboard.statistics.rounding import whole_people
from solver.analysis.access import Access, access
from solver.analysis.districts import DistrictTable, districts_of, income_deviation
from solver.analysis.similarity import Change, Flows, change_between
from solver.analysis.snapshot import TODAY, Snapshot, all_periods, snapshot
from solver.arrays import Ints
from solver.plan import Plan
from solver.problem import Problem


@dataclass(frozen=True, eq=False)
class PeriodView:
    """Each part is worked out once, when first asked for. `values` holds the figures read so far."""

    problem: Problem
    plan: Plan
    period: int
    values: dict[object, float | None] = field(default_factory=dict, init=False, repr=False)

    @property
    def measure(self) -> str:
        return self.problem.distances.measure

    @cached_property
    def state(self) -> Snapshot:
        return snapshot(self.problem, self.plan, self.period)

    @cached_property
    def access(self) -> Access:
        return access(self.state)

    @cached_property
    def districts(self) -> DistrictTable:
        return districts_of(self.state)

    @property
    def income_deviation(self) -> float:
        """In %. NaN where the GPs are unknown."""
        return income_deviation(self.state)

    @property
    def before(self) -> "PeriodView | None":
        return sides(self.problem, self.plan).get(self.period - 1)

    @property
    def yardstick(self) -> "PeriodView | None":
        """What it is held against: today where the region has one, and otherwise the period before."""
        return None if self.period == TODAY else sides(self.problem, self.plan).get(TODAY, self.before)

    @cached_property
    def change(self) -> Change | None:
        """From the period before into this one."""
        return change_between(self.before.state, self.state) if self.before else None

    @cached_property
    def heads(self) -> Ints:
        """Whole people, for each assignment of `state`."""
        return whole_people(self.state.unit, self.state.centre, self.state.heads)

    @cached_property
    def lists(self) -> Ints:
        """Whole people, for each of `state.centres`."""
        return np.bincount(self.state.centre, self.heads, self.problem.size)[self.state.centres].astype(int)

    @cached_property
    def moves(self) -> Flows:
        """Those of `change`, in whole people."""
        nobody = np.zeros(0, dtype=np.int64)
        return whole_flows(self.change) if self.change else Flows(nobody, nobody, np.zeros(0))


@lru_cache(maxsize=64)
def sides(problem: Problem, plan: Plan) -> dict[int, PeriodView]:
    """By period, today first. A plan never changes, so all who look at it share what is worked out."""
    return {period: PeriodView(problem, plan, period) for period in all_periods(problem)}


def planned_sides(problem: Problem, plan: Plan) -> list[PeriodView]:
    return [sides(problem, plan)[period] for period in problem.periods]


def whole_flows(change: Change) -> Flows:
    """The flows that carry somebody, largest first."""
    source, target, _ = change.flows
    people = whole_people(*change.flows)
    order = np.argsort(-people, kind="stable")[: np.count_nonzero(people)]
    return Flows(source[order], target[order], people[order].astype(float))
