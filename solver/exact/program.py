"""The Pyomo model inside HiGHS, and the way back from its columns to a plan.

The model goes over as one matrix. That is several times quicker than Pyomo's own HiGHS interface,
which also has no public way to hear of plans as they are found.
"""

import math
from collections.abc import Collection, Sequence
from typing import Any

import highspy
import numpy as np
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from solver.arrays import Floats, Ints
from solver.exact.model import Model
from solver.plan import Districts
from solver.problem import Problem
from solver.shares import Shares

_DUST = 1e-9


class Program:
    """`is_open`, `gps` and `share` have a row for each variable: its index, and then its column."""

    def __init__(self, model: Model) -> None:
        self.problem: Problem = model.terms.problem
        # Raw costs are near the solver's tolerances. These make a typical one about 100.
        self.scale = 100 * self.problem.size / sum(self.problem.weights.as_tuple())
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        position = {id(variable): column for column, variable in enumerate(form.columns)}
        self.is_open, self.gps, self.share = (
            np.array([(*index, position[id(each)]) for index, each in variable.items()], dtype=np.int64)
            for variable in (model.is_open, model.gps, model.share)
        )
        whole_gps = self.gps[:0] if self.problem.scenario.part_time else self.gps
        self.whole = np.r_[self.is_open[:, -1], whole_gps[:, -1]].astype(np.int32)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)
        program = self._linear_program(form)
        self._cost, self._offset = np.array(program.col_cost_), program.offset_
        self._upper, self._penalty = np.array(program.col_upper_), np.zeros(0)
        self.highs.passModel(program)
        self._set_kind(highspy.HighsVarType.kInteger)

    def unscaled(self, value: float) -> float:
        return value / self.scale

    def start_from(self, periods: Sequence[Districts]) -> None:
        """Give HiGHS the centres and GPs. It works out the shares."""
        staff = np.zeros((len(periods), self.problem.size))
        for period, districts in enumerate(periods):
            staff[period, districts.centres] = districts.gps
        gps = staff[self.gps[:, 0], self.gps[:, 1]]
        self.highs.setSolution(len(self.whole), self.whole, np.r_[gps > 0, gps][: len(self.whole)])

    def objective(self, values: Floats) -> float:
        return self.unscaled(float(self._cost @ values[: len(self._cost)]) + self._offset)

    def penalised(self, values: Floats) -> float:
        """What HiGHS minimises: the objective, and any charge for leaving another plan."""
        return self.objective(values) + self.unscaled(float(self._penalty @ values[len(self._cost) :]))

    def solution(self) -> Floats | None:
        """Of the last run, if it ended at an optimum."""
        solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(self.highs.getSolution().col_value) if solved else None

    def best_plan(self, banned: Collection[int] = ()) -> Floats | None:
        """With the shares in these columns held at 0."""
        self._set_bounds(banned, None)
        self.highs.run()
        found = self.solution()
        return None if found is None else self.polished(found, banned)

    def best_shares(self, staffed: Floats, banned: Collection[int] = ()) -> Floats | None:
        """For the centres and GPs of another solution."""
        self._set_bounds(banned, staffed[self.whole].round())
        self.highs.run()
        return self.solution()

    def polished(self, values: Floats, banned: Collection[int] = ()) -> Floats:
        """The solution with exactly whole centres and GPs, and the best shares for them."""
        self.highs.clearSolver()
        better = self.best_shares(values, banned)
        return values if better is None else better

    def share_columns(self, period: int, unit: Ints, site: Ints) -> Ints:
        """-1 for a pair that the model does not have."""
        _, units, sites, columns = _of_period(self.share, period)
        keys, wanted = units * self.problem.size + sites, unit * self.problem.size + site
        at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[at] == wanted, columns[at], -1)

    def watch_leavers(self, near: Sequence[Districts]) -> Floats:
        """Adds a column for the part of each of another plan's shares that is given up, free of charge.

        Returns the part of all people that each column stands for.
        """
        problem, parts = self.problem, []
        for period in problem.periods:
            shares = near[min(period, len(near) - 1)].shares
            columns = self.share_columns(period, shares.unit, shares.centre)
            for unit, column, share in zip(shares.unit, columns, shares.share, strict=True):
                if column >= 0:
                    self.highs.addVar(0, math.inf)
                    both = np.array([column, self.highs.getNumCol() - 1], dtype=np.int32)
                    self.highs.addRow(share, math.inf, 2, both, np.ones(2))
                    parts.append(problem.people[period, unit] / problem.people[period].sum())
        return np.array(parts) / len(problem.periods)

    def charge_leavers(self, costs: Floats) -> None:
        self._penalty = costs * self.scale
        columns = len(self._cost) + np.arange(len(costs), dtype=np.int32)
        self.highs.changeColsCost(len(columns), columns, self._penalty)

    def periods(self, values: Floats) -> tuple[Districts, ...]:
        return tuple(self._districts(values, period) for period in self.problem.periods)

    def _districts(self, values: Floats, period: int) -> Districts:
        _, sites, columns = _of_period(self.gps, period)
        is_open = values[_of_period(self.is_open, period)[-1]] > 0.5
        centres, gps = sites[is_open], values[columns[is_open]]
        gps = gps.round(9) if self.problem.scenario.part_time else gps.round().astype(np.int64)
        _, unit, site, columns = _of_period(self.share, period)
        used = (values[columns] > _DUST) & np.isin(site, centres)
        unit, site, share = unit[used], site[used], values[columns[used]]
        return Districts(centres, gps, Shares(unit, site, share / np.bincount(unit, share)[unit]))

    def _set_bounds(self, banned: Collection[int], whole: Floats | None) -> None:
        lower, upper = np.zeros(len(self._upper)), self._upper.copy()
        upper[list(banned)] = 0
        if whole is not None:
            lower[self.whole] = upper[self.whole] = whole
        self.highs.changeColsBounds(len(upper), np.arange(len(upper), dtype=np.int32), lower, upper)
        self._set_kind(highspy.HighsVarType.kInteger if whole is None else highspy.HighsVarType.kContinuous)

    def _set_kind(self, kind: highspy.HighsVarType) -> None:
        kinds = np.full(len(self.whole), int(kind), dtype=np.uint8)
        self.highs.changeColsIntegrality(len(self.whole), self.whole, kinds)

    def _linear_program(self, form: Any) -> highspy.HighsLp:
        program, matrix = highspy.HighsLp(), form.A.tocsc()
        program.num_row_, program.num_col_ = matrix.shape
        program.col_cost_ = form.c.toarray()[0] * self.scale
        program.offset_ = float(form.c_offset[0]) * self.scale
        program.col_lower_ = [column.lb for column in form.columns]
        program.col_upper_ = [math.inf if column.ub is None else column.ub for column in form.columns]
        sense = np.array([int(row.bound_type) for row in form.rows])
        program.row_lower_ = np.where(sense <= 0, form.rhs, -math.inf)
        program.row_upper_ = np.where(sense >= 0, form.rhs, math.inf)
        program.a_matrix_.start_ = matrix.indptr
        program.a_matrix_.index_ = matrix.indices
        program.a_matrix_.value_ = matrix.data
        return program


def _of_period(table: Ints, period: int) -> Ints:
    return table[table[:, 0] == period].T
