"""Likely centres, judged by journeys alone. They give the first plan, and the programme its first pairs."""

import heapq
from collections.abc import Sequence

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.linear.programme import Pairs
from solver.linear.terms import Terms
from solver.plan import Districts

_MANY, _DRAWN = 20, 8


def guessed_centres(terms: Terms, like: Sequence[Districts] = ()) -> Flags:
    """By period and site: those of another plan, or else of the period before, fitted to the counts."""
    centres, chosen = np.zeros((terms.count, terms.size), dtype=bool), terms.open_today
    for t in range(terms.count):
        if t < len(like):
            chosen = np.isin(np.arange(terms.size), like[t].centres)
        chosen = (chosen & terms.may_open[t]) | terms.must_open[t]
        _drop(terms, t, chosen)
        _scatter(terms, t, chosen)
        _add(terms, t, chosen)
        centres[t] = chosen
    return centres


def nearest_pairs(terms: Terms, centres: Flags, count: int) -> Pairs:
    """Each unit with its nearest few centres of each period."""
    found = [
        _nearest(terms, np.flatnonzero(chosen), count)[0]
        for chosen in {row.tobytes(): row for row in centres}.values()
    ]
    sites = np.vstack(found)
    return Pairs(np.broadcast_to(terms.units, sites.shape)[sites >= 0], sites[sites >= 0])


def recentred(terms: Terms, periods: Sequence[Districts]) -> Flags:
    """The same centres, each that may move at the site that is nearest to its own patients."""
    centres = np.zeros((terms.count, terms.size), dtype=bool)
    staff = np.zeros((terms.count, terms.size))
    for t, districts in enumerate(periods):
        centres[t, districts.centres], staff[t, districts.centres] = True, districts.gps
    units, sites, travel = (
        np.concatenate(part)
        for part in zip(
            *(
                (each.shares.unit, each.shares.centre, each.shares.share * terms.travel[t, each.shares.unit])
                for t, each in enumerate(periods)
            ),
            strict=True,
        )
    )
    fixed = terms.must_open.any(axis=0) | (terms.open_today & bool(terms.least_kept[0]))
    for centre in np.flatnonzero(centres.any(axis=0) & ~fixed):
        when, served = centres[:, centre].copy(), sites == centre
        roomy = (terms.may_open[when] & (terms.capacity[when] >= staff[when, centre, None])).all(axis=0)
        others = np.unique(units[served][roomy[units[served]] & ~centres[:, units[served]].any(axis=0)])
        options = np.append(centre, others)
        best = options[np.argmin(travel[served] @ terms.problem.distances.block(units[served], options))]
        centres[:, centre], centres[:, best] = False, when
    return centres


def _nearest(terms: Terms, sites: Ints, count: int) -> tuple[Ints, Floats]:
    """A row for the nearest of the sites to each of the units, one for the second nearest, and so on."""
    best, least = np.full((count, len(terms.units)), -1), np.full((count, len(terms.units)), np.inf)
    for part, distance in terms.distance_blocks(sites):
        distance = np.vstack([least, distance])
        site = np.vstack([best, np.broadcast_to(part[:, None], (len(part), len(terms.units)))])
        everyone = np.arange(len(terms.units))
        for place in range(count):
            row = distance.argmin(axis=0)
            least[place] = distance[row, everyone]
            best[place] = np.where(np.isfinite(least[place]), site[row, everyone], -1)
            distance[row, everyone] = np.inf
    return best, least


def _strain(terms: Terms, distance: Floats) -> Floats:
    """A journey's length, or a great one where it is not allowed."""
    far = 100 * (terms.problem.distances.mean or 1.0)
    return np.where(terms.problem.largest_share(distance) > 0, np.minimum(distance, far), far)


def _drop(terms: Terms, period: int, chosen: Flags) -> None:
    while (excess := chosen.sum() - terms.districts[period]) > 0:
        if not len(free := np.flatnonzero(chosen & ~terms.must_open[period])):
            return
        sites, distance = _nearest(terms, np.flatnonzero(chosen), 2)
        detour = np.diff(_strain(terms, distance), axis=0)[0] * terms.load[period, terms.units]
        loss = np.bincount(np.maximum(sites[0], 0), detour, terms.size)[free]
        chosen[free[np.argsort(loss, kind="stable")[: max(excess // 4, 1)]]] = False


def _scatter(terms: Terms, period: int, chosen: Flags) -> None:
    """Where many are lacking, half are each the best of a few drawn where people are far from any centre."""
    if (lacking := terms.districts[period] - chosen.sum()) < _MANY:
        return
    random, load = np.random.default_rng(0), terms.load[period, terms.units]
    nearest = _strain(terms, _nearest(terms, np.flatnonzero(chosen), 1)[1][0])
    for _ in range(lacking // 2):
        chance = load * nearest * (terms.may_open[period] & ~chosen)[terms.units]
        if not chance.any():
            return
        drawn = random.choice(terms.units, _DRAWN, p=chance / chance.sum())
        sites, distance = next(terms.distance_blocks(drawn))
        after = np.minimum(_strain(terms, distance), nearest)
        best = np.argmin(after @ load)
        chosen[sites[best]], nearest = True, after[best]


def _add(terms: Terms, period: int, chosen: Flags) -> None:
    """Greedily. A site's saving only falls as others open, so few need working out again."""
    if (lacking := terms.districts[period] - chosen.sum()) <= 0:
        return
    load = terms.load[period, terms.units]
    nearest = _strain(terms, _nearest(terms, np.flatnonzero(chosen), 1)[1][0])
    queue: list[tuple[float, int]] = []
    for part, distance in terms.distance_blocks(np.flatnonzero(terms.may_open[period] & ~chosen)):
        queue += zip(
            (np.minimum(_strain(terms, distance) - nearest, 0) @ load).tolist(), part.tolist(), strict=True
        )
    heapq.heapify(queue)
    while lacking and queue:
        site = heapq.heappop(queue)[1]
        strain = _strain(terms, next(terms.distance_blocks(np.array([site])))[1][0])
        saving = float(np.minimum(strain - nearest, 0) @ load)
        if queue and saving > 0.95 * queue[0][0]:
            heapq.heappush(queue, (saving, site))
        else:
            chosen[site], nearest, lacking = True, np.minimum(nearest, strain), lacking - 1
