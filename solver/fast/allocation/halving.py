"""Cutting a large region into parts whose people just fill their GPs' lists.

The simplex method's time grows faster than a region, so a first allocation is made part by part.
"""

import numpy as np

from solver.arrays import Floats, Ints
from solver.fast.geometry import nearest_sites
from solver.fast.instance import ScaledInstance
from solver.fast.parameters import LIMITS


def balanced_parts(instance: ScaledInstance, staff: Ints) -> list[tuple[Ints, Floats]]:
    """For one period, each part's centres and the portion of each unit that goes to them."""
    parts, waiting = [], [(np.flatnonzero(staff), 1.0 * (instance.load[0] > 0))]
    while waiting:
        centres, portion = waiting.pop()
        units = np.flatnonzero(portion)
        if len(units) <= LIMITS.part or len(centres) < 4:
            parts.append((centres, portion))
            continue
        points = instance.geometry.points[:, centres]
        halves = np.array_split(
            centres[np.argsort(points[np.ptp(points, axis=1).argmax()], kind="stable")], 2
        )
        first, second = (nearest_sites(instance.geometry, units, half, 1)[1][:, 0] for half in halves)
        units = units[np.argsort(first - second, kind="stable")]
        load = instance.load[0, units] * portion[units]
        inside = np.zeros(instance.size)
        inside[units] = np.clip((staff[halves[0]].sum() - np.cumsum(load)) / load + 1, 0, 1).round(12)
        waiting += [(halves[0], portion * inside), (halves[1], portion * (1 - inside))]
    return parts
