"""The fast engine: a good plan with a true lower bound, or else the nearest setting that has a plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.analysis.obstacles.thresholds import rounded_up
from solver.errors import Impossible, NoPlanFound
from solver.fast.apart import are_untied, solve_apart
from solver.fast.attempt import Attempt
from solver.fast.incumbent import Incumbent
from solver.fast.parameters import LIMITS
from solver.fast.thread_pool import ThreadPool
from solver.messages import Message, say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch


def solve_fast(problem: Problem, settings: Settings, watch: Watch, starts: Sequence[Plan] = ()) -> Plan:
    with ThreadPool(settings.threads) as pool:
        incumbent = (solve_apart if are_untied(problem) else _solve_whole)(
            problem, settings, watch, pool, starts
        )
        if incumbent.found:
            return incumbent.plan()
        cure = _cure(problem, watch, pool)
    if incumbent.impossible:
        cause = say("No plan can give every GP the same number of patients within these limits.")
        raise Impossible(cause, cure)
    if watch.due():
        raise NoPlanFound(say("The search was stopped before it had a plan. Allow it more time."))
    raise NoPlanFound(say("The search found no plan, although one may exist."), cure)


def _solve_whole(
    problem: Problem, settings: Settings, watch: Watch, pool: ThreadPool, starts: Sequence[Plan]
) -> Incumbent:
    attempt = Attempt(problem, settings, watch, pool)
    attempt.begin(starts)
    attempt.finish()
    return attempt.incumbent


def _cure(problem: Problem, watch: Watch, pool: ThreadPool) -> Message:
    for changes, cure in _looser(problem) if problem.people.size <= LIMITS.retry else ():
        if not watch.due() and _has_plan(
            replace(problem, scenario=problem.scenario.changed(**changes)), watch, pool
        ):
            return cure
    return say("Loosen the distance limit, the change cap or the locks, or allow more centres.")


def _looser(problem: Problem) -> Iterator[tuple[dict[str, float | None], Message]]:
    """The nearest first."""
    limit, cap, measure = (
        problem.scenario.distance_limit,
        problem.scenario.max_change,
        problem.distances.measure,
    )
    for factor in (1.15, 1.4, 2.0, 4.0):
        if limit is not None:
            wider = rounded_up(limit * factor)
            yield (
                {"distance_limit": wider},
                say(
                    "A plan exists with a distance limit of {limit:g} {measure}.",
                    limit=wider,
                    measure=measure,
                ),
            )
        if cap is not None and cap < 1 and len(problem.periods) > 1:
            higher = min(round(cap + (factor - 1) / 3, 2), 1.0)
            yield {"max_change": higher}, say("A plan exists with a change cap of {cap:.0%}.", cap=higher)


def _has_plan(problem: Problem, watch: Watch, pool: ThreadPool) -> bool:
    plans: list[Plan] = []
    until_first = Watch(on_plan=plans.append, stop_asked=lambda: bool(plans) or watch.due())
    _solve_whole(problem, Settings(effort="quick"), until_first, pool, ())
    return bool(plans)
