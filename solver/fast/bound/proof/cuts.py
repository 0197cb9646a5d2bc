"""What whole GPs cost in each town and neighbourhood, which the relaxation misses by using fractions.

If a zone's people fill k + f lists, then either f of a list leaves it or 1 − f comes in:

    out / f + in / (1 − f) ≥ 1

Dualising that cut at any π ≥ 0 adds π to the bound and takes a rebate off every crossing, so the
bound stays true. Where every centre must have c GPs, the same holds in steps of c lists. In a band, f and
1 − f shrink to the distances from the longest k lists and from the shortest k + 1.
"""

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.fast.bound.proof.relaxation import Relaxation
from solver.fast.instance import ScaledInstance

# In GP loads. A smaller remainder gains next to nothing, and its rebates would be huge.
_LEAST_REMAINDER, _LEAST_ISLAND_REMAINDER = 0.02, 1e-3


def remainders(instance: ScaledInstance, period: int, load: Floats) -> tuple[Floats, Floats]:
    """How far a zone's load is above, and below, what whole centres can serve. In a band, maybe neither."""
    capacity, tolerance = instance.capacity[period], instance.tolerance
    step = capacity.max() if capacity.max() * instance.districts[period] == instance.gps[period] else 1
    fewer, least = load // step * step, instance.least[capacity > 0].min()
    more, fewer = np.maximum(fewer + step, least), fewer * (fewer >= least)
    return load - (1 + tolerance) * fewer, (1 - tolerance) * more - load


class ZoneCuts:
    """The cuts of any zones, by zone and unit, on one side of a relaxation that allows pair multipliers."""

    def __init__(self, relaxation: Relaxation, side: int, zones: Flags) -> None:
        self._relaxation, self._side = relaxation, side
        over, under = remainders(relaxation.instance, relaxation.periods[side], zones @ relaxation.load[side])
        kept = np.minimum(over, under) > _LEAST_REMAINDER
        self.zones, self.over, self.under = zones[kept], over[kept], under[kept]
        self.members = sparse.csr_array(self.zones, dtype=float)
        self.multiplier = np.zeros(kept.sum())

    def raise_by(self, rise: Floats) -> None:
        """No multiplier falls below 0."""
        rise = np.maximum(rise, -self.multiplier)
        self.multiplier += rise
        self._relaxation.constant += rise.sum()
        moved = np.flatnonzero(rise)
        leaving, coming = (rise / self.over)[moved], (rise / self.under)[moved]
        members, multiplier = self.members[moved].T, self._relaxation.pairs.multiplier[self._side]
        # Every pair with an end in the zone gets a rebate, and those with both ends give it back.
        multiplier -= members @ leaving
        multiplier += members @ ((leaving + coming)[:, None] * self.zones[moved] - coming[:, None])


class IslandCuts:
    """The cuts of zones that share no unit, which need no pair multipliers. `zone` numbers them by unit.

    `remainder` has the smaller remainder of each zone and side that has a cut. Zone 0 is all the rest.
    """

    def __init__(self, relaxation: Relaxation, zone: Ints) -> None:
        self._relaxation, self._zone = relaxation, zone
        self._rebates, self._paid = np.zeros((zone.max() + 1, *relaxation.load.shape)), 0.0
        self._rebates_of: dict[tuple[int, int], Floats] = {}
        self.remainder: dict[tuple[int, int], float] = {}
        for island in range(1, zone.max() + 1):
            inside = zone == island
            for side, period in enumerate(relaxation.periods):
                over, under = remainders(relaxation.instance, period, relaxation.load[side, inside].sum())
                if (least := float(min(over, under))) > _LEAST_ISLAND_REMAINDER:
                    rebates = np.zeros_like(self._rebates)
                    rebates[:, side] = inside / over
                    rebates[island, side] = ~inside / under
                    self._rebates_of[island, side], self.remainder[island, side] = rebates, least

    def try_raising(self, island: int, side: int, rise: float) -> bool:
        """Raise one cut's multiplier, if that raises the relaxation's bound."""
        rise = max(rise, 0.0)
        rebates = self._rebates + rise * self._rebates_of[island, side]
        tried = self._relaxation.value_with_rebates(self._zone, rebates) + self._paid + rise
        if not tried > self._relaxation.bound:
            return False
        self._relaxation.bound, self._paid, self._rebates = tried, self._paid + rise, rebates
        return True
