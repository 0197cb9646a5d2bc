"""One period of a plan, or today's system: what every statistic is read from."""

import threading
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from cachetools import LRUCache, cached

from dashboard.statistics.wording import period_name
from solver.analysis.access import Access, access
from solver.analysis.districts import DistrictTable, districts_of, income_deviation
from solver.analysis.similarity import Change, Flows, change_between
from solver.analysis.snapshot import TODAY, Snapshot, all_periods, snapshot, todays_snapshot
from solver.arrays import Ints
from solver.plan import Plan
from solver.problem import Problem

# A full hall looks at hundreds of small plans. Of large ones, fewer are kept.
_ROOM, _MOST_PLANS, _FEWEST_PLANS = 2**20, 256, 32


@dataclass(frozen=True, eq=False)
class PeriodView:
    """Each part is worked out once, when first asked for. `values` holds the statistics read so far.

    Today's system may be given the people of a later period, `people_of`.
    """

    problem: Problem
    plan: Plan
    period: int
    people_of: int = TODAY
    values: dict[object, float | None] = field(default_factory=dict, init=False, repr=False)

    @property
    def measure(self) -> str:
        return self.problem.distances.measure

    @property
    def name(self) -> str:
        return period_name(self.period, self.problem)

    @cached_property
    def state(self) -> Snapshot:
        today = todays_snapshot(self.problem, self.people_of) if self.period == TODAY else None
        return today or snapshot(self.problem, self.plan, self.period)

    @cached_property
    def access(self) -> Access:
        return access(self.state)

    @property
    def longest_goers(self) -> int:
        """How many people make the longest journey."""
        return round(self.state.heads[self.state.distance == self.access.longest_distance].sum())

    @cached_property
    def districts(self) -> DistrictTable:
        """What is per GP follows from the whole lists that stand beside it."""
        table, exact = districts_of(self.state), self.state.lists
        rounding = np.divide(self.lists, exact, out=np.ones(len(exact)), where=exact > 0)
        return replace(
            table, people_per_gp=self.lists / table.gps, income_per_gp=rounding * table.income_per_gp
        )

    @property
    def income_deviation(self) -> float:
        """In %. NaN where the GPs are unknown."""
        return income_deviation(self.state)

    @property
    def before(self) -> "PeriodView | None":
        return period_views(self.problem, self.plan).get(self.period - 1)

    @property
    def yardstick(self) -> "PeriodView | None":
        """What it is held against: today where the region has one, and otherwise the period before."""
        return None if self.period == TODAY else period_views(self.problem, self.plan).get(TODAY, self.before)

    @cached_property
    def unchanged(self) -> "PeriodView | None":
        """Doing nothing: today's system with this period's people. None without a today."""
        if self.problem.region.today is None:
            return None
        return PeriodView(self.problem, self.plan, TODAY, self.period)

    @cached_property
    def change(self) -> Change | None:
        """From the period before into this one."""
        return change_between(self.before.state, self.state) if self.before else None

    @cached_property
    def yardstick_change(self) -> Change | None:
        base = self.yardstick
        return change_between(base.state, self.state) if base and base is not self.before else self.change

    @property
    def heads(self) -> Ints:
        """Whole people, for each assignment of `state`."""
        return self.state.whole_heads

    @property
    def lists(self) -> Ints:
        """Whole people, outside patients too, for each of `state.centres`."""
        return self.state.whole_lists

    @property
    def moves(self) -> Flows:
        """Those of `change`, in whole people."""
        nobody = np.zeros(0, dtype=np.int64)
        return self.change.whole_flows if self.change else Flows(nobody, nobody, np.zeros(0))


def _weight(views: dict[int, PeriodView]) -> int:
    """In assignments, which most of a view's arrays are as long as."""
    plan = views[0].plan
    assignments = sum(len(districts.shares.unit) for districts in plan.periods)
    return min(max(assignments, _ROOM // _MOST_PLANS), _ROOM // _FEWEST_PLANS)


@cached(LRUCache(_ROOM, _weight), lock=threading.Lock())
def period_views(problem: Problem, plan: Plan) -> dict[int, PeriodView]:
    """By period, today first. A plan never changes, so all who look at it share what is worked out."""
    return {period: PeriodView(problem, plan, period) for period in all_periods(problem)}


def planned_views(problem: Problem, plan: Plan) -> list[PeriodView]:
    return [period_views(problem, plan)[period] for period in problem.periods]
