"""Region + scenario: the arrays that both engines and every statistic work on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from solver.arrays import Flags, Floats, Ints, Staff
from solver.errors import InputError
from solver.messages import say
from solver.region.distances import Distances
from solver.region.fitting import fitted
from solver.region.region import Region
from solver.region.today import TodaysSystem
from solver.scenario import Scenario, Weights


@dataclass(frozen=True, eq=False)
class Problem:
    """`people` (b), `income` (r) and `capacity` (c) have a row for each period, counted from 0.

    Capacity is at most the period's GPs. It is 0 at a site that must never open, and where it would
    be under the site's `least_gps` (g). `assigned` is the site that a unit must go to, or -1.
    `system` is today after the scenario's mergers and closures.
    """

    region: Region
    scenario: Scenario
    people: Floats
    income: Floats
    capacity: Staff
    keep_open: Flags
    least_gps: Staff
    assigned: Ints
    system: TodaysSystem

    @property
    def size(self) -> int:
        return len(self.region)

    @property
    def periods(self) -> range:
        return range(len(self.people))

    @property
    def weights(self) -> Weights:
        return self.scenario.weights

    @property
    def distances(self) -> Distances:
        return self.system.distances

    @property
    def has_uneven_income(self) -> bool:
        """False where a head earns the same in every unit."""
        per_head = self.income.sum(axis=1, keepdims=True) / self.people.sum(axis=1, keepdims=True)
        return not np.allclose(self.income, per_head * self.people, rtol=1e-9, atol=0)

    @property
    def income_matters(self) -> bool:
        """False where every plan is equally fair. Unequal lists alone make incomes unequal."""
        return not self.has_equal_lists or self.has_uneven_income

    @property
    def has_equal_lists(self) -> bool:
        """Whether every GP must have the same number of patients, as in the paper."""
        return all(np.array_equal(*self.list_band(period)) for period in self.periods)

    def period_name(self, period: int) -> str | None:
        """Its year or name in the data. A period that borrows an earlier one's people has none."""
        sources, names = [self.scenario.data_period(t) for t in self.periods], self.region.period_names
        source = sources[period]
        return (names[source] or None) if source < len(names) and source not in sources[:period] else None

    def districts(self, period: int) -> int:
        return self.scenario.periods[period].districts

    def gps(self, period: int) -> Any:
        """N: an int, unless GPs may work part-time."""
        return self.scenario.periods[period].gps

    def people_per_gp(self, period: int) -> float:
        """L: the mean list, with the patients who live outside the region."""
        return float(self.people[period].sum() + self.system.outside.sum()) / self.gps(period)

    def shortest_list(self, period: int) -> float:
        """The fewest people for each GP under the plain band. `list_band` has the whole rule."""
        return (1 - self.scenario.list_tolerance) * self.people_per_gp(period)

    def longest_list(self, period: int) -> float:
        return (1 + self.scenario.list_tolerance) * self.people_per_gp(period)

    def list_band(self, period: int) -> tuple[Floats, Floats]:
        """By site, the fewest and the most patients that a centre may have for each of its GPs."""
        if self.scenario.patients_stay:
            return np.zeros(self.size), np.full(self.size, np.inf)
        shortest = np.full(self.size, self.shortest_list(period))
        longest = np.full(self.size, self.longest_list(period))
        system = self.system
        if self.scenario.from_today and system.gps.any() and system.patients.any():
            staffed = system.gps > 0
            today = system.patients[staffed] / system.gps[staffed]
            grown = today * self.people_per_gp(period) * system.gps.sum() / system.patients.sum()
            shortest[staffed] = np.min([shortest[staffed], today, grown], axis=0)
            longest[staffed] = np.max([longest[staffed], today, grown], axis=0)
        return shortest, longest

    def outside_income(self, period: int) -> Floats:
        """By site. Patients from outside the region bring its mean income a head."""
        return self.system.outside * (self.income[period].sum() / self.people[period].sum())

    def total_income(self, period: int) -> float:
        return float(self.income[period].sum() + self.outside_income(period).sum())

    def income_per_gp(self, period: int) -> float:
        return self.total_income(period) / self.gps(period)

    def travel_norm(self, period: int) -> float:
        """What a period's person-kilometres are divided by to give its compactness."""
        spare_units = max(self.size - self.districts(period), 1)
        return spare_units * (self.distances.mean or 1.0) * float(self.people[period].mean())

    def largest_share(self, distance: Floats) -> Floats:
        """The most of a unit that the distance limit lets travel so far; 0 for a forbidden pair."""
        limit = self.scenario.distance_limit
        if limit is None:
            return np.isfinite(distance).astype(float)
        if self.scenario.hard_distance_limit:
            return (distance <= limit).astype(float)
        return limit / np.maximum(distance, limit)

    def allowed_share(self, units: Ints, sites: Ints) -> Floats:
        """`largest_share` pair by pair. From today, the limit never forbids a share that is there today."""
        distance = self.distances.between(units, sites)
        most = self.largest_share(distance)
        if self.scenario.from_today and self.system.shares is not None and most.size:
            units, sites = np.broadcast_arrays(units, sites)
            today = self._todays_shares[units.ravel(), sites.ravel()].reshape(most.shape)
            return np.maximum(most, today * np.isfinite(distance))
        return most

    @cached_property
    def _todays_shares(self) -> Any:
        return self.system.shares and self.system.shares.matrix(self.size)

    def settled(self, period: int) -> Floats:
        """1 − ν: the part of each unit that has a centre to leave on entering this period."""
        if not self.scenario.from_today:
            return np.ones(self.size)
        arrivals = _newcomers(self.region, self.scenario, range(period, period + 1))
        return 1 - arrivals / np.maximum(self.people[period], 1e-9)

    def gps_may_move(self, period: int) -> float | None:
        """How many GPs may be taken from centres that stay open: M, and any fall in their total."""
        if self.scenario.max_gps_moved is None:
            return None
        before = self.gps(period - 1) if period else float(self.system.gps[self.open_today].sum())
        return self.scenario.max_gps_moved + max(before - self.gps(period), 0)

    def carried_over(self, period: int) -> Flags:
        """The units whose change of centre into this period counts: lived in before, and now."""
        if period > 0:
            before = self.people[period - 1]
        else:
            today = self.system.shares
            before = today.assigned(self.size) if today else np.zeros(self.size)
        return (before > 0) & (self.people[period] > 0)

    def assigned_units(self, period: int) -> Ints:
        """The units that are assigned by hand, and lived in."""
        return np.flatnonzero((self.assigned >= 0) & (self.people[period] > 0))

    def must_open(self, period: int) -> Flags:
        """The sites that are kept open, or that a lived-in unit is assigned to by hand."""
        sites = self.keep_open.copy()
        sites[self.assigned[self.assigned_units(period)]] = True
        return sites

    @property
    def open_today(self) -> Flags:
        """y of period 0: today's centres, less those that have merged or must never open."""
        return self.system.centres & ~self.region.flags(self.scenario.never_open)

    def least_kept(self, period: int) -> int:
        """How many centres of the period before must still be open in this one: min(p', p) - K."""
        if self.scenario.max_relocations is None:
            return 0
        before = self.districts(period - 1) if period else int(self.open_today.sum())
        return max(min(before, self.districts(period)) - self.scenario.max_relocations, 0)

    def changed(self, **settings: Any) -> "Problem":
        """The same region under other settings."""
        return build_problem(self.region, self.scenario.changed(**settings))

    def reweighted(self, weights: Weights) -> "Problem":
        return replace(self, scenario=self.scenario.model_copy(update={"weights": weights}))


