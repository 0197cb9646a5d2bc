"""Periods that nothing ties together are solved one by one, which is quicker and better."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.fast.incumbent import Incumbent
from solver.fast.strategies.attempt import Run
from solver.fast.strategies.choice import run_for
from solver.fast.thread_pool import ThreadPool
from solver.plan import Plan
from solver.problem import Problem
from solver.rules import ties_periods
from solver.run import Settings, Watch


def are_untied(problem: Problem) -> bool:
    return len(problem.periods) > 1 and not ties_periods(problem)


def solve_independently(
    problem: Problem, settings: Settings, watch: Watch, pool: ThreadPool, starts: Sequence[Plan]
) -> Incumbent:
    """Every period gets a first plan before any is improved, so that a stop leaves a whole plan."""
    incumbent = Incumbent(problem, watch)
    twins = [next(s for s in problem.periods if _are_alike(problem, s, t)) for t in problem.periods]
    attempts: dict[int, Run] = {}

    def publish() -> None:
        parts = [attempts[t].incumbent for t in twins]
        incumbent.impossible = any(part.impossible for part in parts)
        incumbent.bound = sum(part.bound for part in parts)
        multipliers = [part.multipliers for part in parts if part.multipliers is not None]
        incumbent.multipliers = np.vstack(multipliers) if len(multipliers) == len(parts) else None
        if all(part.found for part in parts):
            incumbent.consider_periods([part.periods[0] for part in parts])

    for done, t in enumerate(distinct := sorted(set(twins))):
        part = replace(
            watch.part(done / len(distinct), (done + 1) / len(distinct)), on_plan=lambda plan: None
        )
        near = settings.near and _slice(settings.near, t)
        attempt = run_for(_alone(problem, t), replace(settings, near=near), part, pool)
        attempt.begin([_slice(start, t) for start in starts if len(start.periods) == len(twins)])
        attempts[t] = attempt
    for attempt in attempts.values():
        publish()
        attempt.finish()
    publish()
    return incumbent


def _are_alike(problem: Problem, first: int, second: int) -> bool:
    """The criteria do not change when everyone's numbers grow by the same factor."""
    counts = [(problem.districts(t), problem.gps(t), problem.capacity[t].tolist()) for t in (first, second)]
    return counts[0] == counts[1] and all(
        np.allclose(
            amount[first] / amount[first].sum(), amount[second] / amount[second].sum(), rtol=1e-12, atol=0
        )
        for amount in (problem.people, problem.income)
    )


def _alone(problem: Problem, period: int) -> Problem:
    row = slice(period, period + 1)
    scenario = problem.scenario.model_copy(update={"periods": problem.scenario.periods[row]})
    people, income, capacity = problem.people[row], problem.income[row], problem.capacity[row]
    return replace(problem, scenario=scenario, people=people, income=income, capacity=capacity)


def _slice(plan: Plan, period: int) -> Plan:
    prices = None if plan.prices is None else plan.prices[: period + 1][-1:]
    return replace(plan, periods=plan.periods[: period + 1][-1:], prices=prices)
