"""The minutes on the streets between units and sites: for all pairs, or for those that can matter.

A missing pair is forbidden, so keeping each site's nearest units alone would rule out every scenario with
few centres. The sites are ranked instead, so that the first r are evenly spread for any r, and the site of
rank r keeps its nearest c·m/r units. For any number of centres p, the first p sites then each reach c
districts' worth of units, and many more sites reach a few. That takes about c·m·ln(m) pairs, not m².
"""

from collections import deque
from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.intake.streets.network import Network

# A search fills a row as long as the network.
_CELLS_A_BATCH = 4_000_000


class Sites(NamedTuple):
    """`points` are in metres. The pairs of `needed`, a row of units over a row of sites, are always kept."""

    points: Floats
    hosts: Flags
    practices: Flags
    needed: Ints


class Pairs(NamedTuple):
    unit: Ints
    site: Ints
    minutes: Floats


def all_pairs(network: Network, report: Callable[[float], None]) -> Pairs:
    size = len(network.leg)
    table, step = np.empty((size, size)), min(max(_CELLS_A_BATCH // network.inward.shape[0], 1), 50)
    for first in range(0, size, step):
        report(first / size)
        table[:, first : first + step] = network.minutes_to(np.arange(first, min(first + step, size))).T
    return Pairs(*np.divmod(np.arange(size**2), size), table.ravel())


def chosen_pairs(
    network: Network, sites: Sites, most: int, report: Callable[[float], None]
) -> tuple[Pairs, float]:
    """About `most` pairs, by unit, and the minutes within which no pair with a host is missing."""
    size, ranked = len(network.leg), _ranked(sites)
    samples = list(_samples(ranked[sites.hosts[ranked]], 4 if most >= 200 * size else 1))
    reach = _reach(sites, ranked, most - len(samples) * size - sites.needed.shape[1])
    found, complete = [], np.inf
    for pairs, radius in _nearest_units(network, sites, ranked, reach, report):
        found.append(pairs)
        if sites.hosts[pairs.site[0]]:
            complete = min(complete, radius)
    # A remote unit is among no site's nearest, yet needs sites of every rank.
    found += [Pairs(np.arange(size), *network.nearest(sample)) for sample in samples]
    unit, site, minutes = map(np.concatenate, zip(*found, strict=True))
    first = np.unique(unit * size + site, return_index=True)[1]
    return Pairs(unit[first], site[first], minutes[first]), complete


def _ranked(sites: Sites) -> Ints:
    """Practices take every other place at the top, and units that may not host come last."""
    hosts, practices, others = (
        _spread(sites.points, np.flatnonzero(which))
        for which in (sites.hosts, sites.practices, ~sites.hosts & ~sites.practices)
    )
    merged = (site for pair in zip_longest(hosts, practices) for site in pair if site is not None)
    return np.array([*dict.fromkeys(merged), *others])


def _spread(points: Floats, sites: Ints) -> list[int]:
    """The middle one, then the middle of each half, of each quarter, and so on."""
    order, parts = [], deque([sites])
    while parts:
        if len(part := parts.popleft()):
            middle = np.linalg.norm(points[part] - points[part].mean(axis=0), axis=1).argmin()
            rest = np.delete(part, middle)
            order.append(int(part[middle]))
            longer_side = np.ptp(points[part], axis=0).argmax()
            parts += np.array_split(rest[np.argsort(points[rest, longer_side], kind="stable")], 2)
    return order


def _samples(hosts: Ints, count: int) -> Iterator[Ints]:
    """`count` interleaved samples of the ranks from 2 to 4, from 4 to 8, and so on."""
    for level in range(1, len(hosts).bit_length()):
        ranks = hosts[2**level - 1 : 2 ** (level + 1) - 1]
        yield from (ranks[offset::count] for offset in range(min(count, len(ranks))))


def _reach(sites: Sites, ranked: Ints, most: int) -> Ints:
    """How many units each site keeps. Half of the pairs are shared out equally, and the rest by rank."""
    size = len(ranked)
    whole = np.zeros(size, dtype=bool)
    for favoured in (sites.practices, sites.hosts):
        if (whole | favoured).sum() * size <= most / 2:
            whole |= favoured
    least = np.where(whole, size, max((most - whole.sum() * size) // (2 * size), 1))
    rank = np.argsort(ranked) + 1

    def reach(factor: float) -> Ints:
        return np.clip(factor * size / rank, least, size).astype(int)

    low, high = 1.0, float(size)
    while high - low > 0.01:
        middle = (low + high) / 2
        low, high = (middle, high) if reach(middle).sum() <= most else (low, middle)
    return reach(low)


def _nearest_units(
    network: Network, sites: Sites, ranked: Ints, reach: Ints, report: Callable[[float], None]
) -> Iterator[tuple[Pairs, float]]:
    """Each site's pairs, and the minutes from which it lacks some."""
    size, done = len(ranked), np.cumsum(reach[ranked]) / reach.sum()
    # A site finds its units no further than by way of an earlier site, which spares most of each search.
    limits = np.full(size, np.inf)
    for position, site in enumerate(ranked):
        report(done[position])
        needed, limit = sites.needed[0, sites.needed[1] == site], limits[site]
        while True:
            minutes = network.minutes_to(np.array([site]), limit)[0]
            near = np.flatnonzero(np.isfinite(minutes))
            if (len(near) >= reach[site] and np.isfinite(minutes[needed]).all()) or limit == np.inf:
                break
            limit = 1.5 * limit + 1
        near = near[np.argsort(minutes[near], kind="stable")]
        served = near[reach[near] <= len(near)]
        limits[served] = np.minimum(limits[served], minutes[served] + minutes[near[reach[served] - 1]])
        kept = np.union1d(near[: reach[site]], [site, *needed])
        radius = minutes[near[reach[site] - 1]] if reach[site] < size else np.inf
        yield Pairs(kept, np.full(len(kept), site), minutes[kept]), radius