def build_problem(region: Region, scenario: Scenario) -> Problem:
    """Raises InputError where the two do not fit together. Says nothing on whether a plan exists."""
    scenario = fitted(region, scenario)
    periods = range(len(scenario.periods))
    people, income = np.stack([_demand(region, scenario, period) for period in periods], axis=1)
    system = region.system
    if scenario.branch_of or scenario.never_open:
        system = region.system_after(scenario.branch_of, scenario.never_open)
    capacity = np.stack([_capacity(region, scenario, system, period) for period in periods])
    keep_open, least_gps = region.flags(scenario.keep_open), _least_gps(region, scenario, system)
    capacity[capacity < least_gps] = 0
    assigned = np.full(len(region), -1)
    for unit, site in scenario.assign.items():
        assigned[region.index[unit]] = region.index[site]
    return Problem(region, scenario, people, income, capacity, keep_open, least_gps, assigned, system)


def group_sizes(region: Region, scenario: Scenario, period: int) -> dict[str, Floats]:
    """b_jst: each unit's people by group in a period. Without income factors, one group."""
    asked, source = scenario.periods[period], scenario.data_period(period)
    groups = {
        group: region.column(group, source) * asked.growth.get(group, 1.0)
        for group in scenario.income_factors or ["population"]
    }
    total = sum(count.sum() for count in groups.values())
    if total <= 0:
        raise InputError(
            say("Nobody lives in the region in period {period}. Check its growth.", period=period + 1)
        )
    scale = (asked.population or total) / total
    newcomers = _newcomers(region, scenario, range(period + 1))
    return {group: count * scale + newcomers * (count.sum() / total) for group, count in groups.items()}


