"""One period, or two in a row, with the rows that tie sites together dualised, and its exact value."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.candidates import empty_lists
from solver.fast.bound.proof import evaluation, nearby
from solver.fast.bound.proof.arrays import (
    CENTRES,
    GPS,
    INCOME_MULTIPLIER,
    KEPT,
    at_multipliers,
    blocks_of,
    no_pair_multipliers,
    opening_rewards,
    patterns_of,
    segments_of,
)
from solver.fast.instance import ScaledInstance
from solver.fast.thread_pool import ThreadPool
from solver.run import Watch

# Sites evaluated between two looks at the watch.
_STRETCH = 400


class Stopped(Exception):
    """The watch fell due in the middle of a sweep, whose results are then of no use."""


class Relaxation:
    """`multiplier` (λ, by side and unit), `patterns.totals` and `patterns.duals` may be set to anything.

    `linking`, `pairs.multiplier` and `constant` are changed only by `linking` and `cuts`, which keep them in
    step. `wanted` has the right-hand sides of the rows of `patterns.totals`. `bound` is the last exact
    value. `spare` sets the length of the candidate lists.
    """

    def __init__(self, instance: ScaledInstance, periods: range, pool: ThreadPool, watch: Watch) -> None:
        self.instance, self.periods, self.pool, self._watch = instance, periods, pool, watch
        # A period in the middle is in two relaxations, which count half of its costs each.
        shared = [0.5 if 0 < t < instance.periods - 1 and len(periods) == 2 else 1.0 for t in periods]
        self.segments = segments_of(instance, periods, np.array([*shared, 0.0][:2]))
        self.patterns = patterns_of(instance, periods)
        self._blocks = blocks_of(instance, self.segments)
        self.load = np.zeros((2, instance.size))
        self.load[: len(periods)] = instance.load[periods]
        self.wanted = np.zeros(len(self.patterns.totals))
        self.wanted[CENTRES : CENTRES + len(periods)] = instance.districts[periods]
        self.wanted[GPS : GPS + len(periods)] = instance.gps[periods]
        for row, period in enumerate([0 if periods[0] == 0 else None, *periods[1:]], KEPT):
            self.wanted[row] = 0 if period is None else instance.kept_by_choice(period)

        self.multiplier, self.linking = np.zeros_like(self.load), np.zeros_like(self.patterns.value)
        self.pairs, self.constant = no_pair_multipliers(0, 0), np.zeros(1)
        self.bound, self.spare = -math.inf, 1.0

        sites = len(self.patterns.sites)
        self._lists = empty_lists(sites, self._list_width())
        cuts = np.linspace(0, sites, 3 if sites < 2000 else 9).astype(int).tolist()
        self._parts = list(pairwise(cuts))

    def net_costs(self) -> Floats:
        """By site and pattern, a true least cost net of all multipliers. Renews `bound`, and the lists."""
        self._set_multipliers()
        net = self._proven([(np.arange(*part), self.segments.multiplier) for part in self._parts])
        self.bound = self._total(net)
        return net

    def value_with_rebates(self, zone: Ints, rebates: Floats) -> float:
        """The value if zone z's sites pay `rebates[z]` less, by side and unit. Spoils the candidate lists."""
        self._set_multipliers()
        segments, zones = self.segments, zone[self.patterns.sites]
        multipliers = [
            np.ascontiguousarray(segments.multiplier + rebate[:, segments.unit]) for rebate in rebates
        ]
        halves = [np.array_split(np.flatnonzero(zones == z), 2) for z in range(len(multipliers))]
        return self._total(
            self._proven([(rows, multipliers[z]) for z, both in enumerate(halves) for rows in both])
        )

    def allow_pair_multipliers(self) -> None:
        """Make room for a multiplier on every pair of a site and a unit."""
        if not len(self.pairs.multiplier):
            self.pairs = no_pair_multipliers(len(self.periods), self.instance.size)

    def by_levels(self, by_pattern: np.ndarray) -> np.ndarray:
        """A view by site, staffing level before and level after."""
        return by_pattern.reshape(len(by_pattern), -1, np.count_nonzero(self.patterns.most[:, 0] == 0))

    def _proven(self, jobs: Sequence[tuple[Ints, Floats]]) -> Floats:
        """By site and pattern, a true least net cost. A job is some sites and the λ that they see."""
        self._keep_signs()
        patterns, proven = self.patterns, np.zeros_like(self.linking)

        def sweep(job: tuple[Ints, Floats]) -> None:
            sites, multiplier = job
            segments = self.segments._replace(multiplier=multiplier)
            blocks = at_multipliers(self._blocks, segments)
            workspace = np.zeros((nearby.WORKSPACE_ROWS, len(segments.unit) + 1))
            for rows in np.array_split(sites, len(sites) // _STRETCH + 1):
                self._check_watch()
                evaluation.evaluate_sites(
                    self.instance.geometry,
                    segments,
                    blocks,
                    patterns,
                    self._lists,
                    self.pairs,
                    rows,
                    self.spare,
                    workspace,
                    proven,
                )

        self.pool.map(sweep, jobs)
        return np.where(patterns.allowed, proven + self.linking - opening_rewards(patterns), np.inf)

    def _keep_signs(self) -> None:
        """The closed form needs |μ| ≤ q, and the inequalities on kept centres need ρ ≥ 0."""
        income = self.patterns.duals[:, :, INCOME_MULTIPLIER : INCOME_MULTIPLIER + 2]
        np.clip(income, -self.segments.equity, self.segments.equity, out=income)
        self.patterns.totals[KEPT:] = np.maximum(self.patterns.totals[KEPT:], 0.0)

    def _total(self, net: Floats) -> float:
        instance = self.instance
        paid = self.patterns.totals @ self.wanted + (self.multiplier * self.load).sum()
        leaving = instance.change[0] @ (1 + instance.today.sum(axis=0)) if self.periods[0] == 0 else 0.0
        return float(net.min(axis=1).sum() + paid + leaving + self.constant[0])

    def _set_multipliers(self) -> None:
        self.segments.multiplier[:] = self.multiplier[:, self.segments.unit]
        self.segments.multiplier[0] += self.segments.bonus

    def _list_width(self) -> int:
        segments, count = self.segments, len(self.segments.unit)
        per_gp = count / segments.load.sum(axis=1).max() * (2 if len(segments.max_change) else 1)
        usual = int(5 * self.patterns.fewest.max() * per_gp) + 64
        return min(count, max(usual, 3_000_000 // len(self.patterns.sites)))

    def _check_watch(self) -> None:
        if self._watch.due():
            raise Stopped
