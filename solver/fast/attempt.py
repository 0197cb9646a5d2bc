"""One run of the fast engine: price, round to a first plan, prove a bound, then improve the plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.fast.allocation import first_allocation
from solver.fast.bound.chain import Chain
from solver.fast.crew import Crew
from solver.fast.effort import BUDGETS
from solver.fast.improvement import Improver
from solver.fast.layout import Layout
from solver.fast.record import Record
from solver.fast.starts import staff_from
from solver.fast.terms import Terms, terms_of
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# With no weight on compactness, this much still steers ties towards short trips.
_LEAST_COMPACTNESS = 1e-4
# The shares of the progress bar that end with the first plan and with the bound.
_FIRST_PLAN, _BOUND = 0.1, 0.25


class Attempt:
    """Call `begin`, then `finish`. `record` holds what has been found."""

    def __init__(self, problem: Problem, settings: Settings, watch: Watch, crew: Crew) -> None:
        self._watch, self._crew, self._budget = watch, crew, BUDGETS[settings.effort]
        self._random = np.random.default_rng(settings.seed)
        self.record = Record(problem, watch)
        self._terms = self._guide = terms_of(problem)
        if problem.weights.compactness < _LEAST_COMPACTNESS * sum(problem.weights.as_tuple()):
            self._guide = terms_of(problem, _LEAST_COMPACTNESS)

    def begin(self, starts: Sequence[Plan]) -> None:
        """As far as a first plan."""
        inherited = self._inherit(starts)
        self._chain = self._new_chain(starts)
        self._chain.climb(0.2)
        self.record.bound = self._chain.bound if self._guide is self._terms else 0.0
        self._layout = inherited or self._allocate(self._chain.staff(0))
        self._warmth = 0.5 if inherited else 1.0

    def finish(self) -> None:
        self._watch.on_progress(_FIRST_PLAN)
        self._prove(self._chain)
        self._watch.on_progress(_BOUND)
        if self._layout is not None:
            watch = replace(
                self._watch, on_progress=lambda done: self._watch.on_progress(_BOUND + (1 - _BOUND) * done)
            )
            parts = self._budget, self._chain, self.record, watch, self._crew, self._random
            Improver(self._terms, self._guide, *parts).improve(self._layout, self._warmth)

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
        layout = first_allocation(self._guide, staff, self._watch)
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
