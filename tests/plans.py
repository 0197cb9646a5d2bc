"""Plans written out in full, for tests whose expected values are worked out on paper."""

import numpy as np

from solver.analysis.score import assess
from solver.plan import Districts, Plan
from solver.shares import Shares

# The distance between two neighbours of `four_in_a_row`, in km.
STEP = 1.113195
PAIRS = [(0, 0, 1), (1, 0, 1), (2, 3, 1), (3, 3, 1)]
# The second centre moves next door, and units 1 and 2 swap a quarter of their people.
MIXED = [(0, 0, 1), (1, 0, 0.75), (1, 2, 0.25), (2, 0, 0.25), (2, 2, 0.75), (3, 2, 1)]


def shares_of(assignments):
    unit, centre, share = zip(*assignments, strict=True)
    return Shares(np.array(unit), np.array(centre), np.array(share, float))


def plan_of(problem, *periods):
    """Each period is a list of (unit, centre, share). Every centre has one GP."""
    districts = []
    for assignments in periods:
        shares = shares_of(assignments)
        centres = np.unique(shares.centre)
        districts.append(Districts(centres, np.ones(len(centres), int), shares))
    return Plan(tuple(districts), problem.weights, assess(problem, districts).criteria, 0.0)