def _newcomers(region: Region, scenario: Scenario, periods: range) -> Floats:
    """The people whom new housing brings in these periods."""
    people = np.zeros(len(region))
    for homes in scenario.developments:
        if homes.period - 1 in periods:
            people[region.index[homes.unit]] += homes.people
    return people


def _demand(region: Region, scenario: Scenario, period: int) -> Floats:
    groups = group_sizes(region, scenario, period)
    factors = scenario.income_factors or {"population": 1.0}
    counts = np.stack(list(groups.values()))
    people, income = counts.sum(axis=0), np.array([factors[group] for group in groups]) @ counts
    if region.need is not None:
        # Newcomers have the region's mean need, as they have its mix of groups.
        newcomers = _newcomers(region, scenario, range(period + 1))
        residents = region.need * np.maximum(income - newcomers * income.sum() / people.sum(), 0)
        income = residents + newcomers * residents.sum() / (people - newcomers).sum()
    if not income.any():
        raise InputError(say("No patient brings any income. Raise at least one income factor above 0."))
    return np.stack([people, income])


def _capacity(region: Region, scenario: Scenario, system: TodaysSystem, period: int) -> Staff:
    capacity = np.full(len(region), float(scenario.max_gps_per_centre))
    if (given := region.columns_in(scenario.data_period(period)).get("max_gps")) is not None:
        capacity = np.where(np.isnan(given), capacity, given)
    for site, gps in scenario.capacities.items():
        capacity[region.index[site]] = gps
    merged = region.todays_centres & system.open_branches
    np.add.at(capacity, system.parent[merged], capacity[merged])
    if scenario.candidates:
        capacity *= system.centres | region.flags(scenario.candidates)
    capacity[(system.parent >= 0) | region.flags(scenario.never_open)] = 0
    capacity = np.minimum(capacity, scenario.periods[period].gps)
    return capacity if scenario.part_time else capacity.astype(np.int64)


def _least_gps(region: Region, scenario: Scenario, system: TodaysSystem) -> Staff:
    at_practice = np.where(system.gps > 0, np.minimum(system.gps, 1), 1) if scenario.part_time else 1
    least = np.where(system.centres, at_practice, scenario.min_gps_per_centre)
    least[[region.index[site] for site in scenario.min_gps]] = list(scenario.min_gps.values())
    return least
