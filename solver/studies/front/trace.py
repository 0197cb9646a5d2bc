"""A whole front in one process."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from solver.errors import NoPlanFound
from solver.plan import Plan
from solver.problem import Problem
from solver.run import Settings, Watch
from solver.scenario import Weights
from solver.solve import engine_for, search, solve
from solver.studies.front.at_the_limit import meets_limit_by_row, plan_at_the_limit
from solver.studies.front.points import Point, ranked
from solver.studies.front.suggestion import MOST_MOVED, moving_limit
from solver.studies.front.weights import Aims, first_weights, next_weights, plans_found, progress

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
    openers = iter(dict.fromkeys([problem.weights, *first_weights(problem.scenario, aims)]))
    by_row = meets_limit_by_row(problem, settings)

    def keep(plan: Plan) -> None:
        plans.append(plan)
        points.append(Point.of(plan))
        watch.on_plan(plan)

    # The fast engine's solves go in pairs, since one alone leaves a core idle for much of its time. They
    # are taken in the order begun, so the front does not depend on the number of threads.
    abreast = 2 if engine_for(problem, settings) == "fast" else 1
    running: dict[Weights, Callable[[], Plan]] = {}
    with ThreadPoolExecutor(min(abreast, settings.threads)) as executor:
        while True:
            while len(running) < (abreast if plans else 1) and not (plans and watch.due()):
                pending = list(running)
                weights = next(openers, None) or next_weights(aims, points, pending, failed, limit, by_row)
                if not weights:
                    break
                nearest = [plans[position] for position in ranked(points, weights)[:_STARTS]] or starts
                part = _part_of(watch, max((aims.plans_wanted - plans_found(points)) // abreast, 1))
                steady = replace(settings, near=nearest[0]) if plans else settings
                job = partial(search if plans else solve, problem.reweighted(weights), steady, part, nearest)
                # The first may have to compile, and only this thread can be interrupted meanwhile.
                running[weights] = executor.submit(job).result if plans and abreast > 1 else job
            if not running:
                return plans
            weights = next(iter(running))
            try:
                keep(running.pop(weights)())
            except NoPlanFound:
                if not plans:
                    raise
                failed.append(weights)
            quiet = Watch(stop_asked=watch.due)
            if by_row and (plan := plan_at_the_limit(problem, points, limit, settings, quiet, plans[:1])):
                keep(plan)
            watch.on_progress(progress(aims, points))


def _part_of(watch: Watch, solves_left: int) -> Watch:
    """A watch that ends one solve when it has a plan with a bound, and has used its share of the time."""
    share_ends = time.monotonic() + watch.seconds_left() / solves_left
    bounded: list[bool] = []
    return Watch(
        on_plan=lambda plan: bounded.append(plan.gap < 1),
        stop_asked=lambda: watch.stop_asked() or (any(bounded) and time.monotonic() > share_ends),
        deadline=watch.deadline,
    )
