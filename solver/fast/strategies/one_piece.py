"""Districts in one piece: solve without the rule, which keeps the bound true, and mend the plans."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from solver.fast.allocation.mending import in_one_piece
from solver.fast.incumbent import Incumbent
from solver.fast.instance import scaled_instance
from solver.fast.parameters import BUDGETS, MENDING, SEARCH
from solver.fast.solution import WorkingSolution
from solver.fast.strategies.attempt import Run
from solver.messages import say
from solver.plan import Districts, Plan
from solver.problem import Problem
from solver.run import Settings, Watch
from solver.scenario import Weights


class OnePieceRun:
    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        watch: Watch,
        run: Callable[[Problem, Settings, Watch], Run],
    ) -> None:
        self._settings, self._watch, self._run = settings, watch, run
        self._relaxed = replace(problem, scenario=problem.scenario.changed(one_piece=False))
        self._instance = scaled_instance(problem, SEARCH.least_compactness)
        self.incumbent, self._seen = Incumbent(problem, watch), 0
        # Under a time limit, the search must leave time to mend its plan.
        self._early = replace(watch, on_plan=self._mend_first).within(
            MENDING.search_share * watch.seconds_left()
        )
        self._inner = run(self._relaxed, settings, self._early)

    def begin(self, starts: Sequence[Plan]) -> None:
        self._inner.begin(starts)

    def finish(self) -> None:
        self._inner.finish()
        self.incumbent.share_proof(self._inner.incumbent)
        if not self._inner.incumbent.found:
            return
        self._mend(self._inner.incumbent.periods, MENDING.passes)
        # The shorter the trips, the fewer the pieces, so such plans' centres may be easier to mend.
        compact = self._relaxed.reweighted(Weights(compactness=1))
        for seed in range(MENDING.other_plans):
            if self.incumbent.found or self._watch.due():
                break
            self._watch.on_status(
                say("No plan yet. Trying other centres, to keep each district in one piece.")
            )
            self._mend_another(compact, seed)
        for seed in range(MENDING.other_plans):
            if self._was_costly() and not self._watch.due():
                self._mend_another(self._relaxed, seed)

    def _was_costly(self) -> bool:
        """Equally good plans differ much in what mending costs. Another would not stay near, though."""
        may_roam = BUDGETS[self._settings.effort].persists and self._settings.near is None
        allowed = (1 + MENDING.costly) * self._inner.incumbent.objective
        return may_roam and self.incumbent.found and self.incumbent.objective > allowed

    def _mend_another(self, problem: Problem, seed: int) -> None:
        quiet = Watch(stop_asked=self._early.stop_asked, deadline=self._early.deadline)
        other = self._run(problem, Settings(effort="quick", seed=self._settings.seed + seed), quiet)
        other.begin(())
        other.finish()
        if other.incumbent.found:
            self._mend(other.incumbent.periods, MENDING.passes)

    def _mend_first(self, plan: Plan) -> None:
        self.incumbent.bound = plan.lower_bound
        self._seen += 1
        if not self.incumbent.found and self._seen <= MENDING.early_tries:
            self._mend(plan.periods, 1)

    def _mend(self, periods: Sequence[Districts], passes: int) -> None:
        if not self.incumbent.consider_periods(periods):
            solution = WorkingSolution.from_districts(periods, self._instance.size)
            self.incumbent.consider(in_one_piece(self._instance, solution, self._watch, passes))
