"""Raising the multipliers of one relaxation, by estimates between its exact evaluations."""

import copy

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.ascent import pricing
from solver.fast.bound.ascent.balancing import balance, follow_gp_multipliers
from solver.fast.bound.ascent.totals import soft_levels
from solver.fast.bound.proof.arrays import CENTRES, GPS, GROWTH, KEPT, THRESHOLD, opening_rewards
from solver.fast.bound.proof.relaxation import Relaxation
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import ASCENT
from solver.fast.thread_pool import ThreadPool
from solver.run import Watch

BARRED = 1e9


class Subproblem(Relaxation):
    """`pace` sets the steps' length. After an evaluation, `missed` is how much the old candidate lists
    overlooked, and `reduced_cost` what choosing each pattern would add to the bound.
    """

    def __init__(self, instance: ScaledInstance, periods: range, pool: ThreadPool, watch: Watch) -> None:
        super().__init__(instance, periods, pool, watch)
        self.district_load = self.wanted[GPS:KEPT].sum() / self.wanted[CENTRES:GPS].max()
        self.multiplier[:] = self.segments.travel[:, None] * instance.first_reach() * (self.load > 0)
        self._level = np.zeros((2, 2))
        self._velocity, self._gain = np.zeros_like(self.multiplier), np.ones_like(self.multiplier)
        self.reduced_cost = np.zeros_like(self.linking)
        self._longest_step = ASCENT.longest_step * (1 + instance.moving_cost / 20)
        self.pace, self.missed, self._steps = 1.0, 0.0, 0

        width = max(self._lists.segment.shape[1], len(self.patterns.fewest))
        self._workspaces = np.zeros((len(self._parts), pricing.WORKSPACE_ROWS, width))
        self._covers = np.zeros((len(self._parts), 2, len(self.segments.unit)))
        self._staffed = np.zeros((len(self._parts), 2))

    def begin(self, smoothing: float, reach: Floats | None = None) -> None:
        """`reach` is another solve's, with a row for every period. It is kept if it gives a better start."""
        bound = self._settle(smoothing)
        if reach is not None:
            fresh = self.state()
            self._take_over(reach)
            if self._settle(smoothing) < bound:
                self.restore(fresh)

    def resume(self, smoothing: float, reach: Floats) -> None:
        """Take over another solve's multipliers, and let each pattern's own catch up before they move."""
        self._take_over(reach)
        self.spare = 3.0
        self._settle(smoothing)
        for _ in range(3):
            self._price_all(20 * smoothing, 4)
            for factor in (10, 1):
                balance(self.patterns, self.wanted, smoothing * factor, tries=10)
            self.evaluate()

    def _take_over(self, reach: Floats) -> None:
        sides = len(self.periods)
        lived_in = self.load[:sides] > 0
        self.multiplier[:sides] = reach[self.periods] * self.segments.travel[:sides, None] * lived_in

    def _settle(self, smoothing: float) -> float:
        """Give every pattern its candidate list and first multipliers. Returns the bound."""
        patterns = self.patterns
        growth = self.wanted[GPS + 1] / self.wanted[GPS]
        before, after = patterns.fewest.T
        change = (
            self.instance.change[self.periods[-1]].sum()
            / self.wanted[GPS:KEPT].max()
            * (len(self.periods) - 1)
        )
        lean = np.where(before * after > 0, np.clip(4 * (after - growth * before), -1, 1), 0) * change
        patterns.duals[:, :, THRESHOLD] = np.where(after == 0, change, -lean) * growth
        patterns.duals[:, :, THRESHOLD + 1] = np.where(before == 0, change, lean)
        patterns.duals[:, :, GROWTH] = growth
        self.evaluate()
        for _ in range(2):
            self.rebalance(smoothing)
        return self.evaluate()

    def rebalance(self, smoothing: float) -> None:
        """Find the multipliers of a centre and of a GP from far off."""
        self._price_all(smoothing, 2)
        for factor in (100, 10, 1):
            balance(self.patterns, self.wanted, smoothing * factor, tries=30)

    def step(self, smoothing: float) -> None:
        """Raise the multiplier of units that the sites' choices leave short, and lower the others'."""
        self._steps += 1
        cover, lived_in = self._price(smoothing, 1), self.load > 0
        short = np.clip(1 - cover / np.maximum(self._mean(cover), 1e-9), -2, 1) * lived_in
        # A unit that stays short speeds up, a small one most: its multiplier weighs little with any site.
        self._gain *= np.where(short * self._velocity > 0, 1.05, 0.9)
        self._gain = np.clip(self._gain, 1, 1 + 10 * self.district_load / (self.load + 1e-3))
        self._velocity = 0.8 * self._velocity + 0.2 * short
        length = self.pace * min(ASCENT.step * smoothing / self.district_load, self._longest_step)
        rise = length * self._gain * (self._velocity + 0.3 * short)
        # Raising all multipliers alike changes nothing but a GP's multiplier, which could not keep up.
        self.multiplier += (rise - self._mean(rise)) * lived_in
        if self.instance.tolerance:
            self._shift_level(cover, length)
        self._set_multipliers()
        balance(self.patterns, self.wanted, smoothing, tolerance=0.002 * self.wanted[CENTRES] + 0.02, tries=4)

    def _shift_level(self, cover: Floats, length: float) -> None:
        """In a band the lists need not add up to the GPs' due, so the level of all multipliers matters too.

        A GP's multiplier falls by as much, which leaves the sites' choices alone but for their lists.
        So the level answers to the lists' mean size. It would run away on a cover that too many GPs explain.
        """
        velocity, gain = self._level
        short = 1 - (cover * self.load).sum(axis=1) / np.maximum(self._staffed.sum(axis=0), 1e-9)
        short = np.clip(short / self.instance.tolerance, -1, 1) * (self.wanted[GPS:KEPT] > 0)
        gain[:] = np.clip(gain * np.where(short * velocity > 0, 1.1, 0.8), 1, 50)
        velocity[:] = 0.8 * velocity + 0.2 * short
        rise = length * gain * (velocity + 0.3 * short)
        self.multiplier += rise[:, None] * (self.load > 0)
        self.patterns.totals[GPS:KEPT] -= rise
        self.patterns.duals[:, :, THRESHOLD : THRESHOLD + 2] -= rise
        self.patterns.value[:] -= self.patterns.staff @ rise

    def prove(self, smoothing: float) -> float:
        """Settle every pattern's own multipliers, and return a true lower bound."""
        self._price_all(smoothing, 12)
        self.evaluate()
        self._price_all(smoothing / 10, 12)
        balance(self.patterns, self.wanted, smoothing / 3, tries=20)
        balance(self.patterns, self.wanted, smoothing / 20, tries=20)
        if (self.patterns.most > self.patterns.fewest).any():
            self._price_all(smoothing / 10, 1)
        return self.evaluate()

    def evaluate(self) -> float:
        """A true lower bound at the present multipliers. Also renews the candidate lists."""
        believed = self._net_values().min(axis=1)
        follow_gp_multipliers(self.patterns, self.instance.tolerance)
        net = self.net_costs()
        self.reduced_cost = net - net.min(axis=1, keepdims=True)
        pulled = net - self.linking - self.patterns.pull
        least = pulled.min(axis=1)
        self.patterns.due[pulled == least[:, None]] = 0
        self.missed = float(np.maximum(believed - least, 0).sum() / self.wanted[CENTRES])
        return self.bound

    def pair_costs(self) -> Floats:
        """By unit, staffing level before and level after."""
        net = self.by_levels(self._net_values())
        costs = np.full((self.instance.size, *net.shape[1:]), BARRED)
        costs[:, 0, 0] = 0
        costs[self.patterns.sites] = net
        return costs

    def level_costs(self, side: int, smoothing: float) -> Floats:
        """By unit and staffing level on one side, the soft minimum over the other side's levels."""
        levels = self.by_levels(self.patterns.value).shape[1:]
        costs = np.full((self.instance.size, levels[side]), BARRED)
        costs[:, 0] = 0
        soft_levels(self.patterns, side, levels[1], smoothing, costs)
        return np.minimum(costs, BARRED)

    def pair_shares(self) -> Floats:
        """By unit and the same levels, the share in the fractional plan."""
        chosen = self.by_levels(self.patterns.chosen)
        shares = np.zeros((self.instance.size, *chosen.shape[1:]))
        shares[self.patterns.sites] = chosen
        return shares

    def fix(self, sites: Ints, before: Ints, after: Ints) -> None:
        """Leave these sites one pair of levels each."""
        here = np.isin(sites, self.patterns.sites)
        rows, allowed = (
            np.searchsorted(self.patterns.sites, sites[here]),
            self.by_levels(self.patterns.allowed),
        )
        allowed[rows] = False
        allowed[rows, before[here], after[here]] = True
        self.patterns.due[rows] = 0

    def expect_charge(self, side: int, multiplier: Floats) -> None:
        """Let the estimates follow a linking multiplier on each unit's staffing levels on one side."""
        multiplier = np.expand_dims(multiplier[self.patterns.sites], 2 - side)
        self.by_levels(self.patterns.pull)[:] -= multiplier

    def state(self) -> list[Floats]:
        """A copy of all multipliers, for `restore`."""
        return [array.copy() for array in self._all_multipliers()]

    def restore(self, state: list[Floats]) -> None:
        for array, saved in zip(self._all_multipliers(), state, strict=True):
            array[:] = saved
        self._velocity[:], self._gain[:], self.patterns.due[:] = 0, 1, 0
        self.evaluate()

    def fork(self) -> "Subproblem":
        """A copy that can be driven elsewhere without disturbing the bound."""
        shared = self.instance, self._blocks, self.pool, self._watch
        fork = copy.deepcopy(self, {id(part): part for part in shared})
        fork._gain[:] = 1
        return fork

    def reach(self) -> Floats:
        """The multipliers as distances."""
        return self.multiplier / np.maximum(self.segments.travel, 1e-9)[:, None]

    def reduced_costs(self, side: int, most: int) -> Floats:
        """By unit and number of GPs, what choosing that would have added to the last bound."""
        patterns = self.patterns
        reduced_costs = np.zeros((self.instance.size, most + 1))
        for gps in range(1, most + 1):
            spans = (patterns.fewest[:, side] <= gps) & (gps <= patterns.most[:, side])
            reduced_costs[patterns.sites, gps] = self.reduced_cost[:, spans].min(axis=1, initial=1e6)
        return reduced_costs

    def _net_values(self) -> Floats:
        patterns = self.patterns
        net = patterns.value - patterns.pull - opening_rewards(patterns)
        net -= (
            patterns.staff[:, :, 0] * patterns.totals[GPS]
            + patterns.staff[:, :, 1] * patterns.totals[GPS + 1]
        )
        return np.where(patterns.allowed, net, BARRED)

    def _all_multipliers(self) -> list[Floats]:
        patterns, pairs = self.patterns, (self.linking, self.pairs.multiplier, self.constant)
        return [self.multiplier, *pairs, patterns.pull, patterns.duals, patterns.value, patterns.totals]

    def _mean(self, by_unit: Floats) -> Floats:
        return ((by_unit * self.load).sum(axis=1) / np.maximum(self.wanted[GPS:KEPT], 1))[:, None]

    def _price_all(self, smoothing: float, repeats: int) -> None:
        self.patterns.due[:] = 0
        self._price(smoothing, repeats)

    def _price(self, smoothing: float, repeats: int) -> Floats:
        def price(part: int) -> None:
            self._check_watch()
            work = (
                self._parts[part],
                self._steps,
                smoothing,
                repeats,
                self._workspaces[part],
                self._covers[part],
                self._staffed[part],
            )
            pricing.price_sites(self.segments, self.patterns, self._lists, self.pairs, *work)

        self._covers[:], self._staffed[:] = 0, 0
        self.pool.map(price, range(len(self._parts)))
        return np.array(
            [np.bincount(self.segments.unit, c, self.instance.size) for c in self._covers.sum(axis=0)]
        )
