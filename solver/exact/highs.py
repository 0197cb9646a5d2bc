"""One job in HiGHS: the optimum, then districts in one piece, then nearness to an earlier plan."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException

from solver.arrays import Floats
from solver.exact.job import Job, News
from solver.exact.mending import in_one_piece
from solver.exact.model import build_model
from solver.exact.program import Program
from solver.plan import NEGLIGIBLE, Districts

_STATUS = highspy.HighsModelStatus
# What reassigning everyone is charged, in allowances. The last cannot cost more than one.
_CHARGES = (4, 1)

Tell = Callable[[News], None]


def search(job: Job, tell: Tell) -> News:
    """Runs to the end, telling of each better plan and bound. Returns the last news."""
    try:
        program = Program(build_model(job.problem, as_printed=job.as_printed))
    except InfeasibleConstraintException:
        return News(math.inf, last=True)
    bound, optimum = _branch_and_bound(program, job, tell)
    best = None
    for best in () if optimum is None else in_one_piece(program, optimum, take_any=job.gap >= 1):
        tell(News(bound, program.periods(best)))
    if (
        best is not None
        and job.near
        and (nearer := _near(program, best, job.near, job.allowance)) is not None
    ):
        return News(bound, program.periods(nearer), last=True, preferred=True)
    return News(bound, last=True)


def _branch_and_bound(program: Program, job: Job, tell: Tell) -> tuple[float, Floats | None]:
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
    highs.clearCallbacks()
    # No criterion is negative, so the model is never unbounded.
    if highs.getModelStatus() in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
        return math.inf, None
    if (found := program.solution()) is None:
        return told, None
    return program.unscaled(highs.getInfo().mip_dual_bound), program.polished(found)


def _near(program: Program, best: Floats, near: Sequence[Districts], allowance: float) -> Floats | None:
    """Solves again with a small charge for each person whom the plan `near` sends elsewhere."""
    objective, people = program.objective(best), program.watch_leavers(near)
    # Where the best plan scores 0, any charge that the solver can tell from 0 breaks the ties.
    size = max(objective, 1e-3 * sum(program.problem.weights.as_tuple()))
    for charge in _CHARGES:
        program.charge_leavers(charge * allowance * size * people)
        found = program.best_plan()
        for plan in reversed([] if found is None else list(in_one_piece(program, found))):
            if program.objective(plan) <= objective * (1 + allowance) + NEGLIGIBLE:
                return plan
    return None
