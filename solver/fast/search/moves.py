"""Proposing changes to a window's sites and staffing. A proposal is written to a Draft."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.fast.compiling import HUGE, inlined, inner
from solver.fast.search.arrays import Sites, Window

SHIFT, SHIFT_TWO, TRANSFER, SWAP, RELOCATE = range(5)
# The kinds' cumulative chances.
_MIX = (0.55, 0.685, 0.82, 0.96, 1.0)
_MOST_DRAWS = 6


class Draft(NamedTuple):
    site: Ints
    staff: Ints


@inlined
def uniform(window: Window) -> float:
    """Xorshift64*. Each window has its own stream, so threads cannot change the result."""
    state = window.workspace.random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    window.workspace.random[0] = state
    return ((state * np.uint64(2685821657736338717)) >> np.uint64(11)) / 2.0**53


@inlined
def _below(window: Window, count: int) -> int:
    return int(uniform(window) * count)


@inlined
def draw_kind(window: Window) -> int:
    draw, kind = uniform(window), 0
    while draw > _MIX[kind]:
        kind += 1
    return kind


@inner
def propose(sites: Sites, window: Window, draft: Draft, kind: int) -> bool:
    """Slots come nearest the window's middle first, and those are tried most."""
    count = len(draft.site)
    slot = int(count * uniform(window) ** 1.5)
    if not is_open(draft, slot):
        return False
    other = _neighbour(window, slot) if uniform(window) < 0.85 else _below(window, count)
    if kind == SHIFT:
        return _shift(sites, window, draft, slot, False)
    if other == slot:
        return False
    if kind == SHIFT_TWO:
        moved = is_open(draft, other) and _shift(sites, window, draft, slot, False)
        return moved and _shift(sites, window, draft, other, False)
    first, end = _some_periods(window)
    if kind == TRANSFER:
        _transfer(window, draft, slot, other, first, end)
    elif kind == SWAP:
        if not is_open(draft, other):
            draft.site[other] = draft.site[slot]
        for t in range(first, end):
            draft.staff[t, slot], draft.staff[t, other] = draft.staff[t, other], draft.staff[t, slot]
    else:
        return _relocate(sites, window, draft, slot, other)
    changed = False
    for t in range(first, end):
        changed |= draft.staff[t, slot] != window.slots.staff[t, slot]
    return changed and _settle(sites, window, draft, slot) and _settle(sites, window, draft, other)


@inlined
def is_open(draft: Draft, slot: int) -> bool:
    staff = 0
    for t in range(len(draft.staff)):
        staff += draft.staff[t, slot]
    return staff > 0


@inlined
def _some_periods(window: Window) -> tuple[int, int]:
    """All periods, or those before or from a random one, or just one."""
    periods, draw = len(window.slots.staff), uniform(window)
    if periods == 1 or draw < 0.4:
        return 0, periods
    cut = 1 + _below(window, periods - 1)
    return (0, cut) if draw < 0.65 else (cut, periods) if draw < 0.9 else (cut, cut + 1)


@inner
def _neighbour(window: Window, slot: int) -> int:
    """Another slot, most likely one of the nearest few."""
    distance, home = window.slots.distance, 0
    for unit in range(window.units.size):
        home = unit if distance[slot, unit] < distance[slot, home] else home
    chosen, least = slot, HUGE
    for other in range(len(distance)):
        apart = (distance[other, home] + distance[slot, home] + 1e-9) * (0.3 + uniform(window))
        if other != slot and apart < least:
            chosen, least = other, apart
    spare = len(distance) - 1
    if len(window.slots.staff) > 1 and not is_open(Draft(window.slots.site, window.slots.staff), spare):
        return spare if uniform(window) < 0.1 or chosen == spare else chosen
    return chosen


@inlined
def _transfer(window: Window, draft: Draft, giver: int, taker: int, first: int, end: int) -> None:
    """Mostly one GP; more where centres are large."""
    amount = int((1 + draft.staff[first, giver] / 2) ** (uniform(window) ** 2))
    for t in range(first, end):
        if draft.staff[t, giver] > amount and draft.staff[t, taker] > 0:
            draft.staff[t, giver] -= amount
            draft.staff[t, taker] += amount


