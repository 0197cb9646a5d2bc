"""Even growth needs no solve: with every unit's people scaled alike, each plan and bound stays as it is."""

from dataclasses import replace

import numpy as np

from dashboard.service.store.base import Store
from dashboard.service.store.fronts import Front, Solve, front_key
from dashboard.service.store.plans import load_plan, save_plan
from solver.analysis.outcomes import outcomes
from solver.analysis.score import assess
from solver.problem import Problem
from solver.rules import survives_even_growth
from solver.scenario import Scenario


def differ_in_size_only(first: Problem, second: Problem) -> bool:
    """Whether the second only scales the people of the first, under rules that are indifferent to that."""
    if first.region is not second.region or _sizeless(first.scenario) != _sizeless(second.scenario):
        return False
    if not (survives_even_growth(first) and survives_even_growth(second)):
        return False
    before, after = (each.people / each.people.sum(axis=1, keepdims=True) for each in (first, second))
    return np.allclose(before, after, rtol=1e-9, atol=0)


def scaled_front(store: Store, source: Front, blank: Front, problem: Problem, near: str) -> Front:
    """`blank` with the finished plans of `source`, each checked and stored for the scaled `problem`."""
    solves: list[Solve] = []
    for solve in source.solves:
        stored = load_plan(store, solve.id) if solve.final else None
        plan = stored and stored.on(problem.region)
        # A rounding error that was too small to count grows with the people.
        if plan and not assess(problem, plan.periods).broken_rules:
            plan_id = save_plan(store, blank.region, problem, plan)
            origin = near if solve.id == near else None
            solves.append(replace(solve, id=plan_id, outcomes=outcomes(problem, plan), near=origin))
    whole = source.closed and len(solves) == sum(solve.final for solve in source.solves)
    return blank.changed(
        fruitless=source.fruitless,
        moving_limits=source.moving_limits,
        limits_met=source.limits_met,
        closed=whole,
    ).with_solves(*solves)


def _sizeless(scenario: Scenario) -> str:
    periods = tuple(period.model_copy(update={"population": None}) for period in scenario.periods)
    return front_key("", scenario.model_copy(update={"periods": periods}))
