"""Where there is no plan, the nearest setting for which the engine finds one."""

from collections.abc import Iterator

from solver.diagnosis.obstacles import has_obstacle
from solver.diagnosis.obstacles.easing import eased_rules
from solver.diagnosis.obstacles.thresholds import rounded_up
from solver.fast.parameters import LIMITS
from solver.fast.strategies.choice import run_for
from solver.fast.thread_pool import ThreadPool
from solver.messages import Message, say
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch

_WIDER = (1.15, 1.4, 2.0, 4.0)


def cure_for(problem: Problem, watch: Watch, pool: ThreadPool) -> Message:
    def has_plan(other: Problem) -> bool:
        """Only a small problem gets the whole search, as each try keeps the answer waiting."""
        if watch.due() or has_obstacle(other):
            return False
        plans: list[Plan] = []
        until_first = Watch(on_plan=plans.append, stop_asked=lambda: bool(plans) or watch.due())
        run = run_for(other, Settings(effort="quick"), until_first, pool)
        run.begin(())
        if other.people.size <= LIMITS.retry_in_full:
            run.finish()
        return bool(plans)

    def cures() -> Iterator[Message]:
        watch.on_status(say("No plan was found. Looking for the nearest setting that has one."))
        if problem.scenario.one_piece and has_plan(problem.changed(one_piece=False)):
            yield say("A plan exists if districts may be in several pieces.")
        yield from (cure for other, cure in _looser(problem, _WIDER[:2]) if has_plan(other))
        yield from eased_rules(problem, has_plan)
        yield from (cure for other, cure in _looser(problem, _WIDER[2:]) if has_plan(other))

    general = say("Loosen the distance limit, the change cap or the locks, or allow more centres.")
    return next(cures(), general) if problem.people.size <= LIMITS.retry else general


def _looser(problem: Problem, factors: tuple[float, ...]) -> Iterator[tuple[Problem, Message]]:
    limit, cap, measure = (
        problem.scenario.distance_limit,
        problem.scenario.max_change,
        problem.distances.measure,
    )
    for factor in factors:
        if limit is not None:
            wider = rounded_up(limit * factor)
            yield (
                problem.changed(distance_limit=wider),
                say(
                    "A plan exists with a distance limit of {limit:g} {measure}.",
                    limit=wider,
                    measure=measure,
                ),
            )
        if cap is not None and cap < 1 and len(problem.periods) > 1:
            higher = min(round(cap + (factor - 1) / 3, 2), 1.0)
            yield (
                problem.changed(max_change=higher),
                say("A plan exists with a change cap of {cap:.0%}.", cap=higher),
            )
