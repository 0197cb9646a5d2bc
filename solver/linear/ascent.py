"""Raising the bound of `origins.py` by subgradient steps. Nothing here can make it false.

The steps see only a list of the likeliest options. The bound is taken between rounds, from all options.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.linear.origins import Multipliers, Options, Origins
from solver.linear.prices import Prices

_STEPS_A_ROUND, _TUNING_STEPS, _HALVINGS = 60, 12, 10
_MOST_LISTED = 1_500_000
# As parts of a plan's cost for a GP's worth of people: how far beyond saving anything options are listed.
_FIRST_MARGIN, _MARGIN = 0.15, 0.3
# Besides the sites that the bound opens, the steps look at so many for each that is to be chosen, and more.
_RIVALS_EACH, _RIVALS = 6, 60
_MOMENTUM, _PATIENCE, _SLOWING, _STRETCH = 0.7, 12, 0.7, 0.5
_SLOWEST, _MEMORY = 0.05, 0.98


class _Taken(NamedTuple):
    """By site: what opening it would add to the Lagrangian, and the load and income that it would take."""

    value: Floats
    load: Floats
    income: Floats


class Ascent:
    """In the programme's scaled costs. `opening` is, by site, a bound on the plans that open it.

    `popularity` is how often the last steps opened each site, and `likely` are the sites that fitted best.
    """

    def __init__(self, origins: Origins, prices: Prices, centres: Flags, cost: float) -> None:
        """`centres` and `cost` are those of the plan that `prices` come from."""
        self._origins, terms, t = origins, origins.terms, origins.period
        self._typical = cost / terms.gps[t] + 1e-9
        income = np.clip(prices.income[t], -origins.equity, origins.equity)
        at = Multipliers(np.zeros(len(origins.size)), prices.load[t] * centres, income * centres)
        self._ceiling = origins.cheapest(terms.must_open[t], at)
        self._at = at._replace(
            group=np.nan_to_num(np.minimum(origins.cheapest(centres, at), self._ceiling), posinf=0)
        )
        lived_in = terms.lived_in[t]
        unevenness = np.var(terms.earning[t, lived_in] / terms.load[t, lived_in])
        self._stretch = _STRETCH / (unevenness + terms.problem.scenario.list_tolerance**2 + 1e-3)
        self._left, self._pace, self._rounds = origins.undecided.copy(), 1.0, 0
        self.bound, self.opening, self.work = -math.inf, np.full(terms.size, -math.inf), 0.0
        self.likely, self.popularity = centres, centres.astype(float)
        self._listed = self._take_stock(_FIRST_MARGIN)

    def climb(self, target: float, cutoff: float) -> None:
        """One round. Sites that no plan under `cutoff` opens are then looked at no more."""
        self._left &= self.opening < cutoff
        listed = self._listed.where(self._left[self._listed.site])
        values = self._tune(listed, 0.5 ** min(self._rounds, 4))
        wanted = self._origins.terms.districts[self._origins.period] - self._must.sum()
        rivals = self._origins.bound(self._at, values)[1] & self._left
        rivals[np.argsort(np.where(self._left, values, np.inf))[: (1 + _RIVALS_EACH) * wanted + _RIVALS]] = (
            True
        )
        self._step(listed.where((rivals & self._left)[listed.site]), rivals & self._left, target)
        self._rounds += 1
        self._listed = self._take_stock(_MARGIN)

    @property
    def has_stalled(self) -> bool:
        return self._pace < _SLOWEST or not self._left.any()

    @property
    def _must(self) -> Flags:
        return self._origins.terms.must_open[self._origins.period]

    def _take_stock(self, margin: float) -> Options:
        """Work out the true bound, and list the options for the next round."""
        origins, at, found = self._origins, self._at, []
        values = np.where(self._left | self._must, origins.staffing(at), np.inf)
        room = _MOST_LISTED // max(self._left.sum(), 1)
        for options in origins.options(self._left, at, margin * self._typical):
            reduced = options.reduced(at)
            values += np.bincount(options.site, np.minimum(reduced, 0) * options.load, len(values))
            self.work += 40 * len(reduced)
            if len(reduced) > (most := room * len(np.unique(options.site))):
                options = options.where(reduced < np.partition(reduced, most)[most])
            found.append(options)
        self.work += self._left.sum() * len(origins.terms.units)
        bound, chosen = origins.bound(at, values)
        # A site that is made to open displaces, at best, the dearest of those chosen.
        dearest = values[chosen & ~self._must].max(initial=-math.inf)
        if math.isfinite(bound):
            self.opening[self._left] = np.maximum(self.opening, bound + np.maximum(values - dearest, 0))[
                self._left
            ]
        elsewhere = self.opening[origins.undecided & ~self._left].min(initial=math.inf)
        self.bound = max(self.bound, min(bound, elsewhere))
        return Options(*(np.concatenate(part) for part in zip(*found, strict=True)))

    def _evaluate(self, listed: Options, at: Multipliers, sites: Flags) -> tuple[_Taken, Options]:
        origins, terms, t = self._origins, self._origins.terms, self._origins.period
        self.work += 2.5 * len(listed.site) + 1e5
        reduced = listed.reduced(at)
        used = np.flatnonzero(reduced < 0)
        taken = listed.where(used)
        saving, load, income = (
            np.bincount(taken.site, taken.load * by, terms.size) for by in (reduced[used], 1, taken.income)
        )
        value = np.where(sites | self._must, origins.staffing(at) + saving, np.inf)
        return _Taken(value, load + terms.outside_load[t], income + terms.outside_earning[t]), taken

    def _tune(self, listed: Options, reach: float) -> Floats:
        """Each site's own two prices, with ever shorter steps. Gives the sites' values."""
        at, sites = self._at, np.flatnonzero(self._left)
        best, (load, income) = np.full(len(self._left), -np.inf), (at.load.copy(), at.income.copy())
        for stride in (
            np.geomspace(0.5, 0.03, _TUNING_STEPS)
            * reach
            * (self._typical + self._origins.equity * self._origins.terms.patients_stay)
        ):
            taken = self._evaluate(listed, at, self._left)[0]
            better = taken.value > best
            best[better], load[better], income[better] = (
                taken.value[better],
                at.load[better],
                at.income[better],
            )
            at = self._site_step(at, sites, np.array(taken[1:]), stride)
        self._at = self._at._replace(load=load, income=income)
        return best

    def _step(self, listed: Options, rivals: Flags, target: float) -> None:
        origins, at, sites = self._origins, self._at, np.flatnonzero(rivals)
        best, idle, least_amiss = -math.inf, 0, math.inf
        direction, served = np.zeros(len(origins.size)), np.array(self._evaluate(listed, at, rivals)[0][1:])
        for _ in range(_STEPS_A_ROUND):
            taken, options = self._evaluate(listed, at, rivals)
            bound, chosen = origins.bound(at, taken.value)
            if not math.isfinite(bound):
                return
            unserved = (
                1
                - np.bincount(options.group, options.load * chosen[options.site], len(direction))
                / origins.size
            )
            unserved[(at.group >= self._ceiling) & (unserved > 0)] = 0
            self.popularity = _MEMORY * self.popularity + (1 - _MEMORY) * chosen
            if (amiss := (origins.size * unserved**2).sum()) < least_amiss:
                least_amiss, self.likely = amiss, chosen
            if bound > best:
                best, self._at, idle = bound, at, 0
            elif (idle := idle + 1) % _PATIENCE == 0:
                self._pace *= _SLOWING
            direction = _MOMENTUM * direction + (1 - _MOMENTUM) * unserved
            served = _MOMENTUM * served + (1 - _MOMENTUM) * np.array(taken[1:])
            stride = min(
                self._pace * max(target - best, 1e-4 * target) / max(amiss, 1e-9), 0.2 * self._typical
            )
            at = self._site_step(at, sites, served, stride)
            at = at._replace(group=np.minimum(at.group + stride * direction, self._ceiling))

    def _site_step(self, at: Multipliers, sites: Ints, taken: Floats, length: float) -> Multipliers:
        """Towards prices at which the load and income that each site has `taken` suit its GPs.

        Their number would jump between its limits at the least change of price, so the step is an
        implicit one: it is made for the number that is best at the prices where it ends.
        """
        origins, terms, t = self._origins, self._origins.terms, self._origins.period
        (load, income), had = taken[:, sites], origins.had[sites]
        low, high = origins.least[sites], terms.capacity[t, sites]
        stride = length / np.maximum(load, low)
        load_price, income_price = at.load[sites], at.income[sites]
        shortest, longest, at_rest = (
            terms.shortest[t, sites],
            terms.longest[t, sites],
            load - load_price / stride,
        )

        def prices_for(gps: Floats) -> tuple[Floats, Floats]:
            for_income = np.minimum(
                np.maximum(income_price + stride * (gps - income), -origins.equity), origins.equity
            )
            if terms.patients_stay:
                return load_price, for_income
            return stride * (
                np.minimum(np.maximum(at_rest, shortest * gps), longest * gps) - at_rest
            ), for_income

        for _ in range(_HALVINGS):
            gps = (low + high) / 2
            too_many = origins.gp_cost(*prices_for(gps), sites) > origins.taking * (gps < had)
            low, high = np.where(too_many, low, gps), np.where(too_many, gps, high)
        moved = Multipliers(at.group, at.load.copy(), at.income.copy())
        for_load, for_income = prices_for(low)
        if not terms.patients_stay:
            # Income is nearly load, so trading one price for the other needs longer steps.
            slope = stride * (low - income) - (for_load - load_price)
            traded = np.clip(for_income + self._stretch * slope, -origins.equity, origins.equity)
            for_load, for_income = for_load + for_income - traded, traded
        moved.load[sites], moved.income[sites] = for_load, for_income
        return moved
