"""One pivot of the GUB simplex: the ratio test, a change of key, and the update of the inverse."""

from solver.fast.compiling import HUGE, inlined, inner
from solver.fast.search.arrays import BAND, Window

_PIVOT_TOLERANCE = 1e-7
_TIE = 1e-10


@inlined
def band_of(window: Window, row: int) -> float:
    """How far a load row's list may be from its GPs' due, either way."""
    count = window.slots.staff.shape[1]
    return window.units.tolerance * window.slots.staff[row // count, row % count]


@inner
def pivot(window: Window, owner: int, cost: float, gain: float, longest: float) -> int:
    """Bring in the column whose direction is in the workspace. Returns its position, or -1 for none."""
    _, _, basis, workspace = window
    direction, key_direction = workspace.direction, workspace.key_direction
    for position in range(len(direction)):
        if basis.owner[position] >= 0:
            key_direction[basis.owner[position]] -= direction[position]
    if owner >= 0:
        key_direction[owner] += 1
    step, leaving, leaving_key = _ratio_test(window, owner, longest)
    for position in range(len(direction) + 1):
        unit = basis.owner[position] if position < len(direction) else owner
        if unit >= 0:
            basis.key_value[unit] = max(basis.key_value[unit] - step * key_direction[unit], 0.0)
            key_direction[unit] = 0.0
    for position in range(len(direction)):
        basis.value[position] = max(basis.value[position] - step * direction[position], 0.0)
    workspace.work[0] += 25 * len(direction)
    if leaving_key >= 0:
        leaving = _demote_key(window, leaving_key, owner)
        if leaving < 0:
            for t in range(len(workspace.column)):
                for slot in range(workspace.column.shape[1]):
                    basis.key[t, slot, owner] = workspace.column[t, slot]
            basis.key_cost[owner], basis.key_value[owner] = cost, step
    if leaving >= 0 and basis.owner[leaving] <= BAND:
        row = BAND - basis.owner[leaving]
        basis.shortfall[row] = band_of(window, row) * (1.0 if direction[leaving] < 0 else -1.0)
    if leaving >= 0:
        _replace(window, leaving, gain)
        basis.owner[leaving], basis.cost[leaving], basis.value[leaving] = owner, cost, step
        for t in range(len(workspace.column)):
            for slot in range(workspace.column.shape[1]):
                basis.column[leaving, t, slot] = workspace.column[t, slot]
    return leaving


@inlined
def _ratio_test(window: Window, owner: int, longest: float) -> tuple[float, int, int]:
    """The longest step, and the position or else the key that ends it. Near ties go to the larger pivot."""
    _, _, basis, workspace = window
    direction, key_direction = workspace.direction, workspace.key_direction
    least, step, leaving, leaving_key = longest, longest, -1, -1
    for position in range(len(direction) + 1):
        if position < len(direction):
            value, rate = basis.value[position], direction[position]
            if rate < 0 and basis.owner[position] <= BAND:
                value, rate = max(2 * band_of(window, BAND - basis.owner[position]) - value, 0.0), -rate
            if rate > _PIVOT_TOLERANCE and value + _TIE < least * rate:
                least, step, leaving, leaving_key = (value + _TIE) / rate, value / rate, position, -1
        unit = basis.owner[position] if position < len(direction) else owner
        if unit >= 0 and key_direction[unit] > _PIVOT_TOLERANCE:
            value, rate = basis.key_value[unit], key_direction[unit]
            if value + _TIE < least * rate:
                least, step, leaving, leaving_key = (value + _TIE) / rate, value / rate, -1, unit
    return step if step < HUGE else 0.0, leaving, leaving_key


@inlined
def _demote_key(window: Window, unit: int, entering: int) -> int:
    """Make another of the unit's columns its key, and return the position that the old key takes."""
    _, _, basis, workspace = window
    direction, heir = workspace.direction, -1
    for position in range(len(direction)):
        if basis.owner[position] != unit:
            continue
        if heir < 0:
            heir = position
            direction[heir] = (1.0 if entering == unit else 0.0) - direction[heir]
            for row in range(len(direction)):
                basis.inverse[row, heir] *= -1
        else:
            direction[heir] -= direction[position]
            for row in range(len(direction)):
                basis.inverse[row, heir] -= basis.inverse[row, position]
    if heir >= 0:
        for t in range(len(workspace.column)):
            for slot in range(workspace.column.shape[1]):
                basis.key[t, slot, unit] = basis.column[heir, t, slot]
        basis.key_cost[unit], basis.key_value[unit] = basis.cost[heir], basis.value[heir]
    return heir


@inlined
def _replace(window: Window, leaving: int, gain: float) -> None:
    _, _, basis, workspace = window
    direction, scale = workspace.direction, 1 / workspace.direction[leaving]
    for row in range(len(direction)):
        inverse = basis.inverse[row]
        factor = inverse[leaving] * scale
        if abs(factor) > 1e-13:
            for position in range(len(direction)):
                inverse[position] -= factor * direction[position]
            basis.dual[row] -= gain * factor
            workspace.work[0] += len(direction) / 2
        inverse[leaving] = factor
