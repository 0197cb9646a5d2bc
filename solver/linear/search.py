"""The search for whole centres and whole GPs. With given sites and part-time GPs it is a single solve."""

import heapq
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats
from solver.linear.ascent import Ascent
from solver.linear.diving import Where, dive, fractional
from solver.linear.guess import guessed_centres, nearest_pairs, recentred
from solver.linear.levelling import likely_gps
from solver.linear.origins import Origins
from solver.linear.prices import Prices
from solver.linear.relaxation import OPEN, Limits, Outcome, Relaxation
from solver.plan import NEGLIGIBLE, Districts
from solver.run import Effort, Watch


class Budget(NamedTuple):
    """The gap at which to stop, about the most `Lp.work` for each stage, and the rounds of the ascent."""

    gap: float
    work: float
    rounds: int


BUDGETS: dict[Effort, Budget] = {
    "quick": Budget(1e-3, 1.5e8, 8),
    "normal": Budget(1e-4, 4e8, 14),
    "thorough": Budget(1e-6, 4e9, 40),
}
# The relaxation may take this many budgets to reach its bound, and a search that has no plan to find one.
_FOR_THE_ROOT, _WITHOUT_A_PLAN = 4, 10
_NEAREST_CENTRES, _MANY_CENTRES = 3, 300
_RECENTRINGS = 4
# With more centres than this to place, a relaxation over the popular sites would take minutes.
_MOST_ROUNDED = 300
# A larger region gets more work. The ascent's own choice is worth trying only if it chooses few sites.
_USUAL_UNITS, _FEW_OPENINGS = 1200, 20
# After the ascent: the most undecided sites worth branching on, and the least popularity that counts.
_MOST_BRANCHED_ON, _POPULAR = 60, 0.04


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
        larger = max(len(self._terms.units) / _USUAL_UNITS, 1) ** 1.5
        self._budget, self._watch, self._found = budget._replace(work=budget.work * larger), watch, found
        self.limits = Limits.of(self._terms)
        self.bound, self.value = 0.0, math.inf
        self._best: list[Districts] = []
        self._prices: Prices | None = None
        self._sites_given = self._terms.has_given_sites

    def begin(self, like: Sequence[Districts]) -> None:
        """A first plan from guessed centres, which are those of the plan `like` as far as they can be."""
        terms = self._terms
        if self._sites_given:
            self._relaxation.programme.add_pairs(*nearest_pairs(terms, terms.must_open, _NEAREST_CENTRES))
            if not like and terms.districts[0] > _MANY_CENTRES and terms.today.nnz:
                # While the GPs are fixed, no row spans the region, and each step of the solver stays local.
                planned = np.stack([terms.must_open, likely_gps(terms)])
                self._relaxation.solve_as_listed(Limits(planned, planned))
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
        terms, opening = self._terms, np.zeros(self._terms.size)
        undecided = (terms.may_open & ~terms.must_open).any(axis=0)
        self._recentre()
        # The ascent knows no ties between periods, and is slow to settle which of today's centres stay.
        ties = terms.open_today if terms.count > 1 else terms.open_today & undecided
        if self._prices and undecided.any() and not ties.any():
            opening = self._ascend(self._prices)
        hopeful = undecided & (opening < self._cutoff())
        if not self._is_done() and (not opening.any() or hopeful.sum() <= _MOST_BRANCHED_ON):
            elsewhere = opening[undecided & ~hopeful].min(initial=math.inf)
            self._prove(self.limits.without(undecided & ~hopeful), elsewhere)

    def _ascend(self, prices: Prices) -> Floats:
        """Raise the bound and try the sites that it favours. Gives each site a bound for opening it."""
        terms, scale, began = self._terms, self._relaxation.scale, self._relaxation.work
        share = scale / terms.count
        if not terms.must_open.any():
            # With every site in play, prices that suit one plan's centres are a worse start than none.
            prices = prices._replace(load=0 * prices.load, income=0 * prices.income, gps=0 * prices.gps)
        ascents = [
            Ascent(
                Origins(terms, t, prices),
                prices,
                np.isin(np.arange(terms.size), each.centres),
                self.value * share,
            )
            for t, each in enumerate(self._best)
        ]
        tried: set[bytes] = set()
        for turn in range(self._budget.rounds):
            if self._is_done() or all(ascent.has_stalled for ascent in ascents):
                break
            for ascent in ascents:
                if not self._watch.due():
                    ascent.climb(self.value * share, self._cutoff() * scale if terms.count == 1 else math.inf)
            proven = sum(ascent.bound for ascent in ascents) / scale - self._relaxation.allowance
            self.bound, likely = max(self.bound, proven), np.array([ascent.likely for ascent in ascents])
            may_try = (
                terms.most_openings <= _FEW_OPENINGS and self._relaxation.work < began + self._budget.work / 3
            )
            if may_try and likely.tobytes() not in tried:
                tried.add(likely.tobytes())
                self.try_centres(likely)
            self._watch.on_progress(0.3 * (turn + 1) / self._budget.rounds)
        if not self._is_done() and terms.most_openings <= _MOST_ROUNDED:
            self._choose_among(np.max([ascent.popularity for ascent in ascents], axis=0))
        opening = ascents[0].opening / scale - self._relaxation.allowance if terms.count == 1 else self.bound
        return np.maximum(opening, np.full(terms.size, max(self.bound, NEGLIGIBLE)))

    def _choose_among(self, popularity: Floats) -> None:
        core = (popularity > _POPULAR) | self._terms.must_open.any(axis=0)
        core[np.concatenate([each.centres for each in self._best])] = True
        self._relaxation.programme.add_pairs(*nearest_pairs(self._terms, core[None], _NEAREST_CENTRES))
        self._dive(self.limits.without(~core), _FOR_THE_ROOT)
        self._recentre()

    def _prove(self, limits: Limits, elsewhere: float) -> None:
        """Solve the relaxation, round it and branch. `elsewhere` bounds the plans outside the limits."""
        relaxation = self._relaxation
        budgets = math.inf if self._sites_given else _FOR_THE_ROOT if self._best else _WITHOUT_A_PLAN
        most_work = relaxation.work + budgets * self._budget.work
        root, opening = relaxation.solve(limits, self._cutoff(), most_work), relaxation.opening
        within, unused = root.bound, relaxation.values()[OPEN].max(axis=0) <= 0 if root.solved else None
        if root.solved and not len(fractional(relaxation)[1]) and self._note(root) and relaxation.allowance:
            relaxation.weigh(self._terms.problem.weights, break_ties=False)
            within = max(within, relaxation.solve(limits, most_work=most_work).bound)
            relaxation.weigh(self._terms.problem.weights)
        self.bound = max(self.bound, min(within, elsewhere))
        self._watch.on_progress(0.4)
        if not self._is_done() and unused is not None:
            self._dive(limits.without(unused) if self._best else limits)
            self._recentre()
        if not self._is_done() and (root.solved or not self._best):
            useless = (opening >= self._cutoff()) & ~self._terms.must_open.any(axis=0)
            within = self._branch(limits.without(useless), max(within, self.bound))
            self.bound = max(self.bound, min(within, elsewhere, opening[useless].min(initial=math.inf)))

    def _branch(self, limits: Limits, known: float) -> float:
        """Branch and bound. Gives a bound on the plans within the limits."""
        relaxation, began, work = self._relaxation, self._relaxation.work, self._budget.work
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
            self._watch.on_progress(0.5 + 0.5 * min((relaxation.work - began) / work, 1))
        return min(settled, waiting[0][0] if waiting else math.inf)

    def _recentre(self) -> None:
        for _ in range(_RECENTRINGS if self._best and not self._sites_given else 0):
            centres = recentred(self._terms, self._best)
            same = all(chosen[each.centres].all() for chosen, each in zip(centres, self._best, strict=True))
            if same or not self.try_centres(centres):
                return

    def _dive(self, limits: Limits, budgets: float = 1) -> bool:
        relaxation = self._relaxation
        end = relaxation.work + self._budget.work * (budgets if self._best else _WITHOUT_A_PLAN)

        def solve(narrower: Limits) -> Outcome:
            spent = relaxation.work > end or self._watch.due()
            return (
                Outcome(0.0)
                if spent
                else relaxation.solve(narrower, self.value, end if self._best else math.inf)
            )

        return self._note(dive(relaxation, limits, solve))

    def _note(self, outcome: Outcome) -> bool:
        """Whether the programme's solution, which is whole if it is `solved`, is the new best."""
        if not outcome.solved or outcome.value >= self.value - NEGLIGIBLE / 100:
            return False
        periods = self._relaxation.programme.periods()
        if better := self._found(periods):
            self._best, self.value = periods, outcome.value
            self._prices = Prices.of(self._relaxation.programme, self._relaxation.weights)
        return better

    def _cutoff(self) -> float:
        return self.value * (1 - self._budget.gap) - self._relaxation.allowance - NEGLIGIBLE / 10

    def _is_done(self) -> bool:
        return self.bound >= self._cutoff() or self._watch.due()
