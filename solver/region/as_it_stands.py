"""Today's practices as a start: how many GPs they have, and whether they can take everyone."""

import heapq

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_flow

from solver.arrays import Floats, Ints
from solver.region.distances import in_blocks
from solver.region.region import Region

# In the flow test. Whole numbers must fit 32 bits.
_PARTS = 10**9
_MOST_ARCS = 1_000_000
_NEARLY_ALL = 0.95


def todays_lists(region: Region) -> Floats:
    """By site, the residents who use it today."""
    if region.today is None:
        return np.zeros(len(region))
    patients = region.today.share * region.column("population", 0)[region.today.unit]
    return np.bincount(region.today.centre, patients, len(region)).astype(float)


def todays_gps(region: Region) -> float | None:
    """In all, or None if no centre's are known.

    The planner's own total stands, unless the centres that it leaves out have many patients. Those are then
    taken to be staffed like the others.
    """
    centres = np.flatnonzero(region.todays_centres)
    gps = np.array([region.practices.get(region.ids[site]) for site in centres], dtype=float)
    known, lists = np.isfinite(gps), todays_lists(region)[centres]
    if not gps[known].any():
        return None
    sizes = lists if lists[known].any() else np.ones(len(centres))
    covered = sizes[known].sum() / sizes.sum()
    return float(gps[known].sum() / (1 if covered >= _NEARLY_ALL else covered))


def staffed_by_list(lists: Floats, room: Floats, gps: int) -> Ints:
    """One GP each, and each further one where lists are then longest, as far as there is room."""
    staff = np.ones(len(lists), dtype=np.int64)
    waiting = [(-size / 1.5, site) for site, size in enumerate(lists.tolist()) if room[site] >= 2]
    heapq.heapify(waiting)
    while waiting and staff.sum() < gps:
        site = heapq.heappop(waiting)[1]
        staff[site] += 1
        if room[site] >= staff[site] + 1:
            heapq.heappush(waiting, (-lists[site] / (staff[site] + 0.5), site))
    return staff


def takes_everyone(
    region: Region,
    period: int,
    sites: Ints,
    lists: tuple[Floats, Floats],
    limit: float | None,
    *,
    hard: bool = False,
) -> bool:
    """Whether shares exist within the distance limit, and within each centre's shortest and longest list.

    If one flow places everyone without passing any longest list, and another fills every shortest list, then
    some flow does both (Mendelsohn and Dulmage). A large region is tried on its nearest pairs only, so
    True is a proof and False is not.
    """
    people = region.column("population", period)
    units = np.flatnonzero(people)
    unit, site, most = _near_pairs(region, units, sites, limit, hard)
    supply = people[units] * _PARTS / people.sum()
    source, sink = len(units) + len(sites), len(units) + len(sites) + 1
    tails = np.r_[np.full(len(units), source), unit, len(units) + np.arange(len(sites))]
    heads = np.r_[np.arange(len(units)), len(units) + site, np.full(len(sites), sink)]

    def flow(sizes: Floats) -> int:
        amounts = np.r_[supply, most * supply[unit], sizes].astype(np.int32)
        network = sparse.csr_array((amounts, (tails, heads)), shape=(sink + 1, sink + 1))
        return int(maximum_flow(network, source, sink).flow_value)

    shortest, longest = (sizes * _PARTS / people.sum() for sizes in lists)
    return flow(longest) == np.floor(supply).sum() and flow(shortest) == np.floor(shortest).sum()


def _near_pairs(
    region: Region, units: Ints, sites: Ints, limit: float | None, hard: bool
) -> tuple[Ints, Ints, Floats]:
    """Positions in `units` and in `sites`, and the largest share that the pair allows."""
    width, found = min(max(_MOST_ARCS // len(units), 1), len(sites)), []
    for rows in in_blocks(np.arange(len(units)), len(sites)):
        distance = region.system.distances.block(units[rows], sites)
        nearest = np.argpartition(distance, width - 1, axis=1)[:, :width]
        length = np.take_along_axis(distance, nearest, axis=1).ravel()
        most = limit / np.maximum(length, limit) if limit else np.isfinite(length).astype(float)
        found.append((np.repeat(rows, width), nearest.ravel(), np.floor(most) if hard else most))
    unit, site, most = map(np.concatenate, zip(*found, strict=True))
    return unit, site, most
