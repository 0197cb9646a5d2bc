"""Each district's size, income and shape, and the units that districts share."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from solver.analysis.neighbours import neighbours
from solver.analysis.score import by_centre
from solver.analysis.snapshot import Snapshot, snapshot
from solver.arrays import Floats, Ints
from solver.plan import Plan
from solver.problem import Problem


@dataclass(frozen=True, eq=False)
class DistrictTable:
    """Parallel arrays in the order of the period's centres. `income_vs_mean` is in %, signed."""

    centres: Ints
    gps: Ints
    people: Floats
    units: Ints
    income_per_gp: Floats
    income_vs_mean: Floats
    mean_distance: Floats
    longest_distance: Floats


def district_table(problem: Problem, plan: Plan, period: int) -> DistrictTable:
    districts, state = plan.periods[period], snapshot(problem, plan, period)
    centres = districts.centres
    people = by_centre(districts, problem.people[period])
    income = by_centre(districts, problem.income[period]) / districts.gps
    longest = np.zeros(problem.size)
    np.maximum.at(longest, state.centre, state.distance)
    return DistrictTable(
        centres=centres,
        gps=districts.gps,
        people=people,
        units=np.bincount(state.centre, minlength=problem.size)[centres],
        income_per_gp=income,
        income_vs_mean=100 * (income / problem.income_per_gp(period) - 1),
        mean_distance=lists_and_journeys(state)[1],
        longest_distance=longest[centres],
    )


def lists_and_journeys(state: Snapshot) -> tuple[Floats, Floats]:
    """Each centre's people and their mean distance. Today's system has these too, but no GPs."""
    people, travelled = (
        np.bincount(state.centre, amounts, len(state.people))[state.centres]
        for amounts in (state.heads, state.heads * state.distance)
    )
    return people.astype(float), np.divide(travelled, people, out=np.zeros(len(people)), where=people > 0)


def split_units(state: Snapshot) -> Ints:
    """The units whose people go to more than one centre."""
    return np.flatnonzero(np.diff(state.matrix.indptr) > 1)


def pieces(state: Snapshot) -> Ints:
    """How many separate areas each centre's patients live in, in the order of `state.centres`.

    A split unit belongs to all its districts. A unit where nobody lives, such as a park or a
    practice, does not divide the district around it.
    """
    size, count = len(state.people), len(state.unit)
    near = neighbours(state.problem.region)
    empty = np.flatnonzero(state.people == 0)
    near = near + near[:, empty] @ near[empty, :]
    first, second = near[state.unit][:, state.unit].nonzero()
    same = state.centre[first] == state.centre[second]
    links = sparse.coo_array((np.ones(same.sum()), (first[same], second[same])), shape=(count, count))
    one_of_each = np.unique(connected_components(links, directed=False)[1], return_index=True)[1]
    return np.bincount(state.centre[one_of_each], minlength=size)[state.centres]
