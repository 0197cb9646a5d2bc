"""One period of a plan, or today's system, in the form that the statistics share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.plan import Plan
from solver.problem import Problem

# The paper's period 0. A plan's own periods count from 0 in code.
TODAY = -1
# Smaller shares are the solvers' rounding, not patients.
LEAST_SHARE = 1e-7


@dataclass(frozen=True, eq=False)
class Snapshot:
    """`people` by unit, the open `centres`, and the assignments that carry anybody.

    `unit`, `centre` and `share` are parallel, sorted by unit, with each pair once.
    """

    problem: Problem
    period: int
    people: Floats
    centres: Ints
    unit: Ints
    centre: Ints
    share: Floats

    @cached_property
    def heads(self) -> Floats:
        """The people of each assignment."""
        return self.share * self.people[self.unit]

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
    """Today's system is given the first period's people, so that the two compare like with like."""
    today = problem.region.today
    if period == TODAY and today is not None:
        shares, centres = today, np.unique(today.centre[today.share > 0])
        people = problem.people[0] * (today.assigned(problem.size) > 0)
    elif period in problem.periods:
        shares, centres = plan.periods[period].shares, plan.periods[period].centres
        people = problem.people[period]
    else:
        raise IndexError(f"The plan has no period {period + 1}")
    pairs = shares.matrix(problem.size).tocoo()
    used = (pairs.data > LEAST_SHARE) & (people[pairs.row] > 0)
    unit, centre = pairs.row[used].astype(np.int64), pairs.col[used].astype(np.int64)
    return Snapshot(problem, period, people, centres, unit, centre, pairs.data[used])
