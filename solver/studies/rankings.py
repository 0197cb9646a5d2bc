"""Every closure, and every plot for a new practice, ranked by what it does to people's nearest surgery."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem import Problem
from solver.region.distances import in_blocks
from solver.studies.provision import HANDFUL, Provision, Takers, known_room


class Ranked(NamedTuple):
    """`people` change centre, and their nearest surgery becomes `access_change` farther, as a mean.

    `place` is the unit where it changes most, from `before` to `after`, or -1.
    """

    site: int
    people: float
    access_change: float
    place: int = -1
    before: float = np.nan
    after: float = np.nan

    @property
    def total(self) -> float:
        return self.people * self.access_change


def rank_closures(provision: Provision) -> list[Ranked]:
    """Least harm first: by the practice's patients times how much farther their nearest surgery becomes."""
    nearest_practice, second = _nearest_two(provision)
    unit, centre, heads = provision.shares.unit, provision.shares.centre, provision.heads
    before = provision.nearest[unit]
    after = np.where(nearest_practice[unit] == centre, second[unit], before)
    theirs = (np.flatnonzero((centre == site) & (heads > 0)) for site in provision.practices)
    ranked = [
        summed_up(site, unit[rows], heads[rows], before[rows], after[rows])
        for site, rows in zip(provision.practices.tolist(), theirs, strict=True)
    ]
    return sorted(ranked, key=lambda entry: (round(entry.total, 3), entry.people))


def possible_sites(problem: Problem) -> Ints:
    """Where no plots are named: the units in which people live and a centre may open."""
    ruled_out = problem.region.flags(problem.scenario.never_open) | (known_room(problem) == 0)
    return np.flatnonzero(problem.people.any(axis=0) & ~ruled_out)


class Plots:
    """A new practice with a list of up to `patients`, tried on each of some sites."""

    def __init__(self, provision: Provision, sites: Sequence[int], patients: float) -> None:
        self._provision, self._patients = provision, patients
        self._takers = {site: provision.takers(site) for site in sites if not provision.is_open[site]}
        entries = (self._entry(site, takers, provision.nearest) for site, takers in self._takers.items())
        self.ranked = sorted(entries, key=lambda entry: (round(entry.total, 3), entry.site))

    def best_pair(self) -> tuple[Ranked, Ranked] | None:
        """The second entry is for the plot once the first is open. None if no second plot helps.

        A plot never helps more after another has opened, which ends the search early.
        """
        best, pair = -1e-9, None
        for first in self.ranked:
            if first.total + self.ranked[0].total >= best:
                break
            nearest = self._provision.nearest.copy()
            nearest[self._takers[first.site].units] -= self._takers[first.site].saving
            for other in self.ranked:
                if first.total + other.total >= best:
                    break
                second = self._entry(other.site, self._after(other.site, nearest), nearest)
                if second.people and first.total + second.total < best - 1e-9:
                    best, pair = first.total + second.total, (first, second)
        return pair

    def distinct(self) -> Iterator[Ranked]:
        """The ranking without the sites that would mostly serve the same people as a better one."""
        served = np.zeros(self._provision.size, dtype=bool)
        for entry in self.ranked:
            units = self._takers[entry.site].units
            heads = self._heads(units)
            if heads[served[units]].sum() < entry.people / 2:
                served[units] = True
                yield entry

    def _after(self, site: int, nearest: Floats) -> Takers:
        units, saving = self._takers[site]
        saving = saving - (self._provision.nearest[units] - nearest[units])
        order = np.argsort(-saving, kind="stable")[: np.count_nonzero(saving > 1e-6)]
        return Takers(units[order], saving[order])

    def _heads(self, units: Ints) -> Floats:
        return self._provision.taken(units, self._patients) * self._provision.people[units]

    def _entry(self, site: int, takers: Takers, nearest: Floats) -> Ranked:
        heads = self._heads(takers.units)
        units, saving = takers.units[heads > 0], takers.saving[heads > 0]
        return summed_up(site, units, heads[heads > 0], nearest[units], nearest[units] - saving)


def summed_up(site: int, units: Ints, heads: Floats, before: Floats, after: Floats) -> Ranked:
    """Of so many `heads` in each of the units, whose way changes from `before` to `after`."""
    if not len(units):
        return Ranked(site, 0.0, 0.0)
    change = np.subtract(after, before, out=np.zeros(len(units)), where=after != before)
    entry = Ranked(site, float(heads.sum()), float(heads @ change / heads.sum()))
    felt = np.where(heads >= min(HANDFUL, heads.max()), abs(change), 0)
    if felt.max() < 1e-6:
        return entry
    most = felt.argmax()
    return entry._replace(place=int(units[most]), before=float(before[most]), after=float(after[most]))


def _nearest_two(provision: Provision) -> tuple[Ints, Floats]:
    """For each unit, the practice with the nearest surgery, and how far the nearest of any other is."""
    owners, practices, distances = provision.owner[provision.surgeries], [], []
    for units in in_blocks(np.arange(provision.size), len(owners)):
        far = provision.region.distances.block(units, provision.surgeries)
        practices.append(owners[far.argmin(axis=1)])
        distances.append(np.where(owners == practices[-1][:, None], np.inf, far).min(axis=1))
    return np.concatenate(practices), np.concatenate(distances)
