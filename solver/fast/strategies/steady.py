"""Of the plans that are about as good, one near the plan that the user had.

The earlier plan is fitted to the new scenario and annealed with a discount on its own pairs. A free
solve, run beside it, gives the bound and says what "about as good" is. The discount is in neither.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.analysis.score import is_reweighted
from solver.arrays import Ints
from solver.fast.allocation.solving import allocate, can_polish, can_reallocate, first_allocation, reallocate
from solver.fast.bound.ascent.decomposition import has_many_patterns
from solver.fast.first_plan.plain import refitted_staffs
from solver.fast.first_plan.rounding import dive_near
from solver.fast.incumbent import Incumbent
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import BUDGETS, LIMITS, STEADY, SteadyRound
from solver.fast.search.annealing import Annealer
from solver.fast.solution import WorkingSolution, staff_of
from solver.fast.strategies.attempt import Attempt
from solver.fast.thread_pool import ThreadPool
from solver.plan import NEGLIGIBLE, Districts, Plan
from solver.problem import Problem
from solver.run import Settings, Watch


class _Tried(NamedTuple):
    """A checked plan. `moved` is the share of people whom it reassigns."""

    objective: float
    moved: float
    periods: Sequence[Districts]

    def cost(self, strength: float) -> float:
        return self.objective * (1 + strength * self.moved)


class SteadyRun:
    def __init__(
        self, problem: Problem, near: Plan, settings: Settings, watch: Watch, pool: ThreadPool
    ) -> None:
        self._problem, self._near, self._watch, self._pool = problem, near, watch, pool
        self._budget, self._random = BUDGETS[settings.effort], np.random.default_rng([settings.seed, 1])
        self.incumbent = Incumbent(problem, watch)
        self._free = Attempt(problem, settings, replace(watch, on_plan=self._while_none), pool)
        self._tried: list[_Tried] = []
        self._solution: WorkingSolution | None = None
        self._reweighted, self._searched_freely = is_reweighted(problem, near), False

    def begin(self, starts: Sequence[Plan]) -> None:
        if not self._free.incumbent.impossible:
            guide, near = self._free.guide, self._near.periods
            if len(near) == guide.periods and self._note(near):
                self._solution = WorkingSolution.from_districts(near, guide.size)
            else:
                for staff in refitted_staffs(guide, near):
                    self._try_start(staff)
        if not (self.incumbent.found and self._watch.due()):
            self._free.begin(starts)

    def finish(self) -> None:
        self._free.prove()
        self.incumbent.share_proof(self._free.incumbent)
        if self._reweighted and self._free.resumed:
            self._reweight_quickly()
        else:
            self._approach()
        if good := [tried for tried in self._tried if tried.objective <= self._allowed()]:
            self.incumbent.objective, _, self.incumbent.periods = min(good, key=self._rank)

    def _reweight_quickly(self) -> None:
        """If the earlier plan's shape does not suit the new weights, more rounds seldom change that."""
        proven = self._budget.dive_again
        if self.incumbent.gap() < proven + STEADY.hoped_gain:
            self._anneal(STEADY.resumed)
        if self.incumbent.gap() > proven:
            self._improve_freely()
        if self._falls_short():
            self._note(self._free.incumbent.periods)
        if self.incumbent.gap() > proven:
            self._solution = self.incumbent.solution()
            self._anneal(STEADY.homeward)

    def _approach(self) -> None:
        if not self._reweighted:
            self._dive_near()
        # At new weights the user wants another trade-off, which the strongest discount would hold back.
        first, *later = STEADY.rounds
        self._anneal(STEADY.reweighted if self._reweighted else first)
        proven = self._budget.dive_again if self._reweighted else STEADY.tolerance
        if self.incumbent.gap() > proven or not self.incumbent.found:
            self._improve_freely()
        for later_round in later:
            if self._falls_short():
                self._anneal(later_round)
            if self._falls_short():
                self._reallocate(later_round.strength)
        if self._falls_short():
            self._note(self._free.incumbent.periods)
            self._solution = self._free.incumbent.solution()
            self._anneal(STEADY.homeward)

    def _improve_freely(self) -> None:
        self._free.improve()
        self._searched_freely = True
        self.incumbent.share_proof(self._free.incumbent)

    def _allowed(self) -> float:
        """The highest objective that is about as good as any known."""
        best = min(self.incumbent.objective, self._free.incumbent.objective)
        if not (self._reweighted or self._searched_freely):
            # The bound stood in for the free solve, whose plan might have come down to it.
            best = max(self.incumbent.bound, best / (1 + STEADY.tolerance))
        return (1 + STEADY.tolerance) * best + NEGLIGIBLE

    def _falls_short(self) -> bool:
        return self.incumbent.objective > self._allowed()

    def _dive_near(self) -> None:
        """The best way to absorb a change may be a few changes of staffing that lie far apart."""
        decomposition, guide = self._free.decomposition, self._free.guide
        if not decomposition or has_many_patterns(guide) or guide.size > LIMITS.dive_again:
            return
        earlier = staff_of(self._near.periods, guide.size)
        staff = earlier[np.minimum(np.arange(guide.periods), len(earlier) - 1)]
        district_cost = decomposition.bound / guide.scale / guide.districts.mean()
        for strength in STEADY.dives:
            if self.incumbent.gap() > STEADY.tolerance and not self.incumbent.impossible:
                self._try_start(dive_near(decomposition, staff, strength * district_cost))

    def _try_start(self, staff: Ints | None) -> None:
        """The annealing starts from the best of these staffings, counting those whom they reassign."""
        strength = STEADY.rounds[0].strength
        lowest = min((tried.cost(strength) for tried in self._tried), default=math.inf)
        if solution := first_allocation(self._anchored(strength), staff, self._watch, self._pool):
            tried = self._note(solution.districts())
            if not self._solution or (tried and tried.cost(strength) < lowest):
                self._solution = solution

    def _rank(self, tried: _Tried) -> tuple[float, ...]:
        """At new weights, a gain is worth a few moves. Otherwise the fewest moves win."""
        return tried.cost(STEADY.reweighted.strength) if self._reweighted else 0.0, tried.moved

    def _while_none(self, plan: Plan) -> None:
        """The free solve's plans are shown only while there is no steady one."""
        if not self._tried:
            self.incumbent.share_proof(self._free.incumbent)
            self._watch.on_plan(plan)

    def _note(self, periods: Sequence[Districts]) -> _Tried | None:
        """None if the plan breaks a rule."""
        if (objective := self.incumbent.score(periods)) == math.inf:
            return None
        tried = _Tried(objective, reassigned(self._problem, periods, self._near.periods), periods)
        self._tried.append(tried)
        self.incumbent.consider_periods(periods)
        return tried

    def _anneal(self, annealing: SteadyRound) -> None:
        decomposition = self._free.decomposition
        if not (self._solution and decomposition) or self._watch.due() or self.incumbent.impossible:
            return
        guide = self._anchored(annealing.strength)
        annealer = Annealer(guide, decomposition.reduced_costs(), self._pool, self._random)
        work = annealing.work * self._budget.work(int(guide.districts.sum()))
        best = annealer.cool(
            self._solution.copy(), annealing.temperature_scale, work, lambda done, best: self._watch.due()
        )
        if can_polish(guide):
            best = allocate(guide, best.staff, self._watch, best, 1e-5) or best
        self._solution = best
        self._note(best.districts())

    def _reallocate(self, strength: float) -> None:
        guide = self._anchored(strength)
        if self._solution and can_reallocate(guide) and not self._watch.due():
            self._solution = reallocate(guide, self._solution, self._watch, 2) or self._solution
            self._note(self._solution.districts())

    def _anchored(self, strength: float) -> ScaledInstance:
        """The instance in which reassigning everyone would add this share to the objective."""
        guide, near = self._free.guide, self._near
        # Where the objective is next to 0, a part of the trips' cost still breaks ties.
        trips, best = guide.gps.sum(), min(self.incumbent.objective, self._free.incumbent.objective)
        cost = max(best / guide.scale, 0.1 * trips) if best < math.inf else trips
        pairs = sparse.csr_array((guide.size, guide.size))
        for period in near.periods[: guide.periods]:
            pairs = pairs.maximum(period.shares.matrix(guide.size).T)
        return replace(guide, discount=(pairs * (strength * cost / (guide.travel @ guide.gps))).tocsr())


def reassigned(problem: Problem, periods: Sequence[Districts], earlier: Sequence[Districts]) -> float:
    """The share of people at another centre than in `earlier`, whose last period stands for later ones."""
    moved = 0.0
    for t, (period, people) in enumerate(zip(periods, problem.people, strict=True)):
        before = earlier[min(t, len(earlier) - 1)].shares.matrix(problem.size)
        moved += 1 - period.shares.matrix(problem.size).minimum(before).sum(axis=1) @ people / people.sum()
    return float(moved) / len(periods)
