"""Obstacles of distance."""

import math

import numpy as np

from solver.arrays import Floats
from solver.diagnosis.obstacles.pairs import nearest_sites
from solver.diagnosis.obstacles.reach import reach_obstacle
from solver.diagnosis.obstacles.sites import named
from solver.diagnosis.obstacles.thresholds import rounded_up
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
                "The travel matrix leads from {units} to no allowed site.",
                units=named(problem, stranded),
            )
        ]
    limit, measure = scenario.distance_limit or math.inf, problem.distances.measure
    if scenario.hard_distance_limit and len(beyond := np.flatnonzero(nearest > limit * (1 + 1e-9))):
        cause = say(
            "No site that may open is within {limit:g} {measure} of {units}. "
            "The farthest is {farthest:g} {measure} from one.",
            limit=limit,
            measure=measure,
            units=named(problem, beyond[np.argsort(-nearest[beyond])]),
            farthest=rounded_up(nearest.max()),
        )
        return [cause]
    obstacle = reach_obstacle(problem)
    return [obstacle] if obstacle else []


def _nearest(problem: Problem) -> Floats:
    return np.max([nearest_sites(problem, period) for period in problem.periods], axis=0)
