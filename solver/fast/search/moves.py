"""Proposing changes to a window's sites and staffing. A proposal is written to a Draft."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.compiling import HUGE, inlined, kernel
from solver.fast.geometry import distances_to, largest_share
from solver.fast.search.arrays import PENALTY, Sites, Window

SHIFT, SHIFT_TWO, TRANSFER, SWAP, RELOCATE = range(5)


class Draft(NamedTuple):
    site: Ints
    staff: Ints


@inlined
def uniform(window: Window) -> float:
    """Xorshift64*. Each window has its own stream, so threads cannot change the result."""
    state = window.bench.random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    window.bench.random[0] = state
    return ((state * np.uint64(2685821657736338717)) >> np.uint64(11)) / 2.0**53


@inlined
def _below(window: Window, count: int) -> int:
    return int(uniform(window) * count)


@kernel
def propose(sites: Sites, window: Window, draft: Draft, kind: int, tune: Floats) -> bool:
    """Slots come nearest the window's middle first, and those are tried most."""
    count = len(draft.site)
    slot = int(count * uniform(window) ** tune[0])
    if not _is_open(draft, slot):
        return False
    other = _neighbour(window, slot) if uniform(window) < tune[1] else _below(window, count)
    if kind == SHIFT:
        return _shift(sites, window, draft, slot, False, tune)
    if other == slot:
        return False
    if kind == SHIFT_TWO:
        moved = _is_open(draft, other) and _shift(sites, window, draft, slot, False, tune)
        return moved and _shift(sites, window, draft, other, False, tune)
    first, end = _some_periods(window)
    if kind == TRANSFER:
        _transfer(window, draft, slot, other, first, end)
    elif kind == SWAP:
        if not _is_open(draft, other):
            draft.site[other] = draft.site[slot]
        for t in range(first, end):
            draft.staff[t, slot], draft.staff[t, other] = draft.staff[t, other], draft.staff[t, slot]
    else:
        return _relocate(sites, window, draft, slot, other, tune)
    changed = False
    for t in range(first, end):
        changed |= draft.staff[t, slot] != window.slots.staff[t, slot]
    return changed and _settle(sites, window, draft, slot, tune) and _settle(sites, window, draft, other, tune)


@inlined
def _is_open(draft: Draft, slot: int) -> bool:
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


@kernel
def _neighbour(window: Window, slot: int) -> int:
    """Another slot, most likely one of the nearest few."""
    distance, home = window.slots.distance, 0
    for unit in range(window.units.count):
        home = unit if distance[slot, unit] < distance[slot, home] else home
    chosen, least = slot, HUGE
    for other in range(len(distance)):
        apart = (distance[other, home] + distance[slot, home] + 1e-9) * (0.3 + uniform(window))
        if other != slot and apart < least:
            chosen, least = other, apart
    spare = len(distance) - 1
    if len(window.slots.staff) > 1 and not _is_open(Draft(window.slots.site, window.slots.staff), spare):
        return spare if uniform(window) < 0.1 or chosen == spare else chosen
    return chosen


@inlined
def _transfer(window: Window, draft: Draft, giver: int, taker: int, first: int, end: int) -> None:
    """Mostly one GP; more where centres are large."""
    amount = 1 + int(uniform(window) ** 3 * draft.staff[first, giver] / 2)
    for t in range(first, end):
        if draft.staff[t, giver] > amount and draft.staff[t, taker] > 0:
            draft.staff[t, giver] -= amount
            draft.staff[t, taker] += amount


