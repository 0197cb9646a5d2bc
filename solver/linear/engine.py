"""The linear engine: a checked plan with a true lower bound."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.analysis.score import assess, certify, is_reweighted
from solver.analysis.tolerance import ABOUT_AS_GOOD
from solver.errors import Impossible, NoPlanFound
from solver.linear.levelling import levelled
from solver.linear.memory import Ending, recall, remember
from solver.linear.mending import in_one_piece
from solver.linear.programme import Programme
from solver.linear.relaxation import Relaxation
from solver.linear.search import BUDGETS, Search
from solver.linear.terms import Terms
from solver.messages import say
from solver.plan import NEGLIGIBLE, Districts, Plan
from solver.problem import Problem
from solver.run import Settings, Watch

# Under a time limit, the search must leave time to mend its plan.
_SEARCH_SHARE = 0.7


def solve_linear(problem: Problem, settings: Settings, watch: Watch, starts: Sequence[Plan] = ()) -> Plan:
    return Run(problem, settings, watch).solve(starts)


def is_a_linear_programme(problem: Problem) -> bool:
    """Whether nothing is left to round or to mend, so that one solve gives the optimum."""
    scenario = problem.scenario
    return scenario.part_time and not scenario.one_piece and Terms(problem).has_given_sites


def best_within(
    problem: Problem, most_moved: float, settings: Settings, watch: Watch, starts: Sequence[Plan] = ()
) -> Plan:
    """The best plan that moves at most a share of the people, with the weights at which it is best of all.

    The limit's price is added to the weight on similarity. The bound comes from a solve at those weights,
    without the limit.
    """
    run = Run(problem, settings, watch, most_moved)
    plan, weights = run.solve(starts), problem.weights
    similarity = float(f"{weights.similarity + run.moving_price:.7g}")
    priced = problem.reweighted(weights.model_copy(update={"similarity": similarity}))
    return certify(priced, plan.periods, solve_linear(priced, settings, watch, [plan]).lower_bound)


def with_ties_settled(problem: Problem, plan: Plan) -> Plan:
    """Another engine's plan, with its GPs shared out as this one would."""
    return certify(problem, levelled(Terms(problem), plan.periods), plan.lower_bound)


class Run:
    """With `most_moved`, only among the plans that move at most that share of the people.

    `moving_price` is then what the limit costs: the further weight on similarity that would give the plan.
    """

    def __init__(
        self, problem: Problem, settings: Settings, watch: Watch, most_moved: float | None = None
    ) -> None:
        self._problem, self._settings, self._watch, self._most_moved = problem, settings, watch, most_moved
        self._in_pieces = problem.scenario.one_piece
        self._relaxed = problem
        if self._in_pieces:
            self._relaxed = replace(
                problem, scenario=problem.scenario.model_copy(update={"one_piece": False})
            )
        self._terms = Terms(self._relaxed)
        if self._terms.is_contradictory:
            raise Impossible(say("No plan can keep all of these rules at once."))
        self._relaxation = Relaxation(Programme(self._terms, watch.due, most_moved), watch.due)
        searching = watch.within(_SEARCH_SHARE * watch.seconds_left()) if self._in_pieces else watch
        self._search = Search(self._relaxation, BUDGETS[settings.effort], searching, self._found)
        self._plan: Plan | None = None
        self._unmended: tuple[list[Districts], float] | None = None
        self._ending: Ending | None = None
        self.moving_price = 0.0

    def solve(self, starts: Sequence[Plan]) -> Plan:
        near, search = self._settings.near, self._search
        hints = [plan for plan in (near, *starts) if plan and self._fits(plan)]
        self._start_from(hints)
        search.begin(hints[0].periods if hints else ())
        steady = self._plan if near else None
        search.finish()
        if self._unmended:
            for mended in in_one_piece(self._relaxation, *self._unmended, self._watch):
                self._offer(levelled(self._terms, mended))
        if not self._is_proven():
            for hint in hints:
                self._offer(hint.periods)
        if not (plan := self._plan):
            raise self._failure()
        if near and steady and not is_reweighted(self._problem, near):
            plan = steady if steady.objective <= (1 + ABOUT_AS_GOOD) * plan.objective else plan
        if search.bound > plan.objective + NEGLIGIBLE:  # `certify` decides whether that is only rounding.
            plan = certify(self._problem, plan.periods, search.bound)
        plan = replace(plan, lower_bound=min(search.bound, plan.objective))
        if self._ending:
            remember(plan, self._problem.size, self._ending)
        self._watch.on_progress(1.0)
        return plan

    def _fits(self, plan: Plan) -> bool:
        return all(
            max(each.centres.max(), each.shares.unit.max()) < self._problem.size for each in plan.periods
        )

    def _start_from(self, hints: Sequence[Plan]) -> None:
        if not hints:
            return
        programme, shares = self._relaxation.programme, [each.shares for each in hints[0].periods]
        units, sites = np.hstack([(each.unit, each.centre) for each in shares])
        programme.add_pairs(units, sites)
        if hints[0] is self._settings.near:
            self._relaxation.prefer(units, sites)
        if ending := next(filter(None, (recall(plan, self._problem.size) for plan in hints)), None):
            programme.add_pairs(*ending.pairs)
            programme.lp.start_from(ending.basis)

    def _found(self, periods: list[Districts]) -> bool:
        periods, relaxation = levelled(self._terms, periods), self._relaxation
        if self._offer(periods):
            self._unmended = None
        elif self._in_pieces and not (assessment := assess(self._relaxed, periods)).broken_rules:
            self._unmended = periods, assessment.criteria.weighted(self._problem.weights)
        else:
            return False
        self._ending = Ending.of(relaxation.programme)
        dual = relaxation.programme.lp.dual(relaxation.programme.moved_row)
        self.moving_price = float(-dual * self._terms.gps[0] / relaxation.scale)
        return True

    def _offer(self, periods: Sequence[Districts]) -> bool:
        """Keep and announce a plan unless the best so far beats it. Returns whether it breaks no rule."""
        if len(periods) != self._terms.count or (assessment := assess(self._problem, periods)).broken_rules:
            return False
        if self._most_moved is not None and assessment.criteria.dissimilarity > 2 * self._most_moved + 1e-7:
            return False
        plan = Plan(tuple(periods), self._problem.weights, assessment.criteria, 0.0)
        if not self._plan or plan.objective < self._plan.objective - NEGLIGIBLE / 10:
            self._plan = replace(plan, lower_bound=min(self._search.bound, plan.objective))
            self._watch.on_plan(self._plan)
        return True

    def _is_proven(self) -> bool:
        return self._plan is not None and self._plan.objective * (1 - 1e-6) <= self._search.bound + NEGLIGIBLE

    def _failure(self) -> Impossible | NoPlanFound:
        if self._search.bound == math.inf:
            return Impossible(say("No plan can keep all of these rules at once."))
        if self._watch.due():
            return NoPlanFound(say("The search was stopped before it had a plan. Allow it more time."))
        return NoPlanFound(say("The search found no plan, although one may exist."))
