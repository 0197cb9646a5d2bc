"""Choosing zones, and raising the multipliers of their cuts together with all the others."""

from collections.abc import Iterator

import numpy as np
from scipy.cluster.hierarchy import linkage

from solver.arrays import Flags, Floats
from solver.fast.bound.ascent.steps import Ascent
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.bound.proof.cuts import ZoneCuts
from solver.fast.bound.proof.linking import joint_bound
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import ASCENT


def climb_with_zones(ascent: Ascent, sharpest: float, steps: int) -> Iterator[float]:
    """Smooth settled multipliers again, and sharpen them with the cuts dualised too. Yields true bounds."""
    subproblems, zones = ascent.subproblems, zones_of(ascent.subproblems[0].instance)
    for subproblem in subproblems:
        subproblem.allow_pair_multipliers()
        subproblem.evaluate()
    cuts = [
        _CutAscent(subproblem, side, zones)
        for subproblem in subproblems
        for side in range(len(subproblem.periods))
    ]
    for step, smoothing in enumerate(
        sharpest * 30 ** np.interp(np.linspace(0, 1, steps), [0, 0.15, 1], [0, 1, 0])
    ):
        ascent.evaluate_every = min(ascent.evaluate_every, ASCENT.evaluate_cuts_every)
        for subproblem in subproblems if step % ASCENT.evaluate_cuts_every == 0 else ():
            subproblem.patterns.due[:] = 0
        if (bound := ascent.step(smoothing)) is not None:
            yield bound
        for side_cuts in cuts[step % 2 :: 2]:
            side_cuts.step(smoothing)
    for subproblem in subproblems:
        subproblem.prove(sharpest)
    yield joint_bound(subproblems)


def zones_of(instance: ScaledInstance) -> Flags:
    """By zone and unit: the clusters, of half a district or more, from several ways of clustering."""
    found = []
    for method in ("ward", "average", "complete", "single") if instance.size > 1 else ():
        clusters = list(np.eye(instance.size, dtype=bool))
        for first, second in linkage(instance.geometry.points.T, method)[:, :2].astype(int):
            clusters.append(clusters[first] | clusters[second])
        found += clusters
    zones = np.array(found, dtype=bool).reshape(-1, instance.size)
    # A zone and all the rest have the same rule, and the smaller is quicker.
    zones ^= 2 * zones.sum(axis=1, keepdims=True) > instance.size
    zones = zones[zones @ instance.load.mean(axis=0) > np.mean(instance.gps / instance.districts) / 2]
    return np.array(list({zone.tobytes(): zone for zone in zones}.values()), bool).reshape(-1, instance.size)


class _CutAscent:
    """The steps of the zones' multipliers on one side of a subproblem."""

    def __init__(self, subproblem: Subproblem, side: int, zones: Flags) -> None:
        self._subproblem, self._side, self._cuts = subproblem, side, ZoneCuts(subproblem, side, zones)
        self._velocity, self._gain = np.zeros_like(self._cuts.over), np.ones_like(self._cuts.over)

    def step(self, smoothing: float) -> None:
        """Raise the multiplier of each cut that the sites' choices break, and lower the others'."""
        cuts, short = self._cuts, np.clip(1 - self._crossing(), -2, 1)
        steady = (short * self._velocity > 0) & ((cuts.multiplier > 0) | (short > 0))
        self._gain = np.clip(self._gain * np.where(steady, 1.2, 0.65), 1, 30)
        self._velocity = 0.65 * self._velocity + 0.35 * short
        length = np.minimum(
            2 * smoothing / self._subproblem.district_load * self._gain, ASCENT.longest_cut_step
        )
        cuts.raise_by(length * np.minimum(cuts.over, cuts.under) * (self._velocity + 0.3 * short))

    def _crossing(self) -> Floats:
        """The left side of each cut."""
        pairs, side, cuts = self._subproblem.pairs, self._side, self._cuts
        sites = np.flatnonzero(pairs.opened[side] > 1e-4)
        flow = pairs.served[side, sites] * self._subproblem.load[side] * pairs.opened[side, sites, None]
        sent, inside = cuts.members @ flow.T, cuts.zones[:, sites]
        leaving, coming = (sent * ~inside).sum(axis=1), ((flow.sum(axis=1) - sent) * inside).sum(axis=1)
        return leaving / cuts.over + coming / cuts.under
