"""A whole front in one process, one solve after another."""

import time
from collections.abc import Sequence
from dataclasses import replace

from solver.errors import NoPlanFound
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch
from solver.scenario import Weights
from solver.solve import solve
from solver.studies.front.points import Point, ranked
from solver.studies.front.suggestion import MOST_MOVED, moving_limit
from solver.studies.front.weights import Aims, next_weights, plans_found, progress, without_similarity

_STARTS = 3


def trace_front(
    problem: Problem,
    settings: Settings,
    watch: Watch,
    starts: Sequence[Plan] = (),
    most_moved: float = MOST_MOVED,
) -> list[Plan]:
    """The plan of every solve, the scenario's own weights first. `standings` picks the front from them.

    The time limit is for the whole front. `watch.on_plan` gets each solve's last plan. Each solve
    stays near the plan that is best so far at its weights, and the first near `settings.near`. With a today,
    plans that move at most `most_moved` of the people are looked for first.
    """
    watch, settings = watch.within(settings.time_limit), replace(settings, time_limit=None)
    aims, limit = Aims.of(problem), moving_limit(problem, most_moved)
    plans: list[Plan] = []
    failed: list[Weights] = []
    points: list[Point] = []
    first = [problem.weights, without_similarity(problem.weights)] if aims.similarity else [problem.weights]
    openers = iter(dict.fromkeys(first))
    while weights := next(openers, None) or next_weights(aims, points, failed=failed, most_moved=limit):
        nearest = [plans[position] for position in ranked(points, weights)[:_STARTS]] or starts
        part = _part_of(watch, max(aims.plans_wanted - plans_found(points), 1))
        try:
            steady = replace(settings, near=nearest[0]) if plans else settings
            plans.append(solve(problem.reweighted(weights), steady, part, nearest))
            points.append(Point.of(plans[-1]))
            watch.on_plan(plans[-1])
        except NoPlanFound:
            if not plans:
                raise
            failed.append(weights)
        watch.on_progress(progress(aims, points))
        if watch.due():
            break
    return plans


def _part_of(watch: Watch, solves_left: int) -> Watch:
    """A watch that ends one solve when it has a plan with a bound, and has used its share of the time."""
    share_ends = time.monotonic() + watch.seconds_left() / solves_left
    bounded: list[bool] = []
    return Watch(
        on_plan=lambda plan: bounded.append(plan.gap < 1),
        stop_asked=lambda: watch.stop_asked() or (any(bounded) and time.monotonic() > share_ends),
        deadline=watch.deadline,
    )
