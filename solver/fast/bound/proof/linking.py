"""Adding up the relaxations of three periods or more, each of which shares a period with the next.

One is charged a linking multiplier and the other is paid it. In any real plan the two cancel, so the sum
of their values is a bound, provided that both were evaluated since the link last changed.
"""

import math
from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.proof.relaxation import Relaxation


def spans_of(periods: int) -> list[range]:
    """The periods of each relaxation."""
    return [range(t, min(t + 2, periods)) for t in range(max(periods - 1, 1))]


def joint_bound(relaxations: Sequence[Relaxation]) -> float:
    return sum(relaxation.bound for relaxation in relaxations)


def link_staffing(earlier: Relaxation, later: Relaxation, multiplier: Floats) -> None:
    """`multiplier` is by unit and staffing level. Closed, the first level, counts from 0."""
    for relaxation, side, sign in ((earlier, 1, 1), (later, 0, -1)):
        charge = np.expand_dims(sign * multiplier[relaxation.patterns.sites], 2 - side)
        relaxation.by_levels(relaxation.linking)[:] += charge
        relaxation.bound = -math.inf


def link_patients(earlier: Relaxation, later: Relaxation, sites: Ints, multiplier: Floats) -> None:
    """`multiplier` is by one of `sites` and unit."""
    earlier.pairs.multiplier[1, sites] += multiplier
    later.pairs.multiplier[0, sites] -= multiplier
    earlier.bound = later.bound = -math.inf
