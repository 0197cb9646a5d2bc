"""The bound over all periods: one subproblem for each change of period, added up."""

import math
from contextlib import suppress

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.ascent.islands import add_island_cuts, islands_of
from solver.fast.bound.ascent.steps import Ascent
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.bound.ascent.zones import climb_with_zones
from solver.fast.bound.proof.arrays import MOST_LEVELS
from solver.fast.bound.proof.linking import joint_bound, spans_of
from solver.fast.bound.proof.relaxation import Stopped
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import ASCENT, LIMITS
from solver.fast.thread_pool import ThreadPool
from solver.run import Watch


def has_many_patterns(instance: ScaledInstance) -> bool:
    """Whether a dive would take seconds."""
    levels = min(int(instance.capacity.max()), MOST_LEVELS) + 1
    patterns = levels if instance.periods == 1 else levels**2 * (instance.periods - 1)
    return patterns * int(instance.capacity.any(axis=0).sum()) > LIMITS.patterns


def has_costly_steps(instance: ScaledInstance) -> bool:
    """Large centres over several periods: each site then has a pattern for every pair of staffings."""
    return instance.periods > 1 and has_many_patterns(instance)


class Decomposition:
    """`bound` is the best true lower bound so far, in the problem's own scale.

    `multipliers` are another solve's. They are tried, or if `resumed`, taken up with less smoothing.
    """

    def __init__(
        self,
        instance: ScaledInstance,
        pool: ThreadPool,
        watch: Watch,
        steps: int,
        multipliers: Floats | None,
        resumed: bool = False,
    ) -> None:
        self._instance, self._steps, self._step = instance, steps, 0
        spans = spans_of(instance.periods)
        self._subproblems = [Subproblem(instance, periods, pool, watch) for periods in spans]
        self._pairs_fit = instance.size**2 * len(spans) <= LIMITS.pair_multipliers
        for subproblem in self._subproblems if self._pairs_fit and len(spans) > 1 else ():
            subproblem.allow_pair_multipliers()
        self._ascent = Ascent(self._subproblems)
        self._best, self._falls = -math.inf, 0
        self._best_states: list[list[Floats]] = []
        self._district_load = float(np.mean([subproblem.district_load for subproblem in self._subproblems]))
        # Multipliers must travel as far as income and changes of centre can pull them.
        income = float(instance.equity @ abs(instance.excess).sum(axis=1)) / instance.gps.sum()
        self._smoothest = ASCENT.first_smoothing + 0.1 * income + 0.04 * instance.moving_cost
        self._sharpest = ASCENT.last_smoothing * (1 + 0.2 * instance.moving_cost)
        if has_costly_steps(instance):
            self._steps = round(ASCENT.brief_steps[len(spans) > 1] * steps)
            self._smoothest *= ASCENT.brief_smoothing
        if resumed:
            self._smoothest *= ASCENT.resumed_smoothing
        self._earlier, self._resumed = multipliers, resumed

    @property
    def bound(self) -> float:
        return max(self._best, 0.0) * self._instance.scale

    def climb(self, until: float) -> None:
        """Go on to this share of the steps."""
        with suppress(Stopped):
            while self._step < until * self._steps:
                sharpened = (self._sharpest / self._smoothest) ** (self._step / self._steps)
                smoothing = self._district_load * self._smoothest * sharpened
                for subproblem in self._subproblems if self._step == 0 else ():
                    if self._resumed and self._earlier is not None:
                        subproblem.resume(smoothing, self._earlier)
                    else:
                        subproblem.begin(smoothing, self._earlier)
                if (bound := self._ascent.step(smoothing)) is not None:
                    self._note(bound, smoothing)
                self._step += 1

    def _note(self, bound: float, smoothing: float) -> None:
        """If the bound stays far below its best, the multipliers are swinging: go back, and slow down."""
        if bound > self._best:
            self._best, self._best_states = bound, [subproblem.state() for subproblem in self._subproblems]
        usual_dip = max(0.2 * abs(self._best), smoothing * self._instance.districts.sum())
        self._falls = self._falls + 1 if bound < self._best - usual_dip else 0
        if self._falls == 3:
            for subproblem, state in zip(self._subproblems, self._best_states, strict=True):
                subproblem.restore(state)
                subproblem.pace /= 2
            self._falls = 0

    def finish(self) -> None:
        self.climb(1.0)
        with suppress(Stopped):
            for subproblem in self._subproblems:
                subproblem.prove(self._sharpest * self._district_load)
            self._best, zone = max(self._best, joint_bound(self._subproblems)), islands_of(self._instance)
            for subproblem in self._subproblems:
                add_island_cuts(subproblem, zone)
            self._best = max(self._best, joint_bound(self._subproblems))

    def tighten(self, length: float = 1.0) -> None:
        """After `finish`, dualise the zones' cuts too. If that raises the bound, later dives obey them."""
        if not self._pairs_fit:
            return
        before, ascent = self._best, self._ascent.fork()
        steps = round(0.6 * length * self._steps)
        with suppress(Stopped):
            for bound in climb_with_zones(ascent, self._sharpest * self._district_load, steps):
                self._best = max(self._best, bound)
            self._ascent = ascent if bound > before else self._ascent

    def fork(self) -> tuple[Ascent, float]:
        """A copy of the ascent to dive with, and the scale of the smoothing that suits it."""
        # Multipliers that have not settled would be wrecked by a sudden drop in smoothing.
        scale = self._sharpest / ASCENT.last_smoothing if self._step < self._steps else 1.0
        return self._ascent.fork(), scale * self._district_load

    def reduced_costs(self) -> Floats:
        """By period, site and GPs."""
        most = int(min(self._instance.capacity.max(), 32))
        sides = [
            (self._subproblems[0], 0),
            *((subproblem, 1) for subproblem in self._subproblems if len(subproblem.periods) == 2),
        ]
        return np.array([subproblem.reduced_costs(side, most) for subproblem, side in sides])

    def opening_costs(self) -> Floats:
        """By site, the least reduced cost of any staffing in the first period."""
        first, costs = self._subproblems[0], np.full(self._instance.size, np.inf)
        costs[first.patterns.sites] = first.reduced_cost[:, first.patterns.most[:, 0] > 0].min(axis=1)
        return costs

    def multipliers(self) -> Floats:
        """By period and unit, as distances, so that they carry over to other weights."""
        sides = [
            self._subproblems[0].reach()[0],
            *(subproblem.reach()[1] for subproblem in self._subproblems),
        ]
        return np.array(sides[: self._instance.periods])
