"""Who is on which list, with which GPs at which surgeries, and what one decision does to that.

Nothing here is optimised. Each step moves only the people and GPs that the decision itself moves.
"""

import heapq
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.errors import InputError
from solver.messages import say
from solver.plan import Districts
from solver.problem import Problem
from solver.region.distances import StraightLines, in_blocks
from solver.region.region import Region
from solver.shares import LEAST_SHARE, Shares

# So few people of one area are no guide to how others would choose, and no ground for a headline.
HANDFUL = 10
# Nor are an area's other patients a guide, unless they are this share of it.
_ENOUGH_NEIGHBOURS = 0.1
# Distances that differ by less are to one address.
SAME_ADDRESS = 1e-6


class Takers(NamedTuple):
    """The units whose nearest surgery a site would be, by how much nearer it is, the most first."""

    units: Ints
    saving: Floats


@dataclass(frozen=True, eq=False)
class Provision:
    """`people` and their `weighted` number are by unit. The other arrays are by site.

    `owner` is the practice that a surgery belongs to, or -1, and `is_open` marks the open surgeries.
    GPs come in multiples of `step`. `outside` are the patients who live outside the region.
    """

    region: Region
    people: Floats
    weighted: Floats
    shares: Shares
    gps: Floats
    owner: Ints
    is_open: Flags
    outside: Floats
    step: float

    @classmethod
    def today(cls, problem: Problem) -> Self:
        """After the scenario's mergers and closures, with its first period's people.

        Where no practice's GPs are known, the scenario's are shared out by the lists.
        """
        system, centres = problem.system, np.flatnonzero(problem.open_today)
        if system.shares is None or not len(centres):
            raise InputError(say("This region has no practices today. Add them with their patients."))
        gps = system.gps[centres]
        if not gps.any():
            gps = np.maximum(_in_steps(problem.gps(0), system.patients[centres] + 1e-9, 1), 1)
        standing = cls.planned(problem, Districts(centres, gps, system.shares), 0)
        displaced = _only(system.shares, ~problem.open_today[system.shares.centre]).assigned(problem.size)
        standing = standing._with(standing.shares, standing._at_nearest(displaced))
        return replace(standing, step=standing.step if (gps % 1 == 0).all() else 0.1).covering(
            problem.people.sum(axis=0) > 0
        )

    @classmethod
    def planned(cls, problem: Problem, districts: Districts, period: int) -> Self:
        system, people, income = problem.system, problem.people[period], problem.income[period]
        gps = np.bincount(districts.centres, districts.gps, problem.size).astype(float)
        owner = np.where(gps > 0, np.arange(problem.size), system.parent)
        return cls(
            region=problem.region,
            people=people,
            weighted=income,
            shares=_only(districts.shares, gps[districts.shares.centre] > 0),
            gps=gps,
            owner=owner,
            is_open=(gps > 0) | (system.open_branches & (gps[owner] > 0)),
            outside=system.outside * (gps > 0),
            step=0.1 if problem.scenario.part_time else 1,
        )

    @property
    def size(self) -> int:
        return len(self.people)

    @cached_property
    def practices(self) -> Ints:
        return np.flatnonzero(self.gps)

    @cached_property
    def surgeries(self) -> Ints:
        return np.flatnonzero(self.is_open)

    @cached_property
    def heads(self) -> Floats:
        """The people of each of `shares`."""
        return self.shares.share * self.people[self.shares.unit]

    @cached_property
    def lists(self) -> Floats:
        return self.lists_of(self.people)

    @cached_property
    def weighted_lists(self) -> Floats:
        return self.lists_of(self.weighted) + self.outside * (self._weight - 1)

    @property
    def _weight(self) -> float:
        """Of a mean patient, such as a newcomer or one from outside."""
        return float(self.weighted.sum() / self.people.sum())

    @property
    def mean_list(self) -> float:
        return float(self.lists.sum() / self.gps.sum())

    @property
    def districts(self) -> Districts:
        gps = self.gps[self.practices]
        return Districts(self.practices, gps if self.step < 1 else np.rint(gps).astype(np.int64), self.shares)

    @cached_property
    def nearest(self) -> Floats:
        """How far each unit is from the nearest open surgery."""
        blocks = in_blocks(np.arange(self.size), len(self.surgeries))
        return np.concatenate([self.region.distances.block(b, self.surgeries).min(axis=1) for b in blocks])

    def lists_of(self, people: Floats) -> Floats:
        """By site, if the units had so many people."""
        shares = self.shares
        return np.bincount(shares.centre, shares.share * people[shares.unit], self.size) + self.outside

    def covering(self, units: Flags) -> Self:
        """Units that have no practice yet, such as an empty plot, register as the nearest area does."""
        placed = self._with(_scaled(self.shares, self.size))
        total = placed.shares.assigned(self.size)
        lacking = np.flatnonzero(units & (total == 0))
        if not len(lacking):
            return placed
        known = np.flatnonzero((total > 0) & (self.people > 0))
        # A matrix of journeys to surgeries need not lead from one area to another.
        lines = StraightLines.from_degrees(self.region.lon, self.region.lat)
        models = np.concatenate(
            [lines.block(b, known).argmin(axis=1) for b in in_blocks(lacking, len(known))]
        )
        copied = placed.shares.matrix(self.size)[known[models]].tocoo()
        return placed._with(placed.shares, Shares(lacking[copied.row], copied.col, copied.data))

    def with_newcomers(self, people: Floats) -> Self:
        """They register as the people of their area have."""
        return replace(self, people=self.people + people, weighted=self.weighted + people * self._weight)

    def with_staff(self, site: int, gps: float) -> Self:
        return replace(self, gps=_set(self.gps, site, gps))

    def with_more_gps(self, gps: float, room: Floats) -> Self:
        """Step by step to the practice with the most weighted patients per GP, of those that have room.

        `room` is NaN where it is unknown. GPs for whom there is none are left out.
        """
        staff, weighted, left = self.gps.copy(), self.weighted_lists, gps
        waiting = [(-weighted[site] / staff[site], site) for site in self.practices.tolist()]
        heapq.heapify(waiting)
        while left > 1e-9 and waiting:
            site, step = heapq.heappop(waiting)[1], min(self.step, left)
            if not staff[site] + step > room[site] + 1e-9:
                staff[site], left = staff[site] + step, left - step
                heapq.heappush(waiting, (-weighted[site] / staff[site], site))
        return replace(self, gps=staff.round(9))

    def with_branch(self, site: int, practice: int) -> Self:
        return replace(self, owner=_set(self.owner, site, practice), is_open=_set(self.is_open, site, True))

    def without_branch(self, site: int) -> Self:
        """Its patients stay on their practice's list."""
        return replace(self, is_open=_set(self.is_open, site, False))

    def merging(self, site: int, practice: int) -> Self:
        def pooled(amounts: Floats) -> Floats:
            return _set(_set(amounts, practice, round(amounts[practice] + amounts[site], 9)), site, 0)

        centre = np.where(self.shares.centre == site, practice, self.shares.centre)
        owner = np.where(self.owner == site, practice, self.owner)
        merged = replace(self, gps=pooled(self.gps), outside=pooled(self.outside), owner=owner)
        return merged._with(replace(self.shares, centre=centre))

    def closing(self, site: int, as_neighbours: bool = False, gps_follow: bool = True) -> Self:
        """Its patients go to the nearest open surgery or, `as_neighbours`, where others of their area go.

        GPs who follow are shared out in proportion to the patients. Its outside patients leave the region.
        """
        leaving = self.shares.centre == site
        rest = replace(
            self,
            shares=_only(self.shares, ~leaving),
            gps=_set(self.gps, site, 0),
            is_open=self.is_open & (self.owner != site),
            outside=_set(self.outside, site, 0),
        )
        displaced = _only(self.shares, leaving).assigned(self.size)
        copied = rest._as_neighbours(displaced * as_neighbours)
        placed = rest._at_nearest(displaced * (copied.assigned(self.size) == 0))
        after = rest._with(rest.shares, copied, placed)
        if not gps_follow:
            return after
        taken = np.maximum(after.lists - rest.lists, 0)
        if not taken.any():
            taken = rest._at_nearest(_set(np.zeros(self.size), site, 1)).matrix(self.size).sum(axis=0)
        return replace(after, gps=(after.gps + _in_steps(self.gps[site], taken, self.step)).round(9))

    def takers(self, site: int) -> Takers:
        lived_in = np.flatnonzero((self.people > 0) & np.isfinite(self.nearest))
        saving = self.nearest[lived_in] - self.region.distances.block(lived_in, np.array([site]))[:, 0]
        nearer = np.flatnonzero(saving > SAME_ADDRESS)
        nearer = nearer[np.argsort(-saving[nearer], kind="stable")]
        return Takers(lived_in[nearer], saving[nearer])

    def taken(self, units: Ints, patients: float) -> Floats:
        """The share of each of these units that a list of so many `patients` holds, filled in their order."""
        people = self.people[units]
        return np.clip((patients - people.cumsum() + people) / people, 0, 1)

    def opening(self, site: int, gps: float, list_per_gp: float) -> Self:
        """Those whose nearest surgery it becomes join it, the most helped first, until its list is full."""
        units = self.takers(site).units
        joining = np.zeros(self.size)
        joining[units] = self.taken(units, gps * list_per_gp)
        staying = replace(self.shares, share=self.shares.share * (1 - joining[self.shares.unit]))
        opened = self.with_branch(site, site).with_staff(site, gps)
        return opened._with(staying, Shares(units, np.full(len(units), site), joining[units]))

    def _as_neighbours(self, displaced: Floats) -> Shares:
        guides = _only(self.shares, self.heads >= HANDFUL)
        total = guides.assigned(self.size)
        scale = np.divide(displaced, total, out=np.zeros(self.size), where=total >= _ENOUGH_NEIGHBOURS)
        return replace(guides, share=guides.share * scale[guides.unit])

    def _at_nearest(self, displaced: Floats) -> Shares:
        """Practices at one address share them by their GPs."""
        units = np.flatnonzero(displaced)
        far = self.region.distances.block(units, self.surgeries)
        row, column = np.nonzero(far <= far.min(axis=1, keepdims=True) + SAME_ADDRESS)
        row, practice = np.divmod(np.unique(row * self.size + self.owner[self.surgeries[column]]), self.size)
        part = self.gps[practice] / np.bincount(row, self.gps[practice])[row]
        return Shares(units[row], practice, part * displaced[units[row]])

    def _with(self, *parts: Shares) -> Self:
        empty = sparse.csr_array((self.size, self.size))
        pairs = sum((part.matrix(self.size) for part in parts), empty).tocoo()
        shares = Shares(pairs.row.astype(np.int64), pairs.col.astype(np.int64), pairs.data)
        return replace(self, shares=_only(shares, shares.share > LEAST_SHARE / 1000))


