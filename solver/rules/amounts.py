"""What a plan adds up to, for its rules and its score."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.arrays import Floats
from solver.plan import Districts
from solver.problem import Problem

SHARE_TOLERANCE = 1e-5
PEOPLE_TOLERANCE = 0.1
GP_TOLERANCE = 1e-5


def travelled(problem: Problem, districts: Districts, period: int) -> float:
    """Person-kilometres, or the matrix's own measure."""
    shares = districts.shares
    people = shares.share * problem.people[period, shares.unit]
    used = people != 0
    return float(people[used] @ problem.distances.between(shares.unit[used], shares.centre[used]))


def by_centre(districts: Districts, amount: Floats) -> Floats:
    """Add up an amount per unit, such as people or income, at each centre."""
    shares = districts.shares
    by_site = np.bincount(shares.centre, shares.share * amount[shares.unit], len(amount))
    return by_site[districts.centres].astype(float)


def loads(problem: Problem, districts: Districts, period: int) -> Floats:
    """Each centre's patients, with those who live outside the region."""
    return by_centre(districts, problem.people[period]) + problem.system.outside[districts.centres]


def earnings(problem: Problem, districts: Districts, period: int) -> Floats:
    return by_centre(districts, problem.income[period]) + problem.outside_income(period)[districts.centres]


def income_excess(problem: Problem, districts: Districts, period: int) -> Floats:
    """Each centre's income less its GPs' even share."""
    return earnings(problem, districts, period) - districts.gps * problem.income_per_gp(period)


def staff_before(problem: Problem, periods: Sequence[Districts], period: int) -> Floats:
    """By site, the GPs on entering a period: NaN where no centre was open."""
    if period == 0:
        return np.where(problem.open_today, problem.system.gps, np.nan)
    staff = np.full(problem.size, np.nan)
    staff[periods[period - 1].centres] = periods[period - 1].gps
    return staff


def share_changes(problem: Problem, periods: Sequence[Districts], period: int) -> sparse.coo_array:
    """x_ijt − x_ij,t−1 by unit (row) and site (column), for the units whose change counts."""
    return _changes(problem, periods, period, np.ones(problem.size))


def departures(problem: Problem, periods: Sequence[Districts], period: int) -> sparse.coo_array:
    """The share of each unit (row) that leaves each centre (column) on entering a period."""
    change = _changes(problem, periods, period, problem.settled(period))
    left = change.data < 0
    return sparse.coo_array((-change.data[left], (change.row[left], change.col[left])), shape=change.shape)


def _changes(
    problem: Problem, periods: Sequence[Districts], period: int, counted: Floats
) -> sparse.coo_array:
    before = periods[period - 1].shares if period > 0 else problem.system.shares
    if before is None:
        return sparse.coo_array((problem.size, problem.size))
    before = replace(before, share=before.share * counted[before.unit])
    change = periods[period].shares.matrix(problem.size) - before.matrix(problem.size)
    return (sparse.diags_array(problem.carried_over(period).astype(float)) @ change).tocoo()
