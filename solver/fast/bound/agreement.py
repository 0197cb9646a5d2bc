"""Bringing two relaxations to the same plan for the period that they share.

One is charged a toll and the other is paid it. In any real plan the two cancel, so the sum of their
bounds stays true.
"""

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.relaxation import BARRED, Relaxation

# A site that either relaxation opens less than this keeps its tolls.
_HARDLY_OPEN = 1e-3


class Agreement:
    """On each site's staffing and, if the relaxations allow tolls, on whom it serves."""

    def __init__(self, earlier: Relaxation, later: Relaxation) -> None:
        self._earlier, self._later = earlier, later
        self._velocity = np.zeros(earlier.tolls.served.shape[1:], dtype=np.float32)

    def step(self, heat: float) -> None:
        self._on_staffing(heat)
        if self._velocity.size:
            self._on_patients(heat)

    def _on_staffing(self, heat: float) -> None:
        earlier, later = self._earlier, self._later
        own, other = _soft_least(earlier.pair_costs(), 1, heat), _soft_least(later.pair_costs(), 2, heat)
        possible = np.maximum(own, other) < BARRED / 2
        apart = (other - other.min(axis=1, keepdims=True)) - (own - own.min(axis=1, keepdims=True))
        toll = np.clip(0.35 * apart, -2 * heat, 2 * heat) * possible
        earlier.charge(1, toll)
        later.charge(0, -toll)

    def _on_patients(self, heat: float) -> None:
        earlier, later = self._earlier.tolls, self._later.tolls
        sites = np.flatnonzero(np.minimum(earlier.opened[1], later.opened[0]) > _HARDLY_OPEN)
        apart = earlier.served[1, sites] - later.served[0, sites]
        velocity = self._velocity[sites] = 0.8 * self._velocity[sites] + 0.2 * apart
        toll = 3 * self._earlier.pace * heat / self._earlier.district_load * (velocity + 0.3 * apart)
        earlier.toll[1, sites] += toll
        later.toll[0, sites] -= toll


def _soft_least(costs: Floats, axis: int, heat: float) -> Floats:
    # Numpy is far quicker along a long axis than along a short one.
    costs = np.ascontiguousarray(np.moveaxis(costs, axis, 0))
    least = costs.min(axis=0)
    return least - heat * np.log(np.exp(((least - costs) / heat).clip(-30)).sum(axis=0))