def known_room(problem: Problem) -> Floats:
    """The most GPs that each site can hold, where the data or the user has said so. NaN elsewhere."""
    region = problem.region
    room = np.array(region.columns.get("max_gps", np.full(problem.size, np.nan)), dtype=float)
    for site, gps in problem.scenario.capacities.items():
        room[region.index[site]] = gps
    # A merged practice has the room of both, for as long as both sites are open.
    for site in np.flatnonzero(problem.system.open_branches & region.todays_centres):
        room[problem.system.parent[site]] += room[site]
    return room


def _set(values: NDArray[Any], site: int, value: float) -> NDArray[Any]:
    changed = values.copy()
    changed[site] = value
    return changed


def _only(shares: Shares, kept: Flags) -> Shares:
    return Shares(shares.unit[kept], shares.centre[kept], shares.share[kept])


def _scaled(shares: Shares, size: int) -> Shares:
    """So that each unit's add up to 1."""
    shares = _only(shares, shares.share > 0)
    return replace(shares, share=shares.share / shares.assigned(size)[shares.unit])


def _in_steps(total: float, weights: Floats, step: float) -> Floats:
    """By the largest remainders. What is less than a step goes to the largest."""
    steps = int(total / step + 1e-9)
    due = steps * weights / weights.sum()
    parts = np.floor(due)
    parts[np.argsort(parts - due, kind="stable")[: steps - int(parts.sum())]] += 1
    parts *= step
    parts[weights.argmax()] += total - parts.sum()
    return parts
