"""One period, or two in a row, with a price on "everyone is assigned", so that each site chooses alone."""

import copy
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound import pricing, survey
from solver.fast.bound.arrays import GROWTH, THRESHOLD, no_tolls, options_of, parcels_of, shortlists_of
from solver.fast.bound.totals import balance
from solver.fast.crew import Crew
from solver.fast.terms import Terms
from solver.run import Watch

BARRED = 1e9
# A site fills up all or nothing, so a step must stay well below the cost of a typical trip or move.
_LONGEST_STEP = 0.25
# Pairs of an option and a parcel between two looks at the watch: about a twentieth of a second.
_STRETCH = 30_000_000


class Stopped(Exception):
    """The watch fell due in the middle of a sweep, whose results are then of no use."""


class Relaxation:
    """`price` is λ: what each unit pays, per GP load and side, to be assigned.

    `spare` sets the shortlists' length and `pace` the steps'. After a survey, `missed` is how much
    the old shortlists overlooked, and `regret` what choosing each option would add to the bound.
    `levy` is added to the bound, for rules whose rebates are in `tolls`.
    """

    def __init__(self, terms: Terms, periods: range, crew: Crew, watch: Watch) -> None:
        self.terms, self.periods, self._crew, self._watch = terms, periods, crew, watch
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
        self.district_load = self._wanted[2:].sum() / self._wanted[:2].max()

        self.price = self.parcels.travel[:, None] * terms.radius * (self._load > 0)
        self._velocity, self._gain = np.zeros_like(self.price), np.ones_like(self.price)
        self.regret, self._toll = np.zeros((2, *self.options.value.shape))
        self.tolls, self.levy = no_tolls(0, 0), np.zeros(1)
        self._longest_step = _LONGEST_STEP * (1 + terms.moving_cost / 20)
        self.spare, self.pace, self.missed, self._steps = 1.0, 1.0, 0.0, 0

        sites, count = len(self.options.sites), len(self.parcels.unit)
        cuts = np.linspace(0, sites, 3 if sites < 2000 else 9).astype(int).tolist()
        self._parts = list(pairwise(cuts))
        width = max(self._lists.parcel.shape[1], len(self.options.fewest))
        self._benches = np.zeros((len(self._parts), pricing.BENCH_ROWS + 2, width))
        self._covers = np.zeros((len(self._parts), 2, count))

    def begin(self, heat: float, reach: Floats | None = None) -> None:
        """`reach` is another solve's, with a row for every period. It is kept if it gives a better start."""
        bound, sides = self._settle(heat), len(self.periods)
        if reach is not None:
            own = self.state()
            self.price[:sides] = (
                reach[self.periods] * self.parcels.travel[:sides, None] * (self._load[:sides] > 0)
            )
            if self._settle(heat) < bound:
                self.restore(own)

    def _settle(self, heat: float) -> float:
        """Give every option its shortlist and first prices. Returns the bound."""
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
        return self.survey()

    def rebalance(self, heat: float) -> None:
        """Find the prices of a centre and of a GP from far off."""
        self._price_all(heat, 2)
        for factor in (100, 10, 1):
            balance(self.options, self._wanted, heat * factor, tries=30)

    def step(self, heat: float) -> None:
        """Raise the price of units that the sites' choices leave short, and lower the others'."""
        self._steps += 1
        cover, lived_in = self._price(heat, 1), self._load > 0
        short = np.clip(1 - cover / np.maximum(self._mean(cover), 1e-9), -2, 1) * lived_in
        # A unit that stays short speeds up, a small one most: its price weighs little with any site.
        self._gain *= np.where(short * self._velocity > 0, 1.05, 0.9)
        self._gain = np.clip(self._gain, 1, 1 + 10 * self.district_load / (self._load + 1e-3))
        self._velocity = 0.8 * self._velocity + 0.2 * short
        length = self.pace * min(1.7 * heat / self.district_load, self._longest_step)
        rise = length * self._gain * (self._velocity + 0.3 * short)
        # Raising all prices alike changes nothing but the price of a GP, which could not keep up.
        self.price += (rise - self._mean(rise)) * lived_in
        self._set_prices()
        balance(self.options, self._wanted, heat, tolerance=0.002 * self._wanted[0] + 0.02, tries=4)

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
        """A true lower bound at the present prices. Also renews the shortlists."""
        believed = self._net_values().min(axis=1)
        net = self._proven([(np.arange(*part), self.parcels.price) for part in self._parts])
        self.regret = net - net.min(axis=1, keepdims=True)
        pulled = net - self._toll - self.options.pull
        least = pulled.min(axis=1)
        self.options.due[pulled == least[:, None]] = 0
        self.missed = float(np.maximum(believed - least, 0).sum() / self._wanted[0])
        return self._total(net)

    def bound_with_rebates(self, zone: Ints, rebates: Floats) -> float:
        """The bound if a site in zone z pays `rebates[z]` less, by side and unit. Spoils the shortlists."""
        parcels, zones = self.parcels, zone[self.options.sites]
        prices = [np.ascontiguousarray(parcels.price + rebate[:, parcels.unit]) for rebate in rebates]
        halves = [np.array_split(np.flatnonzero(zones == z), 2) for z in range(len(prices))]
        return self._total(self._proven([(rows, prices[z]) for z, own in enumerate(halves) for rows in own]))

    def pair_costs(self) -> Floats:
        """By unit, staffing level before and level after."""
        net = self._by_levels(self._net_values())
        costs = np.full((self.terms.size, *net.shape[1:]), BARRED)
        costs[:, 0, 0] = 0
        costs[self.options.sites] = net
        return costs

    def pair_shares(self) -> Floats:
        """By unit and the same levels, the share in the fractional plan."""
        chosen = self._by_levels(self.options.chosen)
        shares = np.zeros((self.terms.size, *chosen.shape[1:]))
        shares[self.options.sites] = chosen
        return shares

    def fix(self, sites: Ints, before: Ints, after: Ints) -> None:
        """Leave these sites one pair of levels each."""
        own = np.isin(sites, self.options.sites)
        rows, allowed = np.searchsorted(self.options.sites, sites[own]), self._by_levels(self.options.allowed)
        allowed[rows] = False
        allowed[rows, before[own], after[own]] = True
        self.options.due[rows] = 0

    def charge(self, side: int, toll: Floats) -> None:
        """Add to the cost of each unit's staffing levels on one side."""
        toll = np.expand_dims(toll[self.options.sites], 2 - side)
        self._by_levels(self._toll)[:] += toll
        self._by_levels(self.options.pull)[:] -= toll

    def allow_tolls(self) -> None:
        """Make room for a toll on every pair of a site and a unit."""
        if not len(self.tolls.toll):
            self.tolls = no_tolls(len(self.periods), self.terms.size)

    def state(self) -> list[Floats]:
        """A copy of all prices, for `restore`."""
        return [array.copy() for array in self._all_prices()]

    def restore(self, state: list[Floats]) -> None:
        for array, saved in zip(self._all_prices(), state, strict=True):
            array[:] = saved
        self._velocity[:], self._gain[:], self.options.due[:] = 0, 1, 0
        self._set_prices()
        self.survey()

    def fork(self) -> "Relaxation":
        """A copy that can be driven elsewhere without disturbing the bound."""
        shared = self.terms, self._crew, self._watch
        fork = copy.deepcopy(self, {id(part): part for part in shared})
        fork._gain[:] = 1
        return fork

    def reach(self) -> Floats:
        """The prices as distances."""
        return self.price / np.maximum(self.parcels.travel, 1e-9)[:, None]

    def regrets(self, side: int, most: int) -> Floats:
        """By unit and number of GPs, what choosing that would have added to the last bound."""
        options = self.options
        regrets = np.zeros((self.terms.size, most + 1))
        for gps in range(1, most + 1):
            spans = (options.fewest[:, side] <= gps) & (gps <= options.most[:, side])
            regrets[options.sites, gps] = self.regret[:, spans].min(axis=1, initial=1e6)
        return regrets

    def _proven(self, jobs: Sequence[tuple[Ints, Floats]]) -> Floats:
        """By site and option, a true least net cost. Each job is some sites and the prices that they see."""
        options, proven = self.options, np.zeros_like(self.regret)

        def sweep(job: tuple[Ints, Floats]) -> None:
            parcels = self.parcels._replace(price=job[1])
            bench = np.empty((survey.BENCH_ROWS, len(parcels.unit)))
            for rows in np.array_split(
                job[0], len(job[0]) * len(options.most) * bench.shape[1] // _STRETCH + 1
            ):
                self._check_watch()
                survey.survey_sites(
                    self.terms.geometry,
                    parcels,
                    options,
                    self._lists,
                    self.tolls,
                    rows,
                    self.spare,
                    bench,
                    proven,
                )

        self._crew.map(sweep, jobs)
        return np.where(
            options.allowed, proven + self._toll - (options.most > 0) @ options.totals[:2], np.inf
        )

    def _check_watch(self) -> None:
        if self._watch.due():
            raise Stopped

    def _total(self, net: Floats) -> float:
        terms, paid = self.terms, self.options.totals @ self._wanted + (self.price * self._load).sum()
        leaving = terms.change[0] @ (1 + terms.today.sum(axis=0)) if self.periods[0] == 0 else 0.0
        return float(net.min(axis=1).sum() + paid + leaving + self.levy[0])

    def _net_values(self) -> Floats:
        options = self.options
        net = options.value - options.pull - (options.most > 0) @ options.totals[:2]
        net -= options.staff[:, :, 0] * options.totals[2] + options.staff[:, :, 1] * options.totals[3]
        return np.where(options.allowed, net, BARRED)

    def _by_levels(self, by_option: np.ndarray) -> np.ndarray:
        return by_option.reshape(len(by_option), -1, np.count_nonzero(self.options.most[:, 0] == 0))

    def _all_prices(self) -> list[Floats]:
        options, tolls = self.options, (self._toll, self.tolls.toll, self.levy)
        return [self.price, *tolls, options.pull, options.duals, options.value, options.totals]

    def _mean(self, by_unit: Floats) -> Floats:
        return ((by_unit * self._load).sum(axis=1) / np.maximum(self._wanted[2:], 1))[:, None]

    def _set_prices(self) -> None:
        self.parcels.price[:] = self.price[:, self.parcels.unit]
        self.parcels.price[0] += self.parcels.bonus

    def _price_all(self, heat: float, repeats: int) -> None:
        self.options.due[:] = 0
        self._price(heat, repeats)

    def _price(self, heat: float, repeats: int) -> Floats:
        def price(part: int) -> None:
            self._check_watch()
            work = self._parts[part], self._steps, heat, repeats, self._benches[part], self._covers[part]
            pricing.price_sites(self.parcels, self.options, self._lists, self.tolls, *work)

        self._covers[:] = 0
        self._crew.map(price, range(len(self._parts)))
        return np.array(
            [np.bincount(self.parcels.unit, c, self.terms.size) for c in self._covers.sum(axis=0)]
        )
