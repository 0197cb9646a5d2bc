"""From a relaxation's fractional choice to whole centres and GPs."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.arrays import MOST_LEVELS, Options
from solver.fast.bound.ascent import Ascent
from solver.fast.bound.fixing import fix_in_batches
from solver.fast.bound.paths import cheapest_paths
from solver.fast.bound.relaxation import Relaxation
from solver.fast.terms import Terms


def dive(ascent: Ascent, warmth: float, batches: int, luck: Floats | None) -> Ints:
    """Staffing by period and site. With no batches it is quick, but rougher.

    Whatever is not fixed in batches is rewarded by its share in the fractional plan, so the leaders
    pull away while the prices go on keeping everyone covered. `luck` is each site's head start.
    """
    links, heat = ascent.links, (0.004 if batches else 0.01) * warmth
    for link in links:
        if luck is not None:
            link.options.pull[:, 1:] += 0.01 * warmth * luck[link.options.sites, None]
        link.rebalance(heat)
    fix_in_batches(ascent, heat, batches)
    for step, rate in enumerate(np.geomspace(0.2, 2, 15 if batches else 100)):
        if step > 20 and all(link.options.chosen.max(axis=1).min() > 0.8 for link in links):
            break
        ascent.step(heat)
        for link in links:
            link.options.pull[:, 1:] += rate * heat * link.options.chosen[:, 1:]
    return _rounded(links)


def _rounded(links: Sequence[Relaxation]) -> Ints:
    terms = links[0].terms
    votes = np.zeros((terms.periods, 2, terms.size))
    for link in links:
        for side, period in enumerate(link.periods):
            votes[period] += _staffing(link.options, side, terms.size)
    openness, staff = votes[:, 0], votes[:, 1] / np.maximum(votes[:, 0], 1e-30)
    if terms.periods > 1 and terms.capacity.max() <= MOST_LEVELS:
        paths = cheapest_paths(terms, [link.pair_costs() for link in links])
        openness, staff = openness + 3 * (paths > 0), np.where(paths > 0, paths, staff)
    return np.array([whole_staff(terms, t, openness[t], staff[t]) for t in range(terms.periods)])


def _staffing(options: Options, side: int, size: int) -> tuple[Floats, Floats]:
    """For each unit, how far it is an open centre, and its expected GPs."""
    chosen = (options.chosen + 1e-12) * (options.most[:, side] > 0) * options.allowed
    openness, staff = np.zeros((2, size))
    openness[options.sites] = chosen.sum(axis=1)
    staff[options.sites] = (chosen * options.staff[:, :, side]).sum(axis=1)
    return openness, staff


def whole_staff(terms: Terms, period: int, openness: Floats, staff: Floats) -> Ints:
    """Open the p likeliest sites that have room for N GPs, and staff them near `staff`."""
    capacity, keep_open = terms.capacity[period], terms.problem.keep_open
    order = np.argsort(-np.where(capacity > 0, openness + 10 * keep_open, -1), kind="stable")
    order = order[: np.count_nonzero(capacity)]
    centres, spare = np.split(order, [terms.districts[period]])
    while capacity[centres].sum() < terms.gps[period]:
        smallest = len(centres) - 1 - np.argmin(np.where(keep_open[centres], np.inf, capacity[centres])[::-1])
        larger = np.flatnonzero(capacity[spare] > capacity[centres[smallest]])[0]
        centres[smallest], spare[larger] = spare[larger], centres[smallest]
    whole = np.zeros(terms.size, dtype=np.int64)
    whole[centres] = _apportion(np.maximum(staff[centres], 1), capacity[centres], terms.gps[period])
    return whole


def _apportion(wanted: Floats, capacity: Ints, total: int) -> Ints:
    """Whole numbers from 1 to capacity that add up to `total`, as near `wanted` as they can be."""
    gps = np.clip(np.round(wanted), 1, capacity).astype(np.int64)
    while short := total - gps.sum():
        sign = np.sign(short)
        room = capacity - gps if short > 0 else gps - 1
        able = np.flatnonzero(room)
        able = able[np.argsort(sign * (gps - wanted)[able] - 1e-3 * gps[able], kind="stable")][: abs(short)]
        gps[able] += sign * np.minimum(room[able], abs(short) // len(able))
    return gps
