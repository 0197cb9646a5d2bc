"""The plan to suggest: with a today, one that could be proposed."""

import math
from collections.abc import Sequence

import numpy as np

from solver.analysis.access import access
from solver.analysis.districts import income_deviation
from solver.analysis.outcomes import Outcomes
from solver.analysis.snapshot import todays_snapshot
from solver.problem import Problem
from solver.studies.front.points import Point, highlights, moved_share, moves_at_most, moves_exactly
from solver.studies.front.standings import front_of

__all__ = ["MOST_MOVED", "beats_today", "moved_share", "moving_limit", "suggested", "todays_outcomes"]

MOST_MOVED = 0.1
# Outcomes that differ by less than this share look the same on a screen.
_ALIKE = 1e-3


def moving_limit(problem: Problem, most: float = MOST_MOVED) -> float | None:
    """The share of people that a suggestion may move. There is no limit without a today."""
    return None if problem.region.today is None else most


def suggested(points: Sequence[Point], most_moved: float | None) -> int | None:
    """The position of the front's plan that moves just this share of the people, else of the elbow within it.

    Two plans have no elbow, so the more compact is taken. If none moves so few, it is the one that moves
    fewest. With no limit, it is the elbow of the whole front, if that has one.
    """
    front = [standing.position for standing in front_of(points)] if points else []
    allowed = [position for position in front if moves_at_most(points[position], most_moved)]
    if exact := [position for position in allowed if moves_exactly(points[position], most_moved)]:
        return exact[0]
    if (elbow := highlights([points[position] for position in allowed]).elbow) is not None:
        return allowed[elbow]
    if most_moved is None or not front:
        return None
    return allowed[0] if allowed else min(front, key=lambda position: moved_share(points[position]))


def todays_outcomes(problem: Problem) -> Outcomes | None:
    """With the first period's people. The income deviation is NaN where today's GPs are unknown."""
    today = todays_snapshot(problem)
    return None if today is None else Outcomes(access(today).mean_distance, income_deviation(today), 0.0)


def beats_today(plan: Outcomes, today: Outcomes) -> bool:
    """Better on journeys or on incomes, and no worse on the other. Those who move are the price of it."""
    known = [(planned, now) for planned, now in zip(plan[:2], today[:2], strict=True) if not math.isnan(now)]
    gains = [now - planned for planned, now in known if not np.isclose(planned, now, rtol=_ALIKE, atol=1e-6)]
    return bool(gains) and min(gains) > 0
