"""A bound that holds for all pairs and sites, and the ones that the programme should take in next."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.linear.absent_sites import SitePrices, site_values
from solver.linear.prices import Prices, pair_costs, promising_pairs
from solver.linear.programme import Measure, Pairs, Programme

# In the programme's scaled costs, just above HiGHS's own tolerance.
_WORTHWHILE = 2e-7
# How many pairs a round brings in: for each unit, for each open site, and for each undecided one.
_PER_UNIT, _PER_OPEN_SITE, _PER_UNDECIDED_SITE = 3, 4, 40
# An absent site comes in if it is among the best few, or is the best for this part of what it would save.
_BEST_SITES, _UNRIVALLED = 8, 0.3


class Quote(NamedTuple):
    """`opening` is, by site, the least that opening it in any period adds to the `bound`."""

    bound: float
    wanted: Pairs
    wanted_sites: Ints
    opening: Floats


class _Offers(NamedTuple):
    units: Ints
    sites: Ints
    saving: Floats


def price(
    programme: Programme,
    weights: Floats,
    lower: Floats,
    upper: Floats,
    may_open: Flags,
    absent_prices: SitePrices,
) -> Quote:
    """The Lagrangian at the last duals, over every plan within the columns' limits and `may_open`.

    A pair that is left out saves at most its negative cost times its largest share, and only while its
    site is open. So its saving is added to the reduced cost of opening that site.
    """
    terms, lp = programme.terms, programme.lp
    prices, sites = Prices.of(programme, weights), np.flatnonzero(may_open.any(axis=0))
    if len(absent := sites[~programme.has_site[sites]]):
        absent_prices.fill_in(prices, absent)
    has_column = programme.is_open >= 0
    columns = programme.is_open[has_column]
    is_open = np.append(lower, 0)[programme.is_open].all(axis=0)
    savings, offers = _left_out(programme, prices, sites, is_open)

    reduced = lp.reduced.copy()
    before = reduced[columns].copy()
    reduced[columns] += savings[has_column]
    values = site_values(programme, prices, absent, savings[:, absent], may_open[:, absent])
    bound = lp.dual_objective(reduced, lower, upper * (lp.measures[Measure.SHORTFALL] == 0))
    bound += np.sort(np.minimum(values, 0))[: terms.most_openings].sum()

    def least(cost: Floats) -> Floats:
        return np.minimum(cost * lower[columns], cost * upper[columns])

    loss = np.bincount(np.nonzero(has_column)[1], least(reduced[columns]) - least(before), terms.size)
    helps = loss < -_WORTHWHILE
    helps[wanted_sites := _best_sites(offers, absent, values, terms.size)] = True
    opening = np.full(has_column.shape, np.inf)
    opening[has_column] = np.maximum(reduced[columns], 0) * (lower[columns] == 0)
    opening = opening.min(axis=0)
    opening[absent] = np.maximum(values, 0)
    wanted = _shortlisted(_Offers._make(part[helps[offers.sites]] for part in offers), is_open)
    return Quote(bound, Pairs(wanted.units, wanted.sites), wanted_sites, opening)


def _left_out(programme: Programme, prices: Prices, sites: Ints, is_open: Flags) -> tuple[Floats, _Offers]:
    """What the pairs outside the programme could save, by period and site, and the best of them."""
    terms = programme.terms
    savings, found = np.zeros((terms.count, terms.size)), []
    programme.lp.work += len(sites) * len(terms.units) / 5
    for units, centres, distance in promising_pairs(terms, prices, sites):
        new = ~programme.has_pairs(units, centres)
        units, centres, distance = units[new], centres[new], distance[new]
        programme.lp.work += 5 * terms.count * len(units)
        cost, most = pair_costs(terms, prices, units, centres, distance)
        saving = np.minimum(cost, 0) * most
        savings += [np.bincount(centres, in_period, terms.size) for in_period in saving]
        good = np.flatnonzero(saving.min(axis=0) < -_WORTHWHILE)
        good = good[np.argsort(distance[good], kind="stable")]  # Of pairs that save alike, the nearest win.
        found.append(_shortlisted(_Offers(units[good], centres[good], saving.sum(axis=0)[good]), is_open))
    none = _Offers(sites[:0], sites[:0], np.zeros(0))
    return savings, _Offers(*(np.concatenate(part) for part in zip(none, *found, strict=True)))


def _shortlisted(offers: _Offers, is_open: Flags) -> _Offers:
    at_open = is_open[offers.sites]
    for_unit = at_open & (_ranks(offers.units * 2 + at_open, offers.saving) < _PER_UNIT)
    for_site = _ranks(offers.sites, offers.saving) < np.where(at_open, _PER_OPEN_SITE, _PER_UNDECIDED_SITE)
    return _Offers._make(part[for_unit | for_site] for part in offers)


def _best_sites(offers: _Offers, absent: Ints, values: Floats, size: int) -> Ints:
    """Neighbours mostly offer the same, so each unit speaks only for the best site that it would go to."""
    value = np.zeros(size)
    value[absent] = values
    best = _ranks(offers.units, value[offers.sites]) == 0
    won, saving = (np.bincount(offers.sites, offers.saving * part, size)[absent] for part in (best, 1))
    leading = _ranks(np.zeros(len(absent), dtype=np.int64), values) < _BEST_SITES
    return absent[(values < -_WORTHWHILE) & (leading | (won < _UNRIVALLED * saving))]


def _ranks(groups: Ints, values: Floats) -> Ints:
    """Each value's place within its group, from 0 for the lowest."""
    order = np.lexsort((values, groups))
    ranks = np.empty(len(order), dtype=np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks
