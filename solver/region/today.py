"""Today's system in arrays: practices, their staff, lists and branches, and who uses them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.region.distances import Distances, NearestSites, StraightLines, TravelMatrix
from solver.shares import Shares

_FEWEST_MODELLED_GPS = 0.1
# Shares that add up this closely are within the solvers' tolerance as they are.
_ADDS_UP = 1e-8


@dataclass(frozen=True, eq=False)
class TodaysSystem:
    """Every array is by site.

    `shares` is x⁰. `gps` (n⁰) is modelled from a practice's list where it is unknown, and is all 0 where
    no practice's is known. `patients` (P) includes the `outside` patients (o). `parent` is a branch's
    practice, or -1. `distances` lead to a practice's nearest open site.
    """

    shares: Shares | None
    centres: Flags
    gps: Floats
    patients: Floats
    outside: Floats
    parent: Ints
    open_branches: Flags
    plain_distances: StraightLines | TravelMatrix

    @cached_property
    def distances(self) -> Distances:
        if not self.open_branches.any():
            return self.plain_distances
        return NearestSites.of(self.plain_distances, np.where(self.open_branches, self.parent, -1))


def as_recorded(
    shares: Shares | None,
    people: Floats,
    centres: Flags,
    gps: Floats,
    outside: Floats,
    distances: StraightLines | TravelMatrix,
) -> TodaysSystem:
    """Before any site is made a branch. `gps` is 0 where unknown."""
    size = len(people)
    patients = outside.copy()
    if shares is not None:
        total = shares.assigned(size)[shares.unit]
        if (abs(total - 1) > _ADDS_UP).any():
            shares = Shares(shares.unit, shares.centre, shares.share / np.where(total > 0, total, 1))
        patients += np.bincount(shares.centre, shares.share * people[shares.unit], size)
    if known_lists := patients[gps > 0].sum():
        modelled = np.maximum((patients * gps.sum() / known_lists).round(1), _FEWEST_MODELLED_GPS)
        gps = np.where(centres & (gps == 0), modelled, gps)
    return TodaysSystem(
        shares, centres, gps, patients, outside, np.full(size, -1), np.zeros(size, dtype=bool), distances
    )


def regrouped(system: TodaysSystem, branch_of: Mapping[int, int], closed: Collection[int]) -> TodaysSystem:
    """With sites made branches, and others closed. A practice that becomes a branch hands over all it has.

    No site may be a branch of itself, directly or through others.
    """
    size = len(system.centres)
    owner = np.arange(size)
    for site in branch_of:
        while owner[site] in branch_of:
            owner[site] = branch_of[owner[site]]
    is_branch, is_closed = owner != np.arange(size), np.isin(np.arange(size), list(closed))
    shares = system.shares
    if shares is not None and is_branch[shares.centre].any():
        pairs = Shares(shares.unit, owner[shares.centre], shares.share).matrix(size).tocoo()
        shares = Shares(pairs.row.astype(np.int64), pairs.col.astype(np.int64), pairs.data)
    gps, patients, outside = (
        np.bincount(owner, amount, size).astype(float)
        for amount in (system.gps, system.patients, system.outside)
    )
    return TodaysSystem(
        shares,
        system.centres & ~is_branch,
        gps,
        patients,
        outside * ~is_closed,
        np.where(is_branch, owner, -1),
        is_branch & ~is_closed,
        system.plain_distances,
    )
