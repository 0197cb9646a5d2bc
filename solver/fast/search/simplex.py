"""The primal simplex method on a window. Each unit's "assigned" row is a generalised upper bound (GUB),
kept out of the inverse by its key column, after Dantzig and Van Slyke (1967).

A move changes few things, so a dozen pivots on a small dense inverse settle it, and the dual
bound ends most hopeless moves sooner still.

In a band, each list has a shortfall s between ± τ n, a bounded variable that may rest anywhere:

    Σ load · x + s = n        Σ excess · x − s + income slack = 0

While s is basic, its position holds s + τ n.
"""

from solver.fast.compiling import HUGE, inlined, inner
from solver.fast.search.arrays import ARTIFICIAL, BAND, INCOME_SLACK, LOAD_SLACK, PENALTY, Window
from solver.fast.search.columns import best_column, column_cost, screen
from solver.fast.search.pivoting import band_of, pivot

_GAIN_TOLERANCE = 1e-6
_PIVOTS_A_SCREEN = 5


@inner
def start_basis(window: Window) -> None:
    """Each unit keeps the shares in its key column, and slacks take up what does not balance."""
    units, slots, basis, _ = window
    periods, count = slots.staff.shape
    for unit in range(units.size):
        basis.key_value[unit] = 1.0
        basis.key_cost[unit] = key_cost(window, unit)
    for row in range(len(basis.value)):
        kind, t, slot = row // (periods * count), row // count % periods, row % count
        amount, short = units.excess[t] if kind else units.load[t], 0.0 if kind else slots.staff[t, slot]
        for unit in range(units.size):
            short -= amount[unit] * basis.key[t, slot, unit]
        if kind:
            short += basis.shortfall[row - periods * count]
        else:
            basis.shortfall[row] = min(max(short, -band_of(window, row)), band_of(window, row))
            short -= basis.shortfall[row]
        for position in range(len(basis.value)):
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
    for screens in range(50 + 8 * len(basis.value) + 2 * units.size):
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
            pivot(window, unit, cost, gain, HUGE)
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
    for _ in range(2 * len(direction)):
        top, most = -1, _GAIN_TOLERANCE
        for row in range(len(direction)):
            if abs(basis.dual[row]) - _slack_cost(window, row) > most:
                top, most = row, abs(basis.dual[row]) - _slack_cost(window, row)
        if most < 1 and _enter_shortfall(window):
            continue
        if top < 0:
            return
        for position in range(len(direction)):
            direction[position] = basis.inverse[top, position] * (1.0 if basis.dual[top] > 0 else -1.0)
        pivot(
            window,
            LOAD_SLACK if top < len(basis.shortfall) else INCOME_SLACK,
            _slack_cost(window, top),
            most,
            HUGE,
        )


@inlined
def _enter_shortfall(window: Window) -> bool:
    """Lengthen or shorten the list for which that gains most, if any."""
    basis, direction, loads = window.basis, window.workspace.direction, len(window.basis.shortfall)
    top, most, sign, room = -1, _GAIN_TOLERANCE, 0.0, 0.0
    for row in range(loads if window.units.tolerance > 0 else 0):
        gain, shortfall = basis.dual[row] - basis.dual[loads + row], basis.shortfall[row]
        left = band_of(window, row) - (shortfall if gain > 0 else -shortfall)
        if abs(gain) > most and shortfall < HUGE and left > 1e-12:
            top, most, sign, room = row, abs(gain), 1.0 if gain > 0 else -1.0, left
    if top < 0:
        return False
    for position in range(len(direction)):
        direction[position] = 0.0
    _add_rows(window, top, sign, -sign)
    position = pivot(window, BAND - top, 0.0, most, room)
    if position < 0:
        basis.shortfall[top] += sign * room
        return True
    basis.value[position] = max(
        basis.shortfall[top] + sign * basis.value[position] + band_of(window, top), 0.0
    )
    basis.shortfall[top] = HUGE
    for row in range(len(direction)):
        basis.inverse[row, position] *= sign
    return True


@inlined
def _add_rows(window: Window, row: int, load: float, income: float) -> None:
    """Add to the direction that of a column with these entries in a load row and in its income row."""
    direction, inverse, loads = window.workspace.direction, window.basis.inverse, len(window.basis.shortfall)
    has_income = len(direction) > loads
    by_load, by_income, income = inverse[row], inverse[row + loads * has_income], income * has_income
    for position in range(len(direction)):
        direction[position] += load * by_load[position] + income * by_income[position]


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
                _add_rows(window, t * count + slot, step * units.load[t, unit], step * units.excess[t, unit])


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
    for row in range(len(basis.shortfall)):
        step = workspace.column[row // count, row % count]
        if step != 0:
            moved += abs(step) / 2
            stretch = _rescale_shortfall(window, row, slots.staff[row // count, row % count], step)
            _add_rows(window, row, stretch - step, -stretch)
    position = pivot(window, ARTIFICIAL, price * moved, 0.0, 1.0)
    if position >= 0:
        basis.value[position] = 1 - basis.value[position]
        for row in range(len(direction)):
            basis.inverse[row, position] *= -1


@inlined
def _rescale_shortfall(window: Window, row: int, staff: float, step: float) -> float:
    """Keep a list's place in its band as its GPs change by `step` to `staff`. Returns the change in s."""
    basis, growth = window.basis, step / (staff - step) if staff > step else 0.0
    if basis.shortfall[row] < HUGE:
        stretch = growth * basis.shortfall[row]
        basis.shortfall[row] += stretch
        return stretch
    position = 0
    while basis.owner[position] != BAND - row:
        position += 1
    shortfall = basis.value[position] - window.units.tolerance * (staff - step)
    basis.value[position] = max((1 + growth) * shortfall + band_of(window, row), 0.0)
    return growth * shortfall


@inlined
def _press(window: Window) -> bool:
    """Make slack loads and any artificial column costlier, until they leave the basis."""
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
