"""Whole people, with totals that still agree."""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints


def whole_people(row: Ints, column: Ints, people: Floats) -> Ints:
    """Round the cells of a table so that each cell, row total, column total and the grand total goes
    only to the whole number just below or just above it, and stays as it is if it is whole. The grand
    total goes to the nearest, as it does wherever it is shown alone.

    This is a flow problem, so such a rounding always exists. Of them all, it takes the nearest.
    """
    count = len(people)
    if abs(people - people.round()).sum() < 0.01:
        return people.round().astype(np.int64)
    from scipy.optimize import Bounds, LinearConstraint, milp  # Slow to load, and a solve needs none of it.

    sums = sparse.vstack([_adding_up(groups) for groups in (row, column, np.zeros(count))], format="csr")
    # Solvers leave 99.9999999 for 100. Calling that whole is safe while all such slips add up to under 1.
    slip = min(0.5 / (count + sums.shape[0]), 0.01)
    totals, floor = sums @ people, np.floor(people + slip)
    placed = sums @ floor
    least, most = np.floor(totals + slip), np.ceil(totals - slip)
    least[-1] = most[-1] = round(people.sum())
    if len(undecided := np.flatnonzero(np.ceil(people - slip) > floor)):
        # The corners of a flow problem are whole, so the simplex method needs no branching.
        result = milp(
            1 - 2 * (people - floor)[undecided],
            bounds=Bounds(0, 1),
            constraints=LinearConstraint(sums[:, undecided], least - placed, most - placed),
            options={"presolve": False},
        )
        floor[undecided] += result.x.round()
    return floor.astype(np.int64)


def _adding_up(groups: Ints | Floats) -> sparse.csr_array:
    group = np.unique(groups, return_inverse=True)[1]
    return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
