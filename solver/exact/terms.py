"""The exact model's index sets and coefficients, as the plain Python values that Pyomo wants."""

import numpy as np

from solver.diagnosis.obstacles.sites import possible_sites, room_at_sites
from solver.errors import InputError
from solver.messages import say
from solver.problem import Problem
from solver.region.distances import TravelMatrix, in_blocks

Pair = tuple[int, int, int]

# About 3 kB each while the model is built and solved.
MOST_PAIRS = 2_000_000


class Terms:
    """A pair is (period, unit, site). Only those that may carry people exist."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        lists = np.array([[problem.people_per_gp(period)] for period in problem.periods])
        loads = problem.people / lists
        earnings = problem.income / [[problem.income_per_gp(period)] for period in problem.periods]
        self.load: list[list[float]] = loads.tolist()
        self.earning: list[list[float]] = earnings.tolist()
        self.excess: list[list[float]] = (earnings - loads).tolist()
        shortest, longest = np.stack([problem.list_band(period) for period in problem.periods], axis=1)
        self.shortest: list[list[float]] = (shortest / lists).tolist()
        self.longest: list[list[float]] = (longest / lists).tolist()
        self.outside: list[list[float]] = (problem.system.outside / lists).tolist()
        self.part_of_all: list[list[float]] = (problem.people / problem.people.sum(axis=1)[:, None]).tolist()
        self.settled: list[list[float]] = [problem.settled(period).tolist() for period in problem.periods]
        self.equal_lists, self.open_today = problem.has_equal_lists, problem.open_today
        self.may_open = np.array([possible_sites(problem, period) for period in problem.periods])
        self.sites: list[list[int]] = [np.flatnonzero(sites).tolist() for sites in self.may_open]
        self.units_of: dict[tuple[int, int], list[int]] = {}
        self.sites_of: dict[tuple[int, int], list[int]] = {}
        self.largest_share: dict[Pair, float] = {}
        self.travel_cost: dict[Pair, float] = {}
        self.today: dict[tuple[int, int], float] = {}
        for period in problem.periods:
            self._add_pairs(period)
        self._add_today()

    def earlier_pairs(self) -> list[Pair]:
        """The pairs whose share may fall on entering their period."""
        pairs = [(0, unit, site) for unit, site in self.today]
        for period in self.problem.periods[1:]:
            for unit in np.flatnonzero(self.problem.carried_over(period)).tolist():
                pairs += [(period, unit, site) for site in self.sites_of[period - 1, unit]]
        return pairs

    def capped_pairs(self) -> list[Pair]:
        """The pairs that the change cap can bind."""
        return [
            (period, unit, site)
            for period in self.problem.periods[1:]
            for unit in np.flatnonzero(self.problem.carried_over(period)).tolist()
            for site in sorted({*self.sites_of[period - 1, unit], *self.sites_of[period, unit]})
        ]

    def lasting_sites(self) -> list[tuple[int, int]]:
        """The sites that may be open both in a period and in the one before."""
        problem = self.problem
        before = np.vstack([problem.open_today, self.may_open[:-1]])
        return [
            (period, site)
            for period in problem.periods
            for site in self.sites[period]
            if before[period, site]
        ]

    def _add_pairs(self, period: int) -> None:
        problem = self.problem
        people, norm = problem.people[period], problem.travel_norm(period)
        units, sites = np.flatnonzero(people), np.flatnonzero(self.may_open[period])
        self.units_of |= {(period, site): [] for site in sites.tolist()}
        room = room_at_sites(problem, period)[sites]
        for unit in units.tolist():
            distance = problem.distances.block(np.array([unit]), sites)[0]
            most = np.minimum(problem.allowed_share(np.array([unit]), sites), room / people[unit])
            near = np.flatnonzero(most)
            self.sites_of[period, unit] = sites[near].tolist()
            pairs = [(period, unit, site) for site in self.sites_of[period, unit]]
            self.largest_share.update(zip(pairs, most[near].tolist(), strict=True))
            self.travel_cost.update(zip(pairs, (distance[near] * people[unit] / norm).tolist(), strict=True))
            for site in self.sites_of[period, unit]:
                self.units_of[period, site].append(unit)

    def _add_today(self) -> None:
        problem, today = self.problem, self.problem.system.shares
        if today is None:
            return
        counted = problem.carried_over(0)
        pairs = today.matrix(problem.size).tocoo()
        listed = zip(pairs.row.tolist(), pairs.col.tolist(), pairs.data.tolist(), strict=True)
        self.today = {(unit, site): share for unit, site, share in listed if counted[unit]}


def check_size(problem: Problem) -> None:
    """Refuse a model that would take the machine's memory."""
    pairs = sum(_count_pairs(problem, period) for period in problem.periods)
    if pairs > MOST_PAIRS:
        raise InputError(
            say(
                "The exact model would have over {most:,} pairs of a unit and a site. "
                "Use the fast engine, a hard distance limit or fewer sites.",
                most=MOST_PAIRS,
            )
        )


def _count_pairs(problem: Problem, period: int) -> int:
    """The count, or any number over the most."""
    lived_in, may_open = problem.people[period] > 0, possible_sites(problem, period)
    travel = problem.distances
    if isinstance(travel, TravelMatrix):
        allowed = problem.largest_share(travel.distance) > 0
        return int((allowed & lived_in[travel.unit] & may_open[travel.site]).sum())
    sites, count = np.flatnonzero(may_open), 0
    for units in in_blocks(np.flatnonzero(lived_in), len(sites)):
        count += int(np.count_nonzero(problem.largest_share(travel.block(units, sites))))
        if count > MOST_PAIRS:
            break
    return count
