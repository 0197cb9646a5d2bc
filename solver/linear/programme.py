"""The model's rows and columns, for the sites and pairs that have been brought in so far."""

from collections.abc import Callable
from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Flags, Floats, Ints
from solver.linear.cohorts import Cohorts, Entry
from solver.linear.lp import Lp
from solver.linear.terms import Terms
from solver.plan import Districts
from solver.shares import Shares

_NOBODY = 1e-9
# Stands for no limit on a column, which the bound would multiply by a reduced cost of 0.
_PLENTY = 1e9


class Measure(IntEnum):
    """What a column may be charged for: the criteria, what breaks their ties, and rules left unmet."""

    COMPACTNESS = 0
    INCOME_EQUITY = auto()
    DISSIMILARITY = auto()
    GPS_TAKEN = auto()
    UNFAMILIAR = auto()
    STRAYING = auto()
    SHORTFALL = auto()


class _Kind(IntEnum):
    """Tells apart the keys of columns, and of rows, that have the same period, unit and site."""

    ASSIGNED = 0
    CENTRES = auto()
    GPS = auto()
    FEWER_GPS = auto()
    STAYING = auto()
    MOVED = auto()
    OPEN = auto()
    STAFF = auto()
    CAPACITY = auto()
    LEAST_GPS = auto()
    LOAD = auto()
    BAND = auto()
    INCOME = auto()
    OVER = auto()
    UNDER = auto()
    STAYS = auto()
    STAYS_IF_OPEN = auto()
    STAYS_IF_WAS_OPEN = auto()
    TAKEN = auto()
    ALL_TAKEN = auto()
    RATION = auto()
    KEPT = auto()
    COHORT = auto()
    FIRST = auto()
    LOST = auto()
    SHARE = auto()
    CHANGE_CAP = auto()


class Pairs(NamedTuple):
    units: Ints
    sites: Ints


