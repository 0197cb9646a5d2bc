"""Fitting an earlier plan's centres to a nearby scenario, so that the answer stays recognisable."""

import numpy as np

from solver.arrays import Ints
from solver.fast.first_plan.rounding import whole_staff
from solver.fast.geometry import nearest_sites
from solver.fast.instance import ScaledInstance
from solver.plan import Plan


def staff_from(instance: ScaledInstance, plan: Plan) -> Ints | None:
    """Staffing by period and site that meets the counts and locks; None if the plan has other districts."""
    if [len(period.centres) for period in plan.periods] != instance.districts.tolist():
        return None
    staff = np.zeros(instance.capacity.shape)
    for own, period in zip(staff, plan.periods, strict=True):
        own[period.centres] = period.gps * 1.0
    keep_open = instance.problem.keep_open
    for site in np.flatnonzero(keep_open & ~staff.any(axis=0)).tolist():
        _swap_with_nearest(instance, staff, site, np.flatnonzero(staff.all(axis=0) & ~keep_open))
    for site in np.flatnonzero(((staff > 0) & (instance.capacity == 0)).any(axis=0)).tolist():
        _swap_with_nearest(
            instance, staff, site, np.flatnonzero(instance.capacity.all(axis=0) & ~staff.any(axis=0))
        )
    return np.array([whole_staff(instance, t, np.sign(own), own) for t, own in enumerate(staff)])


def _swap_with_nearest(instance: ScaledInstance, staff: np.ndarray, site: int, others: Ints) -> None:
    if len(others):
        other = nearest_sites(instance.geometry, np.array([site]), others, 1)[0][0, 0]
        staff[:, [site, other]] = staff[:, [other, site]]
