"""Made-up sets of plans, on which a perfect solve is a look-up."""

import numpy as np

from solver.plan import Criteria
from solver.scenario import Weights
from solver.studies.front.points import Point


def weights_of(*values):
    return Weights(**dict(zip(Weights.model_fields, values, strict=False)))


def point(criteria, weights=(1, 1), bound=0.0):
    return Point(weights_of(*weights), Criteria(*(*criteria, 0.0)[:3]), bound)


def curved_front(count, aims=(True, True), seed=0):
    """Criteria on a bowl, each of the size that it has in a real district. None is dominated."""
    used = np.array([True, *aims])
    directions = abs(np.random.default_rng(seed).normal(size=(count, 3))) * used
    bowl = 1 - directions / np.linalg.norm(directions, axis=1, keepdims=True)
    return ([0.12, 0.002, 0.4] + bowl * [0.04, 0.08, 0.6]) * used


def solved(plans, weights, gap=0.0):
    criteria = Criteria(*plans[(plans @ weights.as_tuple()).argmin()])
    return Point(weights, criteria, criteria.weighted(weights) * (1 - gap))
