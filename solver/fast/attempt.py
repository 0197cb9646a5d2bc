"""One run of the fast engine: price, round to a first plan, prove a bound, then anneal."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.fast.allocation import allocate, allocate_in_turn
from solver.fast.bound.chain import Chain
from solver.fast.crew import Crew
from solver.fast.effort import BUDGETS
from solver.fast.layout import Layout
from solver.fast.record import Record
from solver.fast.search.annealing import Annealer
from solver.fast.starts import staff_from
from solver.fast.terms import Terms, terms_of
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# With no weight on compactness, this much still steers ties towards short trips.
_LEAST_COMPACTNESS = 1e-4
# Up to this many units times periods, one linear programme for all periods takes no time.
_SMALL = 150
# Beyond this many units, a second dive takes longer than the search needs to make up for it.
_LARGE = 2_000
# The shares of the progress bar that end with the first plan and with the bound.
_FIRST_PLAN, _BOUND = 0.1, 0.25
_CLOSE_ENOUGH = 1e-4


class Attempt:
    """Call `begin`, then `finish`. `record` holds what has been found."""

    def __init__(self, problem: Problem, settings: Settings, watch: Watch, crew: Crew) -> None:
        self._watch, self._crew, self._budget = watch, crew, BUDGETS[settings.effort]
        self._random = np.random.default_rng(settings.seed)
        self.record = Record(problem, watch)
        self._terms = self._guide = terms_of(problem)
        if problem.weights.compactness < _LEAST_COMPACTNESS * sum(problem.weights.as_tuple()):
            self._guide = terms_of(problem, _LEAST_COMPACTNESS)
        self._small = self._terms.load.size <= _SMALL

    def begin(self, starts: Sequence[Plan]) -> None:
        """As far as a first plan."""
        inherited = self._inherit(starts)
        self._chain = self._new_chain(starts)
        self._chain.climb(0.2)
        self.record.bound = self._chain.bound if self._guide is self._terms else 0.0
        self._layout = inherited or self._allocate(self._chain.staff(0))
        self._warmth = 0.5 if inherited else 1.0

    def finish(self) -> None:
        record, chain = self.record, self._chain
        self._watch.on_progress(_FIRST_PLAN)
        self._prove(chain)
        self._watch.on_progress(_BOUND)
        if self._is_over() or self._layout is None:
            return
        if record.gap() > self._budget.dive_again and self._terms.size <= _LARGE:
            objective, other = record.objective, self._allocate(chain.staff(self._budget.batches))
            if other and (record.objective < objective or not record.found):
                self._layout = other
        # Where breaking a rule is worth its penalty, the search is run again with the rules first.
        for worth in (1.0, 0.01):
            if self._is_over():
                return
            if self._search(
                Annealer(self._guide, chain.regrets(), self._crew, self._random, worth), self._layout
            ):
                return

    def _is_over(self) -> bool:
        return self.record.impossible or self._watch.due() or self.record.gap() < _CLOSE_ENOUGH

    def _inherit(self, starts: Sequence[Plan]) -> Layout | None:
        for start in starts:
            if (staff := staff_from(self._terms, start)) is not None:
                self.record.consider_periods(start.periods)
                kept = Layout.from_districts(start.periods, self._terms.size) if self.record.found else None
                objective, layout = self.record.objective, self._allocate(staff)
                return layout if self.record.objective < objective else kept
        return None

    def _new_chain(self, starts: Sequence[Plan]) -> Chain:
        shape = self._terms.load.shape
        prices = next((s.prices for s in starts if s.prices is not None and s.prices.shape == shape), None)
        return Chain(self._guide, self._crew, self._watch, self._budget.bound_steps, prices)

    def _allocate(self, staff: Ints | None) -> Layout | None:
        if staff is None:
            return None
        layout = (allocate if self._small else allocate_in_turn)(self._guide, staff, self._watch)
        self.record.consider(layout)
        return layout

    def _prove(self, chain: Chain) -> None:
        chain.finish()
        self.record.prices = chain.prices()
        if self._guide is self._terms:
            self.record.bound = chain.bound
        else:
            # With no travel costs, income's prices may never settle. Dropping a cost keeps a bound true.
            self.record.bound = max(map(self._bound_of, (self._terms, self._terms.without_income())))
        if not (self.record.found or self._watch.due()):
            self.record.impossible = self.record.bound > self._terms.ceiling() or self._breaks_any_ceiling()

    def _breaks_any_ceiling(self) -> bool:
        """With next to no costs, a bound above what any plan could cost proves that there is none."""
        terms = self._guide
        travel = 0.05 * terms.gps.sum() / (terms.load @ terms.radius).sum() * np.ones(terms.periods)
        free = replace(terms.without_income(), travel=travel, change=0 * terms.change)
        return self._bound_of(free) > free.ceiling()

    def _bound_of(self, terms: Terms) -> float:
        chain = Chain(terms, self._crew, self._watch, self._budget.bound_steps, None)
        chain.finish()
        return chain.bound

    def _search(self, annealer: Annealer, layout: Layout) -> bool:
        """Returns whether it ended on a plan that breaks no rule."""
        # A small region's few plans have high ridges between them: it gets short rounds, some hot.
        record, split = self.record, 6 if self._small else 1
        centres = max(self._terms.districts.sum(), 10 if self._small else 40)
        rounds, work = self._budget.rounds * split, self._budget.search * centres / split
        for turn in range(rounds):
            if turn and not self._small:
                layout = self._restart(turn, rounds) or layout
            lowest, best, shown = 0.0, layout.copy(), 0.0
            warmth = self._warmth * (4 ** (turn % 3) if self._small else 1)
            for done, change in annealer.cool(layout, warmth, work):
                if change < lowest:
                    lowest, best = change, layout.copy()
                if done > shown + 0.05:
                    shown = done
                    record.consider(best)
                    self._watch.on_progress(_BOUND + (1 - _BOUND) * (turn + done) / rounds)
                if self._is_over():
                    break
            sound = [record.consider(layout), record.consider(best), self._polish(best)]
            if self._is_over():
                break
        return any(sound)

    def _restart(self, turn: int, rounds: int) -> Layout | None:
        """The search keeps a plan's broad shape, so most rounds try another, and the last refine the best."""
        if turn < 0.7 * rounds and self._terms.size <= _LARGE:
            return self._allocate(self._chain.staff(6 * (turn - 1)))
        return Layout.from_districts(self.record.periods, self._terms.size) if self.record.found else None

    def _polish(self, layout: Layout) -> bool:
        """Windows cannot see a gain that needs a chain of changes right across the region."""
        if self._watch.due():
            return False
        if self._small or self._terms.periods == 1:
            return self.record.consider(allocate(self._terms, layout.staff, self._watch, layout, 1e-5))
        return not self.record.found and self.record.consider(
            allocate_in_turn(self._guide, layout.staff, self._watch)
        )
