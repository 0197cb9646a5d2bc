"""The search for whole centres and whole GPs. With given sites and part-time GPs it is a single solve."""

import heapq
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.linear.diving import Where, dive, fractional
from solver.linear.guess import guessed_centres, nearest_pairs, recentred
from solver.linear.relaxation import Limits, Outcome, Relaxation
from solver.plan import NEGLIGIBLE, Districts
from solver.run import Effort, Watch


class Budget(NamedTuple):
    """The search ends at this gap, or after this much of `Lp.work`."""

    gap: float
    work: float


BUDGETS: dict[Effort, Budget] = {
    "quick": Budget(1e-3, 1e8),
    "normal": Budget(1e-4, 5e8),
    "thorough": Budget(1e-6, 4e9),
}
# The relaxation may take this many budgets to reach its bound, and a search that has no plan to find one.
_FOR_THE_ROOT, _WITHOUT_A_PLAN = 4, 10
_NEAREST_CENTRES = 3
_RECENTRINGS = 8


class _Step(NamedTuple):
    where: Where
    lower: float
    upper: float


class Search:
    """`found` is called while the programme holds a better plan, and says whether it has passed the checks.

    `bound` is true of every plan at all times. It is infinite once it is proven that there is none.
    """

    def __init__(
        self, relaxation: Relaxation, budget: Budget, watch: Watch, found: Callable[[list[Districts]], bool]
    ) -> None:
        self._relaxation, self._terms = relaxation, relaxation.terms
        self._budget, self._watch, self._found = budget, watch, found
        self.limits = Limits.of(self._terms)
        self.bound, self.value = 0.0, math.inf
        self._best: list[Districts] = []
        self._sites_given = bool((self._terms.must_open == self._terms.may_open).all())

    def begin(self, like: Sequence[Districts]) -> None:
        """A first plan from guessed centres, which are those of the plan `like` as far as they can be."""
        if self._sites_given:
            self._relaxation.programme.add_pairs(
                *nearest_pairs(self._terms, self._terms.must_open, _NEAREST_CENTRES)
            )
            return
        self.try_centres(guessed_centres(self._terms, like))
        if like and not self._best:
            self.try_centres(guessed_centres(self._terms))

    def try_centres(self, centres: Flags) -> bool:
        if self._watch.due():
            return False
        self._relaxation.programme.add_pairs(*nearest_pairs(self._terms, centres, _NEAREST_CENTRES))
        return self._dive(self.limits.with_centres(centres))

    def finish(self) -> None:
        relaxation = self._relaxation
        self._recentre()
        most_work = math.inf if self._sites_given else relaxation.work + _FOR_THE_ROOT * self._budget.work
        root = relaxation.solve(self.limits, self._cutoff(), most_work)
        self.bound, opening = max(self.bound, root.bound), relaxation.opening
        if root.solved and not len(fractional(relaxation)[1]):
            if self._note(root) and relaxation.breaks_ties:
                self._prove_without_ties(most_work)
            if root.value - root.bound <= self._budget.gap * root.value + NEGLIGIBLE and self._best:
                return
        if self._is_done():
            return
        self._watch.on_progress(0.3)
        self._dive(self.limits)
        self._recentre()
        if not self._is_done():
            self._improve_and_prove(opening)

    def _improve_and_prove(self, opening: Floats) -> None:
        useless = (opening >= self._cutoff()) & ~self._terms.must_open.any(axis=0)
        limits = self.limits.within(np.broadcast_to(useless, self.limits.lower.shape), 0, 0)
        elsewhere = opening[useless].min(initial=math.inf)
        within = self._branch(limits, self.bound, self._budget.work, shown=True)
        self.bound = max(self.bound, min(within, elsewhere))

    def _branch(self, limits: Limits, known: float, work: float, shown: bool = False) -> float:
        """Branch and bound. Gives a bound on the plans within the limits."""
        relaxation, began = self._relaxation, self._relaxation.work
        waiting: list[tuple[float, int, tuple[_Step, ...]]] = [(known, 0, ())]
        settled, made = math.inf, 0
        while waiting and waiting[0][0] < self._cutoff() and not self._watch.due():
            end = began + work * (1 if self._best else _WITHOUT_A_PLAN)
            if relaxation.work > end:
                break
            bound, _, steps = heapq.heappop(waiting)
            narrower = limits
            for step in steps:
                narrower = narrower.within(*step)
            outcome = relaxation.solve(narrower, self._cutoff(), end)
            bound = max(bound, outcome.bound)
            where, values = fractional(relaxation) if outcome.solved else ((), np.zeros(0))
            if not len(values):
                settled = min(settled, bound)
                self._note(outcome)
                continue
            pick = int(np.argmin(abs(values % 1 - 0.5)))
            at, value = tuple(axis[pick : pick + 1] for axis in where), values[pick]
            for step in _Step(at, 0, math.floor(value)), _Step(at, math.ceil(value), math.inf):
                made += 1
                heapq.heappush(waiting, (bound, -made, (*steps, step)))
            if shown:
                self._watch.on_progress(0.5 + 0.5 * min((relaxation.work - began) / work, 1))
        return min(settled, waiting[0][0] if waiting else math.inf)

    def _recentre(self) -> None:
        for _ in range(_RECENTRINGS if self._best and not self._sites_given else 0):
            centres = recentred(self._terms, self._best)
            same = all(chosen[each.centres].all() for chosen, each in zip(centres, self._best, strict=True))
            if same or not self.try_centres(centres):
                return

    def _prove_without_ties(self, most_work: float) -> None:
        relaxation, weights = self._relaxation, self._terms.problem.weights
        relaxation.weigh(weights, break_ties=False)
        self.bound = max(self.bound, relaxation.solve(self.limits, self.value, most_work).bound)
        relaxation.weigh(weights)

    def _dive(self, limits: Limits) -> bool:
        relaxation = self._relaxation
        end = relaxation.work + self._budget.work * (1 if self._best else _WITHOUT_A_PLAN)

        def solve(narrower: Limits) -> Outcome:
            spent = relaxation.work > end or self._watch.due()
            return Outcome(0.0) if spent else relaxation.solve(narrower, self.value)

        return self._note(dive(relaxation, limits, solve))

    def _note(self, outcome: Outcome) -> bool:
        """Whether the programme's solution, which is whole if it is `solved`, is the new best."""
        if not outcome.solved or outcome.value >= self.value - NEGLIGIBLE / 100:
            return False
        periods = self._relaxation.programme.periods()
        if better := self._found(periods):
            self._best, self.value = periods, outcome.value
        return better

    def _cutoff(self) -> float:
        return self.value * (1 - self._budget.gap) - NEGLIGIBLE / 10

    def _is_done(self) -> bool:
        return self.bound >= self._cutoff() or self._watch.due()
