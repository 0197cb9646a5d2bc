"""The model without whole numbers, over all pairs: solve, price what is left out, and solve again."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Flags, Floats, Ints
from solver.linear.absent_sites import SitePrices
from solver.linear.pricing import Quote, price
from solver.linear.programme import Measure, Programme
from solver.linear.terms import Terms
from solver.scenario import Weights

OPEN, STAFF = range(2)

# Costs are scaled to about this much for each unit, well above HiGHS's tolerances.
_COST_PER_UNIT = 100.0
# The part of the weights that breaks ties. Nobody moves for the sake of a criterion that has no weight.
_TIE = 1e-7
_TIE_ORDER = {
    Measure.COMPACTNESS: 0.2,
    Measure.INCOME_EQUITY: 0.2,
    Measure.DISSIMILARITY: 1.0,
    Measure.GPS_TAKEN: 1.0,
    Measure.UNFAMILIAR: 0.5,
}
# What a GP's worth of shortfall costs, as a multiple of the most that it could cost in a criterion.
_SHORTFALL_COST = 30.0
_MET = 1e-6


@dataclass(frozen=True)
class Limits:
    """On y (`OPEN`) and n (`STAFF`), by period and site."""

    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, terms: Terms) -> "Limits":
        lower = np.stack([terms.must_open, terms.least_staff]).astype(float)
        return cls(lower, np.stack([terms.may_open, terms.may_open * terms.capacity]).astype(float))

    def within(self, where: tuple[Ints, ...] | Flags, lower: ArrayLike, upper: ArrayLike) -> "Limits":
        narrower = Limits(self.lower.copy(), self.upper.copy())
        narrower.lower[where] = np.maximum(self.lower[where], lower)
        narrower.upper[where] = np.minimum(self.upper[where], upper)
        return narrower

    def without(self, sites: Flags) -> "Limits":
        return self.within(np.broadcast_to(sites, self.lower.shape), 0, 0)

    def with_centres(self, is_open: Flags) -> "Limits":
        return self.within(
            np.stack([np.ones_like(is_open), np.zeros_like(is_open)]), is_open.ravel(), is_open.ravel()
        )


class Outcome(NamedTuple):
    """`bound` is true of every plan within the limits, and infinite if there is none.

    If `solved`, the programme holds a solution that meets every row, and `value` is its objective.
    """

    bound: float
    solved: bool = False
    value: float = math.inf


class Relaxation:
    """`opening` is, by site, a bound on the plans within the last limits that open it in any period."""

    def __init__(self, programme: Programme, due: Callable[[], bool]) -> None:
        self.programme, self.terms, self._due = programme, programme.terms, due
        self.opening = np.zeros(self.terms.size)
        self._absent_prices = SitePrices(programme)
        self._familiar: Ints | None = None
        self.weigh(self.terms.problem.weights)

    def prefer(self, units: Ints, sites: Ints) -> None:
        """Of equally good plans, take one that uses these pairs."""
        self._familiar = units * self.terms.size + sites
        self.weigh(self.terms.problem.weights)

    def weigh(self, weights: Weights, break_ties: bool = True) -> None:
        """The most that breaking ties adds to a plan's objective, the `allowance`, comes off every bound."""
        terms, total = self.terms, sum(weights.as_tuple())
        self.weights, self.allowance = np.zeros(len(Measure)), 0.0
        self.weights[:3], self.scale = weights.as_tuple(), _COST_PER_UNIT * len(terms.units) / total
        for measure, order in _TIE_ORDER.items() if break_ties else ():
            if not self.weights[measure] and (most := self._most(measure)):
                self.weights[measure] = _TIE * total * order / max(most / (2 * terms.count), 1)
                self.allowance += self.weights[measure] * most
        self.weights[Measure.SHORTFALL] = _SHORTFALL_COST * total * 2 * terms.count / terms.gps.min()
        self.weights *= self.scale

    @property
    def work(self) -> float:
        return self.programme.lp.work

    def values(self) -> Floats:
        """y and n as last solved, in the shape of the limits."""
        return self.programme.lp.value(np.stack([self.programme.is_open, self.programme.staff]))

    def solve(self, limits: Limits, cutoff: float = math.inf, most_work: float = math.inf) -> Outcome:
        """It ends early with a bound that reaches `cutoff`, or once `work` has passed `most_work`."""
        self.opening = np.zeros(self.terms.size)
        if (limits.lower > limits.upper).any():
            return Outcome(math.inf)
        self.programme.add_sites(np.flatnonzero(limits.lower[OPEN].any(axis=0)))
        enough = (cutoff + self.allowance) * self.scale
        bound, usable = self._converge(self.weights, limits, enough, most_work)
        if usable and bound < enough and self._shortfall() > _MET and self.work <= most_work:
            # Either no plan exists, or meeting the rows costs more than the shortfall was made to.
            only_shortfall = np.eye(len(Measure))[Measure.SHORTFALL] * _COST_PER_UNIT
            opening, unmet = self.opening, _MET * _COST_PER_UNIT / 10
            lacking, usable = self._converge(only_shortfall, limits, unmet, most_work)
            self.opening = opening
            if lacking >= unmet:
                return Outcome(math.inf)
            if usable := usable and self._shortfall() <= _MET:
                bound, usable = self._converge(self.weights, limits, enough, most_work, strictly=True)
        proven = bound / self.scale - self.allowance
        if not usable or bound >= enough or self._shortfall() > _MET:
            return Outcome(proven)
        return Outcome(proven, True, self._value())

    def solve_as_listed(self, limits: Limits) -> Outcome:
        """With only the pairs that are in the programme, which proves nothing."""
        programme = self.programme
        if (limits.lower > limits.upper).any():
            return Outcome(0.0)
        programme.add_sites(np.flatnonzero(limits.lower[OPEN].any(axis=0)))
        lower, upper = self._column_limits(limits, self._may_open(limits), strictly=False)
        ending = programme.lp.solve(self.weights @ self._measures(), lower, upper)
        return (
            Outcome(0.0, True, self._value())
            if ending == "optimal" and self._shortfall() <= _MET
            else Outcome(0.0)
        )

    def _value(self) -> float:
        lp, free = self.programme.lp, self.programme.free_changes
        return float(lp.cost @ lp.values - self.weights[Measure.DISSIMILARITY] * free) / self.scale

    def _converge(
        self, weights: Floats, limits: Limits, enough: float, most_work: float, strictly: bool = False
    ) -> tuple[float, bool]:
        """The best bound in scaled costs, and whether the programme holds a solution."""
        programme, lp, bound = self.programme, self.programme.lp, -math.inf
        # A solve that is under way may run over, since only one that ends gives a bound.
        may_open, last_work = self._may_open(limits), most_work + (most_work - self.work)
        while True:
            lower, upper = self._column_limits(limits, may_open, strictly)
            ending = lp.solve(weights @ self._measures(), lower, upper, last_work)
            if ending != "optimal":
                # Only the shortfall columns make sure that more pairs would not have helped.
                return (math.inf if ending == "infeasible" and not strictly else bound), False
            quote = price(programme, weights, lower, upper, may_open, self._absent_prices)
            found = quote.bound - weights[Measure.DISSIMILARITY] * programme.free_changes
            if found > bound:
                bound, self.opening = found, (found + quote.opening) / self.scale - self.allowance
            if bound >= enough or self.work > most_work or self._due() or not self._take_in(quote):
                return bound, True

    def _take_in(self, quote: Quote) -> bool:
        self.programme.add_sites(quote.wanted_sites)
        return bool(self.programme.add_pairs(*quote.wanted) or len(quote.wanted_sites))

    def _may_open(self, limits: Limits) -> Flags:
        decided = limits.lower[OPEN].sum(axis=1) >= self.terms.districts
        return np.where(decided[:, None], limits.lower[OPEN], limits.upper[OPEN]) > 0

    def _column_limits(self, limits: Limits, may_open: Flags, strictly: bool) -> tuple[Floats, Floats]:
        programme, lp = self.programme, self.programme.lp
        lower, upper = lp.lower.copy(), lp.upper.copy()
        columns = np.stack([programme.is_open, programme.staff])
        there = columns >= 0
        lower[columns[there]] = limits.lower[there]
        upper[columns[there]] = np.maximum(limits.upper * may_open, limits.lower)[there]
        upper[programme.columns_at(self.terms.may_open & ~may_open)] = 0
        if strictly:
            upper[lp.measures[Measure.SHORTFALL] > 0] = 0
        return lower, upper

    def _measures(self) -> Floats:
        programme, terms = self.programme, self.terms
        if self._familiar is not None:
            units, sites = programme.pairs
            unfamiliar = ~np.isin(units * terms.size + sites, self._familiar)
            programme.charge_shares(Measure.UNFAMILIAR, unfamiliar / terms.gps[:, None])
        return programme.lp.measures

    def _shortfall(self) -> float:
        lp = self.programme.lp
        return float(lp.measures[Measure.SHORTFALL] @ lp.values)

    def _most(self, measure: Measure) -> float:
        """The most that a plan can have of it."""
        terms = self.terms
        if measure == Measure.COMPACTNESS:
            blocks = terms.distance_blocks(terms.sites)
            farthest = max(
                (distance[np.isfinite(distance)].max(initial=0) for _, distance in blocks), default=0
            )
            return float(farthest * terms.travel.sum())
        if measure == Measure.GPS_TAKEN:
            before = np.append(terms.problem.system.gps.sum(), terms.gps[:-1])
            return float((np.minimum(before, self.programme.may_take[:, 0]).round(9) / terms.gps).sum())
        if measure == Measure.UNFAMILIAR:
            return 0.0 if self._familiar is None else terms.count
        return 2.0 * terms.count * (measure == Measure.INCOME_EQUITY or terms.carried.any())
