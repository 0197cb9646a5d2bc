"""The exact engine: the best plan, or a proof that there is none."""

import math
from collections.abc import Sequence
from dataclasses import replace

from solver.analysis.score import assess, certify, is_reweighted
from solver.analysis.tolerance import ABOUT_AS_GOOD
from solver.errors import Impossible, NoPlanFound
from solver.exact.job import Job
from solver.exact.process import run_job
from solver.exact.terms import check_size
from solver.messages import say
from solver.plan import Districts, Plan
from solver.problem import Problem
from solver.run import Settings, Watch

_GAPS = {"quick": 1e-4, "normal": 1e-6, "thorough": 0.0}
# The share of the objective within which two plans count as tied.
_AS_GOOD = 1e-4


def solve_exact(
    problem: Problem, settings: Settings, watch: Watch, start: Plan | None = None, *, as_printed: bool = False
) -> Plan:
    """The best plan, or the best so far when the watch is due. `start` is used if it is feasible here.

    `as_printed` solves the paper's weaker form of the model, as a baseline for benchmarks.
    """
    check_size(problem)
    best, bound = _Best(problem), 0.0
    if start is not None and len(start.periods) == len(problem.periods):
        best.consider(start.periods)
    job = Job(problem, _GAPS[settings.effort], settings.seed, best.periods, as_printed)
    if near := settings.near:
        job = replace(job, near=near.periods, allowance=_allowance(problem, near))
    ended = False
    try:
        for news in run_job(job, watch):
            bound = max(bound, news.bound)
            if news.periods and best.consider(news.periods):
                watch.on_plan(certify(problem, news.periods, bound))
            elif news.periods and news.preferred and not assess(problem, news.periods).broken_rules:
                best.periods = news.periods
            ended = news.last
            watch.on_progress(1.0 if news.last else best.proven_share(bound))
    except MemoryError:
        if best.periods is None:
            raise NoPlanFound(say("The exact engine ran out of memory. Use the fast engine.")) from None
    if best.periods is not None:
        return certify(problem, best.periods, bound)
    if bound == math.inf:
        raise Impossible(say("It is proven that no plan meets all these rules at once."))
    if ended and problem.scenario.one_piece:
        raise NoPlanFound(say("No plan was found with every district in one piece, although one may exist."))
    raise NoPlanFound(
        say(
            "The exact engine had found no plan when it stopped. One may still exist: "
            "allow more time, or use the fast engine."
        )
    )


def _allowance(problem: Problem, near: Plan) -> float:
    """Where only the weights have changed, another trade-off is wanted, and a small front has few to lose."""
    return _AS_GOOD if is_reweighted(problem, near) else ABOUT_AS_GOOD


class _Best:
    """The best plan so far that breaks no rule."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.periods: tuple[Districts, ...] | None = None
        self.objective = math.inf

    def consider(self, periods: Sequence[Districts]) -> bool:
        assessment = assess(self.problem, periods)
        objective = assessment.criteria.weighted(self.problem.weights)
        if assessment.broken_rules or objective >= self.objective:
            return False
        self.periods, self.objective = tuple(periods), objective
        return True

    def proven_share(self, bound: float) -> float:
        return min(bound / self.objective, 1.0) if self.objective > 0 else 1.0
