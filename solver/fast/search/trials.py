"""Trying moves in one window, and keeping those that annealing accepts."""

import math
from typing import NamedTuple

from solver.arrays import Floats, Ints
from solver.fast.compiling import HUGE, inlined, inner, kernel
from solver.fast.search.arrays import PENALTY, Sites, Window
from solver.fast.search.columns import column_cost, place_slot
from solver.fast.search.followups import follow_catchments, recentre
from solver.fast.search.moves import SHIFT, SWAP, TRANSFER, Draft, draw_kind, keeps_enough, propose, uniform
from solver.fast.search.simplex import (
    change_loads,
    key_cost,
    merge_columns,
    objective,
    optimise,
    renew_duals,
    start_basis,
    unbalanced,
)


class Saved(NamedTuple):
    """The window as it was after the last accepted move."""

    numbers: Floats
    labels: Ints
    site: Ints
    staff: Ints


class AnnealingParameters(NamedTuple):
    """How a window is annealed.

    `leeway` is how much recentring is hoped to win back after a move. `gp_price` is a guess at what
    moving one GP's load costs. `follow` is the chance that GPs follow a centre that moves.
    """

    temperature: float
    budget: float
    patience: float
    leeway: float
    gp_price: float
    follow: float


@kernel
def anneal_window(
    sites: Sites, window: Window, saved: Saved, draft: Draft, parameters: AnnealingParameters
) -> float:
    """Work until the budget is spent, and return the change in cost. The keys then hold the shares.

    Returns HUGE for a window that must be thrown away, because rounding has upset its workloads.
    """
    for slot in range(len(draft.site)):
        place_slot(sites, window, slot)
    start_basis(window)
    first, unbalanced_first = objective(window), unbalanced(window)
    # Under the full penalty the first pivots would ignore distance, and the method would stall.
    window.workspace.slack_price[0] = 0.3 * parameters.gp_price
    start_basis(window)
    cost = optimise(window, HUGE, parameters.patience)
    if window.workspace.slack_price[0] < PENALTY:
        return HUGE
    _save(window, saved)
    work = window.workspace.work
    # Setting up a hard window is costly, so it must be followed by enough moves to pay.
    budget = max(parameters.budget, 4 * work[0])
    while work[0] < budget:
        work[0] += 400
        _copy_slots(saved.site, saved.staff, draft.site, draft.staff)
        kind = draw_kind(window)
        if propose(sites, window, draft, kind) and keeps_enough(sites, window, draft):
            ceiling = cost - parameters.temperature * math.log(1e-12 + uniform(window))
            tried = _try(sites, window, draft, kind, ceiling, parameters)
            if tried <= ceiling:
                cost = tried
                _save(window, saved)
            else:
                _restore(sites, window, saved)
    merge_columns(window)
    start_basis(window)
    return objective(window) - first if unbalanced(window) < unbalanced_first + 1e-6 else HUGE


@inlined
def _try(
    sites: Sites, window: Window, draft: Draft, kind: int, ceiling: float, parameters: AnnealingParameters
) -> float:
    if kind != TRANSFER and kind != SWAP and uniform(window) < parameters.follow:
        follow_catchments(sites, window, draft)
    _apply(sites, window, draft, parameters.gp_price)
    tried = optimise(window, ceiling + (0.0 if kind == SHIFT else parameters.leeway), parameters.patience)
    if kind == SHIFT or tried == HUGE:
        return tried
    moved = False
    for slot in range(len(draft.site)):
        moved |= recentre(sites, window, draft, slot)
    if not moved:
        return tried
    _apply(sites, window, draft, parameters.gp_price)
    return optimise(window, ceiling, parameters.patience)


@inner
def _apply(sites: Sites, window: Window, draft: Draft, gp_price: float) -> None:
    _, slots, _, workspace = window
    restaffed = False
    for slot in range(len(draft.site)):
        if draft.site[slot] != slots.site[slot]:
            slots.site[slot] = draft.site[slot]
            place_slot(sites, window, slot)
            _recost(window, slot)
    for slot in range(len(draft.site)):
        reopened = False
        for t in range(len(draft.staff)):
            workspace.column[t, slot] = draft.staff[t, slot] - slots.staff[t, slot]
            restaffed |= workspace.column[t, slot] != 0
            reopened |= (draft.staff[t, slot] > 0) != (slots.staff[t, slot] > 0)
            slots.staff[t, slot] = draft.staff[t, slot]
        if reopened:
            place_slot(sites, window, slot)
    if restaffed:
        change_loads(window, gp_price)
    renew_duals(window)


@inlined
def _recost(window: Window, slot: int) -> None:
    units, slots, basis, _ = window
    for unit in range(units.size):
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


@inner
def _save(window: Window, saved: Saved) -> None:
    _copy(window.basis.numbers, saved.numbers)
    _copy(window.basis.labels, saved.labels)
    _copy_slots(window.slots.site, window.slots.staff, saved.site, saved.staff)
    window.workspace.work[0] += len(saved.numbers) / 2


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
    window.workspace.work[0] += len(saved.numbers) / 2