@inlined
def _relocate(sites: Sites, window: Window, draft: Draft, slot: int, heir: int, tune: Floats) -> bool:
    """Move a centre anywhere. Often a neighbour inherits its GPs, and it gets others where it lands."""
    unit = _below(window, window.units.count)
    if uniform(window) < tune[2]:
        host, part = 0, uniform(window)
        for other in range(len(draft.site)):
            host = other if window.slots.distance[other, unit] < window.slots.distance[host, unit] else host
        for t in range(len(draft.staff) if host != slot else 0):
            if draft.staff[t, slot] and draft.staff[t, heir] and draft.staff[t, host] > 1:
                draft.staff[t, heir] += draft.staff[t, slot]
                draft.staff[t, slot] = 1 + int(part * (draft.staff[t, host] // 2))
                draft.staff[t, host] -= draft.staff[t, slot]
        if not (_settle(sites, window, draft, heir, tune) and _settle(sites, window, draft, host, tune)):
            return False
    return _move_near(sites, window, draft, slot, window.units.unit[unit], True, tune)


@inlined
def _settle(sites: Sites, window: Window, draft: Draft, slot: int, tune: Floats) -> bool:
    """After a change of staffing, stay or move to a site that suits it."""
    site = window.slots.site[slot]
    if sites.keep_open[site] and _is_open(Draft(window.slots.site, window.slots.staff), slot):
        return _fits(sites, window, draft, slot, site)
    return not _is_open(draft, slot) or _shift(sites, window, draft, slot, True, tune)


@inlined
def _shift(sites: Sites, window: Window, draft: Draft, slot: int, may_stay: bool, tune: Floats) -> bool:
    anchor = draft.site[slot]
    if uniform(window) < tune[3]:
        # Steps between neighbouring sites are too short for a district of many units.
        for _ in range(2 * len(draft.site)):
            unit = _below(window, window.units.count)
            if window.basis.key[_below(window, len(draft.staff)), slot, unit] > 0:
                anchor = window.units.unit[unit]
                break
    return _move_near(sites, window, draft, slot, anchor, may_stay, tune)


@kernel
def _move_near(sites: Sites, window: Window, draft: Draft, slot: int, anchor: int, may_stay: bool, tune: Floats) -> bool:
    """Of a few random sites near a unit, take the one that the relaxation likes best."""
    own = window.slots.site[slot]
    if sites.keep_open[own] and _is_open(Draft(window.slots.site, window.slots.staff), slot):
        return False
    chosen, least = -1, HUGE
    for _ in range(1 + _below(window, int(tune[4]))):
        site = sites.near[anchor, int(sites.near.shape[1] * uniform(window) ** tune[5])]
        if (may_stay or site != own) and _fits(sites, window, draft, slot, site):
            regret = 0.0
            for t in range(len(draft.staff)):
                staff = min(draft.staff[t, slot], sites.regret.shape[2] - 1)
                regret += sites.regret[t, site, staff] if staff else 0.0
            if regret < least:
                chosen, least = site, regret
    draft.site[slot] = chosen
    return chosen >= 0


@kernel
def _fits(sites: Sites, window: Window, draft: Draft, slot: int, site: int) -> bool:
    if sites.taken[site]:
        return False
    for t in range(len(draft.staff)):
        if not sites.keep_open[site] <= draft.staff[t, slot] <= sites.capacity[t, site]:
            return False
    for other in range(len(draft.site)):
        if other != slot and draft.site[other] == site and _is_open(draft, other):
            return False
    return True


@kernel
def recentre(sites: Sites, window: Window, draft: Draft, slot: int) -> bool:
    """Move a slot to the nearby site that is closest to the people whom it now serves."""
    units, slots, basis, bench = window
    own = slots.site[slot]
    if sites.keep_open[own] or not _is_open(draft, slot):
        return False
    weight, distance, served = bench.layers[0], bench.layers[1], 0
    for unit in range(units.count):
        weight[unit] = 0.0
    for t in range(len(draft.staff)):
        for unit in range(units.count):
            weight[unit] += units.travel[t, unit] * basis.key[t, slot, unit] * basis.key_value[unit]
        for position in range(len(basis.owner)):
            owner = basis.owner[position]
            if owner >= 0:
                share = basis.column[position, t, slot] * basis.value[position]
                weight[owner] += units.travel[t, owner] * share
    least = -1e-9
    for unit in range(units.count):
        if weight[unit] > 0:
            least += weight[unit] * slots.distance[slot, unit] - units.stay[0, unit] * slots.today[slot, unit]
            weight[served], bench.chosen[served] = weight[unit], units.unit[unit]
            served += 1
    for rank in range(min(sites.near.shape[1], 12)):
        site = sites.near[own, rank]
        distances_to(sites.geometry, site, bench.chosen[:served], distance)
        cost = 0.0
        for k in range(served):
            cost += weight[k] * distance[k] if largest_share(sites.geometry, distance[k]) > 0 else PENALTY
        if cost < least and _fits(sites, window, draft, slot, site):
            least, draft.site[slot] = cost, site
    bench.work[0] += 60 * served + 600
    return draft.site[slot] != own
