"""Obstacles of distance, and how far the limit must rise to clear them."""

import math
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.diagnosis.obstacles.pairs import nearest_sites
from solver.diagnosis.obstacles.reach import reach_obstacle
from solver.diagnosis.obstacles.sites import named
from solver.diagnosis.obstacles.thresholds import rounded_up, threshold
from solver.messages import Message, say
from solver.problem import Problem


def travel_obstacles(problem: Problem) -> list[Message]:
    scenario = problem.scenario
    if problem.region.travel is None and scenario.distance_limit is None:
        return []
    nearest = _nearest(problem)
    if len(stranded := np.flatnonzero(nearest == np.inf)):
        return [
            say(
                "The travel matrix leads from {units} to no allowed site. Add pairs, or allow more sites.",
                units=named(problem, stranded),
            )
        ]
    limit, measure = scenario.distance_limit or math.inf, problem.distances.measure
    if scenario.hard_distance_limit and len(beyond := np.flatnonzero(nearest > limit * (1 + 1e-9))):
        enough = rounded_up(nearest.max())
        cause = say(
            "No site that may open is within {limit:g} {measure} of {units}. "
            "The smallest limit that reaches one is {enough:g} {measure}.",
            limit=limit,
            measure=measure,
            units=named(problem, beyond[np.argsort(-nearest[beyond])]),
            enough=enough,
        )
        return [cause, *(_cure(problem, enough) if _obstacle_at(problem, enough) else [])]
    obstacle = reach_obstacle(problem)
    return [obstacle, *_cure(problem, limit)] if obstacle else []


def is_out_of_reach(problem: Problem) -> bool:
    """Whether `travel_obstacles` would find any."""
    if problem.region.travel is None and problem.scenario.distance_limit is None:
        return False
    return not problem.largest_share(_nearest(problem) / (1 + 1e-9)).all() or bool(reach_obstacle(problem))


def _nearest(problem: Problem) -> Floats:
    return np.max([nearest_sites(problem, period) for period in problem.periods], axis=0)


def _obstacle_at(problem: Problem, limit: float | None, with_cover: bool = True) -> Message | None:
    scenario = problem.scenario.model_copy(update={"distance_limit": limit})
    return reach_obstacle(replace(problem, scenario=scenario), with_cover)


def _cure(problem: Problem, fails: float) -> list[Message]:
    """A proof at one limit holds for every smaller one too, so the limit can be bisected."""
    if _obstacle_at(problem, None):
        return [say("The travel matrix has too few pairs. Add pairs, or allow more sites.")]
    clears = fails * 2
    while _obstacle_at(problem, clears):
        fails, clears = clears, clears * 2
    fails, clears = threshold(fails, clears, lambda limit: not _obstacle_at(problem, limit))
    if not _obstacle_at(problem, fails, with_cover=False):
        # The covering proof lets parts of centres open. Whole ones need about twice the reach.
        clears = rounded_up(clears * (math.sqrt(2) if problem.scenario.hard_distance_limit else 2))
    return [
        say(
            "The distance limit must be over {fails:g} {measure}. Try {clears:g} {measure} or more.",
            fails=fails,
            clears=clears,
            measure=problem.distances.measure,
        )
    ]
