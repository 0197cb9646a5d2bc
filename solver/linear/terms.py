"""A problem's numbers as the programme uses them. Arrays have a row for each period.

People and income are measured in GPs' worth, which keeps the coefficients near 1.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.problem import Problem
from solver.region.distances import in_blocks

_MOST_DISTANCES_KEPT = 20_000_000
_DECIMALS = 9


class Terms:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.size, self.count = problem, problem.size, len(problem.periods)
        periods, people, scenario = problem.periods, problem.people, problem.scenario
        self.districts = np.array([problem.districts(t) for t in periods])
        self.gps = np.array([problem.gps(t) for t in periods], dtype=float)
        self.capacity, self.least_gps = problem.capacity.astype(float), problem.least_gps.astype(float)
        self.least_kept = np.array([problem.least_kept(t) for t in periods])
        self.whole_gps, self.patients_stay = not scenario.part_time, scenario.patients_stay

        mean_list = np.array([[problem.people_per_gp(t)] for t in periods])
        fair_income = np.array([[problem.income_per_gp(t)] for t in periods])
        self.lived_in = people > 0
        self.units = np.flatnonzero(self.lived_in.any(axis=0))
        self.load, self.outside_load = people / mean_list, problem.system.outside / mean_list
        self.earning = problem.income / fair_income
        self.outside_earning = np.array([problem.outside_income(t) for t in periods]) / fair_income
        self.shortest, self.longest = np.stack([problem.list_band(t) for t in periods], axis=1) / mean_list

        # What a whole unit adds to compactness for each km, and to dissimilarity if it changes centre.
        self.travel = people / np.array([[problem.travel_norm(t)] for t in periods])
        self.carried = np.array([problem.carried_over(t) for t in periods])
        self.change = 2 * self.carried * people / people.sum(axis=1, keepdims=True)
        self.settled = np.array([problem.settled(t) for t in periods])
        shares = problem.system.shares
        self.today = shares.matrix(self.size) if shares else sparse.csr_array((self.size, self.size))
        self.open_today = problem.open_today

        self.must_open, self.may_open = self._decided_sites()
        self.least_staff = self._least_staff()
        spare = np.maximum(self.gps - self.least_staff.sum(axis=1), 0).round(_DECIMALS)[:, None]
        self.capacity = np.minimum(self.capacity, np.maximum(self.least_staff + spare, self.least_gps))
        self.sites = np.flatnonzero(self.may_open.any(axis=0))
        may_before, must_before = self.before(self.may_open), self.before(self.must_open)
        some_open, some_close = self._turnover()
        self.may_stay = self.may_open & may_before
        self.may_start = self.may_open & ~must_before & some_open[:, None]
        self.may_close = may_before & ~self.must_open & some_close[:, None]
        self.may_join, self.rationed = self._who_may_join()

    @property
    def is_contradictory(self) -> bool:
        return bool((self.must_open & ~self.may_open).any())

    @property
    def has_given_sites(self) -> bool:
        return bool((self.must_open == self.may_open).all())

    @property
    def most_openings(self) -> int:
        """How many sites that are neither open today nor bound to open a plan can use, over all periods."""
        return int(
            np.maximum(self.districts - np.maximum(self.least_kept, self.must_open.sum(axis=1)), 0).sum()
        )

    def before(self, sites: Flags) -> Flags:
        """The same flags a period earlier."""
        return np.vstack([self.open_today, sites[:-1]])

    def largest_shares(
        self, units: Ints, sites: Ints, distance: Floats, today: Floats | None = None
    ) -> Floats:
        """By period and pair, under the distance limit, the locks and what is assigned by hand."""
        most = self.problem.largest_share(distance)
        if today is not None and self.problem.scenario.from_today:
            most = np.maximum(most, today * np.isfinite(distance))
        assigned = self.problem.assigned[units]
        return (
            most * ((assigned < 0) | (assigned == sites)) * self.lived_in[:, units] * self.may_open[:, sites]
        )

    def distance_blocks(self, sites: Ints) -> Iterator[tuple[Ints, Floats]]:
        """A few of the sites at a time, with a row of distances from all of `units` for each."""
        kept = len(self.sites) * len(self.units) <= _MOST_DISTANCES_KEPT
        for part in in_blocks(sites, 2 * self.count * len(self.units)):
            yield part, self._distances[np.searchsorted(self.sites, part)] if kept else self._measured(part)

    @cached_property
    def _distances(self) -> Floats:
        return np.vstack([self._measured(part) for part in in_blocks(self.sites, len(self.units))])

    def _measured(self, sites: Ints) -> Floats:
        return np.ascontiguousarray(self.problem.distances.block(self.units, sites).T)

    def _turnover(self) -> tuple[Flags, Flags]:
        """In which periods the cap on relocations lets any centre open, and any close."""
        earlier = np.append(self.open_today.sum(), self.districts[:-1])
        return self.least_kept < self.districts, self.least_kept < earlier

    def _decided_sites(self) -> tuple[Flags, Flags]:
        """What the locks, the numbers of centres and the cap on relocations leave no choice about."""
        must = np.array([self.open_today, *(self.problem.must_open(t) for t in self.problem.periods)])
        may = np.vstack([self.open_today, self.capacity > 0])
        some_open, some_close = self._turnover()
        for _ in range(2 * self.count + 1):
            for t in range(1, self.count + 1):
                if not some_close[t - 1]:
                    must[t] |= must[t - 1]
                    may[t - 1] &= may[t] | (t == 1)
                if not some_open[t - 1]:
                    may[t] &= may[t - 1]
                    must[t - 1] |= must[t] & (t > 1)
                if must[t].sum() == self.districts[t - 1]:
                    may[t] &= must[t]
                if may[t].sum() == self.districts[t - 1]:
                    must[t] |= may[t]
        return must[1:], may[1:]

    def _least_staff(self) -> Floats:
        """What each site has in every plan. Where no GP may move, a centre that stays keeps those it had."""
        least, had = self.must_open * self.least_gps, self.problem.system.gps * self.open_today
        for t in range(self.count):
            if (may_move := self.problem.gps_may_move(t)) is not None and round(may_move, _DECIMALS) == 0:
                kept = np.ceil(had.round(_DECIMALS)) if self.whole_gps else had
                least[t] = np.maximum(least[t], np.where(had > self.capacity[t], 0, kept) * self.must_open[t])
            had = least[t]
        return least

    def _who_may_join(self) -> tuple[Flags, Flags]:
        """The units from which anyone may join a centre that was open before, and those where few may."""
        bound = self.carried & self.patients_stay
        displaced = np.repeat(self.may_close.any(axis=1, keepdims=True), self.size, axis=1)
        displaced[0] = self.today @ ~self.must_open[0] > 0
        free_to_choose = displaced | (self.settled < 1)
        return ~bound | free_to_choose, bound & free_to_choose
