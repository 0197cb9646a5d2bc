"""The primal simplex method on a window. Each unit's "assigned" row is a generalised upper bound (GUB),
kept out of the inverse by its key column, after Dantzig and Van Slyke (1967).

A move changes few things, so a dozen pivots on a small dense inverse settle it, and the dual
bound ends most hopeless moves sooner still.
"""

from solver.fast.compiling import HUGE, inlined, inner
from solver.fast.search.arrays import ARTIFICIAL, INCOME_SLACK, LOAD_SLACK, PENALTY, Window
from solver.fast.search.columns import best_column, column_cost, screen

_GAIN_TOLERANCE = 1e-6
_PIVOT_TOLERANCE = 1e-7
_TIE = 1e-10
_PIVOTS_A_SCREEN = 5


@inner
def start_basis(window: Window) -> None:
    """Each unit keeps the shares in its key column, and slacks take up what does not balance."""
    units, slots, basis, _ = window
    periods, count = slots.staff.shape
    for unit in range(units.size):
        basis.key_value[unit] = 1.0
        basis.key_cost[unit] = key_cost(window, unit)
    for row in range(len(basis.dual)):
        kind, t, slot = row // (periods * count), row // count % periods, row % count
        amount, short = units.excess[t] if kind else units.load[t], 0.0 if kind else slots.staff[t, slot]
        for unit in range(units.size):
            short -= amount[unit] * basis.key[t, slot, unit]
        for position in range(len(basis.dual)):
            basis.inverse[row, position] = 0.0
        basis.inverse[row, row] = 1.0 if short >= 0 else -1.0
        basis.value[row] = abs(short) if abs(short) > 1e-8 else 0.0
        basis.cost[row], basis.owner[row] = _slack_cost(window, row), INCOME_SLACK if kind else LOAD_SLACK
    renew_duals(window)


@inner
def key_cost(window: Window, unit: int) -> float:
    column = window.workspace.column
    for t in range(len(column)):
        for slot in range(column.shape[1]):
            column[t, slot] = window.basis.key[t, slot, unit]
    window.workspace.work[0] += 8 * column.size
    return column_cost(window, unit, column)


@inner
def renew_duals(window: Window) -> None:
    basis, relative = window.basis, window.workspace.pivot_row
    for position in range(len(relative)):
        owner = basis.owner[position]
        relative[position] = basis.cost[position] - (basis.key_cost[owner] if owner >= 0 else 0.0)
    for row in range(len(relative)):
        total, inverse = 0.0, basis.inverse[row]
        for position in range(len(relative)):
            total += inverse[position] * relative[position]
        basis.dual[row] = total
    window.workspace.work[0] += len(relative) * (len(relative) + 16) / 3


@inner
def objective(window: Window) -> float:
    basis, total = window.basis, 0.0
    for unit in range(window.units.size):
        total += basis.key_cost[unit] * basis.key_value[unit]
    for position in range(len(basis.value)):
        total += basis.cost[position] * basis.value[position]
    return total


@inlined
def unbalanced(window: Window) -> float:
    """The load by which the slots miss their GPs' lists."""
    basis, total = window.basis, 0.0
    for position in range(len(basis.value)):
        total += basis.value[position] if basis.owner[position] == LOAD_SLACK else 0.0
    return total


@inner
def optimise(window: Window, ceiling: float, patience: float) -> float:
    """The window's least cost, or HUGE once that is known to be above `ceiling`.

    Also gives up when `patience` more screens at the recent pace would not reach the ceiling.
    """
    units, _, basis, workspace = window
    cost, pace = objective(window), 0.0
    for screens in range(50 + 8 * len(basis.dual) + 2 * units.size):
        _enter_slacks(window)
        screen(window)
        found, possible = 0, 0.0
        for unit in range(units.size):
            if workspace.gain[unit] > _GAIN_TOLERANCE and workspace.awkward[unit]:
                workspace.gain[unit] = best_column(window, unit)[1]
            if workspace.gain[unit] > _GAIN_TOLERANCE:
                possible += workspace.gain[unit]
                workspace.chosen[found] = unit
                found += 1
        before, cost = cost, objective(window)
        pace = 0.5 * pace + max(before - cost, 0.0)
        if cost - possible > ceiling or (screens > 0 and cost - patience * pace > ceiling):
            return HUGE
        if not _enter_best(window, found) and not _press(window):
            break
    return objective(window)


