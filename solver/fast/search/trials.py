"""Trying moves in one window, and keeping those that annealing accepts."""

import math
from typing import NamedTuple

from solver.arrays import Floats, Ints
from solver.fast.compiling import HUGE, inlined, kernel
from solver.fast.search.arrays import Sites, Window
from solver.fast.search.columns import column_cost, place_slot
from solver.fast.search.moves import SHIFT, Draft, propose, recentre, uniform
from solver.fast.search.simplex import (
    change_loads,
    key_cost,
    merge_columns,
    objective,
    optimise,
    renew_duals,
    start_basis,
)


class Saved(NamedTuple):
    """The window as it was after the last accepted move."""

    numbers: Floats
    labels: Ints
    site: Ints
    staff: Ints


@kernel
def anneal_window(
    sites: Sites, window: Window, saved: Saved, draft: Draft, heat: float, budget: float, mix: Floats, tune: Floats, stats: Floats
) -> float:
    """Work until the budget is spent, and return the change in cost. The keys then hold the shares."""
    for slot in range(len(draft.site)):
        place_slot(sites, window, slot)
    start_basis(window)
    first = objective(window)
    cost = optimise(window, HUGE)
    _save(window, saved)
    work = window.bench.work
    stats[5, 0] += 1
    stats[5, 2] += work[0]
    stats[5, 3] += work[2]
    while work[0] < budget:
        _copy_slots(saved.site, saved.staff, draft.site, draft.staff)
        draw, kind = uniform(window), 0
        while draw > mix[kind]:
            kind += 1
        work[0] += 400
        w0, p0 = work[0], work[2]
        if not propose(sites, window, draft, kind, tune):
            continue
        ceiling = cost - heat * math.log(1e-12 + uniform(window))
        _apply(sites, window, draft, tune)
        tried = optimise(window, ceiling + (0.0 if kind == SHIFT else tune[6]))
        if kind != SHIFT and tried < HUGE:
            moved = False
            for slot in range(len(draft.site)):
                moved |= recentre(sites, window, draft, slot)
            if moved:
                _apply(sites, window, draft, tune)
                tried = optimise(window, ceiling)
        stats[kind, 0] += 1
        if tried <= ceiling:
            stats[kind, 1] += abs(tried - cost) > 1e-6
            stats[kind, 4] += max(cost - tried, 0)
            cost = tried
            _save(window, saved)
        else:
            _restore(sites, window, saved)
        stats[kind, 2] += work[0] - w0
        stats[kind, 3] += work[2] - p0
    merge_columns(window)
    start_basis(window)
    return objective(window) - first


@kernel
def _apply(sites: Sites, window: Window, draft: Draft, tune: Floats) -> None:
    units, slots, basis, bench = window
    restaffed = False
    for slot in range(len(draft.site)):
        if draft.site[slot] != slots.site[slot]:
            slots.site[slot] = draft.site[slot]
            place_slot(sites, window, slot)
            _recost(window, slot)
    for slot in range(len(draft.site)):
        reopened = False
        for t in range(len(draft.staff)):
            bench.column[t, slot] = draft.staff[t, slot] - slots.staff[t, slot]
            restaffed |= bench.column[t, slot] != 0
            reopened |= (draft.staff[t, slot] > 0) != (slots.staff[t, slot] > 0)
            slots.staff[t, slot] = draft.staff[t, slot]
        if reopened:
            place_slot(sites, window, slot)
    if restaffed:
        change_loads(window, tune[7])
    renew_duals(window)


@inlined
def _recost(window: Window, slot: int) -> None:
    units, slots, basis, _ = window
    for unit in range(units.count):
        share = 0.0
        for t in range(len(slots.staff)):
            share += basis.key[t, slot, unit]
        if share > 0:
            basis.key_cost[unit] = key_cost(window, unit)
    for position in range(len(basis.owner)):
        share = 0.0
        for t in range(len(slots.staff)):
            share += basis.column[position, t, slot]
        if share > 0 and basis.owner[position] >= 0:
            basis.cost[position] = column_cost(window, basis.owner[position], basis.column[position])


@inlined
def _copy_slots(site: Ints, staff: Ints, to_site: Ints, to_staff: Ints) -> None:
    for slot in range(len(site)):
        to_site[slot] = site[slot]
        for t in range(len(staff)):
            to_staff[t, slot] = staff[t, slot]


@inlined
def _copy(source: Floats | Ints, target: Floats | Ints) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@kernel
def _save(window: Window, saved: Saved) -> None:
    _copy(window.basis.numbers, saved.numbers)
    _copy(window.basis.labels, saved.labels)
    _copy_slots(window.slots.site, window.slots.staff, saved.site, saved.staff)
    window.bench.work[0] += len(saved.numbers) / 2


@inlined
def _restore(sites: Sites, window: Window, saved: Saved) -> None:
    slots = window.slots
    _copy(saved.numbers, window.basis.numbers)
    _copy(saved.labels, window.basis.labels)
    for slot in range(len(slots.site)):
        changed = slots.site[slot] != saved.site[slot]
        slots.site[slot] = saved.site[slot]
        for t in range(len(slots.staff)):
            changed |= (slots.staff[t, slot] > 0) != (saved.staff[t, slot] > 0)
            slots.staff[t, slot] = saved.staff[t, slot]
        if changed:
            place_slot(sites, window, slot)
    window.bench.work[0] += len(saved.numbers) / 2
