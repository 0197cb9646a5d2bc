"""Region + scenario: the arrays that both engines and every statistic work on."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.errors import InputError
from solver.messages import say
from solver.region.distances import Distances
from solver.region.fitting import fitted
from solver.region.region import Region
from solver.scenario import Scenario, Weights


@dataclass(frozen=True, eq=False)
class Problem:
    """`people` (b), `income` (r) and `capacity` (c) have a row for each period, counted from 0.

    Capacity is at most the period's GPs. It is 0 at a site that must never open, and where it would
    be under the site's `least_gps` (g). `assigned` is the site that a unit must go to, or -1.
    """

    region: Region
    scenario: Scenario
    people: Floats
    income: Floats
    capacity: Ints
    keep_open: Flags
    least_gps: Ints
    assigned: Ints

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
        return self.region.distances

    @property
    def has_uneven_income(self) -> bool:
        """False where a head earns the same in every unit."""
        per_head = self.income.sum(axis=1, keepdims=True) / self.people.sum(axis=1, keepdims=True)
        return not np.allclose(self.income, per_head * self.people, rtol=1e-9, atol=0)

    @property
    def income_matters(self) -> bool:
        """False where every plan is equally fair. Under a band, unequal lists alone make incomes unequal."""
        return self.scenario.list_tolerance > 0 or self.has_uneven_income

    def districts(self, period: int) -> int:
        return self.scenario.periods[period].districts

    def gps(self, period: int) -> int:
        return self.scenario.periods[period].gps

    def people_per_gp(self, period: int) -> float:
        return float(self.people[period].sum()) / self.gps(period)

    def shortest_list(self, period: int) -> float:
        """The fewest people that a centre may have for each of its GPs."""
        return (1 - self.scenario.list_tolerance) * self.people_per_gp(period)

    def longest_list(self, period: int) -> float:
        return (1 + self.scenario.list_tolerance) * self.people_per_gp(period)

    def income_per_gp(self, period: int) -> float:
        return float(self.income[period].sum()) / self.gps(period)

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

    def carried_over(self, period: int) -> Flags:
        """The units whose change of centre into this period counts: lived in before, and now."""
        if period > 0:
            before = self.people[period - 1]
        else:
            today = self.region.today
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
        """y of period 0, for the cap on relocations: today's centres, less those that must never open."""
        sites = self.region.todays_centres.copy()
        sites[[self.region.index[site] for site in self.scenario.never_open]] = False
        return sites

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
    capacity = np.stack([_capacity(region, scenario, period) for period in periods])
    keep_open = np.zeros(len(region), dtype=bool)
    keep_open[[region.index[site] for site in scenario.keep_open]] = True
    least_gps = np.where(region.todays_centres, 1, scenario.min_gps_per_centre)
    least_gps[[region.index[site] for site in scenario.min_gps]] = list(scenario.min_gps.values())
    capacity[capacity < least_gps] = 0
    assigned = np.full(len(region), -1)
    for unit, site in scenario.assign.items():
        assigned[region.index[unit]] = region.index[site]
    return Problem(region, scenario, people, income, capacity, keep_open, least_gps, assigned)


def group_sizes(region: Region, scenario: Scenario, period: int) -> dict[str, Floats]:
    """b_jst: each unit's people by group in a period. Without income factors, one group."""
    asked = scenario.periods[period]
    groups = {
        group: region.column(group, period) * asked.growth.get(group, 1.0)
        for group in scenario.income_factors or ["population"]
    }
    total = sum(count.sum() for count in groups.values())
    if total <= 0:
        raise InputError(
            say("Nobody lives in the region in period {period}. Check its growth.", period=period + 1)
        )
    scale = (asked.population or total) / total
    newcomers = np.zeros(len(region))
    for homes in scenario.developments:
        if homes.period <= period + 1:
            newcomers[region.index[homes.unit]] += homes.people
    return {group: count * scale + newcomers * (count.sum() / total) for group, count in groups.items()}


def _demand(region: Region, scenario: Scenario, period: int) -> Floats:
    groups = group_sizes(region, scenario, period)
    factors = scenario.income_factors or {"population": 1.0}
    counts = np.stack(list(groups.values()))
    income = np.array([factors[group] for group in groups]) @ counts
    if not income.any():
        raise InputError(say("No patient brings any income. Raise at least one income factor above 0."))
    return np.stack([counts.sum(axis=0), income])


def _capacity(region: Region, scenario: Scenario, period: int) -> Ints:
    capacity = np.full(len(region), float(scenario.max_gps_per_centre))
    if "max_gps" in region.columns or f"max_gps_p{period + 1}" in region.columns:
        own = region.column("max_gps", period)
        capacity = np.where(np.isnan(own), capacity, own)
    for site, gps in (scenario.capacities | dict.fromkeys(scenario.never_open, 0)).items():
        capacity[region.index[site]] = gps
    return np.minimum(capacity, scenario.periods[period].gps).astype(np.int64)
