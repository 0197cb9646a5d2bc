"""Each district's size, income and shape, and the units that districts share."""

from dataclasses import dataclass

import numpy as np

from solver.analysis.snapshot import Snapshot, snapshot
from solver.arrays import Floats, Ints
from solver.plan import Plan
from solver.problem import Problem
from solver.rules.pieces import adjacency, label_pieces


@dataclass(frozen=True, eq=False)
class DistrictTable:
    """Parallel arrays in the order of the period's centres. `income_vs_mean` is in %, signed.

    `people` and income take in outside patients. Where today's GPs are unknown, all that depends on
    them is NaN.
    """

    centres: Ints
    gps: Floats | Ints
    people: Floats
    people_per_gp: Floats
    units: Ints
    income_per_gp: Floats
    income_vs_mean: Floats
    mean_distance: Floats
    longest_distance: Floats


def district_table(problem: Problem, plan: Plan, period: int) -> DistrictTable:
    return districts_of(snapshot(problem, plan, period))


def districts_of(state: Snapshot) -> DistrictTable:
    people, mean_distance = lists_and_journeys(state)
    income = state.earnings
    known = state.gps > 0
    mean = income[known].sum() / state.gps[known].sum() if income[known].any() else np.nan
    made = state.peopled
    longest, measured = np.zeros(len(state.people)), np.isfinite(made.distance)
    np.maximum.at(longest, made.centre[measured], made.distance[measured])
    return DistrictTable(
        centres=state.centres,
        gps=state.gps,
        people=people,
        people_per_gp=people / state.gps,
        units=np.bincount(made.centre, minlength=len(state.people))[state.centres],
        income_per_gp=income / state.gps,
        income_vs_mean=100 * (income / state.gps / mean - 1),
        mean_distance=mean_distance,
        longest_distance=longest[state.centres],
    )


def income_deviation(state: Snapshot) -> float:
    """How far the average GP's income is from the mean, in %: 100 times a period's `income_equity`.

    NaN where no centre's GPs are known.
    """
    table = districts_of(state)
    known = np.isfinite(table.income_vs_mean)
    return (
        float(np.average(abs(table.income_vs_mean[known]), weights=table.gps[known]))
        if known.any()
        else np.nan
    )


def lists_and_journeys(state: Snapshot) -> tuple[Floats, Floats]:
    """Each centre's patients, and the mean distance of those who live in the region."""
    # Today's assignment may use a pair that the user's matrix leaves out.
    measured = np.isfinite(state.distance)
    counted = state.by_centre(state.heads * measured)
    travelled = state.by_centre(state.heads * np.where(measured, state.distance, 0.0))
    mean = np.divide(travelled, counted, out=np.zeros(len(counted)), where=counted > 0)
    return state.lists, mean


def split_units(state: Snapshot) -> Ints:
    """The units whose people go to more than one centre."""
    return np.flatnonzero(np.diff(state.peopled.matrix.indptr) > 1)


def pieces(state: Snapshot) -> Ints:
    """How many separate areas each centre's patients live in, in the order of `state.centres`.

    A split unit belongs to all its districts.
    """
    labels = label_pieces(adjacency(state.problem.region, state.people > 0), state.unit, state.centre)
    one_of_each = np.unique(labels, return_index=True)[1]
    return np.bincount(state.centre[one_of_each], minlength=len(state.people))[state.centres]
