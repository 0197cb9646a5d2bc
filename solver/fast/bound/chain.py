"""The bound over all periods: one relaxation for each change of period, added up."""

import math
from contextlib import suppress

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.ascent import Ascent
from solver.fast.bound.islands import islands_of, with_islands
from solver.fast.bound.relaxation import Relaxation, Stopped
from solver.fast.bound.rounding import dive
from solver.fast.bound.zones import climb_with_zones
from solver.fast.crew import Crew
from solver.fast.terms import Terms
from solver.run import Watch

# Heats are per GP load of a district.
_COLDEST = 0.0006
# Units squared times relaxations. Tolls for so many pairs take some 300 MB.
_MOST_TOLLS = 4_000_000


class Chain:
    """`bound` is the best true lower bound so far, in the problem's own scale."""

    def __init__(self, terms: Terms, crew: Crew, watch: Watch, steps: int, prices: Floats | None) -> None:
        self._terms, self._steps, self._step = terms, steps, 0
        spans = [range(t, min(t + 2, terms.periods)) for t in range(max(terms.periods - 1, 1))]
        self._links = [Relaxation(terms, periods, crew, watch) for periods in spans]
        self._tolls_fit = terms.size**2 * len(spans) <= _MOST_TOLLS
        for link in self._links if self._tolls_fit and len(spans) > 1 else ():
            link.allow_tolls()
        self._ascent = Ascent(self._links)
        self._best, self._falls = -math.inf, 0
        self._best_states: list[list[Floats]] = []
        self._district_load = float(np.mean([link.district_load for link in self._links]))
        # Prices must travel as far as income and changes of centre can pull them.
        income = float(terms.equity @ abs(terms.excess).sum(axis=1)) / terms.gps.sum()
        self._hottest = 0.02 + 0.1 * income + 0.04 * terms.moving_cost
        self._coldest = _COLDEST * (1 + 0.2 * terms.moving_cost)
        self._earlier_prices = prices

    @property
    def bound(self) -> float:
        return max(self._best, 0.0) * self._terms.scale

    def climb(self, until: float) -> None:
        """Go on to this share of the steps."""
        with suppress(Stopped):
            while self._step < until * self._steps:
                cooled = (self._coldest / self._hottest) ** (self._step / self._steps)
                heat = self._district_load * self._hottest * cooled
                for link in self._links if self._step == 0 else ():
                    link.begin(heat, self._earlier_prices)
                if (bound := self._ascent.step(heat)) is not None:
                    self._note(bound, heat)
                self._step += 1

    def _note(self, bound: float, heat: float) -> None:
        """If the bound keeps lying far below its best, the prices are swinging: go back, and slow down."""
        if bound > self._best:
            self._best, self._best_states = bound, [link.state() for link in self._links]
        usual_dip = max(0.2 * abs(self._best), heat * self._terms.districts.sum())
        self._falls = self._falls + 1 if bound < self._best - usual_dip else 0
        if self._falls == 3:
            for link, state in zip(self._links, self._best_states, strict=True):
                link.restore(state)
                link.pace /= 2
            self._falls = 0

    def finish(self) -> None:
        self.climb(1.0)
        with suppress(Stopped):
            proofs = [link.prove(self._coldest * self._district_load) for link in self._links]
            self._best, zone = max(self._best, sum(proofs)), islands_of(self._terms)
            links = zip(self._links, proofs, strict=True)
            self._best = max(self._best, sum(with_islands(link, zone, own) for link, own in links))

    def tighten(self, length: float = 1.0) -> None:
        """After `finish`, price the zones' rules too. If that raises the bound, later dives obey them."""
        if not self._tolls_fit:
            return
        before, ascent = self._best, self._ascent.fork()
        steps = round(0.6 * length * self._steps)
        with suppress(Stopped):
            for bound in climb_with_zones(ascent, self._coldest * self._district_load, steps):
                self._best = max(self._best, bound)
            self._ascent = ascent if bound > before else self._ascent

    def staff(self, batches: int, luck: Floats | None = None) -> Ints | None:
        """Whole centres and GPs by period and site; None if stopped first. `luck` favours some sites."""
        # Prices that are still warm would be wrecked by a sudden chill.
        warmth = self._coldest / _COLDEST if self._step < self._steps else 1.0
        with suppress(Stopped):
            return dive(self._ascent.fork(), warmth * self._district_load, batches, luck)
        return None

    def regrets(self) -> Floats:
        """By period, site and GPs."""
        most = int(min(self._terms.capacity.max(), 32))
        sides = [(self._links[0], 0), *((link, 1) for link in self._links if len(link.periods) == 2)]
        return np.array([link.regrets(side, most) for link, side in sides])

    def prices(self) -> Floats:
        """By period and unit, as distances, so that they carry over to other weights."""
        sides = [self._links[0].reach()[0], *(link.reach()[1] for link in self._links)]
        return np.array(sides[: self._terms.periods])
