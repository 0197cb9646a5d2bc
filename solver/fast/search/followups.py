"""What a planner would do next after a move: shift GPs to where people now are, and centres too."""

from solver.fast.compiling import HUGE, inner
from solver.fast.geometry import distances_to, largest_share
from solver.fast.search.arrays import PENALTY, Sites, Window
from solver.fast.search.moves import Draft, fits, is_open


@inner
def follow_catchments(sites: Sites, window: Window, draft: Draft) -> None:
    """Send GPs after the people whose nearest centre the draft changes."""
    units, slots, _, workspace = window
    count, layers = slots.distance.shape
    due, nearest = workspace.trail[0], workspace.layers[0]
    for slot in range(count):
        if draft.site[slot] != slots.site[slot]:
            distances_to(sites.geometry, draft.site[slot], units.unit, workspace.paths[slot])
    for t in range(len(draft.staff)):
        for slot in range(count):
            due[slot] = 0.0
        for sign in (-1.0, 1.0):
            for k in range(layers):
                nearest[k] = HUGE
            for slot in range(count):
                moved = sign > 0 and draft.site[slot] != slots.site[slot]
                distance = workspace.paths[slot] if moved else slots.distance[slot]
                for k in range(layers if draft.staff[t, slot] else 0):
                    workspace.chosen[k] = slot if distance[k] < nearest[k] else workspace.chosen[k]
                    nearest[k] = min(nearest[k], distance[k])
            for k in range(layers if nearest[0] < HUGE else 0):
                due[workspace.chosen[k]] += sign * units.load[t, k] * units.thickness[k]
        while True:
            giver, taker, surplus, need = 0, 0, -HUGE, -HUGE
            for slot in range(count):
                if draft.staff[t, slot] > sites.least[draft.site[slot]] and -due[slot] > surplus:
                    giver, surplus = slot, -due[slot]
                if 0 < draft.staff[t, slot] < sites.capacity[t, draft.site[slot]] and due[slot] > need:
                    taker, need = slot, due[slot]
            if surplus + need <= 1.001:
                break
            room = sites.capacity[t, draft.site[taker]] - draft.staff[t, taker]
            spare = draft.staff[t, giver] - sites.least[draft.site[giver]]
            amount = min(max(int(min(surplus, need)), 1), room, spare)
            draft.staff[t, giver] -= amount
            draft.staff[t, taker] += amount
            due[giver] += amount
            due[taker] -= amount
    workspace.work[0] += draft.staff.size * layers


@inner
def recentre(sites: Sites, window: Window, draft: Draft, slot: int) -> bool:
    """Move a slot to the nearby site that is closest to the people whom it now serves."""
    units, slots, basis, workspace = window
    current = slots.site[slot]
    if sites.pinned[current] or not is_open(draft, slot):
        return False
    weight, distance, served = workspace.layers[0], workspace.layers[1], 0
    for unit in range(units.size):
        weight[unit] = 0.0
    for t in range(len(draft.staff)):
        for unit in range(units.size):
            weight[unit] += units.travel[t, unit] * basis.key[t, slot, unit] * basis.key_value[unit]
        for position in range(len(basis.owner)):
            owner = basis.owner[position]
            if owner >= 0:
                share = basis.column[position, t, slot] * basis.value[position]
                weight[owner] += units.travel[t, owner] * share
    least = -1e-9
    for unit in range(units.size):
        if weight[unit] > 0:
            least += weight[unit] * slots.distance[slot, unit] - units.stay[0, unit] * slots.today[slot, unit]
            weight[served], workspace.chosen[served] = weight[unit], units.unit[unit]
            served += 1
    for rank in range(min(sites.near.shape[1], 12)):
        site = sites.near[current, rank]
        distances_to(sites.geometry, site, workspace.chosen[:served], distance)
        cost = 0.0
        for k in range(served):
            cost += weight[k] * distance[k] if largest_share(sites.geometry, distance[k]) > 0 else PENALTY
        if cost < least and fits(sites, window, draft, slot, site):
            least, draft.site[slot] = cost, site
    workspace.work[0] += 60 * served + 600
    return draft.site[slot] != current
