"""One period of a plan, or today's system, in the form that the statistics share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.analysis.rounding import whole_people
from solver.arrays import Flags, Floats, Ints
from solver.plan import Plan
from solver.problem import Problem, group_sizes
from solver.region.distances import Distances
from solver.region.today import TodaysSystem
from solver.shares import LEAST_SHARE, Shares

# The paper's period 0. A plan's own periods count from 0 in code.
TODAY = -1
# An assignment of no more people than this is shown as 0 people.
_NOBODY = 0.5


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`people` by unit, the open `centres` with their `gps`, and the assignments that carry anybody.

    `people_of` is the period whose people these are. Today's GPs may be fractional. Where the data
    lacks some, they are modelled, and where it lacks all, they are NaN.
    `unit`, `centre` and `share` are parallel, sorted by unit, with each pair once.
    """

    problem: Problem
    period: int
    people_of: int
    people: Floats
    centres: Ints
    gps: Floats | Ints
    unit: Ints
    centre: Ints
    share: Floats

    @property
    def system(self) -> TodaysSystem:
        """Today knows nothing of the scenario's mergers and closures."""
        return self.problem.region.system if self.period == TODAY else self.problem.system

    @property
    def distances(self) -> Distances:
        return self.system.distances

    @cached_property
    def groups(self) -> dict[str, Floats]:
        """Each unit's people by the scenario's groups."""
        return _groups(self.problem, self.people_of)

    @cached_property
    def income(self) -> Floats:
        """By unit. Where the region has need, these are weighted patients."""
        if self.people_of != TODAY:
            return np.asarray(self.problem.income[self.people_of])
        factors, need = self.problem.scenario.income_factors, self.problem.region.need
        income = np.sum([(factors or {}).get(name, 1.0) * size for name, size in self.groups.items()], axis=0)
        return np.asarray(income if need is None else income * need)

    @cached_property
    def newcomers(self) -> Floats:
        """The people whom developments have brought to each unit so far."""
        people = np.zeros(len(self.people))
        for homes in self.problem.scenario.developments:
            if homes.period <= self.period + 1:
                people[self.problem.region.index[homes.unit]] += homes.people
        return people

    @cached_property
    def heads(self) -> Floats:
        """The people of each assignment."""
        return self.share * self.people[self.unit]

    @cached_property
    def whole_heads(self) -> Ints:
        return whole_people(self.unit, self.centre, self.heads)

    @property
    def outside(self) -> Floats:
        """Each centre's patients who live outside the region."""
        return self.system.outside[self.centres]

    @cached_property
    def lists(self) -> Floats:
        """Each centre's patients, wherever they live."""
        return self.by_centre(self.heads) + self.outside

    @cached_property
    def whole_lists(self) -> Ints:
        return (self.by_centre(self.whole_heads) + self.outside.round()).astype(np.int64)

    @cached_property
    def earnings(self) -> Floats:
        """Each centre's income. An outside patient brings the region's mean."""
        per_head = self.income.sum() / (sum(size.sum() for size in self.groups.values()) or 1)
        return np.asarray(self.by_centre(self.share * self.income[self.unit]) + per_head * self.outside)

    @cached_property
    def staff_unknown(self) -> Flags:
        """The centres that exist today, and whose GPs the data lacks though it has others'."""
        region = self.problem.region
        given = np.array([bool(region.practices.get(region.ids[site])) for site in self.centres], dtype=bool)
        return ~given & region.system.centres[self.centres] & any(region.practices.values())

    @property
    def modelled_gps(self) -> Flags:
        return self.staff_unknown & (self.period == TODAY)

    @cached_property
    def branches(self) -> Ints:
        """The sites of the open branches. `system.parent` gives their practices."""
        return np.flatnonzero(self.system.open_branches & np.isin(self.system.parent, self.centres))

    @cached_property
    def peopled(self) -> "Snapshot":
        """The same without the assignments that round to 0 people: for counts, lists and longest journeys."""
        kept = self.heads > _NOBODY
        return replace(self, unit=self.unit[kept], centre=self.centre[kept], share=self.share[kept])

    @cached_property
    def distance(self) -> Floats:
        """The length of each assignment, to the centre's nearest open site."""
        return self.distances.between(self.unit, self.centre)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """Shares, with a row for each unit and a column for each site."""
        size = len(self.people)
        return sparse.csr_array((self.share, (self.unit, self.centre)), shape=(size, size))

    @cached_property
    def main_centre(self) -> Ints:
        """The centre with the largest share of each unit; -1 where nobody lives."""
        order = np.lexsort((-self.share, self.unit))
        units, first = np.unique(self.unit[order], return_index=True)
        main = np.full(len(self.people), -1, dtype=np.int64)
        main[units] = self.centre[order[first]]
        return main

    def by_centre(self, amounts: Floats | Ints | Flags) -> Floats:
        """Add up an amount for each assignment, in the order of `centres`."""
        return np.bincount(self.centre, amounts, len(self.people))[self.centres].astype(float)

    def by_site(self, values: Floats | Ints, elsewhere: float = 0.0) -> Floats:
        """A value for each centre, spread out over all the region's sites."""
        spread = np.full(len(self.people), elsewhere)
        spread[self.centres] = values
        return spread


def all_periods(problem: Problem) -> range:
    """The periods that have a snapshot: the plan's, after TODAY where the region has an assignment."""
    return range(0 if problem.region.today is None else TODAY, len(problem.periods))


def snapshot(problem: Problem, plan: Plan, period: int) -> Snapshot:
    if period == TODAY and (today := todays_snapshot(problem)):
        return today
    if period not in problem.periods:
        raise IndexError(f"The plan has no period {period + 1}")
    districts, people = plan.periods[period], problem.people[period]
    pairs = _carrying(districts.shares, people)
    return Snapshot(problem, period, period, people, districts.centres, districts.gps, *pairs)


def todays_snapshot(problem: Problem, people_of: int = TODAY) -> Snapshot | None:
    """Today's system with the data's own people, or with a period's: what doing nothing comes to by then.

    Every practice is one of its centres, even with nobody assigned.
    """
    system = problem.region.system
    if system.shares is None:
        return None
    centres = np.flatnonzero(system.centres)
    gps = system.gps[centres] if any(problem.region.practices.values()) else np.full(len(centres), np.nan)
    people = np.sum(list(_groups(problem, people_of).values()), axis=0)
    people *= system.shares.assigned(problem.size) > 0
    return Snapshot(problem, TODAY, people_of, people, centres, gps, *_carrying(system.shares, people))


def _groups(problem: Problem, period: int) -> dict[str, Floats]:
    if period != TODAY:
        return group_sizes(problem.region, problem.scenario, period)
    names = problem.scenario.income_factors or ["population"]
    return {name: np.asarray(problem.region.column(name, 0), dtype=float) for name in names}


def _carrying(shares: Shares, people: Floats) -> tuple[Ints, Ints, Floats]:
    pairs = shares.matrix(len(people)).tocoo()
    used = (pairs.data > LEAST_SHARE) & (people[pairs.row] > 0)
    return pairs.row[used].astype(np.int64), pairs.col[used].astype(np.int64), pairs.data[used]
