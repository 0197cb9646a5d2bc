"""Cutting a window out of a solution, and putting it back."""

import math
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.instance import ScaledInstance
from solver.fast.search.arrays import PENALTY, Basis, Slots, Units, Window, Workspace
from solver.fast.solution import Patients, WorkingSolution

_DUST = 1e-9


def cut_window(instance: ScaledInstance, solution: WorkingSolution, centres: Ints, seed: int) -> Window:
    """With several periods the window gets a spare slot, for a centre that moves between them."""
    served = [solution.patients[centre] for centre in centres]
    units, at = np.unique(np.concatenate([patients.units for patients in served]), return_inverse=True)
    periods, slots = instance.periods, len(centres) + (instance.periods > 1)
    rows = periods * slots * (1 + instance.has_income)
    basis = _basis(periods, slots, rows, len(units))
    slot = np.repeat(np.arange(len(centres)), [len(patients.units) for patients in served])
    basis.key[:, slot, at] = np.hstack([patients.shares for patients in served])
    layered = _layers(instance, units, basis.key.sum(axis=1))
    layers = len(layered.unit)
    site, staff = np.full(slots, centres[0]), np.zeros((periods, slots), dtype=np.int64)
    site[: len(centres)], staff[:, : len(centres)] = centres, solution.staff[:, centres]
    distance, largest, today = np.zeros((3, slots, layers))
    least_kept = instance.least_kept
    if least_kept.any():
        least_kept = least_kept - instance.kept(solution.staff * ~np.isin(np.arange(instance.size), centres))
    filled = Slots(least_kept, site, staff, distance, largest, today, np.zeros((periods, slots, layers)))
    return Window(layered, filled, basis, _workspace(periods, slots, rows, layers, seed))


def paste_window(instance: ScaledInstance, solution: WorkingSolution, centres: Ints, window: Window) -> bool:
    """Does nothing if another window has meanwhile taken one of its sites, or the last relocation allowed."""
    site, staff = window.slots.site, window.slots.staff
    slots = np.flatnonzero(staff.any(axis=0))
    if any(chosen in solution.patients for chosen in set(site[slots].tolist()) - set(centres.tolist())):
        return False
    before = solution.staff[:, centres]
    solution.staff[:, centres] = 0
    solution.staff[:, site[slots]] = staff[:, slots]
    if instance.least_kept.any() and (instance.kept(solution.staff) < instance.least_kept).any():
        solution.staff[:, site[slots]] = 0
        solution.staff[:, centres] = before
        return False
    for centre in centres:
        del solution.patients[centre]
    shares = window.basis.key
    shares[shares < _DUST] = 0
    for slot, used in zip(slots, shares[:, slots].max(axis=0), strict=True):
        at = used.nonzero()[0]
        solution.patients[int(site[slot])] = Patients(window.units.unit[at], shares[:, slot, at])
    return True


def _layers(instance: ScaledInstance, units: Ints, held: Floats) -> Units:
    levels = np.sort(held, axis=0)
    thickness = np.diff(levels, axis=0, prepend=0)
    real = thickness > _DUST / 10
    position, level = np.nonzero(real.T)
    lowest = np.diff(position, prepend=-1) > 0
    order = np.argsort(~lowest, kind="stable")
    above = np.append(np.where(lowest[1:], -1, np.argsort(order)[1:]), -1)[order]
    position, level = position[order], level[order]
    unit = units[position]
    present = np.ascontiguousarray(held[:, position] >= levels[level, position])
    load = instance.load.take(unit, axis=1) * present
    both = present & np.vstack([np.ones(len(unit), dtype=bool), present[:-1]])
    return Units(
        size=len(units),
        unit=unit,
        above=above,
        thickness=thickness[level, position],
        present=present,
        load=load,
        excess=instance.excess.take(unit, axis=1) * present,
        travel=instance.travel[:, None] * load,
        stay=2 * instance.change.take(unit, axis=1) * both,
        max_change=np.where(instance.carried.take(unit, axis=1), instance.max_change, 1.0),
        penalty=PENALTY * (load.max(axis=0) + 0.05) / 2,
        equity=instance.equity,
        tolerance=instance.tolerance,
    )


def _basis(periods: int, slots: int, rows: int, units: int) -> Basis:
    shapes: dict[str, tuple[int, ...]] = {
        "key": (periods, slots, units),
        "key_cost": (units,),
        "key_value": (units,),
        "column": (rows, periods, slots),
        "cost": (rows,),
        "value": (rows,),
        "inverse": (rows, rows),
        "dual": (2 * periods * slots,),
        "shortfall": (periods * slots,),
    }
    ends = np.cumsum([math.prod(shape) for shape in shapes.values()])
    numbers, labels = np.zeros(ends[-1]), np.zeros(rows, dtype=np.int64)
    parts = zip(shapes.items(), np.split(numbers, ends[:-1]), strict=True)
    views: dict[str, Any] = {name: part.reshape(shape) for (name, shape), part in parts}
    return Basis(numbers=numbers, labels=labels, owner=labels, **views)


def _workspace(periods: int, slots: int, rows: int, layers: int, seed: int) -> Workspace:
    return Workspace(
        column=np.zeros((periods, slots)),
        price=np.zeros((periods, slots)),
        trail=np.zeros((periods, slots)),
        came_from=np.zeros((periods, slots), dtype=np.int64),
        path=np.zeros(periods, dtype=np.int64),
        direction=np.zeros(rows),
        pivot_row=np.zeros(rows),
        key_direction=np.zeros(layers),
        paths=np.zeros((slots, layers)),
        layers=np.zeros((3, max(layers, slots))),
        gain=np.zeros(layers),
        awkward=np.zeros(layers, dtype=bool),
        chosen=np.zeros(layers, dtype=np.int64),
        slack_price=np.array([PENALTY]),
        work=np.zeros(1),
        random=np.array([seed | 1], dtype=np.uint64),
    )
