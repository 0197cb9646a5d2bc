"""Who changes centre, and which centres open, close or change staff, between two periods or two plans."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.analysis.costs import Costs, Rates
from solver.analysis.rounding import whole_people
from solver.analysis.snapshot import Snapshot, all_periods, snapshot
from solver.arrays import Floats, Ints
from solver.plan import Plan
from solver.problem import Problem
from solver.shares import LEAST_SHARE


class Flows(NamedTuple):
    """Parallel arrays, largest first: people who leave centre `source` for centre `target`."""

    source: Ints
    target: Ints
    people: Floats


@dataclass(frozen=True, eq=False)
class Change:
    """Counted, as in the model, on the later side's people, in the units lived in on both sides.

    Practices that are merged on either side count as one: `practice` names it for each site.
    `leaving` and `arriving` are shares, by unit and site.
    """

    before: Snapshot
    after: Snapshot
    practice: Ints
    counted: float
    moved_share: Floats
    flows: Flows
    leaving: sparse.csr_array
    arriving: sparse.csr_array

    @property
    def movers_by_unit(self) -> Floats:
        return self.moved_share * self.after.people

    @property
    def movers(self) -> float:
        return float(self.movers_by_unit.sum())

    @property
    def shown_movers(self) -> float:
        """Where they are just the patients of the centres that close, rounded as those lists are."""
        leaving = np.isin(self.before.centre, self.closed)
        is_whole_lists = leaving.any() and abs(self.before.heads[leaving].sum() - self.movers) < 0.5
        return float(self.before.whole_heads[leaving].sum()) if is_whole_lists else self.movers

    @property
    def share_staying(self) -> float:
        return 1 - self.movers / self.counted if self.counted else 1.0

    @cached_property
    def whole_flows(self) -> Flows:
        """The flows that carry somebody, in whole people."""
        source, target, _ = self.flows
        people = whole_people(*self.flows)
        order = np.argsort(-people, kind="stable")[: np.count_nonzero(people)]
        return Flows(source[order], target[order], people[order].astype(float))

    @property
    def opened(self) -> Ints:
        return np.setdiff1d(self.practice[self.after.centres], self.practice[self.before.centres])

    @property
    def closed(self) -> Ints:
        return np.setdiff1d(self.practice[self.before.centres], self.practice[self.after.centres])

    @property
    def merged(self) -> Ints:
        """The centres that become part of another."""
        centres = self.before.centres
        return centres[self.after.system.parent[centres] >= 0]

    @property
    def branches_opened(self) -> Ints:
        return np.setdiff1d(self.after.branches, np.union1d(self.before.branches, self.before.centres))

    @property
    def branches_closed(self) -> Ints:
        """With the sites of merged centres that are not kept."""
        kept = np.union1d(self.after.branches, self.after.centres)
        return np.setdiff1d(np.union1d(self.before.branches, self.merged), kept)

    @property
    def gps_gained(self) -> float:
        """Added up over the centres that gain, new ones too. NaN where today's GPs are unknown."""
        return float(np.maximum(self._step(self.before.gps, self.after.gps), 0).sum())

    @property
    def gps_lost(self) -> float:
        return float(np.maximum(-self._step(self.before.gps, self.after.gps), 0).sum())

    @property
    def added_patients(self) -> float:
        """Added up over the practices that need room. Room that is freed elsewhere is of no use to them."""
        return float(self.needing_room.sum())

    @cached_property
    def needing_room(self) -> Floats:
        """By site: what a list grows by, and its patients whose site closes or who use a new branch."""
        before, people = self.before, self.whole_lists[1] - self.whole_lists[0]
        rehoused = np.zeros(len(before.unit), dtype=bool)
        for site in self.branches_closed:
            owner = site if site in before.centres else before.system.parent[site]
            rows = np.flatnonzero(before.centre == owner)
            way = before.problem.region.distances.between(before.unit[rows], np.full(len(rows), site))
            rehoused[rows] |= np.isclose(way, before.distance[rows])
            people[self.practice[owner]] += before.system.outside[site].round()
        for site in self.branches_opened:
            rows = np.flatnonzero(self.practice[before.centre] == self.after.system.parent[site])
            way = before.problem.region.distances.between(before.unit[rows], np.full(len(rows), site))
            rehoused[rows] |= way < before.distance[rows]
        np.add.at(people, self.practice[before.centre[rehoused]], before.whole_heads[rehoused])
        return np.asarray(np.maximum(people, 0) * (self.whole_lists[1] > 0))

    @cached_property
    def whole_lists(self) -> Floats:
        """Pooled. Each side is rounded by itself, which must not make a list seem to change."""
        lists = self.pooled(self.before.whole_lists, self.after.whole_lists)
        same = abs(self._step(self.before.lists, self.after.lists)) < 0.5
        lists[0, same] = lists[1, same]
        return lists

    def far_movers(self, beyond: float) -> tuple[float, float]:
        """The people who leave a centre that is farther away than this, and the travel that they save."""
        before, after = self.before, self.after
        leaving, arriving = self.leaving.tocoo(), self.arriving.tocoo()
        onward = arriving.data * after.distances.between(*(part.astype(np.int64) for part in arriving.coords))
        unit, left = (part.astype(np.int64) for part in leaving.coords)
        way = before.distances.between(unit, left)
        far = np.isfinite(way) & (way > beyond) & (self.moved_share[unit] > 0)
        unit, people = unit[far], leaving.data[far] * after.people[unit[far]]
        new_way = np.bincount(arriving.row, onward, len(after.people))[unit] / self.arriving.sum(axis=1)[unit]
        return float(people.sum()), float(people @ (way[far] - new_way))

    def costs(self, rates: Rates) -> Costs:
        return rates.costs(self.added_patients if rates else 0, self.gps_gained - self.gps_lost)

    def pooled(self, before: Floats | Ints, after: Floats | Ints) -> Floats:
        """An amount for each centre of either side, as two rows by site. It is 0 where none is open."""
        size = len(self.practice)
        sides = (self.before, before), (self.after, after)
        return np.array([np.bincount(self.practice[state.centres], amount, size) for state, amount in sides])

    def _step(self, before: Floats | Ints, after: Floats | Ints) -> Floats:
        return np.asarray(np.diff(self.pooled(before, after), axis=0)[0])


