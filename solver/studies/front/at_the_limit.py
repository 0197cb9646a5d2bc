"""The plan that moves exactly as many people as may move, where the problem is a linear programme."""

from collections.abc import Sequence
from dataclasses import replace

from solver.errors import Impossible, NoPlanFound
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch
from solver.solve import engine_for
from solver.studies.front.points import Point, best_for, moves_at_most, moves_exactly
from solver.studies.front.weights import without_similarity


def meets_limit_by_row(problem: Problem, settings: Settings) -> bool:
    if engine_for(problem, settings) != "linear":
        return False
    from solver.linear.engine import is_a_linear_programme

    return is_a_linear_programme(problem)


def plan_at_the_limit(
    problem: Problem,
    known: Sequence[Point],
    limit: float | None,
    settings: Settings,
    watch: Watch,
    starts: Sequence[Plan] = (),
) -> Plan | None:
    """The best for the problem's weights on journeys and incomes, or None if no such plan is due.

    One is due once a known plan keeps within the limit, the best goes beyond it, and none is on it.
    """
    within = [point for point in known if moves_at_most(point, limit)]
    if limit is None or not within or any(moves_exactly(point, limit) for point in within):
        return None
    weights = without_similarity(problem.weights)
    if moves_at_most(known[best_for(known, weights)], limit) or not meets_limit_by_row(problem, settings):
        return None
    from solver.linear.engine import best_within

    try:
        return best_within(problem.reweighted(weights), limit, replace(settings, near=None), watch, starts)
    except (Impossible, NoPlanFound):
        return None