@inlined
def _relocate(sites: Sites, window: Window, draft: Draft, slot: int, heir: int) -> bool:
    """Move a centre anywhere. Often a neighbour inherits its GPs, and it gets others where it lands."""
    unit = _below(window, window.units.size)
    if uniform(window) < 0.7:
        host, part = 0, uniform(window)
        for other in range(len(draft.site)):
            host = other if window.slots.distance[other, unit] < window.slots.distance[host, unit] else host
        for t in range(len(draft.staff) if host != slot else 0):
            if draft.staff[t, slot] and draft.staff[t, heir] and draft.staff[t, host] > 1:
                draft.staff[t, heir] += draft.staff[t, slot]
                draft.staff[t, slot] = 1 + int(part * (draft.staff[t, host] // 2))
                draft.staff[t, host] -= draft.staff[t, slot]
        if not (_settle(sites, window, draft, heir) and _settle(sites, window, draft, host)):
            return False
    return _move_near(sites, window, draft, slot, window.units.unit[unit], True)


@inlined
def _settle(sites: Sites, window: Window, draft: Draft, slot: int) -> bool:
    """After a change of staffing, stay or move to a site that suits it."""
    site = window.slots.site[slot]
    if sites.pinned[site] and is_open(Draft(window.slots.site, window.slots.staff), slot):
        return fits(sites, window, draft, slot, site)
    return not is_open(draft, slot) or _shift(sites, window, draft, slot, True)


@inlined
def _shift(sites: Sites, window: Window, draft: Draft, slot: int, may_stay: bool) -> bool:
    anchor = draft.site[slot]
    if uniform(window) < 0.1:
        # Steps between neighbouring sites are too short for a district of many units.
        for _ in range(2 * len(draft.site)):
            unit = _below(window, window.units.size)
            if window.basis.key[_below(window, len(draft.staff)), slot, unit] > 0:
                anchor = window.units.unit[unit]
                break
    return _move_near(sites, window, draft, slot, anchor, may_stay)


@inner
def _move_near(sites: Sites, window: Window, draft: Draft, slot: int, anchor: int, may_stay: bool) -> bool:
    """Of a few random sites near a unit, take the one that the relaxation likes best."""
    current = window.slots.site[slot]
    if sites.pinned[current] and is_open(Draft(window.slots.site, window.slots.staff), slot):
        return False
    chosen, least = -1, HUGE
    for _ in range(1 + _below(window, _MOST_DRAWS)):
        site = sites.near[anchor, int(sites.near.shape[1] * uniform(window) ** 1.5)]
        if (may_stay or site != current) and fits(sites, window, draft, slot, site):
            reduced_cost = 0.0
            for t in range(len(draft.staff)):
                staff = min(draft.staff[t, slot], sites.reduced_cost.shape[2] - 1)
                reduced_cost += sites.reduced_cost[t, site, staff] if staff else 0.0
            if reduced_cost < least:
                chosen, least = site, reduced_cost
    draft.site[slot] = chosen
    return chosen >= 0


@inner
def fits(sites: Sites, window: Window, draft: Draft, slot: int, site: int) -> bool:
    if sites.taken[site]:
        return False
    for t in range(len(draft.staff)):
        staff = draft.staff[t, slot]
        if (staff or sites.must_open[t, site]) and not sites.least[site] <= staff <= sites.capacity[t, site]:
            return False
    kept = 0
    for other in range(len(draft.site)):
        if other != slot and draft.site[other] == site and is_open(draft, other):
            return False
        kept += draft.staff[0, other] > 0 and sites.open_today[site if other == slot else draft.site[other]]
    return sites.open_today[site] or draft.staff[0, slot] == 0 or kept >= window.slots.least_kept[0]


@inlined
def keeps_enough(sites: Sites, window: Window, draft: Draft) -> bool:
    """Whether the draft keeps to the cap on relocations."""
    for t in range(len(draft.staff)):
        kept = 0
        for slot in range(len(draft.site)):
            before = draft.staff[t - 1, slot] > 0 if t else sites.open_today[draft.site[slot]]
            kept += before and draft.staff[t, slot] > 0
        if kept < window.slots.least_kept[t]:
            return False
    return True
