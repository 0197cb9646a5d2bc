"""Bringing two subproblems to the same plan for the period that they share."""

import numpy as np

from solver.fast.bound.ascent.subproblem import BARRED, Subproblem
from solver.fast.bound.proof.linking import link_patients, link_staffing
from solver.fast.parameters import ASCENT

# A site that either subproblem opens less than this keeps its multipliers.
_HARDLY_OPEN = 1e-3


class Agreement:
    """On each site's staffing and, if the subproblems have pair multipliers, on whom it serves."""

    def __init__(self, earlier: Subproblem, later: Subproblem) -> None:
        self._earlier, self._later = earlier, later
        self._velocity = np.zeros(earlier.pairs.served.shape[1:], dtype=np.float32)

    def step(self, smoothing: float) -> None:
        self._on_staffing(smoothing)
        if self._velocity.size:
            self._on_patients(smoothing)

    def _on_staffing(self, smoothing: float) -> None:
        earlier, later = self._earlier, self._later
        first, second = earlier.level_costs(1, smoothing), later.level_costs(0, smoothing)
        possible = np.maximum(first, second) < BARRED / 2
        apart = (second - second.min(axis=1, keepdims=True)) - (first - first.min(axis=1, keepdims=True))
        multiplier = np.clip(ASCENT.linking_step * apart, -2 * smoothing, 2 * smoothing) * possible
        link_staffing(earlier, later, multiplier)
        earlier.expect_charge(1, multiplier)
        later.expect_charge(0, -multiplier)

    def _on_patients(self, smoothing: float) -> None:
        earlier, later = self._earlier.pairs, self._later.pairs
        sites = np.flatnonzero(np.minimum(earlier.opened[1], later.opened[0]) > _HARDLY_OPEN)
        apart = earlier.served[1, sites] - later.served[0, sites]
        velocity = self._velocity[sites] = 0.8 * self._velocity[sites] + 0.2 * apart
        length = ASCENT.pair_step * self._earlier.pace * smoothing / self._earlier.district_load
        link_patients(self._earlier, self._later, sites, length * (velocity + 0.3 * apart))
