"""With centres and GPs fixed, who goes where is a linear programme, solved on a growing set of pairs."""

import highspy
import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.fast.geometry import nearest_sites, site_distances
from solver.fast.highs import new_highs
from solver.fast.instance import ScaledInstance
from solver.fast.solution import WorkingSolution
from solver.region.distances import in_blocks
from solver.run import Watch

# What leaving a GP load unassigned costs. Allowing it keeps the programme feasible.
UNASSIGNED = 1e4
_NEGLIGIBLE_GAIN = 1e-6


class Programme:
    """The first rows are, by period: each unit assigned, each centre's load, each centre's income.

    `largest` caps the shares by site. With `follows`, the change cap also holds against `instance.today`.
    `pairs` are numbered site · size + unit, and `penalty` is added to their costs, by period and per GP load.
    """

    def __init__(
        self,
        instance: ScaledInstance,
        staff: Ints,
        watch: Watch,
        largest: Floats | None = None,
        follows: bool = False,
        solver: str = "simplex",
    ) -> None:
        self._instance, self._staff, self._watch = instance, staff, watch
        self._largest, self._follows = np.ones(instance.size) if largest is None else largest, follows
        self._centres = np.flatnonzero(staff.any(axis=0))
        self._open = staff[:, self._centres] > 0
        self.pairs = np.zeros(0, dtype=np.int64)
        self._columns = np.zeros((instance.periods, 0), dtype=np.int64)
        self._cost, self.penalty = np.zeros((2, instance.periods, 0))
        self._highs = new_highs(presolve="off", solver=solver)
        for callback in (self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt):
            callback.subscribe(lambda event: event.interrupt() if watch.due() else None)

        lived_in = instance.load > 0
        self._unit_row = np.full(lived_in.shape, -1)
        self._unit_row[lived_in] = self._add_rows(np.ones(lived_in.sum()))
        self._load_row = self._add_rows(staff[:, self._centres].astype(float))
        self._income_row = self._add_rows(np.zeros(self._open.shape))
        unassigned = UNASSIGNED * (instance.load[lived_in] + 0.05)
        self._unassigned = self._add_columns(unassigned, 1.0, [(self._unit_row[lived_in], 1.0)])
        # With equal lists, a list is short only where someone is unassigned, which is paid for already.
        loads, short = self._load_row.ravel(), np.full(self._open.size, UNASSIGNED * (instance.tolerance > 0))
        self._short = self._add_columns(short, np.inf, [(loads, 1.0)])
        for sign in (1.0, -1.0) if instance.tolerance else ():
            band = instance.tolerance * staff[:, self._centres].ravel().astype(float)
            self._add_columns(0 * short, band, [(loads, sign), (self._income_row.ravel(), -sign)])
        for sign in (1.0, -1.0):
            equity = np.repeat(instance.equity, len(self._centres))
            self._add_columns(equity, np.inf, [(self._income_row.ravel(), sign)])

    def solve(self) -> bool:
        if self._watch.due():
            return False
        self._highs.run()
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def cost(self) -> float:
        return self._highs.getObjectiveValue()

    def all_placed(self) -> bool:
        return bool(self._values()[np.append(self._unassigned, self._short)].max() < 1e-7)

    def penalise(self, period: int, which: Flags, penalty: Floats) -> None:
        self.penalty[period, which] = penalty
        priced = which & (self._columns[period] >= 0)
        cost = (self._cost + self._penalties())[period, priced]
        self._highs.changeColsCost(len(cost), self._columns[period, priced].astype(np.int32), cost)

    def penalties_paid(self) -> float:
        return float((self._penalties() * self._shares()).sum())

    def _penalties(self) -> Floats:
        # A sliver of a tiny unit breaks the rule as much as any other.
        return self.penalty * (self._instance.load[:, self.pairs % self._instance.size] + 0.02)

    def add_pairs(self, pairs: Ints) -> None:
        if not len(pairs):
            return
        instance = self._instance
        sites, units = np.divmod(pairs, instance.size)
        centres = np.searchsorted(self._centres, sites)
        distance = instance.problem.distances.between(units, sites)
        allowed = np.minimum(instance.problem.largest_share(distance), self._largest[sites])
        allowed *= (instance.problem.assigned[units] < 0) | (instance.problem.assigned[units] == sites)
        distance = distance - instance.discount[sites, units]
        exists = self._open[:, centres] & (instance.load[:, units] > 0) & (allowed > 0)
        today = instance.today[sites, units]
        # Where a share exists on one side of a change only, all of it changes and needs no row.
        exists_before = np.vstack([today > 0, exists[:-1]])
        tied = exists & exists_before & instance.carried[:, units]
        tie_row = np.full(exists.shape, -1)
        tie_row[tied] = self._add_rows((np.arange(instance.periods) == 0)[:, None] * today * tied, tied)
        cap = np.where(instance.carried[:, units], instance.max_change, 1.0)
        cap[0] = cap[0] if self._follows else 1.0
        alone_cost = np.where(tied, 0.0, instance.change[:, units])
        alone_cap = np.where(tied, 1.0, cap)

        columns, costs = np.full(exists.shape, -1), np.zeros(exists.shape)
        for t, present in enumerate(exists):
            load = instance.load[t, units[present]]
            cost = instance.travel[t] * distance[present] * load + alone_cost[t, present]
            upper = np.minimum(allowed[present], alone_cap[t, present])
            entries = [
                (self._unit_row[t, units[present]], 1.0),
                (self._load_row[t, centres[present]], load),
                (self._income_row[t, centres[present]], instance.excess[t, units[present]]),
                (tie_row[t, present], 1.0),
            ]
            if t + 1 < instance.periods:
                cost, upper = cost + alone_cost[t + 1, present], np.minimum(upper, alone_cap[t + 1, present])
                entries.append((tie_row[t + 1, present], -1.0))
            columns[t, present], costs[t, present] = self._add_columns(cost, upper, entries), cost
        for sign in (1.0, -1.0):
            self._add_columns(instance.change[:, units][tied], cap[tied], [(tie_row[tied], sign)])
        if self._follows and instance.max_change < 1:
            self._add_columns(np.full(tied.sum(), UNASSIGNED), 1.0, [(tie_row[tied], 1.0)])
        self.pairs = np.concatenate([self.pairs, pairs])
        self._columns = np.hstack([self._columns, columns])
        self._cost, self.penalty = np.hstack([self._cost, costs]), np.hstack([self.penalty, 0 * costs])

    def missing_pairs(self) -> tuple[Ints, float]:
        """Each unit's most promising pairs among all those left out, and a guess at what they could gain."""
        instance, dual = self._instance, np.array(self._highs.getSolution().row_dual)
        known_sites, known_units = np.divmod(self.pairs, instance.size)
        known = sparse.csr_array((np.ones(len(self.pairs)), (known_units, known_sites)), (instance.size,) * 2)
        found, gain = [], 0.0
        for units in in_blocks(np.flatnonzero(instance.load.any(axis=0)), 4 * len(self._centres)):
            value = self._reduced_costs(units, dual)
            value[known[units][:, self._centres].nonzero()] = 0
            best = np.argpartition(value, min(3, len(self._centres)) - 1, axis=1)[:, :3]
            gains = -np.take_along_axis(value, best, axis=1)
            found.append((self._centres[best] * instance.size + units[:, None])[gains > _NEGLIGIBLE_GAIN])
            gain += gains.max(axis=1).sum()
        return np.sort(np.concatenate(found)), gain

    def _reduced_costs(self, units: Ints, dual: Floats) -> Floats:
        """By unit and centre, the cheapest choice of periods in which to use the pair; 0 for none."""
        instance = self._instance
        distance = site_distances(instance.geometry, self._centres, units).T
        usable = (distance < instance.geometry.forbidden) & (instance.problem.largest_share(distance) > 0)
        unused, used = np.zeros(distance.shape), np.full(distance.shape, np.inf)
        for t in range(instance.periods):
            load, change = instance.load[t, units, None], instance.change[t, units, None]
            cost = load * (instance.travel[t] * distance - dual[self._load_row[t]])
            cost -= instance.excess[t, units, None] * dual[self._income_row[t]]
            cost -= dual[self._unit_row[t, units], None]
            cost[~(usable & self._open[t] & (load > 0))] = np.inf
            unused, used = np.minimum(unused, used + change), cost + np.minimum(used, unused + change)
        return np.minimum(unused, used)

    def solution(self) -> WorkingSolution:
        instance, pairs, shares = self._instance, self.pairs, self._shares()
        unplaced = np.zeros(instance.load.shape)
        unplaced[instance.load > 0] = self._values()[self._unassigned]
        for t, left in enumerate(unplaced):
            if len(units := np.flatnonzero(left > 1e-7)):
                nearest = nearest_sites(instance.geometry, units, np.flatnonzero(self._staff[t]), 1)[0][:, 0]
                pairs = np.concatenate([pairs, nearest * instance.size + units])
                shares = np.hstack([shares, np.outer(np.arange(instance.periods) == t, left[units])])
        return WorkingSolution.from_pairs(self._staff, *np.divmod(pairs, instance.size), shares)

    def _shares(self) -> Floats:
        return np.where(self._columns >= 0, self._values()[self._columns], 0.0)

    def _values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def _add_rows(self, values: Floats, wanted: Flags | None = None) -> Ints:
        """Equations with these right-hand sides. Returns their numbers, in the same shape."""
        values = values if wanted is None else values[wanted]
        first, empty = self._highs.getNumRow(), np.zeros(0, dtype=np.int32)
        starts = np.zeros(values.size, dtype=np.int32)
        self._highs.addRows(values.size, values.ravel(), values.ravel(), 0, starts, empty, np.zeros(0))
        return first + np.arange(values.size).reshape(values.shape)

    def _add_columns(
        self, cost: Floats, upper: Floats | float, entries: list[tuple[Ints, Floats | float]]
    ) -> Ints:
        """Each entry gives every new column one row (-1 for none) and its coefficient there."""
        count, first = len(cost), self._highs.getNumCol()
        rows = np.column_stack([row for row, _ in entries])
        values = np.column_stack([np.broadcast_to(value, count) for _, value in entries])
        kept = (rows >= 0) & (values != 0)
        starts = np.cumsum(kept.sum(axis=1)) - kept.sum(axis=1)
        matrix = int(kept.sum()), starts.astype(np.int32), rows[kept].astype(np.int32), values[kept]
        self._highs.addCols(
            count, cost, np.zeros(count), np.broadcast_to(upper, count).astype(float), *matrix
        )
        return first + np.arange(count)
