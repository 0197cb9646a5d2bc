"""Who changes centre between two periods, or between two plans."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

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
    """Counted, as in the model, on the later side's people, in the units lived in on both sides."""

    before: Snapshot
    after: Snapshot
    counted: float
    moved_share: Floats
    flows: Flows

    @property
    def movers_by_unit(self) -> Floats:
        return self.moved_share * self.after.people

    @property
    def movers(self) -> float:
        return float(self.movers_by_unit.sum())

    @property
    def share_staying(self) -> float:
        return 1 - self.movers / self.counted if self.counted else 1.0

    @property
    def opened(self) -> Ints:
        return np.setdiff1d(self.after.centres, self.before.centres)

    @property
    def closed(self) -> Ints:
        return np.setdiff1d(self.before.centres, self.after.centres)


def period_changes(problem: Problem, plan: Plan) -> list[Change]:
    """Each change of period in order, beginning with the one from today where the region has one."""
    states = [snapshot(problem, plan, period) for period in all_periods(problem)]
    return [change_between(before, after) for before, after in pairwise(states)]


def change_between(before: Snapshot, after: Snapshot) -> Change:
    """Any two snapshots of one region. A unit's leavers spread over its gaining centres in proportion."""
    people = after.people * (before.people > 0)
    shift = sparse.diags_array((people > 0).astype(float)) @ (after.matrix - before.matrix)
    gains, losses = shift.multiply(shift > LEAST_SHARE), -shift.multiply(shift < -LEAST_SHARE)
    moved = gains.sum(axis=1)
    scale = np.divide(people, moved, out=np.zeros(len(people)), where=moved > 0)
    pairs = (losses.T @ sparse.diags_array(scale) @ gains).tocoo()
    order = np.lexsort((pairs.col, pairs.row, -pairs.data))
    flows = Flows(pairs.row[order].astype(np.int64), pairs.col[order].astype(np.int64), pairs.data[order])
    return Change(before, after, float(people.sum()), np.minimum(moved, 1.0), flows)
