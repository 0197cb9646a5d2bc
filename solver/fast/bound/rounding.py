"""From a relaxation's fractional choice to whole centres and GPs."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.bound.arrays import Options
from solver.fast.bound.relaxation import P, Relaxation
from solver.fast.terms import Terms
from solver.run import Watch


def dive(relaxation: Relaxation, first: Ints | None, steps: int, watch: Watch) -> list[Ints]:
    """Staffing by site for each side, but for the first if that is given.

    Each option is rewarded by its share in the fractional plan, so the leaders pull away while
    the prices go on keeping everyone covered.
    """
    link = relaxation.fork()
    options, heat = link.options, P("DH", 0.01) * link.district_load
    if first is not None:
        given = first[options.sites, None]
        options.allowed[:] &= (options.fewest[:, 0] <= given) & (given <= options.most[:, 0])
    link.rebalance(heat)
    for step, rate in enumerate(np.geomspace(P("DR0", 20), P("DR1", 200), steps) / steps):
        if watch.due() or (step > 20 and options.chosen.max(axis=1).min() > 0.8):
            break
        link.step(heat)
        options.pull[:, 1:] += rate * heat * options.chosen[:, 1:] * P("DP", 1) - P("DD", 0) * rate * options.pull[:, 1:]
    sides = range(first is not None, len(link.periods))
    return [whole_staff(link.terms, link.periods[side], *_staffing(options, side, link.terms.size)) for side in sides]


def _staffing(options: Options, side: int, size: int) -> tuple[Floats, Floats]:
    """For each unit, how far it is an open centre, and its GPs if it is."""
    chosen = (options.chosen + 1e-12) * (options.most[:, side] > 0) * options.allowed
    openness, staff = np.zeros((2, size))
    openness[options.sites] = chosen.sum(axis=1)
    staff[options.sites] = (chosen * options.staff[:, :, side]).sum(axis=1)
    return openness, staff / np.maximum(openness, 1e-30)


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
