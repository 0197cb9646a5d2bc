"""What whole GPs cost in each town and neighbourhood, which the relaxation misses by using fractions.

If a zone's people fill k + f lists, then either f of a list leaves it or 1 − f comes in:

    out / f + in / (1 − f) ≥ 1

Pricing that rule at any π ≥ 0 adds π to the bound and takes a rebate off every crossing, so the
bound stays true. Where every centre must have c GPs, the same holds in steps of c lists.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import linkage

from solver.arrays import Flags, Floats
from solver.fast.bound.ascent import Ascent
from solver.fast.bound.relaxation import Relaxation
from solver.fast.terms import Terms

# In GP loads. A smaller remainder gains next to nothing, and its rebates would be huge.
_LEAST_REMAINDER = 0.02
# All of a town's sites find crossing worthwhile at once, so a rebate must creep up on that point.
_LONGEST_STEP = 0.2
_SURVEY_EVERY = 5


def climb_with_zones(ascent: Ascent, coldest: float, steps: int) -> Iterator[float]:
    """Warm settled prices up, and cool them again with the rules priced too. Yields true lower bounds."""
    links, zones = ascent.links, zones_of(ascent.links[0].terms)
    for link in links:
        link.allow_tolls()
        link.survey()
    rules = [_Rules(link, side, zones) for link in links for side in range(len(link.periods))]
    for step, heat in enumerate(coldest * 30 ** np.interp(np.linspace(0, 1, steps), [0, 0.15, 1], [0, 1, 0])):
        # A crossing that has begun to pay is on no shortlist yet, and its site may be resting.
        ascent.survey_every = min(ascent.survey_every, _SURVEY_EVERY)
        for link in links if step % _SURVEY_EVERY == 0 else ():
            link.options.due[:] = 0
        if (bound := ascent.step(heat)) is not None:
            yield bound
        for own in rules[step % 2 :: 2]:
            own.step(heat)
    yield sum(link.prove(coldest) for link in links)


def remainders(terms: Terms, period: int, load: Floats) -> tuple[Floats, Floats]:
    """How far a zone's load is above, and below, what whole centres can serve."""
    most = terms.capacity[period].max()
    lists = most if most * terms.districts[period] == terms.gps[period] else 1
    return load % lists, lists - load % lists


def zones_of(terms: Terms) -> Flags:
    """By zone and unit: the clusters, of half a district or more, from several ways of clustering."""
    found = []
    for method in ("ward", "average", "complete", "single") if terms.size > 1 else ():
        clusters = list(np.eye(terms.size, dtype=bool))
        for first, second in linkage(terms.geometry.points.T, method)[:, :2].astype(int):
            clusters.append(clusters[first] | clusters[second])
        found += clusters
    zones = np.array(found, dtype=bool).reshape(-1, terms.size)
    # A zone and all the rest have the same rule, and the smaller is quicker.
    zones ^= 2 * zones.sum(axis=1, keepdims=True) > terms.size
    zones = zones[zones @ terms.load.mean(axis=0) > np.mean(terms.gps / terms.districts) / 2]
    return np.array(list({zone.tobytes(): zone for zone in zones}.values()), bool).reshape(-1, terms.size)


class _Rules:
    """The zones' rules on one side of a relaxation that allows tolls."""

    def __init__(self, link: Relaxation, side: int, zones: Flags) -> None:
        self._link, self._side, self._load = link, side, link.terms.load[link.periods[side]]
        over, under = remainders(link.terms, link.periods[side], zones @ self._load)
        kept = np.minimum(over, under) > _LEAST_REMAINDER
        self._zones, self._over, self._under = zones[kept], over[kept], under[kept]
        self._members = sparse.csr_array(self._zones, dtype=float)
        self._price, self._velocity = np.zeros((2, kept.sum()))
        self._gain = np.ones(kept.sum())

    def step(self, heat: float) -> None:
        """Raise the price of each rule that the sites' choices break, and lower the others'."""
        short = np.clip(1 - self._crossing(), -2, 1)
        steady = (short * self._velocity > 0) & ((self._price > 0) | (short > 0))
        self._gain = np.clip(self._gain * np.where(steady, 1.2, 0.65), 1, 30)
        self._velocity = 0.65 * self._velocity + 0.35 * short
        length = np.minimum(2 * heat / self._link.district_load * self._gain, _LONGEST_STEP)
        rise = length * np.minimum(self._over, self._under) * (self._velocity + 0.3 * short)
        self._raise(np.maximum(rise, -self._price))

    def _crossing(self) -> Floats:
        """The left side of each rule."""
        tolls, side = self._link.tolls, self._side
        sites = np.flatnonzero(tolls.opened[side] > 1e-4)
        flow = tolls.served[side, sites] * self._load * tolls.opened[side, sites, None]
        sent, inside = self._members @ flow.T, self._zones[:, sites]
        leaving, coming = (sent * ~inside).sum(axis=1), ((flow.sum(axis=1) - sent) * inside).sum(axis=1)
        return leaving / self._over + coming / self._under

    def _raise(self, rise: Floats) -> None:
        self._price += rise
        self._link.levy += rise.sum()
        moved = np.flatnonzero(rise)
        leaving, coming = (rise / self._over)[moved], (rise / self._under)[moved]
        members, toll = self._members[moved].T, self._link.tolls.toll[self._side]
        # Every pair with an end in the zone gets a rebate, and those with both ends give it back.
        toll -= members @ leaving
        toll += members @ ((leaving + coming)[:, None] * self._zones[moved] - coming[:, None])
