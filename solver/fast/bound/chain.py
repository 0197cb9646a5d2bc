"""The bound over all periods: one relaxation for each change of period, added up."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.relaxation import P, Relaxation
from solver.fast.bound.rounding import dive
from solver.fast.crew import Crew
from solver.fast.terms import Terms
from solver.run import Watch

_SURVEY_EVERY = 40


class Chain:
    """`bound` is the best true lower bound so far, in the problem's own scale."""

    def __init__(self, terms: Terms, crew: Crew, watch: Watch, steps: int, prices: Floats | None) -> None:
        self._terms, self._watch, self._steps, self._step = terms, watch, steps, 0
        spans = [range(t, min(t + 2, terms.periods)) for t in range(max(terms.periods - 1, 1))]
        self._links = [Relaxation(terms, periods, crew) for periods in spans]
        self._bounds = np.zeros(len(spans))
        # Prices must travel as far as income and change of centre can pull them.
        income = float(terms.equity @ abs(terms.excess).sum(axis=1)) / terms.gps.sum()
        self._hottest = P("H0", 0.02) + P("HI", 0.1) * income
        if prices is not None and prices.shape == terms.load.shape:
            for link in self._links:
                link.adopt(prices)

    @property
    def bound(self) -> float:
        return float(self._bounds.sum()) * self._terms.scale

    def climb(self, until: float) -> None:
        """Go on to this share of the steps."""
        while self._step < until * self._steps and not self._watch.due():
            heat = self._hottest * (P("H1", 0.0006) / self._hottest) ** (self._step / self._steps)
            for number, link in enumerate(self._links):
                if self._step == 0:
                    link.begin(heat * link.district_load)
                link.step(heat * link.district_load)
                if self._step % _SURVEY_EVERY == _SURVEY_EVERY // 4:
                    self._bounds[number] = max(self._bounds[number], link.survey())
            self._step += 1

    def finish(self) -> None:
        self.climb(1.0)
        for number, link in enumerate(self._links):
            if not self._watch.due():
                self._bounds[number] = max(self._bounds[number], link.prove(P("H1", 0.0006) * link.district_load))

    def staff(self, steps: int) -> Ints | None:
        """Whole centres and GPs by period and site, settled one change of period at a time."""
        staff: list[Ints] = []
        for link in self._links:
            if self._watch.due():
                return None
            staff += dive(link, staff[-1] if staff else None, steps, self._watch)
        return np.array(staff)

    def regrets(self) -> Floats:
        """By period, site and GPs."""
        most = int(min(self._terms.capacity.max(), 32))
        sides = [(self._links[0], 0), *((link, 1) for link in self._links if len(link.periods) == 2)]
        return np.array([link.regrets(side, most) for link, side in sides])

    def prices(self) -> Floats:
        """By period and unit, as distances, so that they carry over to other weights."""
        sides = [self._links[0].reach()[0], *(link.reach()[1] for link in self._links)]
        return np.array(sides[: self._terms.periods])
