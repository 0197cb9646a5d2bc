"""What new homes ask of each practice, apart from what it lacked before they were built."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.problem import Problem
from solver.studies.provision import Provision


class Claim(NamedTuple):
    """By site: the `patients` and the `gps` that the homes bring, and the GPs that were lacking already."""

    patients: Floats
    gps: Floats
    shortfall: Floats


def newcomers(before: Problem, after: Problem) -> Floats:
    """By period and unit, the people so far of the housing that only `after` has."""
    people = np.zeros(after.people.shape)
    built = Counter(after.scenario.developments) - Counter(before.scenario.developments)
    for homes in built.elements():
        people[homes.period - 1 :, after.region.index[homes.unit]] += homes.people
    return people


def claim(people: Floats, start: Provision, after: Provision, list_per_gp: float) -> Claim:
    """`people` are the newcomers by unit, `after` is where they register, and `start` is without them."""
    patients = after.lists_of(people) - after.outside
    return Claim(patients, patients / list_per_gp, np.maximum(start.lists / list_per_gp - start.gps, 0))
