"""The fast engine: a good plan with a true lower bound."""

from collections.abc import Sequence

from solver.errors import Impossible, NoPlanFound
from solver.fast.incumbent import Incumbent
from solver.fast.strategies.choice import run_for
from solver.fast.strategies.independent_periods import are_untied, solve_independently
from solver.fast.thread_pool import ThreadPool
from solver.messages import Message, say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch


def solve_fast(problem: Problem, settings: Settings, watch: Watch, starts: Sequence[Plan] = ()) -> Plan:
    with ThreadPool(settings.threads) as pool:
        incumbent = (solve_independently if are_untied(problem) else _solve_whole)(
            problem, settings, watch, pool, starts
        )
        if incumbent.found:
            return incumbent.plan()
    if incumbent.impossible:
        raise Impossible(_cause(problem))
    if watch.due():
        raise NoPlanFound(say("The search was stopped before it had a plan. Allow it more time."))
    raise NoPlanFound(say("The search found no plan, although one may exist."))


def _solve_whole(
    problem: Problem, settings: Settings, watch: Watch, pool: ThreadPool, starts: Sequence[Plan]
) -> Incumbent:
    attempt = run_for(problem, settings, watch, pool)
    attempt.begin(starts)
    attempt.finish()
    return attempt.incumbent


def _cause(problem: Problem) -> Message:
    if problem.scenario.list_tolerance:
        return say("No plan can keep every GP's list in its band within these limits.")
    return say("No plan can give every GP the same number of patients within these limits.")