@inlined
def _enter_best(window: Window, found: int) -> bool:
    """Pivot on the few units that promised most, if they still gain."""
    workspace, pivots = window.workspace, 0
    while found and pivots < _PIVOTS_A_SCREEN + window.units.size // 100:
        top = 0
        for k in range(found):
            top = k if workspace.gain[workspace.chosen[k]] > workspace.gain[workspace.chosen[top]] else top
        unit, found = workspace.chosen[top], found - 1
        workspace.chosen[top] = workspace.chosen[found]
        cost, gain = best_column(window, unit)
        if gain > _GAIN_TOLERANCE and (pivots == 0 or gain > 0.3 * workspace.gain[unit]):
            _column_direction(window, unit)
            _pivot(window, unit, cost, gain, HUGE)
            pivots += 1
        elif pivots:
            pivots += 1
    return pivots > 0


@inlined
def _slack_cost(window: Window, row: int) -> float:
    periods, count = window.slots.staff.shape
    return (
        window.workspace.slack_price[0]
        if row < periods * count
        else window.units.equity[row // count - periods]
    )


@inlined
def _enter_slacks(window: Window) -> None:
    basis, direction = window.basis, window.workspace.direction
    for _ in range(len(direction)):
        top, most = -1, _GAIN_TOLERANCE
        for row in range(len(direction)):
            if abs(basis.dual[row]) - _slack_cost(window, row) > most:
                top, most = row, abs(basis.dual[row]) - _slack_cost(window, row)
        if top < 0:
            return
        for position in range(len(direction)):
            direction[position] = basis.inverse[top, position] * (1.0 if basis.dual[top] > 0 else -1.0)
        _pivot(
            window,
            LOAD_SLACK if 2 * top < len(direction) else INCOME_SLACK,
            _slack_cost(window, top),
            most,
            HUGE,
        )


@inlined
def _column_direction(window: Window, unit: int) -> None:
    units, slots, basis, workspace = window
    periods, count = slots.staff.shape
    direction = workspace.direction
    for position in range(len(direction)):
        direction[position] = 0.0
    for t in range(periods):
        for slot in range(count):
            step = workspace.column[t, slot] - basis.key[t, slot, unit]
            if step != 0:
                by_load, by_income = (
                    basis.inverse[t * count + slot],
                    basis.inverse[(periods + t) * count + slot],
                )
                load, excess = step * units.load[t, unit], step * units.excess[t, unit]
                for position in range(len(direction)):
                    direction[position] += load * by_load[position] + excess * by_income[position]


@inner
def change_loads(window: Window, price: float) -> None:
    """Move the slots' loads by the GPs in `workspace.column`.

    What does not fit at once is carried by an artificial column. It starts cheap, at `price` a GP,
    because under a huge price the first pivots would ignore distance.
    """
    _, slots, basis, workspace = window
    direction, count, moved = workspace.direction, slots.staff.shape[1], 0.0
    for position in range(len(direction)):
        direction[position] = 0.0
    for row in range(len(direction) // 2):
        step = workspace.column[row // count, row % count]
        moved += abs(step) / 2
        for position in range(len(direction) if step else 0):
            direction[position] -= step * basis.inverse[row, position]
    position = _pivot(window, ARTIFICIAL, price * moved, 0.0, 1.0)
    if position >= 0:
        basis.value[position] = 1 - basis.value[position]
        for row in range(len(direction)):
            basis.inverse[row, position] *= -1


@inlined
def _press(window: Window) -> bool:
    """Make slack loads and any artificial column dearer, until they leave the basis."""
    basis, slack_price = window.basis, window.workspace.slack_price
    pressed = slack_price[0] < PENALTY
    slack_price[0] = min(slack_price[0] * 4, PENALTY)
    for position in range(len(basis.owner)):
        if basis.owner[position] == ARTIFICIAL:
            basis.cost[position] *= 4 if basis.cost[position] < 300 else 50
            pressed = True
        elif basis.owner[position] == LOAD_SLACK:
            basis.cost[position] = slack_price[0]
    if pressed:
        renew_duals(window)
    return pressed


@inner
def _pivot(window: Window, owner: int, cost: float, gain: float, longest: float) -> int:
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
        if position < len(direction) and direction[position] > _PIVOT_TOLERANCE:
            value, rate = basis.value[position], direction[position]
            if value + _TIE < least * rate:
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


@inner
def merge_columns(window: Window) -> None:
    """Fold each unit's basic columns into its key, which then holds its shares. Ends the basis."""
    units, slots, basis, _ = window
    for t in range(len(slots.staff)):
        for slot in range(slots.staff.shape[1]):
            key = basis.key[t, slot]
            for unit in range(units.size):
                key[unit] *= basis.key_value[unit]
            for position in range(len(basis.owner)):
                if basis.owner[position] >= 0:
                    key[basis.owner[position]] += basis.value[position] * basis.column[position, t, slot]
