"""Each site's short list of segments, over which the ascent estimates its costs between evaluations.

The evaluation renews the lists as it passes, and never reads what is on them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Floats, Ints
from solver.fast.bound.knapsack import fill
from solver.fast.compiling import HUGE, inlined


class CandidateLists(NamedTuple):
    """For each site, the segments that any of its patterns is near to taking.

    The next evaluation looks for them among the segments whose slack might be under `margin`.
    """

    margin: Floats
    length: Ints
    segment: NDArray[np.int32]
    distance: NDArray[np.float32]
    share: NDArray[np.float32]


class Gathered(NamedTuple):
    """The first `length` of each array describe the segments near one site. `room` is scratch space.

    `slack` is the least that any of the site's patterns would pay for a segment.
    """

    length: int
    segment: Floats
    distance: Floats
    share: Floats
    load_before: Floats
    load_after: Floats
    slack: Floats
    room: Floats


def empty_lists(sites: int, width: int) -> CandidateLists:
    shape = sites, width
    return CandidateLists(
        np.ones(sites),
        np.zeros(sites, dtype=np.int64),
        np.empty(shape, dtype=np.int32),
        np.empty(shape, dtype=np.float32),
        np.empty(shape, dtype=np.float32),
    )


@inlined
def renew_list(lists: CandidateLists, row: int, gathered: Gathered, gps: float, spare: float) -> float:
    """Keep the segments that some pattern takes, and about `spare` times `gps` loads of the next best.

    Returns the slack of the last one kept, or HUGE if too few were gathered.
    """
    count, share, slack, room, taken = gathered.length, gathered.share, gathered.slack, gathered.room, 0.0
    for k in range(count):
        load = gathered.load_before[k] + gathered.load_after[k]
        slack[k], room[k] = min(slack[k] / load, 1e12), share[k] * load
        taken += room[k] if slack[k] <= 0 else 0.0
    limit, part = fill(slack, room, count, max(1.2 * gps, taken) + 0.7 * spare * gps, 0.3)
    length, width, shortest = 0, lists.segment.shape[1], int(12 * spare)
    for k in range(count):
        room[k] = 1.0
        length += slack[k] <= limit
    if length > width or length < shortest:
        limit, part = fill(slack, room, count, float(min(max(length, shortest), width)), limit)
    length = 0
    for k in range(count):
        if slack[k] <= limit and length < width:
            lists.segment[row, length] = gathered.segment[k]
            lists.distance[row, length] = gathered.distance[k]
            lists.share[row, length] = share[k]
            length += 1
    lists.length[row] = length
    return limit if part <= 1 else HUGE
