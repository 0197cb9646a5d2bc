"""One run of the fast engine: price, round to a first plan, prove a bound, then improve the plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.fast.allocation import first_allocation
from solver.fast.bound.decomposition import Decomposition
from solver.fast.first_plan.starts import staff_from
from solver.fast.improvement import Improver
from solver.fast.incumbent import Incumbent
from solver.fast.instance import ScaledInstance, scaled_instance
from solver.fast.parameters import ASCENT, BUDGETS, SEARCH
from solver.fast.solution import WorkingSolution
from solver.fast.thread_pool import ThreadPool
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# The shares of the progress bar that end with the first plan and with the bound.
_FIRST_PLAN, _BOUND = 0.1, 0.25


class Attempt:
    """Call `begin`, then `finish`. `incumbent` holds what has been found."""

    def __init__(self, problem: Problem, settings: Settings, watch: Watch, pool: ThreadPool) -> None:
        self._watch, self._pool, self._budget = watch, pool, BUDGETS[settings.effort]
        self._random = np.random.default_rng(settings.seed)
        self.incumbent = Incumbent(problem, watch)
        self._instance = self._guide = scaled_instance(problem)
        if problem.weights.compactness < SEARCH.least_compactness * sum(problem.weights.as_tuple()):
            self._guide = scaled_instance(problem, SEARCH.least_compactness)

    def begin(self, starts: Sequence[Plan]) -> None:
        """As far as a first plan."""
        inherited = self._inherit(starts)
        self._decomposition = self._new_decomposition(starts)
        self._decomposition.climb(ASCENT.first_plan_at)
        self.incumbent.bound = self._decomposition.bound if self._guide is self._instance else 0.0
        self._solution = inherited or self._allocate(self._decomposition.staff(0))
        self._warmth = 0.5 if inherited else 1.0

    def finish(self) -> None:
        self._watch.on_progress(_FIRST_PLAN)
        self._prove(self._decomposition)
        self._watch.on_progress(_BOUND)
        if self._solution is not None:
            watch = replace(
                self._watch, on_progress=lambda done: self._watch.on_progress(_BOUND + (1 - _BOUND) * done)
            )
            parts = self._budget, self._decomposition, self.incumbent, watch, self._pool, self._random
            Improver(self._instance, self._guide, *parts).improve(self._solution, self._warmth)

    def _inherit(self, starts: Sequence[Plan]) -> WorkingSolution | None:
        for start in starts:
            if (staff := staff_from(self._instance, start)) is not None:
                self.incumbent.consider_periods(start.periods)
                kept = (
                    WorkingSolution.from_districts(start.periods, self._instance.size)
                    if self.incumbent.found
                    else None
                )
                objective, solution = self.incumbent.objective, self._allocate(staff)
                return solution if self.incumbent.objective < objective else kept
        return None

    def _new_decomposition(self, starts: Sequence[Plan]) -> Decomposition:
        shape = self._instance.load.shape
        prices = next((s.prices for s in starts if s.prices is not None and s.prices.shape == shape), None)
        return Decomposition(self._guide, self._pool, self._watch, self._budget.bound_steps, prices)

    def _allocate(self, staff: Ints | None) -> WorkingSolution | None:
        solution = first_allocation(self._guide, staff, self._watch)
        self.incumbent.consider(solution)
        return solution

    def _prove(self, decomposition: Decomposition) -> None:
        decomposition.finish()
        self.incumbent.multipliers = decomposition.multipliers()
        if self._guide is self._instance:
            self.incumbent.bound = decomposition.bound
        else:
            # With no travel costs, income's prices may never settle. Dropping a cost keeps a bound true.
            self.incumbent.bound = max(map(self._bound_of, (self._instance, self._instance.without_income())))
        if not (self.incumbent.found or self._watch.due()):
            self.incumbent.impossible = (
                self.incumbent.bound > self._instance.ceiling() or self._breaks_any_ceiling()
            )

    def _breaks_any_ceiling(self) -> bool:
        """With next to no costs, a bound above what any plan could cost proves that there is none."""
        instance = self._guide
        travel = (
            0.05 * instance.gps.sum() / (instance.load @ instance.radius).sum() * np.ones(instance.periods)
        )
        free = replace(instance.without_income(), travel=travel, change=0 * instance.change)
        return self._bound_of(free) > free.ceiling()

    def _bound_of(self, instance: ScaledInstance) -> float:
        decomposition = Decomposition(instance, self._pool, self._watch, self._budget.bound_steps, None)
        decomposition.finish()
        return decomposition.bound
