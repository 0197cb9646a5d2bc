"""Which of the equally good ways to staff the centres is taken, with the patients as they are.

Income equity does not care which overloaded centre gets a GP. So further GPs go first to the most income
per GP, and those who must be taken come first from the least. No criterion gets worse, and no more GPs move.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Floats
from solver.linear.terms import Terms
from solver.plan import Districts

_ROUNDING = 1e-7
_DECIMALS = 9
_HALVINGS = 45


def levelled(terms: Terms, periods: Sequence[Districts]) -> list[Districts]:
    staffing = _Staffing(terms, periods)
    for _ in range(terms.count):
        for first in range(terms.count):
            # A GP who comes should stay, so a change is first tried in all the later periods too.
            for end in dict.fromkeys((terms.count, first + 1)):
                staffing.level(slice(first, end), gaining=True)
                staffing.level(slice(first, end), gaining=False)
    staff = staffing.gps.round(_DECIMALS)
    return [
        replace(districts, gps=gps[districts.centres].astype(districts.gps.dtype))
        for districts, gps in zip(periods, staff, strict=True)
    ]


def likely_gps(terms: Terms) -> Floats:
    """By period and site, for given sites: the GPs levelled by what today's patients would bring."""
    gps, income = np.zeros((terms.count, terms.size)), terms.earning @ terms.today + terms.outside_earning
    for t, centres in enumerate(terms.must_open):
        limits = terms.least_staff[t, centres], terms.capacity[t, centres]
        gps[t, centres] = _fill(income[t, centres], *limits, terms.gps[t])
    return gps


class _Staffing:
    """By period and site. `least` and `most` are what the capacities and the band allow for these lists."""

    def __init__(self, terms: Terms, periods: Sequence[Districts]) -> None:
        self._terms = terms
        self.gps, load, income = np.zeros((3, terms.count, terms.size))
        for t, districts in enumerate(periods):
            shares, self.gps[t, districts.centres] = districts.shares, districts.gps
            load[t] = np.bincount(shares.centre, shares.share * terms.load[t, shares.unit], terms.size)
            income[t] = np.bincount(shares.centre, shares.share * terms.earning[t, shares.unit], terms.size)
        self._income, load = income + terms.outside_earning, load + terms.outside_load
        least = np.maximum(terms.least_gps, load / terms.longest)
        by_band = np.divide(load, terms.shortest, out=np.full(load.shape, np.inf), where=terms.shortest > 0)
        most = np.minimum(terms.capacity, by_band)
        if terms.whole_gps:
            least, most = np.ceil(least - _ROUNDING), np.floor(most + _ROUNDING)
        self._least, self._most = np.minimum(least, self.gps), np.maximum(most, self.gps)

    def level(self, span: slice, gaining: bool) -> None:
        """Share out again what the centres gain, or lose, on entering the span, alike in all its periods."""
        terms, gps = self._terms, self.gps[span]
        before = self.gps[span.start - 1] if span.start else terms.problem.system.gps * terms.open_today
        down, up = (gps - self._least[span]).min(axis=0), (self._most[span] - gps).min(axis=0)
        if span.stop < terms.count:
            after = self.gps[span.stop]
            up = np.where(after > 0, np.minimum(up, np.maximum(after - gps[-1], 0)), up)
        gained, among = gps[0] - before, gps.min(axis=0) > 0
        if gaining:
            down = np.minimum(down, np.maximum(gained, 0))
        else:
            among, up = among & (gained <= _ROUNDING), np.minimum(up, np.maximum(-gained, 0))
        if terms.whole_gps:
            down, up = np.floor(down + _ROUNDING), np.floor(up + _ROUNDING)
        if min(down[among].sum(), up[among].sum()) > _ROUNDING:
            self._share_out(span, among, down[among], up[among])

    def _share_out(self, span: slice, among: Flags, down: Floats, up: Floats) -> None:
        gps, income = self.gps[span, among], self._income[span, among]
        fill = _fill_with_whole_gps if self._terms.whole_gps else _fill
        tried = gps + fill(income[0], gps[0] - down, gps[0] + up, gps[0].sum()) - gps[0]
        worse_by = (abs(income - tried) - abs(income - gps)).sum(axis=1) @ (1 / self._terms.gps[span])
        if worse_by <= 1e-12:
            self.gps[span, among] = tried


def _fill(income: Floats, least: Floats, most: Floats, total: float) -> Floats:
    """GPs in proportion to income, as far as each centre's limits allow."""
    income = np.maximum(income, _ROUNDING)
    low, high = (least / income).min(), (most / income).max()
    for _ in range(_HALVINGS):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if np.clip(middle * income, least, most).sum() < total else (low, middle)
    under, over = np.clip(low * income, least, most), np.clip(high * income, least, most)
    between = over.sum() - under.sum()
    return under + (over - under) * (np.clip((total - under.sum()) / between, 0, 1) if between > 0 else 0)


def _fill_with_whole_gps(income: Floats, least: Floats, most: Floats, total: float) -> Floats:
    """One GP after another: where equity gains most, and of those where the income per GP is highest."""
    spare = round(total - least.sum())
    room = np.minimum(most - least, spare).round().astype(np.int64)
    centre = np.repeat(np.arange(len(income)), room)
    has = least[centre] + np.arange(len(centre)) - np.repeat(np.cumsum(room) - room, room)
    gain = np.clip(income[centre] - has, 0, 1).round(_DECIMALS)
    chosen = np.lexsort((-income[centre] / has, -gain))[:spare]
    return least + np.bincount(centre[chosen], minlength=len(income))
