"""One run of the fast engine: a first plan, then a proven bound, then a better plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from solver.analysis.score import is_reweighted
from solver.arrays import Ints
from solver.fast.allocation.solving import first_allocation
from solver.fast.bound.ascent.decomposition import Decomposition, has_costly_steps, has_many_patterns
from solver.fast.first_plan.plain import plain_staff
from solver.fast.first_plan.rounding import dive
from solver.fast.first_plan.staffing import Unstaffable, whole_staff
from solver.fast.incumbent import Incumbent
from solver.fast.instance import ScaledInstance, scaled_instance
from solver.fast.parameters import ASCENT, BUDGETS, SEARCH
from solver.fast.solution import WorkingSolution
from solver.fast.strategies.improvement import Improver
from solver.fast.thread_pool import ThreadPool
from solver.fast.warm_up import is_warm
from solver.messages import say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# The shares of the progress bar that end with the first plan and with the bound.
_FIRST_PLAN, _BOUND = 0.1, 0.25


class Run(Protocol):
    """`begin` goes as far as a first plan, and `finish` does the rest. `incumbent` has what was found."""

    incumbent: Incumbent

    def begin(self, starts: Sequence[Plan]) -> None: ...

    def finish(self) -> None: ...


class Attempt:
    """The plain `Run`. `guide` is what the search follows: the instance, with a tie-break if it needs one.

    It is `resumed` if it goes on from the plan and multipliers of the same scenario at other weights.
    """

    def __init__(self, problem: Problem, settings: Settings, watch: Watch, pool: ThreadPool) -> None:
        self._watch, self._pool, self._budget = watch, pool, BUDGETS[settings.effort]
        self._random = np.random.default_rng(settings.seed)
        self.incumbent = Incumbent(problem, watch)
        self._instance = self.guide = scaled_instance(problem)
        if problem.weights.compactness < SEARCH.least_compactness * sum(problem.weights.as_tuple()):
            self.guide = scaled_instance(problem, SEARCH.least_compactness)
        self.decomposition: Decomposition | None = None
        self._solution: WorkingSolution | None = None
        self._temperature_scale, self.resumed = 1.0, False
        try:
            whole_staff(self.guide, *np.ones((2, *self.guide.load.shape)) + self.guide.open_today)
        except Unstaffable:
            self.incumbent.impossible = True

    def begin(self, starts: Sequence[Plan]) -> None:
        if self.incumbent.impossible:
            return
        self._watch.on_status(say("Looking for a first plan."))
        self._solution = self._inherit(starts)
        if self._solution is None and _starts_plainly(self.guide):
            self._allocate(plain_staff(self.guide))
        elif self._solution is None and not is_warm():
            self._show_while_compiling()
        if self._watch.due():
            return
        self.decomposition = self._decomposition_from(starts)
        if not self.incumbent.found:
            self.decomposition.climb(ASCENT.first_plan_at)
            self.incumbent.bound = self.decomposition.bound if self.guide is self._instance else 0.0
            self._solution = self._solution or self._allocate(dive(self.decomposition, 0))

    def finish(self) -> None:
        self.prove()
        self.improve()

    def prove(self) -> None:
        if self.decomposition is None:
            return
        self._watch.on_progress(_FIRST_PLAN)
        if not self.incumbent.found:
            self._watch.on_status(say("No plan yet. Checking whether any can exist."))
        self.decomposition.finish()
        if self.resumed:
            self.incumbent.bound = self.decomposition.bound
            if self.incumbent.gap() > ASCENT.too_far_to_resume:
                self.decomposition = self._decomposition_from(())
                self.decomposition.finish()
        self.incumbent.multipliers = self.decomposition.multipliers()
        if self.guide is self._instance:
            self.incumbent.bound = max(self.incumbent.bound, self.decomposition.bound)
        else:
            # With no travel costs, income's multipliers may never settle. Dropping a cost keeps a bound true.
            self.incumbent.bound = max(map(self._bound_of, (self._instance, self._instance.without_income())))
        if not (self.incumbent.found or self._watch.due()):
            self.incumbent.impossible = (
                self.incumbent.bound > self._instance.ceiling() or self._breaks_any_ceiling()
            )
        self._watch.on_progress(_BOUND)

    def improve(self) -> None:
        if self.decomposition is not None and not self.incumbent.impossible:
            if not self.incumbent.found:
                self._watch.on_status(say("No plan yet. Moving centres and GPs to find one."))
            solution = self._solution or self._allocate(dive(self.decomposition, 0))
            watch = self._watch.part(_BOUND, 1)
            parts = self._budget, self.decomposition, self.incumbent, watch, self._pool, self._random
            if solution is not None:
                Improver(self._instance, self.guide, *parts).improve(
                    solution, self._temperature_scale, self.resumed
                )
        self.incumbent.fall_back()

    def _decomposition_from(self, starts: Sequence[Plan]) -> Decomposition:
        shape, parts = self._instance.load.shape, (self.guide, self._pool, self._watch)
        start = next((s for s in starts if s.prices is not None and s.prices.shape == shape), None)
        if start and self._may_resume(start):
            self.resumed = True
            return Decomposition(*parts, self._budget.resumed_steps, start.prices, resumed=True)
        return Decomposition(*parts, self._budget.bound_steps, start.prices if start else None)

    def _may_resume(self, start: Plan) -> bool:
        """Only the units' multipliers carry over, as distances. They must be most of the work."""
        instance = self._instance
        if instance.periods > 2 or has_costly_steps(instance) or not self._budget.resumed_steps:
            return False
        by_distance = self.guide is instance and start.weights.compactness > 0
        return by_distance and is_reweighted(instance.problem, start)

    def _inherit(self, starts: Sequence[Plan]) -> WorkingSolution | None:
        for start in starts:
            if [len(period.centres) for period in start.periods] == self._instance.districts.tolist():
                self.incumbent.consider_periods(start.periods)
                kept, objective, self._temperature_scale = (
                    self.incumbent.solution(),
                    self.incumbent.objective,
                    0.5,
                )
                if kept and self._may_resume(start):
                    return kept
                solution = self._allocate(plain_staff(self.guide, start.periods))
                return solution if self.incumbent.objective < objective else kept
        return None

    def _show_while_compiling(self) -> None:
        """The search ignores this plan, so that a first start gives the same answer as any other."""
        if solution := first_allocation(self.guide, plain_staff(self.guide), self._watch, self._pool):
            self.incumbent.stand_in(solution)

    def _allocate(self, staff: Ints | None) -> WorkingSolution | None:
        solution = first_allocation(self.guide, staff, self._watch, self._pool)
        self.incumbent.consider(solution)
        return solution

    def _breaks_any_ceiling(self) -> bool:
        """With next to no costs, a bound above what any plan could cost proves that there is none."""
        instance = self.guide
        travel = np.full(
            instance.periods, 0.05 * instance.gps.sum() / (instance.load @ instance.radius).sum()
        )
        free = replace(instance.without_income(), travel=travel, change=0 * instance.change)
        return self._bound_of(free) > free.ceiling()

    def _bound_of(self, instance: ScaledInstance) -> float:
        decomposition = Decomposition(instance, self._pool, self._watch, self._budget.bound_steps, None)
        decomposition.finish()
        return decomposition.bound


def _starts_plainly(instance: ScaledInstance) -> bool:
    """A quick dive would be slow, or would round GPs at odds with today's lists."""
    return bool(has_many_patterns(instance) or instance.least_kept[0])
