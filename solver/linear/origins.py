"""A second Lagrangian of one period, for choosing among many sites.

In the linear programme, a site that is 2% open may take the 2% of a unit who gain most by it, so many
slivers of sites do better than one whole. Here each unit's people are split into groups by today's centre,
and every group has a price of its own. A site is worth what it saves all groups, and the best are opened.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.linear.prices import Prices
from solver.linear.terms import Terms


class Multipliers(NamedTuple):
    """For a GP's worth of each group's people, and by site for a GP's worth of load and of income."""

    group: Floats
    load: Floats
    income: Floats


class Options(NamedTuple):
    """Sending a group to a site: the cost and the income for a GP's worth of people, and the most load."""

    group: Ints
    site: Ints
    cost: Floats
    income: Floats
    load: Floats

    def reduced(self, at: Multipliers) -> Floats:
        return self.cost - at.group[self.group] - at.load[self.site] - at.income[self.site] * self.income

    def where(self, kept: Flags | Ints) -> "Options":
        return Options._make(part[kept] for part in self)


class Origins:
    """`prices` are a solved programme's. Any would give a true bound; all but `Multipliers` stay as given.

    A later period has one group for each unit, and knows nothing of the period before.
    """

    def __init__(self, terms: Terms, period: int, prices: Prices) -> None:
        self.terms, self.period = terms, period
        t, first, lived_in = period, period == 0, terms.lived_in[period]
        today = terms.today.tocoo()
        counted = terms.carried[0, today.row] & first & (today.data > 0)
        units, sites, shares = today.row[counted], today.col[counted], today.data[counted]
        settled = terms.settled[0] * terms.carried[0] * first
        others = np.flatnonzero(lived_in & (settled < 1))
        order = np.argsort(unit := np.append(units, others), kind="stable")
        self._unit, self._origin = unit[order], np.append(sites, np.full(len(others), -1))[order]
        self._today = np.append(shares, np.zeros(len(others)))[order]
        self._share = np.append(shares * settled[units], 1 - settled[others])[order]
        self.size = self._share * terms.load[t, self._unit]

        self._heads = heads = np.where(lived_in, terms.load[t], 1)
        self._per_km, self._income = prices.travel[t] / heads, terms.earning[t] / heads
        self._change = (prices.change[t] / heads)[self._unit] * (self._origin >= 0)
        ration = prices.ration[t] * first
        self._joining = np.where(terms.may_join[t] | (not first), ration / heads, np.inf)
        self._was_open = ~terms.may_start[t] & first & terms.patients_stay
        self.per_gp, self.equity = prices.gps[t], prices.equity[t]
        self.had = terms.problem.system.gps * terms.open_today * first
        may_take = terms.problem.gps_may_move(0) if first else None
        self.taking = prices.taking[t] if may_take else 0.0
        kept = np.ceil(self.had.round(9)) if terms.whole_gps else self.had
        self.least = np.maximum(terms.least_gps, kept) if may_take == 0 else terms.least_gps
        self._rationing = terms.today.T @ (ration * settled)
        self._constant = self.per_gp * terms.gps[t] - self.taking * (may_take or 0) - ration.sum()
        self.undecided = terms.may_open[t] & ~terms.must_open[t]

    def cheapest(self, sites: Flags, at: Multipliers) -> Floats:
        """By group, the price above which it would go to one of these sites."""
        terms, best = self.terms, np.full(self.terms.size, np.inf)
        units, assigned = terms.units, terms.problem.assigned[terms.units]
        for part, distance in terms.distance_blocks(np.flatnonzero(sites)):
            allowed = (terms.problem.largest_share(distance) > 0) & (
                (assigned < 0) | (assigned == part[:, None])
            )
            cost = self._unit_cost(units, part[:, None], np.where(allowed, distance, 0))
            cost -= at.load[part, None] + at.income[part, None] * self._income[units]
            best[units] = np.minimum(best[units], np.where(allowed, cost, np.inf).min(axis=0))
        cheapest, staying = best[self._unit] + self._change, self._staying(sites)
        price = staying.reduced(at._replace(group=np.zeros(len(cheapest))))
        cheapest[staying.group] = np.minimum(cheapest[staying.group], price)
        return cheapest

    def options(self, sites: Flags, at: Multipliers, margin: float) -> Iterator[Options]:
        """All options at these sites whose reduced cost is under `margin`, a few sites at a time."""
        terms, t, units = self.terms, self.period, self.terms.units
        yield (staying := self._staying(sites)).where(staying.reduced(at) < margin)
        offer = np.full(terms.size, -np.inf)
        np.maximum.at(offer, self._unit, at.group - self._change + margin)
        starts, counts = (
            np.searchsorted(self._unit, np.arange(terms.size)),
            np.bincount(self._unit, minlength=terms.size),
        )
        attraction = at.load + np.maximum(at.income, 0) * self._income.max()
        attraction += np.minimum(at.income, 0) * self._income[terms.lived_in[t]].min()
        for part, distance in terms.distance_blocks(np.flatnonzero(sites)):
            with np.errstate(invalid="ignore"):
                near = self._per_km[units] * distance < offer[units] + attraction[part, None]
            row, column = np.divmod(np.flatnonzero(near), len(units))
            unit, site, length = units[column], part[row], distance[row, column]
            cost, most = self._unit_cost(unit, site, length), terms.largest_shares(unit, site, length)[t]
            net = cost - at.load[site] - at.income[site] * self._income[unit]
            pair = np.flatnonzero((most > 0) & (net < offer[unit]))
            groups = counts[unit[pair]]
            group = np.arange(groups.sum()) + np.repeat(
                starts[unit[pair]] - np.cumsum(groups) + groups, groups
            )
            pair = np.repeat(pair, groups)
            good = (net[pair] < (at.group - self._change + margin)[group]) & (
                self._origin[group] != site[pair]
            )
            pair, group = pair[good], group[good]
            yield self._options(group, site[pair], cost[pair] + self._change[group], most[pair])

    def staffing(self, at: Multipliers) -> Floats:
        """By site, what opening it adds to the Lagrangian apart from its options."""
        terms, t = self.terms, self.period
        income, per_gp = at.income, self.gp_cost(at.load, at.income)
        counts = self.least, np.clip(self.had, self.least, terms.capacity[t]), terms.capacity[t]
        least = np.min([per_gp * gps + self.taking * np.maximum(self.had - gps, 0) for gps in counts], axis=0)
        return least - income * terms.outside_earning[t] - at.load * terms.outside_load[t] + self._rationing

    def gp_cost(self, load: Floats, income: Floats, sites: Ints | slice = slice(None)) -> Floats:
        terms, t = self.terms, self.period
        if terms.patients_stay:
            return income - self.per_gp
        return (
            income - self.per_gp + np.minimum(load * terms.shortest[t, sites], load * terms.longest[t, sites])
        )

    def bound(self, at: Multipliers, values: Floats) -> tuple[float, Flags]:
        """With the sites that it opens. `values` is what each site adds, and infinity where it is ruled out.

        It is true if no group's price is above `cheapest` at the sites that must open, whose options then
        save nothing, and no income price is beyond ± `equity`.
        """
        terms, t = self.terms, self.period
        chosen = terms.must_open[t].copy()
        lacking = terms.least_kept[0] - (chosen & terms.open_today).sum() if t == 0 else 0
        order = np.flatnonzero(self.undecided)
        order = order[np.argsort(values[order], kind="stable")]
        chosen[order[terms.open_today[order]][: max(lacking, 0)]] = True
        chosen[order[~chosen[order]][: max(terms.districts[t] - chosen.sum(), 0)]] = True
        return float(self._constant + (self.size * at.group).sum() + values[chosen].sum()), chosen

    def _staying(self, sites: Flags) -> Options:
        terms, group = self.terms, np.flatnonzero((self._origin >= 0) & sites[self._origin])
        unit, site = self._unit[group], self._origin[group]
        distance = terms.problem.distances.between(unit, site)
        most = terms.largest_shares(unit, site, distance, self._today[group])[self.period]
        cost = self._per_km[unit] * np.where(most > 0, distance, 0)
        return self._options(group, site, cost, most).where(most > 0)

    def _unit_cost(self, units: Ints, sites: Ints, distance: Floats) -> Floats:
        return self._per_km[units] * distance + np.where(self._was_open[sites], self._joining[units], 0)

    def _options(self, group: Ints, site: Ints, cost: Floats, most: Floats) -> Options:
        unit = self._unit[group]
        return Options(
            group, site, cost, self._income[unit], np.minimum(self._share[group], most) * self._heads[unit]
        )
