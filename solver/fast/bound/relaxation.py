"""Raising the prices of one period, or of two in a row, until the bound stops rising."""

import copy
import os
from itertools import pairwise

import numpy as np

from solver.arrays import Floats
from solver.fast.bound import pricing, survey
from solver.fast.bound.arrays import GROWTH, THRESHOLD, options_of, parcels_of, shortlists_of
from solver.fast.bound.totals import balance
from solver.fast.crew import Crew
from solver.fast.terms import Terms

def P(name, default):
    return float(os.environ.get(name, default))


class Relaxation:
    """`price` is λ: what each unit pays, per GP load and side, to be assigned."""

    def __init__(self, terms: Terms, periods: range, crew: Crew) -> None:
        self.terms, self.periods, self._crew = terms, periods, crew
        # A period in the middle is in two relaxations, which count half of its costs each.
        shared = [0.5 if 0 < t < terms.periods - 1 and len(periods) == 2 else 1.0 for t in periods]
        self.parcels = parcels_of(terms, periods, np.array([*shared, 0.0][:2]))
        self.options = options_of(terms, periods)
        self._lists = shortlists_of(self.parcels, self.options)
        self._load = np.zeros((2, terms.size))
        self._load[: len(periods)] = terms.load[periods]
        self._wanted = np.zeros(4)
        self._wanted[: len(periods)] = terms.districts[periods]
        self._wanted[2 : 2 + len(periods)] = terms.gps[periods]
        self.price = self.parcels.travel[:, None] * terms.radius * (self._load > 0)
        self._velocity, self._gain = np.zeros_like(self.price), np.ones_like(self.price)
        self._steps = 0
        self.district_load = self._wanted[2:].sum() / self._wanted[:2].max()

        sites, count = len(self.options.sites), len(self.parcels.unit)
        cuts = np.linspace(0, sites, 3 if sites < 2000 else 9).astype(int).tolist()
        self._parts = list(pairwise(cuts))
        width = max(self._lists.parcel.shape[1], len(self.options.fewest))
        self._benches = np.zeros((len(self._parts), pricing.BENCH_ROWS + 2, width))
        self._covers = np.zeros((len(self._parts), 2, count))
        self.regret = np.zeros_like(self.options.value)

    def begin(self, heat: float) -> None:
        """Give every option its shortlist and first prices."""
        options = self.options
        growth = self._wanted[3] / self._wanted[2]
        before, after = options.fewest.T
        change = self.terms.change[self.periods[-1]].sum() / self._wanted[2:].max() * (len(self.periods) - 1)
        lean = np.where(before * after > 0, np.clip(4 * (after - growth * before), -1, 1), 0) * change
        options.duals[:, :, THRESHOLD] = np.where(after == 0, change, -lean) * growth
        options.duals[:, :, THRESHOLD + 1] = np.where(before == 0, change, lean)
        options.duals[:, :, GROWTH] = growth
        self._set_prices()
        self.survey()
        for _ in range(2):
            self.rebalance(heat)
        self.survey()

    def rebalance(self, heat: float) -> None:
        """Find the prices of a centre and of a GP from far off."""
        self._price_all(heat, 2)
        for factor in (100, 10, 1):
            balance(self.options, self._wanted, heat * factor, tries=30)

    def step(self, heat: float) -> None:
        """Raise the price of units that the sites' choices leave short, and lower the others'."""
        self._steps += 1
        cover = self._price(heat, 1)
        lived_in = self._load > 0
        mean = (cover * self._load).sum(axis=1) / np.maximum(self._wanted[2:], 1)
        short = np.clip(1 - cover / np.maximum(mean, 1e-9)[:, None], -P("CLIP", 2), 1) * lived_in
        steady = short * self._velocity > 0
        self._gain = np.clip(self._gain * np.where(steady, P("UP", 1.05), P("DOWN", 0.9)), P("GMIN", 1), 1e6)
        self._velocity = P("BETA", 0.8) * self._velocity + (1 - P("BETA", 0.8)) * short
        self.price += P('ST', 1.7) * heat / self.district_load * self._gain * (self._velocity + P("NEST", 0.3) * short)
        self._set_prices()
        balance(self.options, self._wanted, heat, tolerance=0.002 * self._wanted[0] + 0.02, tries=4)
        self.short = short

    def prove(self, heat: float) -> float:
        """Settle every option's own prices, and return a true lower bound."""
        self._price_all(heat, 12)
        self.survey()
        self._price_all(heat / 10, 12)
        balance(self.options, self._wanted, heat / 3, tries=20)
        balance(self.options, self._wanted, heat / 20, tries=20)
        if (self.options.most > self.options.fewest).any():
            self._price_all(heat / 10, 1)
        return self.survey()

    def survey(self) -> float:
        """A true lower bound at the present prices. Also renews the shortlists and `regret`."""
        options, parcels, proven = self.options, self.parcels, np.zeros_like(self.regret)

        def sweep(rows: tuple[int, int]) -> None:
            bench = np.empty((survey.BENCH_ROWS, len(parcels.unit)))
            survey.survey_sites(self.terms.geometry, parcels, options, self._lists, rows, bench, proven)

        self._crew.map(sweep, self._parts)
        net = np.where(options.allowed, proven - (options.most > 0) @ options.totals[:2], np.inf)
        best = net.min(axis=1)
        self.regret = net - best[:, None]
        terms = self.terms
        leaving = terms.change[0] @ (1 + terms.today.sum(axis=0)) if self.periods[0] == 0 else 0.0
        return float(best.sum() + options.totals @ self._wanted + (self.price * self._load).sum() + leaving)

    def _set_prices(self) -> None:
        self.parcels.price[:] = self.price[:, self.parcels.unit]
        self.parcels.price[0] += self.parcels.bonus

    def _price_all(self, heat: float, repeats: int) -> None:
        self.options.due[:] = 0
        self._price(heat, repeats)

    def _price(self, heat: float, repeats: int) -> Floats:
        def price(part: int) -> None:
            work = self._parts[part], self._steps, heat, repeats, self._benches[part], self._covers[part]
            pricing.price_sites(self.parcels, self.options, self._lists, *work)

        self._covers[:] = 0
        self._crew.map(price, range(len(self._parts)))
        return np.array([np.bincount(self.parcels.unit, c, self.terms.size) for c in self._covers.sum(axis=0)])

    def fork(self) -> "Relaxation":
        """A copy that can be driven elsewhere without disturbing the bound."""
        shared = self.terms, self._crew
        return copy.deepcopy(self, {id(part): part for part in shared})

    def reach(self) -> Floats:
        """The prices as distances."""
        return self.price / np.maximum(self.parcels.travel, 1e-9)[:, None]

    def adopt(self, reach: Floats) -> None:
        """Start from another solve's `reach`, which has a row for every period."""
        sides = len(self.periods)
        self.price[:sides] = reach[self.periods] * self.parcels.travel[:sides, None] * (self._load[:sides] > 0)

    def regrets(self, side: int, most: int) -> Floats:
        """By unit and number of GPs, what choosing that would have added to the last bound."""
        options = self.options
        regrets = np.zeros((self.terms.size, most + 1))
        for gps in range(1, most + 1):
            spans = (options.fewest[:, side] <= gps) & (gps <= options.most[:, side])
            regrets[options.sites, gps] = self.regret[:, spans].min(axis=1, initial=1e6)
        return regrets