class Programme:
    """Arrays of indices are by period and by unit or site, with -1 for a column or row that does not exist.

    Each row that further sites or pairs could help to meet has a shortfall column, so leaving them out
    never makes the programme infeasible. `most_moved` is a limit on the share of people who change centre.
    """

    def __init__(self, terms: Terms, stop_asked: Callable[[], bool], most_moved: float | None = None) -> None:
        self.terms, self.lp = terms, Lp(len(Measure), stop_asked)
        self.is_open, self.staff, self.load_rows, self.income_rows, self._stays = np.full(
            (5, terms.count, terms.size), -1
        )
        self.has_site = np.zeros(terms.size, dtype=bool)
        self.pairs = Pairs(*np.zeros((2, 0), dtype=np.int64))
        self.cohorts = Cohorts(terms)
        self._share_columns = np.zeros((len(self.cohorts.entry), 0), dtype=np.int64)
        self._pair_keys = np.array([terms.size**2])
        # Newcomers join a centre without leaving one.
        self.free_changes = float((terms.change * (1 - terms.settled)).sum())
        self._add_shared_rows(most_moved)
        self.add_sites(
            np.flatnonzero((terms.open_today & terms.may_open).any(axis=0) | terms.must_open.any(axis=0))
        )
        self.add_pairs(*(part.astype(np.int64) for part in terms.today.nonzero()))

    def has_pairs(self, units: Ints, sites: Ints) -> Flags:
        keys = units * self.terms.size + sites
        return self._pair_keys[np.searchsorted(self._pair_keys, keys)] == keys

    def add_sites(self, sites: Ints) -> None:
        terms, lp = self.terms, self.lp
        sites = np.unique(sites[~self.has_site[sites]])
        if not len(sites):
            return
        self.has_site[sites] = True
        may, must = terms.may_open[:, sites], terms.must_open[:, sites]
        capacity, least = terms.capacity[:, sites], terms.least_gps[sites]
        is_open = self.is_open[:, sites] = lp.add_columns(self._keys(_Kind.OPEN, may, sites), must, 1)
        staff = self.staff[:, sites] = lp.add_columns(
            self._keys(_Kind.STAFF, may, sites), least * must, capacity
        )
        lp.put(self.centre_rows, is_open)
        lp.put(self.gp_rows, staff)
        self._rows(
            self._keys(_Kind.CAPACITY, may & ~must, sites), -np.inf, 0, (staff, 1), (is_open, -capacity)
        )
        self._rows(self._keys(_Kind.LEAST_GPS, may & ~must, sites), 0, np.inf, (staff, 1), (is_open, -least))
        self._add_incomes(sites)
        if not terms.patients_stay:
            self._add_bands(sites)
        self._add_staying(sites)
        self._add_taking(sites)
        displaced = terms.today[:, sites].tocoo()
        lp.put(
            self.ration_rows[0, displaced.row],
            is_open[0, displaced.col],
            terms.settled[0, displaced.row] * displaced.data,
        )

    def add_pairs(self, units: Ints, sites: Ints) -> int:
        """Brings in their sites too. Returns how many of the pairs are new and allowed."""
        terms, size = self.terms, self.terms.size
        keys = np.unique((units * size + sites)[~self.has_pairs(units, sites)])
        if not len(keys):
            return 0
        self._pair_keys = np.sort(np.append(self._pair_keys, keys))
        units, sites = np.divmod(keys, size)
        distance, today = terms.problem.distances.between(units, sites), terms.today[units, sites]
        most = terms.largest_shares(units, sites, distance, today)
        if not (allowed := most.any(axis=0)).any():
            return 0
        pairs = Pairs(units[allowed], sites[allowed])
        self.add_sites(pairs.sites)
        columns = self._add_shares(pairs, distance[allowed], today[allowed], most[:, allowed])
        self.pairs = Pairs(*np.hstack([self.pairs, pairs]))
        self._share_columns = np.hstack([self._share_columns, columns])
        return len(pairs.units)

    def shares(self) -> Floats:
        """By period and pair, as last solved."""
        amounts = self.cohorts.amounts[:, :, self.pairs.units]
        return np.einsum("cp,ctp->tp", self.lp.value(self._share_columns), amounts)

    def charge_shares(self, measure: Measure, per_gp: Floats) -> None:
        """By period and pair, for each GP's worth of people."""
        units = self.pairs.units
        amounts = np.einsum(
            "ctp,tp->cp", self.cohorts.amounts[:, :, units], per_gp * self.terms.load[:, units]
        )
        self.lp.charge(measure, self._share_columns, amounts)

    def columns_at(self, sites: Flags) -> Ints:
        """Those that give a share to one of the sites, which are flagged by period."""
        columns = self._share_columns[self.cohorts.covers @ sites[:, self.pairs.sites]]
        return columns[columns >= 0]

    def periods(self) -> list[Districts]:
        """The last solution, which must have whole centres, and whole GPs where they are asked for."""
        is_open, staff = self.lp.value(self.is_open) > 0.5, self.lp.value(self.staff)
        staff = staff.round().astype(np.int64) if self.terms.whole_gps else staff.round(10)
        order = np.lexsort(self.pairs[::-1])
        (units, sites), periods = (part[order] for part in self.pairs), []
        for t, share in enumerate(self.shares()[:, order]):
            used = (share > _NOBODY) & is_open[t, sites]
            shares = Shares(units[used], sites[used], np.minimum(share[used], 1))
            periods.append(Districts(np.flatnonzero(is_open[t]), staff[t, is_open[t]], shares))
        return periods

    def _add_shared_rows(self, most_moved: float | None) -> None:
        terms, everyone = self.terms, np.arange(self.terms.size)
        always, first = np.ones((terms.count, 1), dtype=bool), np.arange(terms.count)[:, None] == 0

        def elastic(kind: _Kind, where: Flags, lower: ArrayLike, upper: ArrayLike, step: ArrayLike) -> Ints:
            keys = self._keys(kind, where, everyone[: where.shape[1]])
            return self._rows(keys, lower, upper, (self._shortfall(keys), step))

        # A shortfall of 1 is a GP's worth of people, or the whole of a smaller unit.
        step = 1 / np.maximum(terms.load, 1)
        self.assigned_rows = elastic(_Kind.ASSIGNED, terms.lived_in, 1, 1, step)
        room = np.where(first, 1.0, 1 - terms.settled)
        self.ration_rows = elastic(_Kind.RATION, terms.rationed, -np.inf, room, -step)
        districts, gps, kept = terms.districts[:, None], terms.gps[:, None], terms.least_kept[:, None]
        self.centre_rows = elastic(_Kind.CENTRES, always, districts, districts, 1)
        self.gp_rows = elastic(_Kind.GPS, always, gps, gps, 1)
        self.lp.put(self.gp_rows, self._shortfall(self._keys(_Kind.FEWER_GPS, always, everyone[:1])), -1)
        self.staying_rows = elastic(_Kind.STAYING, kept > 0, kept, np.inf, 1)
        most = 2 * (most_moved or 0) + self.free_changes
        self.moved_row = elastic(_Kind.MOVED, first & (most_moved is not None), -np.inf, most * gps, -1)[0, 0]
        limits = np.array([[terms.problem.gps_may_move(t)] for t in range(terms.count)], dtype=float)
        self.may_take = np.nan_to_num(limits, nan=np.inf)
        keys = self._keys(_Kind.ALL_TAKEN, (limits > 0), everyone[:1])
        self.taken_rows = self._rows(keys, -np.inf, limits)

    def _add_incomes(self, sites: Ints) -> None:
        terms, lp, may = self.terms, self.lp, self.terms.may_open[:, sites]
        over = lp.add_columns(self._keys(_Kind.OVER, may, sites), 0, terms.gps[:, None])
        under = lp.add_columns(self._keys(_Kind.UNDER, may, sites), 0, terms.capacity[:, sites])
        for columns in (over, under):
            lp.charge(Measure.INCOME_EQUITY, columns, 1 / terms.gps[:, None])
        outside, staff = (self.is_open[:, sites], terms.outside_earning[:, sites]), (self.staff[:, sites], -1)
        keys = self._keys(_Kind.INCOME, may, sites)
        self.income_rows[:, sites] = self._rows(keys, 0, 0, outside, staff, (over, -1), (under, 1))

    def _add_bands(self, sites: Ints) -> None:
        """A centre's load is its shortest lists and some `more`, which is at most the band's width."""
        terms, may, staff = self.terms, self.terms.may_open[:, sites], self.staff[:, sites]
        shortest, width = terms.shortest[:, sites], (terms.longest - terms.shortest)[:, sites]
        keys = self._keys(_Kind.BAND, may & (width > 0), sites)
        more = self.lp.add_columns(keys, 0, width * terms.capacity[:, sites])
        self._rows(keys, -np.inf, 0, (more, 1), (staff, -width))
        keys, outside = (
            self._keys(_Kind.LOAD, may, sites),
            (self.is_open[:, sites], terms.outside_load[:, sites]),
        )
        parts = outside, (staff, -shortest), (more, -1), (self._shortfall(keys), 1)
        self.load_rows[:, sites] = self._rows(keys, 0, 0, *parts)

    def _add_staying(self, sites: Ints) -> None:
        """`stays` is y before times y now. Where one of the two is decided, the other stands for it."""
        terms, is_open = self.terms, self.is_open[:, sites]
        was_open = _earlier(is_open)
        may_start, may_close = terms.may_start[:, sites], terms.may_close[:, sites]
        unsure = (
            terms.may_stay[:, sites] & ~terms.before(terms.must_open)[:, sites] & ~terms.must_open[:, sites]
        )
        keys = self._keys(_Kind.STAYS, unsure, sites)
        both = self.lp.add_columns(keys, 0, 1)
        self._rows(keys, -np.inf, 1, (is_open, 1), (was_open, 1), (both, -1))
        for kind, other, may_differ in (
            (_Kind.STAYS_IF_OPEN, is_open, may_start),
            (_Kind.STAYS_IF_WAS_OPEN, was_open, may_close),
        ):
            self._rows(self._keys(kind, unsure, sites), -1.0 * may_differ, 0, (both, 1), (other, -1))
        decided = np.where(terms.before(terms.must_open)[:, sites], is_open, was_open)
        self._stays[:, sites] = np.where(unsure, both, np.where(terms.may_stay[:, sites], decided, -1))
        self.lp.put(self.staying_rows, self._stays[:, sites])

    def _add_taking(self, sites: Ints) -> None:
        """taken ≥ n before − n, unless the centre closes."""
        terms, staff, stays = self.terms, self.staff[:, sites], self._stays[:, sites]
        had = np.vstack([terms.problem.system.gps[sites], terms.capacity[:-1, sites]])
        counted = terms.may_stay[:, sites] & (had > 0)
        keys = self._keys(_Kind.TAKEN, counted & (self.may_take > 0), sites)
        taken = self.lp.add_columns(keys, 0, had)
        self.lp.charge(Measure.GPS_TAKEN, taken, 1 / terms.gps[:, None])
        self.lp.put(self.taken_rows, taken)
        before = (_earlier(staff), -1), (_earlier(self.is_open[:, sites]), had), (stays, -had)
        self._rows(self._keys(_Kind.TAKEN, counted, sites), 0, np.inf, (taken, 1), (staff, 1), *before)

    def _add_shares(self, pairs: Pairs, distance: Floats, today: Floats, most: Floats) -> Ints:
        terms, lp, cohorts, (units, sites) = self.terms, self.lp, self.cohorts, pairs
        had = np.vstack([today, most[:-1]]) * terms.settled[:, units] * terms.carried[:, units]
        possible, longest = cohorts.possible(units, sites, most > 0, had > 0)
        kept, join = cohorts.entry == Entry.TODAY, cohorts.entry == Entry.JOIN
        upper = np.where(kept[:, None], np.minimum(most[0], had[0]), most[cohorts.first])
        keys = self._keys(_Kind.COHORT, possible, sites, units, cohorts.numbers)
        lazy = ~longest | (join[:, None] & (had[0] > 0))
        columns = lp.add_columns(keys, 0, upper, lazy, group=units * terms.size + sites)
        share, amounts = columns[:, None], cohorts.amounts[:, :, units]
        changing = terms.change[:, units][cohorts.first] * ~kept[:, None]
        lp.charge(Measure.COMPACTNESS, columns, (amounts * terms.travel[:, units]).sum(axis=1) * distance)
        lp.charge(Measure.DISSIMILARITY, columns, changing)
        lp.put(self.moved_row, columns, changing * terms.gps[0])
        lp.put(self.assigned_rows[:, units], share, amounts)
        lp.put(self.load_rows[:, sites], share, amounts * terms.load[:, units])
        lp.put(self.income_rows[:, sites], share, amounts * terms.earning[:, units])
        lp.put(self.ration_rows[:, units][cohorts.first[join]], columns[join])

        is_open, undecided = self.is_open[:, sites], ~terms.must_open[:, sites]
        parts = cohorts.covers.T.astype(float) @ possible
        keys = self._keys(_Kind.SHARE, (undecided & (parts > 0)) | ((parts > 1) & (most < 1)), sites, units)
        # A pair that pricing has brought in for an undecided site would break its row at once.
        self._rows(keys, -np.inf, 0, (share, amounts), (is_open, -most), lazy=(today > 0) | ~undecided)
        keys = self._keys(
            _Kind.KEPT, possible[kept].sum(axis=0, keepdims=True) > ~undecided[:1], sites, units
        )
        lp.cap(self._rows(keys, -np.inf, 0, (is_open[:1], -had[:1]), lazy=True), columns[kept])
        if terms.count > 1:
            self._tie_periods(pairs, columns, amounts, most, had)
        return columns

    def _tie_periods(self, pairs: Pairs, columns: Ints, amounts: Floats, most: Floats, had: Floats) -> None:
        terms, cohorts, (units, sites) = self.terms, self.cohorts, pairs
        periods, is_open, stays = np.arange(terms.count), self.is_open[:, sites], self._stays[:, sites]
        if terms.patients_stay:
            first = (cohorts.entry[:, None] == Entry.FIRST) & (cohorts.first[:, None] == periods)
            keys = self._keys(_Kind.FIRST, (first.T @ (columns >= 0)) & (stays >= 0), sites, units)
            opens = (is_open, -most), (stays, most)
            self._rows(keys, -np.inf, 0, (columns[:, None], first[:, :, None]), *opens, lazy=True)
            leaves = cohorts.displaced[:, None] & (cohorts.last[:, None] + 1 == periods)
            lost = _earlier(amounts, 0) * terms.settled[:, units] * leaves[:, :, None]
            self.lp.put(self.ration_rows[:, units], columns[:, None], -lost)
            keys = self._keys(_Kind.LOST, leaves.T @ (columns >= 0), sites, units)
            closes = (_earlier(is_open), -had), (stays, had)
            self._rows(keys, -np.inf, 0, (columns[:, None], lost), *closes, lazy=True)
        if (cap := terms.problem.scenario.max_change) is not None:
            keys = self._keys(
                _Kind.CHANGE_CAP, (periods[:, None] > 0) & terms.carried[:, units], sites, units
            )
            self._rows(keys, -cap, cap, (columns[:, None], amounts - _earlier(amounts, 0)), lazy=True)

    def _keys(
        self, kind: _Kind, where: Flags, sites: Ints, units: Ints | int = 0, numbers: Ints | None = None
    ) -> Ints:
        """`numbers` tell the rows of `where` apart, which are otherwise the periods."""
        numbers, size = np.arange(len(where)) if numbers is None else numbers, self.terms.size
        return np.where(where, ((numbers[:, None] * len(_Kind) + kind) * size + units) * size + sites, -1)

    def _rows(
        self,
        keys: Ints,
        lower: ArrayLike,
        upper: ArrayLike,
        *parts: tuple[Ints, ArrayLike],
        lazy: ArrayLike = False,
    ) -> Ints:
        rows = self.lp.add_rows(keys, lower, upper, lazy)
        for columns, values in parts if (rows >= 0).any() else ():
            self.lp.put(rows, columns, values)
        return rows

    def _shortfall(self, keys: Ints) -> Ints:
        columns = self.lp.add_columns(keys, 0, _PLENTY)
        self.lp.charge(Measure.SHORTFALL, columns, 1)
        return columns


def _earlier(values: Any, none: int = -1) -> Any:
    """The same a period before. Periods are the last axis but one."""
    shifted = np.roll(values, 1, axis=-2)
    shifted[..., 0, :] = none
    return shifted
