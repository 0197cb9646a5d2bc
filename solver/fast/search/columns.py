"""What a column costs, and which column is best for a unit at the present prices."""

from solver.arrays import Floats, Ints
from solver.fast.compiling import HUGE, inlined, inner
from solver.fast.geometry import distances_to, find, largest_share
from solver.fast.search.arrays import BySite, Sites, Window

CLOSED = 1e12
_DUST = 1e-11


@inner
def place_slot(sites: Sites, window: Window, slot: int) -> None:
    """Work out a slot's distances and costs from its site and staffing."""
    units, slots, site = window.units, window.slots, window.slots.site[slot]
    distance, largest, today = slots.distance[slot], slots.largest[slot], slots.today[slot]
    distances_to(sites.geometry, site, units.unit, distance)
    for k in range(len(distance)):
        largest[k] = largest_share(sites.geometry, distance[k])
        today[k] = 0.0
    for k in range(len(distance)):
        # Out of reach: a negative share grades the penalty, so that nearer is still better.
        largest[k] = largest[k] if largest[k] > 0 else -distance[k] / min(sites.geometry.limit, distance[k])
    _add_row(sites.today, site, units.unit, 1.0, today)
    _add_row(sites.discount, site, units.unit, -1.0, distance)
    for t in range(len(slots.staff)):
        base, closed = slots.base[t, slot], 0.0 if slots.staff[t, slot] else CLOSED
        for k in range(len(distance)):
            barred = closed + units.penalty[k] * max(-largest[k], 0.0)
            base[k] = units.travel[t, k] * distance[k] + (barred if units.present[t, k] else 0.0)
            base[k] -= units.stay[0, k] if (t == 0) & (today[k] > 0) else 0.0
    window.workspace.work[0] += 8 * len(distance)


@inlined
def _add_row(matrix: BySite, site: int, units: Ints, factor: float, out: Floats) -> None:
    first, end = matrix.start[site], matrix.start[site + 1]
    for k in range(len(units) if end > first else 0):
        at = find(matrix.unit, first, end, units[k])
        out[k] += factor * matrix.value[at] if at >= 0 else 0.0


@inner
def column_cost(window: Window, unit: int, column: Floats) -> float:
    """Travel, less what staying saves, plus penalties for the distance limit and the change cap."""
    units, slots, cost = window.units, window.slots, 0.0
    for t in range(len(column)):
        for slot in range(column.shape[1]):
            share, before = column[t, slot], column[t - 1, slot] if t > 0 else 0.0
            if share > 0:
                largest = slots.largest[slot, unit]
                broken = max(share - largest - 1e-9, 0.0) if largest > 0 else -largest * share
                cost += (
                    units.travel[t, unit] * slots.distance[slot, unit] * share + units.penalty[unit] * broken
                )
                cost -= units.stay[t, unit] * min(share, before if t > 0 else slots.today[slot, unit])
            if t > 0 and abs(share - before) > units.max_change[t, unit] + 1e-9:
                cost += units.penalty[unit] * (abs(share - before) - units.max_change[t, unit])
    return cost


@inner
def screen(window: Window) -> None:
    """Write to `workspace.gain` the most that a new column could gain for each unit.

    This runs over all units at once and sends each layer down one path, so it overlooks limits
    on part of a share. `best_column` has the last word.
    """
    units, slots, basis, workspace = window
    periods, count = slots.staff.shape
    best, earlier, gain = workspace.layers[0], workspace.layers[1], workspace.gain
    layers = len(units.unit)
    for k in range(layers):
        best[k] = 0.0
    for k in range(units.size):
        gain[k] = basis.key_cost[k]
    for t in range(periods):
        load, excess, stay = units.load[t], units.excess[t], units.stay[t]
        for k in range(layers):
            earlier[k], best[k] = best[k], HUGE
        for slot in range(count):
            load_price, income_multiplier = (
                basis.dual[t * count + slot],
                basis.dual[(periods + t) * count + slot],
            )
            base, key, path = slots.base[t, slot], basis.key[t, slot], workspace.paths[slot]
            for k in range(units.size):
                gain[k] -= key[k] * (load_price * load[k] + income_multiplier * excess[k])
            if periods == 1:
                for k in range(layers):
                    cost = base[k] - load_price * load[k] - income_multiplier * excess[k]
                    best[k] = cost if cost < best[k] else best[k]
                continue
            for k in range(layers):
                stayed = path[k] - stay[k] if t > 0 else 0.0
                cost = base[k] - load_price * load[k] - income_multiplier * excess[k]
                cost += stayed if stayed < earlier[k] else earlier[k]
                path[k] = cost
                best[k] = cost if cost < best[k] else best[k]
    for k in range(units.size):
        layer = k
        while layer >= 0:
            gain[k] -= units.thickness[layer] * best[layer]
            layer = units.above[layer]
    workspace.work[0] += periods * count * (layers + 16) * (1 if periods == 1 else 1.5)


