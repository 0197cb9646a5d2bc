"""Raising the multipliers of all subproblems together."""

from collections.abc import Sequence
from itertools import pairwise

from solver.fast.bound.ascent.agreement import Agreement
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.bound.proof.linking import joint_bound
from solver.fast.parameters import ASCENT


class Ascent:
    def __init__(
        self, subproblems: Sequence[Subproblem], evaluate_every: float = ASCENT.evaluate_every[0]
    ) -> None:
        self.subproblems, self.evaluate_every, self._waited = subproblems, evaluate_every, 0
        self._agreements = [Agreement(*pair) for pair in pairwise(subproblems)]

    def step(self, smoothing: float) -> float | None:
        """Returns a true lower bound after the steps that end with an evaluation."""
        self.subproblems[0].pool.map(lambda subproblem: subproblem.step(smoothing), self.subproblems)
        for agreement in self._agreements:
            agreement.step(smoothing)
        self._waited += 1
        return self._evaluate(smoothing) if self._waited >= self.evaluate_every else None

    def fork(self) -> "Ascent":
        return Ascent([subproblem.fork() for subproblem in self.subproblems], self.evaluate_every)

    def _evaluate(self, smoothing: float) -> float:
        """The more the candidate lists missed, the longer the next ones are and the sooner they come."""
        for subproblem in self.subproblems:
            subproblem.evaluate()
        self._waited = 0
        missed = max(subproblem.missed for subproblem in self.subproblems) / smoothing
        sooner, longer = (2.0, 1.5) if missed > 3 else (0.5, 0.9) if missed < 1 else (1.0, 1.0)
        soonest, latest = ASCENT.evaluate_every
        self.evaluate_every = min(max(self.evaluate_every / sooner, soonest), latest)
        for subproblem in self.subproblems:
            subproblem.spare = min(max(subproblem.spare * longer, 1.0), 8.0)
        return joint_bound(self.subproblems)