def period_changes(problem: Problem, plan: Plan) -> list[Change]:
    """Each change of period in order, beginning with the one from today where the region has one."""
    states = [snapshot(problem, plan, period) for period in all_periods(problem)]
    return [change_between(before, after) for before, after in pairwise(states)]


def change_between(before: Snapshot, after: Snapshot) -> Change:
    """Any two snapshots of one region. A unit's leavers spread over its gaining centres in proportion."""
    people, practice = after.people * (before.people > 0), _practices(before, after)
    earlier, later = (
        sparse.csr_array((state.share, (state.unit, practice[state.centre])), shape=state.matrix.shape)
        for state in (before, after)
    )
    shift = later - sparse.diags_array(_settled(before, after)) @ earlier
    shift = sparse.diags_array((people > 0).astype(float)) @ shift
    gains, losses = shift.multiply(shift > LEAST_SHARE), -shift.multiply(shift < -LEAST_SHARE)
    arriving = gains.sum(axis=1)
    scale = np.divide(people, arriving, out=np.zeros(len(people)), where=arriving > 0)
    pairs = (losses.T @ sparse.diags_array(scale) @ gains).tocoo()
    order = np.lexsort((pairs.col, pairs.row, -pairs.data))
    flows = Flows(pairs.row[order].astype(np.int64), pairs.col[order].astype(np.int64), pairs.data[order])
    moved = np.minimum(losses.sum(axis=1) * (arriving > 0), 1.0)
    return Change(before, after, practice, float(people.sum()), moved, flows, losses, gains)


def _practices(before: Snapshot, after: Snapshot) -> Ints:
    practice = np.arange(len(after.people))
    merged = before.centres[after.system.parent[before.centres] >= 0]
    practice[merged] = after.system.parent[merged]
    parted = np.setdiff1d(after.centres[before.system.parent[after.centres] >= 0], practice[before.centres])
    practice[parted] = practice[before.system.parent[parted]]
    return practice


def _settled(before: Snapshot, after: Snapshot) -> Floats:
    """The share of each unit who have a centre to leave.

    From one period of a plan to the next, the paper's model counts newcomers too, and so must its figures.
    """
    settled = np.ones(len(after.people))
    if before.problem is after.problem and not after.problem.scenario.from_today:
        return settled
    new = np.maximum(after.newcomers - before.newcomers, 0)
    return settled - np.divide(new, after.people, out=np.zeros(len(new)), where=after.people > 0)
