"""Closing the gap after the first plan: better dives, rounds of search, and a tighter bound."""

from dataclasses import dataclass

import numpy as np

from solver.fast.allocation import allocate, allocate_in_turn, first_allocation, reallocate
from solver.fast.bound.chain import Chain
from solver.fast.crew import Crew
from solver.fast.effort import Budget
from solver.fast.layout import Layout
from solver.fast.record import Record
from solver.fast.search.annealing import Annealer
from solver.fast.terms import Terms
from solver.run import Watch

# Beyond this many units, a second dive takes longer than the search needs to make up for it.
_LARGE = 2_000
# In units times periods. Beyond it, allocating all periods at once takes minutes.
_MOST_TO_REALLOCATE = 5_000
_CLOSE_ENOUGH, _WIDE = 1e-4, 0.045
_MOST_CLIMBS = 6
# The extra rounds for a wide gap: the batches of a new dive, or None to go on from the best plan, and warmth.
_EXTRA_ROUNDS = ((0, 1.0), (None, 3.0), (20, 2.0), (None, 6.0), (10, 1.0), (None, 3.0))
# The share of the progress bar that is kept for them.
_EXTRA = 0.1


@dataclass(frozen=True)
class Improver:
    """`guide` is what the chain and the search follow: `terms`, or those with a tie-break."""

    terms: Terms
    guide: Terms
    budget: Budget
    chain: Chain
    record: Record
    watch: Watch
    crew: Crew
    random: np.random.Generator

    def improve(self, layout: Layout, warmth: float) -> None:
        layout = self._dive_again(layout)
        if self.terms.max_change < 1:
            layout = self._reallocate(layout) or layout
        # Where breaking a rule is worth its penalty, the search is run again with the rules first.
        for worth in (1.0, 0.01):
            if self._is_over() or self._search(layout, warmth, worth):
                break
        if self.budget.persists and self.record.found:
            self._persist()

    def _is_over(self) -> bool:
        return self.record.impossible or self.watch.due() or self.record.gap() < _CLOSE_ENOUGH

    def _dive_again(self, layout: Layout) -> Layout:
        """Over many periods, a dive in batches ends by closing centres just to make up the count."""
        record, batches = self.record, self.budget.batches
        for own in {1: [batches], 2: [0, batches]}.get(self.terms.periods, [0]):
            if record.gap() > self.budget.dive_again and self.terms.size <= _LARGE and not self._is_over():
                objective, other = record.objective, self._dive(own)
                if other and (record.objective < objective or not record.found):
                    layout = other
        return layout

    def _dive(self, batches: int, by_luck: bool = False) -> Layout | None:
        """The same prices lead to the same plan each time, unless some sites are favoured by luck."""
        luck = self.random.normal(0, self.random.uniform(0.3, 1.2), self.terms.size) if by_luck else None
        layout = first_allocation(self.guide, self.chain.staff(batches, luck), self.watch)
        self.record.consider(layout)
        return layout

    def _best(self) -> Layout | None:
        return Layout.from_districts(self.record.periods, self.terms.size) if self.record.found else None

    def _search(self, layout: Layout, warmth: float, worth: float) -> bool:
        """Returns whether it ended on a plan that breaks no rule."""
        # A small region's few plans have high ridges between them: it gets short rounds, some hot.
        small, annealer = self.terms.small, self._annealer(worth)
        split = 6 if small else 1
        rounds, work = self.budget.rounds * split, self._work(10 if small else 40) / split
        for turn in range(rounds):
            if turn and not small:
                layout = self._restart(turn, rounds) or layout
            progress = (1 - _EXTRA) * turn / rounds, (1 - _EXTRA) / rounds
            sound = self._anneal(annealer, layout, warmth * (4 ** (turn % 3) if small else 1), work, progress)
            if turn == split - 1 and worth == 1:
                self._tighten()
            if self._is_over():
                break
        return sound

    def _restart(self, turn: int, rounds: int) -> Layout | None:
        """The search keeps a plan's broad shape, so most rounds try another, and the last refine the best."""
        fresh = turn < 0.7 * rounds and self.terms.size <= _LARGE
        return self._dive(6 * (turn - 1), by_luck=turn > 4) if fresh else self._best()

    def _tighten(self) -> None:
        """Where people travel far, one climb may not take the prices all the way. The second is slower."""
        record, wanted = self.record, self.budget.tighten
        for climb in range(_MOST_CLIMBS if self.guide is self.terms else 0):
            if (gap := record.gap()) <= wanted or self._is_over():
                return
            self.chain.tighten(3 if climb == 1 else 1)
            record.bound = self.chain.bound
            wanted = _WIDE if record.gap() < gap - 0.01 else 1.0

    def _persist(self) -> None:
        """Go on while the gap is wide, until three rounds in a row have gained next to nothing."""
        self._reallocate(self._best())
        if self.terms.small or self.terms.size > _LARGE:
            return
        annealer, gaps, share = self._annealer(1.0), [1.0] * 3, _EXTRA / len(_EXTRA_ROUNDS)
        # A search of few centres soon settles, so their work goes into more dives.
        tries = int(np.clip(300 // self.terms.districts.sum(), 1, 6))
        for turn, (batches, warmth) in enumerate(_EXTRA_ROUNDS):
            gaps.append(self.record.gap())
            if gaps[-1] > gaps[-4] - 0.001:
                return
            for own in range(count := 1 if batches is None else tries):
                if self.record.gap() < _WIDE or self._is_over():
                    return
                if layout := self._best() if batches is None else self._dive(batches, by_luck=own > 0):
                    progress = 1 - _EXTRA + (turn + own / count) * share, share / count
                    self._anneal(annealer, layout, warmth, self._work(40), progress)
                    self._reallocate(layout)

    def _annealer(self, worth: float) -> Annealer:
        return Annealer(self.guide, self.chain.regrets(), self.crew, self.random, worth)

    def _work(self, fewest_centres: int) -> float:
        return self.budget.search * max(int(self.terms.districts.sum()), fewest_centres)

    def _anneal(
        self, annealer: Annealer, layout: Layout, warmth: float, work: float, progress: tuple[float, float]
    ) -> bool:
        """One round, in place. `progress` is where its part of the bar begins, and that part's length."""
        record, lowest, best, shown = self.record, 0.0, layout.copy(), 0.0
        for done, change in annealer.cool(layout, warmth, work):
            if change < lowest:
                lowest, best = change, layout.copy()
            if done > shown + 0.05:
                shown = done
                record.consider(best)
                self.watch.on_progress(progress[0] + progress[1] * done)
            if self._is_over():
                break
        return any([record.consider(layout), record.consider(best), self._polish(best)])

    def _polish(self, layout: Layout) -> bool:
        """Windows cannot see a gain that needs a chain of changes right across the region."""
        if self.watch.due():
            return False
        if self.terms.small or self.terms.periods == 1:
            return self.record.consider(allocate(self.terms, layout.staff, self.watch, layout, 1e-5))
        return not self.record.found and self.record.consider(
            allocate_in_turn(self.guide, layout.staff, self.watch)
        )

    def _reallocate(self, layout: Layout | None) -> Layout | None:
        """`_polish` for several periods, which is worth its time only while the gap is wide."""
        terms = self.terms
        suits = terms.periods > 1 and not terms.small and terms.load.size <= _MOST_TO_REALLOCATE
        if not (layout and suits and self.budget.persists) or self.record.gap() < _WIDE or self._is_over():
            return None
        better = reallocate(terms, layout, self.watch, 2)
        return better if self.record.consider(better) else None
