"""A plan in the making. Unlike a Plan it may still break the distance limit or the workloads."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.plan import Districts
from solver.shares import Shares


class Patients(NamedTuple):
    """The units that a centre serves, and their shares with a row for each period."""

    units: Ints
    shares: Floats


@dataclass
class WorkingSolution:
    """`staff` is by period and site. `patients` has every site that is open in any period."""

    staff: Ints
    patients: dict[int, Patients]

    @classmethod
    def from_pairs(cls, staff: Ints, sites: Ints, units: Ints, shares: Floats) -> "WorkingSolution":
        """Shares by period and pair. Repeated pairs add up."""
        used = (shares > 1e-10).any(axis=0)
        pairs, at = np.unique(sites[used] * staff.shape[1] + units[used], return_inverse=True)
        shares = np.array([np.bincount(at, np.where(row > 1e-10, row, 0.0)) for row in shares[:, used]])
        sites, units = np.divmod(pairs, staff.shape[1])
        centres = np.flatnonzero(staff.any(axis=0))
        parts = np.split(np.arange(len(pairs)), np.searchsorted(sites, centres[1:]))
        patients = (Patients(units[part], shares[:, part]) for part in parts)
        return cls(staff.copy(), dict(zip(centres.tolist(), patients, strict=True)))

    @classmethod
    def from_districts(cls, periods: Sequence[Districts], size: int) -> "WorkingSolution":
        return cls.from_periods(staff_of(periods, size), [period.shares for period in periods])

    @classmethod
    def from_periods(cls, staff: Ints, periods: Sequence[Shares]) -> "WorkingSolution":
        sites, units = (
            np.hstack([period.centre for period in periods]),
            np.hstack([period.unit for period in periods]),
        )
        shares = [np.outer(np.arange(len(periods)) == t, period.share) for t, period in enumerate(periods)]
        return cls.from_pairs(staff, sites, units, np.hstack(shares))

    def pairs(self) -> tuple[Ints, Ints, Floats]:
        """Sites, units and shares by period."""
        served = self.patients.values()
        sites = np.repeat(list(self.patients), [len(patients.units) for patients in served])
        return (
            sites,
            np.concatenate([patients.units for patients in served]),
            np.hstack([patients.shares for patients in served]),
        )

    def shares(self, period: int) -> Shares:
        sites, units, shares = self.pairs()
        used = shares[period] > 0
        return Shares(units[used], sites[used], shares[period, used])

    def copy(self) -> "WorkingSolution":
        return WorkingSolution(self.staff.copy(), dict(self.patients))

    def districts(self) -> list[Districts]:
        sites, units, shares = self.pairs()
        periods = []
        for staff, share in zip(self.staff, shares, strict=True):
            centres, used = np.flatnonzero(staff), np.flatnonzero((share > 1e-9) & (staff[sites] > 0))
            used = used[np.lexsort((sites[used], units[used]))]
            assigned = Shares(units[used], sites[used], np.minimum(share[used], 1.0))
            periods.append(Districts(centres, staff[centres], assigned))
        return periods


def staff_of(periods: Sequence[Districts], size: int) -> Ints:
    """GPs by period and site."""
    return np.array([np.bincount(period.centres, period.gps, size) for period in periods], dtype=np.int64)
