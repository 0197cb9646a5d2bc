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
        self.objective = self._announced = math.inf
        self.bound, self.impossible = 0.0, False
        self.multipliers: Floats | None = None
        self._stand_in: Sequence[Districts] = ()

    def score(self, periods: Sequence[Districts]) -> float:
        """The objective, or infinity for a plan that breaks a rule."""
        assessment = assess(self._problem, periods)
        return math.inf if assessment.broken_rules else assessment.criteria.weighted(self._problem.weights)

    def consider(self, solution: WorkingSolution | None) -> bool:
        return solution is not None and self.consider_periods(solution.districts())

    def consider_periods(self, periods: Sequence[Districts]) -> bool:
        """Keep and announce a plan if it beats the best. Returns whether it breaks no rule."""
        objective = self.score(periods)
        if objective < self.objective - NEGLIGIBLE / 10:
            self.periods, self.objective = periods, objective
            self._announce(periods, objective)
        return objective < math.inf

    def stand_in(self, solution: WorkingSolution) -> None:
        """Announce a plan, but keep it aside until `fall_back`."""
        self._stand_in = solution.districts()
        self._announce(self._stand_in, self.score(self._stand_in))

    def fall_back(self) -> None:
        if self._stand_in:
            self.consider_periods(self._stand_in)

    def share_proof(self, other: "Incumbent") -> None:
        """Take over what is proven of the same problem, or of one with fewer rules."""
        self.bound, self.impossible, self.multipliers = other.bound, other.impossible, other.multipliers

    @property
    def found(self) -> bool:
        return bool(self.periods)

    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)

    def solution(self) -> WorkingSolution | None:
        return WorkingSolution.from_districts(self.periods, self._problem.size) if self.found else None

    def plan(self) -> Plan:
        return certify(self._problem, self.periods, self.bound, self.multipliers)

    def _announce(self, periods: Sequence[Districts], objective: float) -> None:
        if objective < self._announced:
            self._announced = objective
            self._watch.on_plan(certify(self._problem, periods, self.bound, self.multipliers))
