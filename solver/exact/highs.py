"""Solving the Pyomo model with HiGHS.

The model goes over as one matrix. That is several times quicker than Pyomo's own HiGHS interface,
which also has no public way to hear of plans as they are found.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from solver.arrays import Floats, Ints
from solver.exact.job import Job, News
from solver.exact.model import Model, build_model
from solver.plan import Districts
from solver.shares import Shares

_STATUS = highspy.HighsModelStatus
_DUST = 1e-9


def search(job: Job, tell: Callable[[News], None]) -> News:
    """Runs to the end, telling of each better plan and bound. Returns the last news."""
    try:
        program = _Program(build_model(job.problem, as_printed=job.as_printed))
    except InfeasibleConstraintException:
        return News(math.inf, last=True)
    highs, told = program.highs, 0.0

    def on_bound(event: Any) -> None:
        nonlocal told
        # While it restarts, HiGHS can report an infinite bound that is no proof.
        if told * 1.0001 < (bound := program.unscaled(event.data_out.mip_dual_bound)) < math.inf:
            told = bound
            tell(News(bound))

    def on_plan(event: Any) -> None:
        tell(News(told, program.periods(np.array(event.data_out.mip_solution))))

    highs.setOptionValue("mip_rel_gap", job.gap)
    highs.setOptionValue("random_seed", job.seed % 2**31)
    highs.cbMipInterrupt.subscribe(on_bound)
    highs.cbMipImprovingSolution.subscribe(on_plan)
    if job.start:
        program.start_from(job.start)
    highs.run()
    status = highs.getModelStatus()
    # No criterion is negative, so the model is never unbounded.
    if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
        return News(math.inf, last=True)
    if status != _STATUS.kOptimal:
        return News(told, last=True)
    bound = program.unscaled(highs.getInfo().mip_dual_bound)
    return News(bound, program.periods(program.polished()), last=True)


class _Program:
    """The model inside HiGHS, and the way back from its columns to a plan."""

    def __init__(self, model: Model) -> None:
        self.problem = model.terms.problem
        # Raw costs are near the solver's tolerances. These make a typical one about 100.
        self.scale = 100 * self.problem.size / sum(self.problem.weights.as_tuple())
        form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        position = {id(variable): column for column, variable in enumerate(form.columns)}
        self.is_open, self.gps, self.share = (
            np.array([(*index, position[id(each)]) for index, each in variable.items()], dtype=np.int64)
            for variable in (model.is_open, model.gps, model.share)
        )
        self.whole = np.r_[self.is_open[:, -1], self.gps[:, -1]].astype(np.int32)
        self.highs = highspy.Highs()
        self.highs.silent()
        self.highs.setOptionValue("threads", 1)
        self.highs.passModel(self._linear_program(form))
        self._set_kind(highspy.HighsVarType.kInteger)

    def unscaled(self, value: float) -> float:
        return value / self.scale

    def start_from(self, periods: Sequence[Districts]) -> None:
        """Give HiGHS the centres and GPs. It works out the shares."""
        staff = np.zeros((len(periods), self.problem.size))
        for period, districts in enumerate(periods):
            staff[period, districts.centres] = districts.gps
        gps = staff[self.gps[:, 0], self.gps[:, 1]]
        self.highs.setSolution(len(self.whole), self.whole, np.r_[gps > 0, gps])

    def polished(self) -> Floats:
        """The solution with exactly whole centres and GPs, and the best shares for them."""
        values = np.array(self.highs.getSolution().col_value)
        whole = values[self.whole].round()
        self.highs.clearCallbacks()
        self.highs.changeColsBounds(len(whole), self.whole, whole, whole)
        self._set_kind(highspy.HighsVarType.kContinuous)
        self.highs.clearSolver()
        self.highs.run()
        solved = self.highs.getModelStatus() == _STATUS.kOptimal
        return np.array(self.highs.getSolution().col_value) if solved else values

    def periods(self, values: Floats) -> tuple[Districts, ...]:
        return tuple(self._districts(values, period) for period in self.problem.periods)

    def _districts(self, values: Floats, period: int) -> Districts:
        _, sites, columns = _of_period(self.gps, period)
        gps = values[columns].round().astype(np.int64)
        centres = sites[gps > 0]
        _, unit, site, columns = _of_period(self.share, period)
        used = (values[columns] > _DUST) & np.isin(site, centres)
        unit, site, share = unit[used], site[used], values[columns[used]]
        return Districts(centres, gps[gps > 0], Shares(unit, site, share / np.bincount(unit, share)[unit]))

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
