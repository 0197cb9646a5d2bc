"""Closing the gap after the first plan: better dives, rounds of search, and a tighter bound."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Ints
from solver.fast.allocation.solving import (
    allocate,
    allocate_in_turn,
    can_polish,
    can_reallocate,
    first_allocation,
    reallocate,
)
from solver.fast.bound.ascent.decomposition import Decomposition, has_costly_steps
from solver.fast.first_plan.medians import cost_at_nearest, median_staff
from solver.fast.first_plan.rounding import dive
from solver.fast.incumbent import Incumbent
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import DIVE, LIMITS, MEDIANS, SEARCH, Budget
from solver.fast.search.annealing import Annealer
from solver.fast.solution import WorkingSolution
from solver.fast.thread_pool import ThreadPool
from solver.run import Watch

# The share of the progress bar that is kept for the extra rounds at a wide gap.
_EXTRA = 0.1


@dataclass(frozen=True)
class Improver:
    """`guide` is what the decomposition and the search follow: `instance`, or that with a tie-break."""

    instance: ScaledInstance
    guide: ScaledInstance
    budget: Budget
    decomposition: Decomposition
    incumbent: Incumbent
    watch: Watch
    pool: ThreadPool
    random: np.random.Generator

    def improve(self, solution: WorkingSolution, temperature_scale: float, annealed: bool) -> None:
        """`annealed` says that the solution has been through a search at other weights."""
        if self._is_about_places(solution):
            staff = median_staff(
                self.instance, solution.staff, self.decomposition.opening_costs(), self.watch
            )
            solution = self._if_better(allocate(self.instance, staff, self.watch)) or solution
            if self._is_settled_by(staff):
                return
        solution = self._dive_by_luck(self._dive_again(solution, annealed))
        if self.instance.max_change < 1:
            solution = self._reallocate(solution) or solution
        # Where breaking a rule is worth its penalty, the search is run again with the rules first.
        for cost_scale in (1.0, 0.01):
            if self._is_over() or self._search(solution, temperature_scale, cost_scale):
                break
        if self.budget.persists and self.incumbent.found:
            self._persist()

    def _is_over(self) -> bool:
        return self.incumbent.impossible or self.watch.due() or self.incumbent.gap() < SEARCH.close_enough

    def _is_long(self) -> bool:
        """Large practices over three periods or more, where each further step takes many seconds."""
        return self.instance.periods > 2 and has_costly_steps(self.instance)

    def _wide(self) -> float:
        return SEARCH.wide_if_long if self._is_long() else SEARCH.wide

    def _dive_again(self, solution: WorkingSolution, annealed: bool) -> WorkingSolution:
        """Over many periods, a dive in batches may end by closing centres just to make up the count.

        So a plain dive is tried too, unless staffing levels are many: it then misses the counts by too much.
        """
        incumbent, batches = self.incumbent, self.budget.batches
        if has_costly_steps(self.instance):
            dives = [round(batches * DIVE.brief)]
        else:
            dives = {1: [batches], 2: [0, batches]}.get(self.instance.periods, [0])
        # The search will gain more on a dive than on a plan that it has seen.
        allowance = DIVE.allowance if annealed else 0.0
        for dive_batches in dives[-1:] if annealed else dives:
            if (
                incumbent.gap() > self.budget.dive_again
                and self.instance.size <= LIMITS.dive_again
                and not self._is_over()
            ):
                solution = self._better_dive(dive_batches, allowance=allowance) or solution
        return solution

    def _is_about_places(self, solution: WorkingSolution) -> bool:
        """Whether the way to the nearest centre is nearly all of the cost."""
        instance = self.instance
        return (
            instance.periods == 1
            and instance.size <= LIMITS.dive_again
            and self.budget.persists
            and not self._is_over()
            # With larger districts the programme takes seconds, and a few dives do as well.
            and MEDIANS.reach[0] * np.count_nonzero(instance.load[0])
            <= MEDIANS.units_in_reach * instance.districts[0]
            and cost_at_nearest(instance, solution.staff) > (1 - MEDIANS.slack) * self.incumbent.bound
        )

    def _is_settled_by(self, medians: Ints) -> bool:
        """If lists add nothing to the best places, one round of search would add nothing either."""
        return (
            self.budget.rounds == 1
            and self.incumbent.gap() < MEDIANS.slack
            and self.incumbent.objective < (1 + MEDIANS.gap) * cost_at_nearest(self.instance, medians)
        )

    def _if_better(self, solution: WorkingSolution | None) -> WorkingSolution | None:
        objective = self.incumbent.objective
        self.incumbent.consider(solution)
        return solution if self.incumbent.objective < objective else None

    def _dive_by_luck(self, solution: WorkingSolution) -> WorkingSolution:
        """With a handful of centres, a dive is cheap and the search's every move is costly."""
        instance = self.instance
        if self.budget.persists and instance.size <= LIMITS.dive_again:
            few = instance.districts.sum() <= DIVE.few_centres
            for turn in range(min(instance.size // 20, DIVE.lucky) if few else 0):
                if not self._is_over():
                    solution = self._better_dive(self.budget.batches, by_luck=turn > 0) or solution
        return solution

    def _better_dive(
        self, batches: int, by_luck: bool = False, allowance: float = 0.0
    ) -> WorkingSolution | None:
        objective, other = self.incumbent.objective, self._dive(batches, by_luck)
        if allowance and other and self.incumbent.score(other.districts()) < (1 + allowance) * objective:
            return other
        return other if self.incumbent.objective < objective or not self.incumbent.found else None

    def _dive(self, batches: int, by_luck: bool = False) -> WorkingSolution | None:
        """The same multipliers lead to the same plan each time, unless some sites are favoured by luck."""
        luck = self.random.normal(0, self.random.uniform(0.3, 1.2), self.instance.size) if by_luck else None
        solution = first_allocation(
            self.guide, dive(self.decomposition, batches, luck), self.watch, self.pool
        )
        self.incumbent.consider(solution)
        return solution

    def _search(self, solution: WorkingSolution, temperature_scale: float, cost_scale: float) -> bool:
        """Returns whether it ended on a plan that breaks no rule."""
        # A small region's few plans have high ridges between them: it gets short rounds, some hot.
        small, annealer = self.instance.small, self._annealer(cost_scale)
        split = 6 if small else 1
        rounds, work = self.budget.rounds * split, self._work(10 if small else 40) / split
        work *= SEARCH.brief if self._is_nearly_there() else 1.0
        for turn in range(rounds):
            if turn and not small:
                solution = self._restart(turn, rounds) or solution
            progress = (1 - _EXTRA) * turn / rounds, (1 - _EXTRA) / rounds
            sound = self._anneal(
                annealer, solution, temperature_scale * (4 ** (turn % 3) if small else 1), work, progress
            )
            if turn == split - 1 and cost_scale == 1:
                self._tighten()
            if self._is_over():
                break
        return sound

    def _is_nearly_there(self) -> bool:
        """From a good dive, a shorter round ends on a plan that is as good."""
        return (
            self.budget.persists
            and self.budget.rounds == 1
            and self.instance.periods <= 2
            and not self.instance.small
            and self.incumbent.gap() < SEARCH.good_dive[self.instance.periods - 1]
        )

    def _restart(self, turn: int, rounds: int) -> WorkingSolution | None:
        """The search keeps a plan's broad shape, so most rounds try another, and the last refine the best."""
        fresh = turn < 0.7 * rounds and self.instance.size <= LIMITS.dive_again
        return self._dive(6 * (turn - 1), by_luck=turn > 4) if fresh else self.incumbent.solution()

    def _tighten(self) -> None:
        """Where people travel far, one climb may not take the multipliers there. The second is slower."""
        incumbent, wanted = self.incumbent, self.budget.tighten
        if wanted and self._is_long():
            wanted = max(wanted, SEARCH.wide_if_long)
        for climb in range(SEARCH.most_climbs if self.guide is self.instance else 0):
            if (gap := incumbent.gap()) <= wanted or self._is_over():
                return
            self.decomposition.tighten(3 if climb == 1 else 1)
            incumbent.bound = self.decomposition.bound
            wanted = self._wide() if incumbent.gap() < gap - 0.01 else 1.0

    def _persist(self) -> None:
        """Go on while the gap is wide, until three rounds in a row have gained next to nothing."""
        self._reallocate(self.incumbent.solution())
        if self.instance.small or self.instance.size > LIMITS.dive_again:
            return
        annealer, gaps, share = self._annealer(1.0), [1.0] * 3, _EXTRA / len(SEARCH.extra_rounds)
        # A search of few centres soon settles, so their work goes into more dives.
        tries = int(np.clip(300 // self.instance.districts.sum(), 1, 6))
        for turn, (batches, temperature_scale) in enumerate(SEARCH.extra_rounds):
            gaps.append(self.incumbent.gap())
            if gaps[-1] > gaps[-4] - 0.001:
                return
            for attempt in range(count := 1 if batches is None else tries):
                if self.incumbent.gap() < self._wide() or self._is_over():
                    return
                if (
                    solution := self.incumbent.solution()
                    if batches is None
                    else self._dive(batches, by_luck=attempt > 0)
                ):
                    progress = 1 - _EXTRA + (turn + attempt / count) * share, share / count
                    self._anneal(annealer, solution, temperature_scale, self._work(40), progress)
                    self._reallocate(solution)

    def _annealer(self, cost_scale: float) -> Annealer:
        return Annealer(self.guide, self.decomposition.reduced_costs(), self.pool, self.random, cost_scale)

    def _work(self, fewest_centres: int) -> float:
        return self.budget.work(max(int(self.instance.districts.sum()), fewest_centres))

    def _anneal(
        self,
        annealer: Annealer,
        solution: WorkingSolution,
        temperature_scale: float,
        work: float,
        progress: tuple[float, float],
    ) -> bool:
        """One round, in place. `progress` is where its part of the bar begins, and that part's length."""
        incumbent, shown = self.incumbent, 0.0

        def is_over(done: float, best: WorkingSolution) -> bool:
            nonlocal shown
            if done > shown + 0.05:
                shown = done
                incumbent.consider(best)
                self.watch.on_progress(progress[0] + progress[1] * done)
            return self._is_over()

        best = annealer.cool(solution, temperature_scale, work, is_over)
        return any([incumbent.consider(solution), incumbent.consider(best), self._polish(best)])

    def _polish(self, solution: WorkingSolution) -> bool:
        """Windows cannot see a gain that needs a chain of changes right across the region."""
        if self.watch.due():
            return False
        if can_polish(self.instance):
            return self.incumbent.consider(
                allocate(self.instance, solution.staff, self.watch, solution, 1e-5)
            )
        return not self.incumbent.found and self.incumbent.consider(
            allocate_in_turn(self.guide, solution.staff, self.watch, self.pool)
        )

    def _reallocate(self, solution: WorkingSolution | None) -> WorkingSolution | None:
        """`_polish` for several periods, which is worth its time only while the gap is wide."""
        instance = self.instance
        if (
            not (solution and can_reallocate(instance) and self.budget.persists)
            or self.incumbent.gap() < SEARCH.wide
            or self._is_over()
        ):
            return None
        better = reallocate(instance, solution, self.watch, 2)
        return better if self.incumbent.consider(better) else None
