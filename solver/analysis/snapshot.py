"""One period of a plan, or today's system, in the form that the statistics share."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.plan import Plan
from solver.problem import Problem
from solver.shares import LEAST_SHARE, Shares

# The paper's period 0. A plan's own periods count from 0 in code.
TODAY = -1
# An assignment of no more people than this is shown as 0 people.
_NOBODY = 0.5


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`people` by unit, the open `centres` with their `gps`, and the assignments that carry anybody.

    Today's GPs may be fractional, and are NaN where they are unknown or 0.
    `unit`, `centre` and `share` are parallel, sorted by unit, with each pair once.
    """

    problem: Problem
    period: int
    people: Floats
    centres: Ints
    gps: Floats | Ints
    unit: Ints
    centre: Ints
    share: Floats

    @cached_property
    def heads(self) -> Floats:
        """The people of each assignment."""
        return self.share * self.people[self.unit]

    @cached_property
    def peopled(self) -> "Snapshot":
        """The same without the assignments that round to 0 people: for counts, lists and longest journeys."""
        kept = self.heads > _NOBODY
        return replace(self, unit=self.unit[kept], centre=self.centre[kept], share=self.share[kept])

    @cached_property
    def distance(self) -> Floats:
        """The length of each assignment."""
        return self.problem.distances.between(self.unit, self.centre)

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


def all_periods(problem: Problem) -> range:
    """The periods that have a snapshot: the plan's, after TODAY where the region has an assignment."""
    return range(0 if problem.region.today is None else TODAY, len(problem.periods))


def snapshot(problem: Problem, plan: Plan, period: int) -> Snapshot:
    if period == TODAY and (today := todays_snapshot(problem)):
        return today
    if period not in problem.periods:
        raise IndexError(f"The plan has no period {period + 1}")
    own = plan.periods[period]
    return _carrying(problem, period, problem.people[period], own.centres, own.gps, own.shares)


def todays_snapshot(problem: Problem) -> Snapshot | None:
    """Today's system is given the first period's people, so that the two compare like with like.

    Every practice is one of its centres, even with nobody assigned.
    """
    region = problem.region
    if region.today is None:
        return None
    centres = np.flatnonzero(region.todays_centres)
    gps = np.array([region.practices.get(region.ids[site]) or np.nan for site in centres], dtype=float)
    people = problem.people[0] * (region.today.assigned(problem.size) > 0)
    return _carrying(problem, TODAY, people, centres, gps, region.today)


def _carrying(
    problem: Problem, period: int, people: Floats, centres: Ints, gps: Floats | Ints, shares: Shares
) -> Snapshot:
    pairs = shares.matrix(problem.size).tocoo()
    used = (pairs.data > LEAST_SHARE) & (people[pairs.row] > 0)
    unit, centre = pairs.row[used].astype(np.int64), pairs.col[used].astype(np.int64)
    return Snapshot(problem, period, people, centres, gps, unit, centre, pairs.data[used])
