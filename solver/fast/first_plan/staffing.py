"""From a liking for sites and a guess at their GPs to a staffing that keeps every count and lock."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.fast.highs import solve_integer
from solver.fast.instance import ScaledInstance


class Unstaffable(Exception):
    """Proven: no choice of sites meets the counts, the locks, the least GPs and the cap on relocations."""


def whole_staff(instance: ScaledInstance, openness: Floats, staff: Floats) -> Ints:
    """Open the likeliest sites that the rules allow, and staff them near `staff`. All by period and site."""
    is_open = np.zeros(openness.shape, dtype=bool)
    for t, liking in enumerate(openness):
        is_open[t, _likeliest(instance, t, liking, is_open[t - 1] if t else instance.open_today)] = True
    if not _keeps_rules(instance, is_open):
        is_open = _likeliest_of_all(instance, openness)
    whole = np.zeros(openness.shape, dtype=np.int64)
    for t, centres in enumerate(is_open):
        whole[t, centres] = _apportion(
            staff[t, centres], instance.least[centres], instance.capacity[t, centres], instance.gps[t]
        )
    return whole


def _likeliest(instance: ScaledInstance, period: int, openness: Floats, before: Flags) -> Ints:
    """A quick choice, which nearly always keeps the rules."""
    capacity, needed = instance.capacity[period], instance.must_open[period].copy()
    order = np.flatnonzero(capacity)
    order = order[np.lexsort((-openness[order], ~needed[order]))]
    needed[order[before[order]][: instance.least_kept[period]]] = True
    centres, spare = np.split(order[np.argsort(~needed[order], kind="stable")], [instance.districts[period]])
    while capacity[centres].sum() < instance.gps[period] and len(spare):
        smallest = len(centres) - 1 - np.argmin(np.where(needed[centres], np.inf, capacity[centres])[::-1])
        larger = np.flatnonzero(capacity[spare] > capacity[centres[smallest]])
        if needed[centres[smallest]] or not len(larger):
            break
        centres[smallest], spare[larger[0]] = spare[larger[0]], centres[smallest]
    return centres


def _keeps_rules(instance: ScaledInstance, is_open: Flags) -> bool:
    return bool(
        (is_open.sum(axis=1) == instance.districts).all()
        and (is_open >= instance.must_open).all()
        and (is_open @ instance.least <= instance.gps).all()
        and ((is_open * instance.capacity).sum(axis=1) >= instance.gps).all()
        and (instance.kept(1 * is_open) >= instance.least_kept).all()
    )


def _likeliest_of_all(instance: ScaledInstance, openness: Floats) -> Flags:
    """An integer programme in y, and in z ≤ y before, z ≤ y for the centres that are kept."""
    periods, size = openness.shape
    each, same = sparse.eye_array(periods), sparse.eye_array(openness.size)
    total = sparse.kron(each, np.ones((1, size)))
    earlier = sparse.eye_array(openness.size, k=-size)
    today = np.append(instance.open_today, np.zeros(openness.size - size))
    rows: list[tuple[list[Any], Ints | Floats | float, Ints | Floats | float]] = [
        ([total, None], instance.districts, instance.districts),
        ([total.multiply(np.tile(instance.least, periods)), None], -np.inf, instance.gps),
        ([total.multiply(instance.capacity.ravel()), None], instance.gps, np.inf),
        ([None, total], instance.least_kept, np.inf),
        ([-same, same], -np.inf, np.zeros(openness.size)),
        ([-earlier, same], -np.inf, today),
    ]
    lower, upper = np.hstack([np.broadcast_arrays(low, high) for _, low, high in rows])
    nothing = np.zeros(openness.size)
    status, values = solve_integer(
        np.append(-openness, nothing),
        (np.append(instance.must_open, nothing), np.append(instance.capacity > 0, nothing + 1)),
        sparse.block_array([blocks for blocks, _, _ in rows], format="csr"),
        (lower, upper),
        mip_rel_gap=0.01,
        mip_abs_gap=0.1,
    )
    if status != highspy.HighsModelStatus.kOptimal:
        raise Unstaffable
    return values[: openness.size].reshape(openness.shape) > 0.5


def _apportion(wanted: Floats, least: Ints, capacity: Ints, total: int) -> Ints:
    """Whole numbers within their limits that add up to `total`, as near `wanted` as they can be."""
    wanted = np.maximum(wanted, least)
    gps = np.minimum(np.round(wanted), capacity).astype(np.int64)
    while short := total - gps.sum():
        sign = np.sign(short)
        room = capacity - gps if short > 0 else gps - least
        able = np.flatnonzero(room)
        able = able[np.argsort(sign * (gps - wanted)[able] - 1e-3 * gps[able], kind="stable")][: abs(short)]
        gps[able] += sign * np.minimum(room[able], abs(short) // len(able))
    return gps
