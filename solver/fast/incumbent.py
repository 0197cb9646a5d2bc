"""The best checked plan and the best bound so far."""

import math
from collections.abc import Sequence

from solver.analysis.score import assess, certify
from solver.arrays import Floats
from solver.fast.solution import WorkingSolution
from solver.plan import NEGLIGIBLE, Districts, Plan, relative_gap
from solver.problem import Problem
from solver.run import Watch


class Incumbent:
    """`impossible` is set only by a proof."""

    def __init__(self, problem: Problem, watch: Watch) -> None:
        self._problem, self._watch = problem, watch
        self.periods: Sequence[Districts] = ()
        self.objective = math.inf
        self.bound, self.impossible = 0.0, False
        self.multipliers: Floats | None = None

    def consider(self, solution: WorkingSolution | None) -> bool:
        return solution is not None and self.consider_periods(solution.districts())

    def consider_periods(self, periods: Sequence[Districts]) -> bool:
        """Keep and announce a plan if it beats the best. Returns whether it breaks no rule."""
        assessment = assess(self._problem, periods)
        objective = assessment.criteria.weighted(self._problem.weights)
        if not assessment.broken_rules and objective < self.objective - NEGLIGIBLE / 10:
            self.periods, self.objective = periods, objective
            self._watch.on_plan(self.plan())
        return not assessment.broken_rules

    @property
    def found(self) -> bool:
        return bool(self.periods)

    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)

    def plan(self) -> Plan:
        return certify(self._problem, self.periods, self.bound, self.multipliers)
