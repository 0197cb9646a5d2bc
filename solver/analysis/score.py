"""The one place where plans are scored and checked against the model's rules."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats
from solver.messages import Message
from solver.plan import Criteria, Districts, Plan
from solver.problem import Problem
from solver.rules import in_force
from solver.rules.amounts import (
    GP_TOLERANCE,
    PEOPLE_TOLERANCE,
    SHARE_TOLERANCE,
    by_centre,
    departures,
    earnings,
    income_excess,
    loads,
    share_changes,
    travelled,
)

__all__ = [
    "GP_TOLERANCE",
    "PEOPLE_TOLERANCE",
    "SHARE_TOLERANCE",
    "Assessment",
    "assess",
    "by_centre",
    "certify",
    "departures",
    "earnings",
    "income_excess",
    "is_reweighted",
    "loads",
    "share_changes",
    "travelled",
]


@dataclass(frozen=True)
class Assessment:
    criteria: Criteria
    broken_rules: tuple[Message, ...]


def assess(problem: Problem, periods: Sequence[Districts]) -> Assessment:
    """Score any plan that has the problem's number of periods, and list the rules that it breaks."""
    totals = np.zeros(3)
    broken: list[Message] = []
    rules = in_force(problem)
    for period, districts in zip(problem.periods, periods, strict=True):
        people = problem.people[period]
        left = departures(problem, periods, period)
        totals += [
            travelled(problem, districts, period) / problem.travel_norm(period),
            abs(income_excess(problem, districts, period)).sum() / problem.total_income(period),
            2 * left.data @ people[left.row] / people.sum(),
        ]
        broken += (fault for rule in rules for fault in rule.check(problem, periods, period))
    return Assessment(Criteria(*totals.tolist()), tuple(broken))


def certify(
    problem: Problem, periods: Sequence[Districts], lower_bound: float, prices: Floats | None = None
) -> Plan:
    """Turn an engine's answer into a Plan. A broken rule or a false bound is the engine's bug."""
    assessment = assess(problem, periods)
    if assessment.broken_rules:
        raise RuntimeError(f"The engine's plan breaks a rule: {assessment.broken_rules[0]}")
    objective = assessment.criteria.weighted(problem.weights)
    if lower_bound > objective * (1 + 1e-5) + 1e-6 * sum(problem.weights.as_tuple()):
        raise RuntimeError(f"The engine's bound {lower_bound} is above its plan's score {objective}")
    bound = min(max(float(lower_bound), 0.0), objective)
    return Plan(tuple(periods), problem.weights, assessment.criteria, bound, prices)


def is_reweighted(problem: Problem, plan: Plan) -> bool:
    """Whether the plan was made for other weights, and keeps all of the problem's rules."""
    if not any(plan.weights.as_tuple()) or plan.weights == problem.weights:
        return False
    return len(plan.periods) == len(problem.periods) and not assess(problem, plan.periods).broken_rules
