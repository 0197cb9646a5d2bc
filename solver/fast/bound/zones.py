"""What whole GPs cost in each town and neighbourhood, which the relaxation misses by using fractions.

If a zone's people fill k + f lists, then either f of a list leaves it or 1 − f comes in:

    out / f + in / (1 − f) ≥ 1

Dualising that cut at any π ≥ 0 adds π to the bound and takes a rebate off every crossing, so the
bound stays true. Where every centre must have c GPs, the same holds in steps of c lists. In a band, f and
1 − f shrink to the distances from the longest k lists and from the shortest k + 1.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import linkage

from solver.arrays import Flags, Floats
from solver.fast.bound.ascent import Ascent
from solver.fast.bound.subproblem import Subproblem
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import ASCENT

# In GP loads. A smaller remainder gains next to nothing, and its rebates would be huge.
_LEAST_REMAINDER = 0.02


def climb_with_zones(ascent: Ascent, sharpest: float, steps: int) -> Iterator[float]:
    """Smooth settled multipliers again, and sharpen them with the cuts dualised too. Yields true bounds."""
    subproblems, zones = ascent.subproblems, zones_of(ascent.subproblems[0].instance)
    for subproblem in subproblems:
        subproblem.allow_pair_multipliers()
        subproblem.evaluate()
    cuts = [
        _Cuts(subproblem, side, zones)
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
        for own in cuts[step % 2 :: 2]:
            own.step(smoothing)
    yield sum(subproblem.prove(sharpest) for subproblem in subproblems)


def remainders(instance: ScaledInstance, period: int, load: Floats) -> tuple[Floats, Floats]:
    """How far a zone's load is above, and below, what whole centres can serve. In a band, maybe neither."""
    capacity, tolerance = instance.capacity[period], instance.tolerance
    step = capacity.max() if capacity.max() * instance.districts[period] == instance.gps[period] else 1
    fewer, least = load // step * step, instance.least[capacity > 0].min()
    more, fewer = np.maximum(fewer + step, least), fewer * (fewer >= least)
    return load - (1 + tolerance) * fewer, (1 - tolerance) * more - load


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


class _Cuts:
    """The zones' cuts on one side of a relaxation that allows pairs."""

    def __init__(self, subproblem: Subproblem, side: int, zones: Flags) -> None:
        self._subproblem, self._side, self._load = (
            subproblem,
            side,
            subproblem.instance.load[subproblem.periods[side]],
        )
        over, under = remainders(subproblem.instance, subproblem.periods[side], zones @ self._load)
        kept = np.minimum(over, under) > _LEAST_REMAINDER
        self._zones, self._over, self._under = zones[kept], over[kept], under[kept]
        self._members = sparse.csr_array(self._zones, dtype=float)
        self._multiplier, self._velocity = np.zeros((2, kept.sum()))
        self._gain = np.ones(kept.sum())

    def step(self, smoothing: float) -> None:
        """Raise the multiplier of each cut that the sites' choices break, and lower the others'."""
        short = np.clip(1 - self._crossing(), -2, 1)
        steady = (short * self._velocity > 0) & ((self._multiplier > 0) | (short > 0))
        self._gain = np.clip(self._gain * np.where(steady, 1.2, 0.65), 1, 30)
        self._velocity = 0.65 * self._velocity + 0.35 * short
        length = np.minimum(
            2 * smoothing / self._subproblem.district_load * self._gain, ASCENT.longest_cut_step
        )
        rise = length * np.minimum(self._over, self._under) * (self._velocity + 0.3 * short)
        self._raise(np.maximum(rise, -self._multiplier))

    def _crossing(self) -> Floats:
        """The left side of each rule."""
        pairs, side = self._subproblem.pairs, self._side
        sites = np.flatnonzero(pairs.opened[side] > 1e-4)
        flow = pairs.served[side, sites] * self._load * pairs.opened[side, sites, None]
        sent, inside = self._members @ flow.T, self._zones[:, sites]
        leaving, coming = (sent * ~inside).sum(axis=1), ((flow.sum(axis=1) - sent) * inside).sum(axis=1)
        return leaving / self._over + coming / self._under

    def _raise(self, rise: Floats) -> None:
        self._multiplier += rise
        self._subproblem.constant += rise.sum()
        moved = np.flatnonzero(rise)
        leaving, coming = (rise / self._over)[moved], (rise / self._under)[moved]
        members, multiplier = self._members[moved].T, self._subproblem.pairs.multiplier[self._side]
        # Every pair with an end in the zone gets a rebate, and those with both ends give it back.
        multiplier -= members @ leaving
        multiplier += members @ ((leaving + coming)[:, None] * self._zones[moved] - coming[:, None])
