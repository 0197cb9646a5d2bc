"""The columns of a pair: each is a cohort of the unit's people, who come to the centre and go together.

A share is the sum of the cohorts that are there in its period, and each arrival counts once as a change.
So no row ties a pair's periods, and five periods cost little more than five solves of one.
"""

from enum import IntEnum

import numpy as np

from solver.arrays import Flags, Ints
from solver.linear.terms import Terms
from solver.scenario import MAX_PERIODS


class Entry(IntEnum):
    """Where patients stay, the `FIRST` of a centre that opens come freely, while few may `JOIN` another."""

    TODAY = 0
    JOIN = 1
    FIRST = 2


class Cohorts:
    """Each is there from its `first` period to its `last`. A `displaced` one goes because the centre closes.

    `amounts` is, by cohort, period and unit, its share for each 1 at entry: newcomers thin it out.
    """

    def __init__(self, terms: Terms) -> None:
        self._terms, periods = terms, np.arange(terms.count)
        may_displace = np.append((terms.may_close[1:].any(axis=1) & terms.patients_stay), False)
        may_be_first = terms.may_start.any(axis=1) & terms.patients_stay
        kinds = [
            (entry, first, last, displaced)
            for entry, firsts in zip(Entry, (periods[:1], periods, periods[may_be_first]), strict=True)
            for first in firsts
            for last in periods[first:]
            for displaced in range(1 + may_displace[last])
        ]
        self.entry, self.first, self.last, displaced = np.array(kinds).T
        self.displaced = displaced > 0
        self.numbers = ((self.entry * MAX_PERIODS + self.first) * MAX_PERIODS + self.last) * 2 + displaced
        self.covers = (self.first[:, None] <= periods) & (periods <= self.last[:, None])
        self._carries = self.covers & (self.first[:, None] < periods)
        thinning = np.where(self._carries[:, :, None], terms.settled, 1)
        self.amounts = thinning.cumprod(axis=1) * self.covers[:, :, None]

    def possible(self, units: Ints, sites: Ints, allowed: Flags, had: Flags) -> tuple[Flags, Flags]:
        """By cohort and pair: whether it can exist, and whether it is also as long as can be.

        By period and pair, `allowed` says that it may have a share, and `had` that it may have had one.
        """
        terms, never = self._terms, np.zeros((1, len(units)), dtype=bool)
        bound = terms.carried[:, units] & terms.patients_stay
        may_keep = allowed & had & terms.may_stay[:, sites]
        may_join = allowed & terms.may_join[:, units] & (terms.may_stay[:, sites] | ~bound)
        may_enter = np.stack([may_keep, may_join, allowed & bound & terms.may_start[:, sites]])
        may_be_displaced = np.vstack([(terms.rationed[:, units] & terms.may_close[:, sites])[1:], never])
        possible = may_enter[self.entry, self.first] & ~(self._carries @ ~may_keep)
        possible &= may_be_displaced[self.last] | ~self.displaced[:, None]
        goes_on = np.vstack([may_keep[1:], never])[self.last]
        came_earlier = np.vstack([never, may_keep[1:]])[self.first]
        return possible, possible & ~goes_on & ~came_earlier
