"""Sites that could open but are not in the programme, and so have no duals of their own.

Any prices for a site's load and income give a true bound. Good ones are searched for among its nearest
units, so that only the sites that could really help are brought in.
"""

from collections.abc import Callable

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.linear.prices import Prices, pair_costs
from solver.linear.programme import Programme

# A site's shortlist holds so many average districts, within these numbers of units.
_DISTRICTS_LISTED, _FEWEST_LISTED, _MOST_LISTED = 6, 48, 200
_INCOME_STEPS, _LOAD_STEPS = 7, 12
_GOLDEN = (5**0.5 - 1) / 2


def site_values(
    programme: Programme, prices: Prices, sites: Ints, savings: Floats, may_open: Flags
) -> Floats:
    """By site, the least that opening it in one or more periods adds to the Lagrangian.

    `savings` is, by period, the sum of its pairs' negative costs. The income prices must be within the
    cost of unequal incomes, so that neither an excess nor a lack is worth having.
    """
    dual = programme.lp.dual
    staffing = _staffing(programme, slice(None), sites, prices.load[:, sites], prices.income[:, sites])
    in_period = np.where(may_open, savings + staffing - dual(programme.centre_rows), np.inf)
    ever = ending_open = np.full(len(sites), np.inf)
    for value, reward in zip(in_period, dual(programme.staying_rows), strict=True):
        ending_open = value + np.minimum(np.minimum(ever, 0), ending_open - reward)
        ever = np.minimum(ever, ending_open)
    return ever


class SitePrices:
    """Remembers each site's shortlist, and the prices last found for it."""

    def __init__(self, programme: Programme) -> None:
        self._programme, terms = programme, programme.terms
        self._load, self._income = np.zeros((2, terms.count, terms.size))
        wanted = _DISTRICTS_LISTED * len(terms.units) // terms.districts.min()
        width = min(np.clip(wanted, _FEWEST_LISTED, _MOST_LISTED), len(terms.units))
        self._listed = np.zeros(terms.size, dtype=bool)
        self._units, self._distance = np.zeros((terms.size, width), np.int64), np.zeros((terms.size, width))

    def fill_in(self, prices: Prices, sites: Ints) -> None:
        """Write these sites' prices into `prices`."""
        terms, (units, distance) = self._programme.terms, self.shortlists(sites)
        equity = prices.equity
        prices.load[:, sites] = self._load[:, sites]
        prices.income[:, sites] = np.clip(self._income[:, sites], -equity[:, None], equity[:, None])
        pairs = units.ravel(), np.repeat(sites, units.shape[1]), distance.ravel()
        costs, most = (part.reshape(-1, *units.shape) for part in pair_costs(terms, prices, *pairs))
        for t in range(terms.count):
            usable = np.isfinite(costs[t]) * most[t]
            load, earning = terms.load[t, units] * usable, terms.earning[t, units] * usable
            cost = np.where(usable > 0, costs[t], 0) * usable
            cost += prices.load[t, sites, None] * load + prices.income[t, sites, None] * earning
            self._load[t, sites], self._income[t, sites] = self._best(
                t, sites, cost, load, earning, equity[t]
            )
        prices.load[:, sites], prices.income[:, sites] = self._load[:, sites], self._income[:, sites]

    def shortlists(self, sites: Ints) -> tuple[Ints, Floats]:
        terms, width = self._programme.terms, self._units.shape[1]
        for part, distance in terms.distance_blocks(sites[~self._listed[sites]]):
            nearest = np.argpartition(distance, width - 1, axis=1)[:, :width]
            self._units[part], self._distance[part] = (
                terms.units[nearest],
                np.take_along_axis(distance, nearest, 1),
            )
        self._listed[sites] = True
        return self._units[sites], self._distance[sites]

    def _best(
        self, period: int, sites: Ints, cost: Floats, load: Floats, earning: Floats, equity: float
    ) -> tuple[Floats, Floats]:
        programme, nothing = self._programme, np.zeros(len(sites))
        self._programme.lp.work += 3 * cost.size
        per_head = cost / np.where(load > 0, load, np.inf)
        reach = 2 * equity + abs(programme.lp.dual(programme.gp_rows[period]))
        lowest, highest = (
            np.minimum(per_head.min(axis=1), 0) - reach,
            np.maximum(per_head.max(axis=1), 0) + reach,
        )

        def at_income(income: Floats) -> tuple[Floats, Floats]:
            rest = cost - income[:, None] * earning

            def value(price: Floats) -> Floats:
                savings = np.minimum(rest - price[:, None] * load, 0).sum(axis=1)
                return savings + _staffing(programme, period, sites, price, income)

            if programme.terms.patients_stay:
                return nothing, value(nothing)
            return _peak(value, lowest, highest, _LOAD_STEPS)

        steps = _LOAD_STEPS if programme.terms.patients_stay else _INCOME_STEPS
        matters = equity > 1e-4 * np.median(highest - lowest)
        income = (
            _peak(lambda at: at_income(at)[1], nothing - equity, nothing + equity, steps)[0]
            if matters
            else nothing
        )
        return at_income(income)[0], income


def _staffing(
    programme: Programme, periods: int | slice, sites: Ints, load: Floats, income: Floats
) -> Floats:
    """The least that an open site's GPs add to the Lagrangian. It is linear in their number."""
    terms = programme.terms
    per_gp = income - programme.lp.dual(programme.gp_rows[periods])
    if not terms.patients_stay:
        per_gp = per_gp + np.minimum(
            load * terms.shortest[periods, sites], load * terms.longest[periods, sites]
        )
    return np.minimum(per_gp * terms.least_gps[sites], per_gp * terms.capacity[periods, sites])


def _peak(value: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> tuple[Floats, Floats]:
    """Golden-section search on many concave functions at once: about where each is highest, and how high."""
    best = low + _GOLDEN * (high - low)
    height = value(best)
    for _ in range(steps):
        other = low + high - best
        there = value(other)
        better = there > height
        best, worse = np.where(better, other, best), np.where(better, best, other)
        low, high = np.where(worse < best, worse, low), np.where(worse < best, high, worse)
        height = np.maximum(height, there)
    return best, height