@inner
def best_column(window: Window, unit: int) -> tuple[float, float]:
    """Build a good column in `workspace.column`, cheapest path first. Returns its cost and its gain."""
    units, slots, basis, workspace = window
    periods, count = slots.staff.shape
    for t in range(periods):
        load, excess = units.load[t, unit], units.excess[t, unit]
        for slot in range(count):
            price = basis.dual[t * count + slot] * load + basis.dual[(periods + t) * count + slot] * excess
            workspace.price[t, slot], workspace.column[t, slot] = price, 0.0
    layer, split = unit, False
    while layer >= 0:
        left = units.thickness[layer]
        while left > 0:
            _cheapest_path(window, unit, layer)
            share = min(left, _room_on_path(window, unit, layer))
            for t in range(periods):
                workspace.column[t, workspace.path[t]] += share * units.present[t, layer]
            left -= share
            split |= left > 0
            workspace.work[0] += 12 * periods * count
        layer = units.above[layer]
    workspace.awkward[unit] = split
    cost = column_cost(window, unit, workspace.column)
    gain = basis.key_cost[unit] - cost
    for t in range(periods):
        for slot in range(count):
            gain += workspace.price[t, slot] * (workspace.column[t, slot] - basis.key[t, slot, unit])
    workspace.work[0] += 12 * periods * count + 100
    return cost, gain


@inlined
def _cheapest_path(window: Window, unit: int, layer: int) -> None:
    """Where the next bit of a layer goes in each period, given the column so far."""
    units, slots, _, workspace = window
    periods, count = slots.staff.shape
    column, trail, penalty = workspace.column, workspace.trail, units.penalty[unit]
    for t in range(periods):
        cap, here = units.max_change[t, unit] - _DUST if t > 0 else 2.0, units.present[t, layer]
        leave, left_from = 0.0 if t == 0 else HUGE, 0
        for slot in range(count if t > 0 else 0):
            full = units.present[t - 1, layer] and column[t - 1, slot] - column[t, slot] >= cap
            cost = trail[t - 1, slot] + (penalty if full else 0.0)
            if cost < leave:
                leave, left_from = cost, slot
        for slot in range(count):
            cost, source = leave, left_from
            if here:
                cost += penalty if t > 0 and column[t, slot] - column[t - 1, slot] >= cap else 0.0
                if (
                    t > 0
                    and units.present[t - 1, layer]
                    and trail[t - 1, slot] - units.stay[t, layer] <= cost
                ):
                    cost, source = trail[t - 1, slot] - units.stay[t, layer], slot
                cost += slots.base[t, slot, layer] - workspace.price[t, slot]
                if column[t, slot] > 0:
                    cost += penalty if 0 < slots.largest[slot, unit] <= column[t, slot] + _DUST else 0.0
                    if t == 0 and 0 < slots.today[slot, unit] <= column[t, slot] + _DUST:
                        cost += units.stay[0, layer]
            trail[t, slot], workspace.came_from[t, slot] = cost, source
    last = 0
    for slot in range(count):
        last = slot if trail[periods - 1, slot] < trail[periods - 1, last] else last
    for t in range(periods - 1, -1, -1):
        workspace.path[t] = last
        last = workspace.came_from[t, last]


@inlined
def _room_on_path(window: Window, unit: int, layer: int) -> float:
    """How much more can take `workspace.path` before its cost changes."""
    units, slots, _, workspace = window
    column, room = workspace.column, 2.0
    for t in range(len(column)):
        slot, here = workspace.path[t], units.present[t, layer]
        if here:
            room = _tighter(room, slots.largest[slot, unit], column[t, slot])
            room = _tighter(room, slots.today[slot, unit], column[t, slot]) if t == 0 else room
        if t > 0:
            before, cap = workspace.path[t - 1], units.max_change[t, unit]
            if here and not (units.present[t - 1, layer] and before == slot):
                room = _tighter(room, cap, column[t, slot] - column[t - 1, slot])
            if units.present[t - 1, layer] and not (here and before == slot):
                room = _tighter(room, cap, column[t - 1, before] - column[t, before])
    return room


@inlined
def _tighter(room: float, limit: float, used: float) -> float:
    return min(room, limit - used) if limit < 1 and limit - used > _DUST else room
