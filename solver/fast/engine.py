"""The fast engine: price, round to a first plan, prove a bound, then anneal."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints
from solver.errors import Impossible, NoPlanFound
from solver.fast.allocation import allocate, allocate_in_turn
from solver.fast.bound.chain import Chain
from solver.fast.bound.relaxation import P
from solver.fast.crew import Crew
from solver.fast.effort import BUDGETS
from solver.fast.layout import Layout
from solver.fast.record import Record
from solver.fast.search.annealing import Annealer
from solver.fast.starts import staff_from
from solver.fast.terms import terms_of
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# With no weight on compactness, this much still steers ties towards short trips.
_LEAST_COMPACTNESS = 1e-4
# Up to this many units times periods, one linear programme for all periods takes no time.
_SMALL = 150
# The shares of the progress bar that end with the first plan and with the bound.
_FIRST_PLAN, _BOUND = 0.1, 0.25


def solve_fast(problem: Problem, settings: Settings, watch: Watch, starts: Sequence[Plan] = ()) -> Plan:
    with Crew(settings.threads) as crew:
        return _Solve(problem, settings, watch, crew).run(starts)


class _Solve:
    def __init__(self, problem: Problem, settings: Settings, watch: Watch, crew: Crew) -> None:
        self._watch, self._crew, self._budget = watch, crew, BUDGETS[settings.effort]
        self._random = np.random.default_rng(settings.seed)
        self._record = Record(problem, watch)
        self._terms = self._guide = terms_of(problem)
        if problem.weights.compactness < _LEAST_COMPACTNESS * sum(problem.weights.as_tuple()):
            self._guide = terms_of(problem, _LEAST_COMPACTNESS)
        self._small = self._terms.load.size <= _SMALL

    def run(self, starts: Sequence[Plan]) -> Plan:
        record = self._record
        inherited = self._inherit(starts)
        chain = self._chain(starts)
        chain.climb(P("EARLY", 0.2))
        record.bound = chain.bound if self._guide is self._terms else 0.0
        layout = inherited or self._allocate(chain.staff(int(P("DN", 100))))
        self._watch.on_progress(_FIRST_PLAN)
        self._prove(chain)
        if layout is not None and not self._watch.due():
            if not inherited and P("LATE", 0):
                layout = self._allocate(chain.staff(int(P("LATE", 0))))
            self._search(Annealer(self._guide, chain.regrets(), self._crew, self._random), layout, bool(inherited))
        if not record.found:
            raise NoPlanFound(
                say(
                    "The search found no plan, although one may exist. Loosen the distance limit, "
                    "the change cap or the locks, or allow more effort and time."
                )
            )
        return record.plan()

    def _inherit(self, starts: Sequence[Plan]) -> Layout | None:
        for start in starts:
            if (staff := staff_from(self._terms, start)) is not None:
                self._record.consider_periods(start.periods)
                layout = self._allocate(staff)
                return layout if self._record.found else None
        return None

    def _chain(self, starts: Sequence[Plan]) -> Chain:
        shape = self._terms.load.shape
        prices = next((s.prices for s in starts if s.prices is not None and s.prices.shape == shape), None)
        return Chain(self._guide, self._crew, self._watch, self._budget.bound_steps, prices)

    def _allocate(self, staff: Ints | None) -> Layout | None:
        if staff is None:
            return None
        layout = (allocate if self._small else allocate_in_turn)(self._guide, staff, self._watch)
        self._record.consider(layout)
        return layout

    def _prove(self, chain: Chain) -> None:
        chain.finish()
        self._record.prices = chain.prices()
        if self._guide is not self._terms:
            chain = Chain(self._terms, self._crew, self._watch, self._budget.bound_steps, None)
            chain.finish()
        self._record.bound = chain.bound
        if chain.bound > 1.001 * self._terms.ceiling():
            raise Impossible(
                say(
                    "No plan can give every GP the same number of patients within these limits. Raise "
                    "the distance limit or the change cap, allow more districts, or remove some locks."
                )
            )
        self._watch.on_progress(_BOUND)

    def _search(self, annealer: Annealer, layout: Layout, inherited: bool) -> None:
        record, rounds = self._record, self._budget.rounds * (6 if self._small else 1)
        work = self._budget.search * max(self._terms.districts.sum(), 10) * P("W", 1) / (6 if self._small else 1)
        for turn in range(rounds):
            hottest = P("A0", 0.03) * (0.5 if inherited else 1) * (3 ** (turn % 3) if self._small else 1)
            lowest, best, shown = 0.0, layout.copy(), 0.0
            for done, change in annealer.cool(layout, hottest, P("A1", 0.004), work):
                if change < lowest:
                    lowest, best = change, layout.copy()
                if done > shown + 0.05:
                    shown = done
                    record.consider(best)
                    self._watch.on_progress(_BOUND + (1 - _BOUND) * (turn + done) / rounds)
                if self._watch.due() or record.gap() < 1e-4:
                    break
            for found in (layout, best):
                record.consider(found)
            self._polish(best)
            if self._watch.due() or record.gap() < 1e-4:
                return

    def _polish(self, layout: Layout) -> None:
        """Windows cannot see a gain that needs a chain of changes right across the region."""
        if self._small or self._terms.periods == 1:
            self._record.consider(allocate(self._terms, layout.staff, self._watch, layout, 1e-5))
