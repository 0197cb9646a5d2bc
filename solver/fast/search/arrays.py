"""What the search's kernels work on.

A *window* is a few neighbouring centres, its *slots*, with the shares that they now serve. Moves
change the slots' sites and staffing, and a small simplex method reallocates those shares exactly.
A *column* is one way to spread a unit's share over the slots in all periods.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Floats, Ints
from solver.fast.geometry import Geometry

# What a GP load costs when it breaks a rule. The search may pass through such plans.
PENALTY = 1e4

# What Basis.owner holds for a position that is not a unit's column.
# BAND − r stands for the shortfall of load row r.
LOAD_SLACK, INCOME_SLACK, ARTIFICIAL, BAND = -1, -2, -3, -4


class BySite(NamedTuple):
    """A sparse matrix with a row for each site and a column for each unit."""

    start: Ints
    unit: Ints
    value: Floats


class Sites(NamedTuple):
    """The whole region's sites.

    `near` lists, for each unit, the closest sites. `reduced_cost` is, by period, site and staffing, how far
    the relaxation is from choosing it. A `pinned` site must be open in some period.
    """

    geometry: Geometry
    capacity: Ints
    least: Ints
    must_open: Flags
    pinned: Flags
    open_today: Flags
    taken: Flags
    near: Ints
    reduced_cost: Floats
    today: BySite
    discount: BySite


class Units(NamedTuple):
    """A window's units, by period and *layer*.

    The window may hold more of a unit in one period than in another. Layers slice that share so
    that each is `thickness` thick in the periods in which it is `present`. The first `size`
    layers are each unit's lowest, and `above` chains the rest. `stay` is what a share saves by
    keeping its centre from the period before, and `max_change` is γ where that applies.
    """

    size: int
    unit: Ints
    above: Ints
    thickness: Floats
    present: Flags
    load: Floats
    excess: Floats
    travel: Floats
    stay: Floats
    max_change: Floats
    penalty: Floats
    equity: Floats
    tolerance: float


class Slots(NamedTuple):
    """By slot and layer. `base` is, also by period, the cost of a whole share before any prices.

    `least_kept` is, by period, how many slots must have been open in the one before.
    """

    least_kept: Ints
    site: Ints
    staff: Ints
    distance: Floats
    largest: Floats
    today: Floats
    base: Floats


class Basis(NamedTuple):
    """Each unit has one *key* column; the other basic columns take one *position* for each row.

    Rows are the slots' loads and then, where they count, their incomes, by period. `dual` always has room
    for both. `inverse` is by row and position. `shortfall` is, by load row, how far the list is
    under its GPs' due within the band, or HUGE while that is basic.
    All arrays are views of `numbers` and `labels`, so that a move is undone by two copies.
    """

    numbers: Floats
    labels: Ints
    key: Floats
    key_cost: Floats
    key_value: Floats
    column: Floats
    cost: Floats
    value: Floats
    inverse: Floats
    dual: Floats
    shortfall: Floats
    owner: Ints


class Workspace(NamedTuple):
    """Scratch space. `work` counts effort, so that budgets need no clock."""

    column: Floats
    price: Floats
    trail: Floats
    came_from: Ints
    path: Ints
    direction: Floats
    pivot_row: Floats
    key_direction: Floats
    paths: Floats
    layers: Floats
    gain: Floats
    awkward: Flags
    chosen: Ints
    slack_price: Floats
    work: Floats
    random: NDArray[np.uint64]


class Window(NamedTuple):
    units: Units
    slots: Slots
    basis: Basis
    workspace: Workspace
