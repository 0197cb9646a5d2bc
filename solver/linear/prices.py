"""What a pair that is not in the programme would cost at the programme's duals.

The bound's truth rests on this file, on `absent_sites.site_values`, on `pricing.price` and on
`Lp.dual_objective`. Where the duals come from does not matter to it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.linear.programme import Measure, Programme
from solver.linear.terms import Terms


class Prices(NamedTuple):
    """By period. The first four are also by unit; `load` and `income` are by site, for a GP's worth of each.

    `equity` is the cost of a GP's worth of income amiss, `gps` a GP's price and `taking` that of moving one.
    """

    travel: Floats
    change: Floats
    assigned: Floats
    ration: Floats
    load: Floats
    income: Floats
    equity: Floats
    gps: Floats
    taking: Floats

    @classmethod
    def of(cls, programme: Programme, weights: Floats) -> "Prices":
        terms, dual = programme.terms, programme.lp.dual
        moving = weights[Measure.DISSIMILARITY] - dual(programme.moved_row) * terms.gps[0]
        return cls(
            travel=weights[Measure.COMPACTNESS] * terms.travel,
            change=moving * terms.change,
            assigned=dual(programme.assigned_rows),
            ration=-dual(programme.ration_rows),
            load=dual(programme.load_rows),
            income=dual(programme.income_rows),
            equity=weights[Measure.INCOME_EQUITY] / terms.gps,
            gps=dual(programme.gp_rows[:, 0]),
            taking=-dual(programme.taken_rows[:, 0]),
        )


def pair_costs(
    terms: Terms, prices: Prices, units: Ints, sites: Ints, distance: Floats
) -> tuple[Floats, Floats]:
    """By period and pair that nobody uses today: the reduced cost of a share, and the largest share.

    The rows that tie a pair's periods get the least duals that keep the later period's costs from being
    negative. A share that cannot exist costs infinity.
    """
    most = terms.largest_shares(units, sites, distance)
    cost = prices.travel[:, units] * np.where(np.isfinite(distance), distance, 0) - prices.assigned[:, units]
    cost -= prices.load[:, sites] * terms.load[:, units] + prices.income[:, sites] * terms.earning[:, units]
    cost[most == 0] = np.inf
    entry = prices.change[:, units]
    if terms.patients_stay:
        may_join = terms.may_join[:, units] & terms.may_stay[:, sites]
        as_first = terms.may_start[:, sites] | ~terms.carried[:, units]
        entry = entry + np.where(as_first, 0, np.where(may_join, prices.ration[:, units], np.inf))
    for t in range(terms.count - 1, 0, -1):
        may_keep = terms.carried[t, units] & terms.may_stay[t, sites] & (most[t - 1] > 0)
        tie = np.where(may_keep, np.clip(-cost[t], 0, entry[t]), 0)
        tie = np.maximum(tie, prices.ration[t, units] * terms.may_close[t, sites])
        cost[t] += np.where(may_keep, np.minimum(tie, entry[t]), entry[t])
        cost[t - 1] -= terms.settled[t, units] * tie
    cost[0] += entry[0]
    return cost, most


def promising_pairs(terms: Terms, prices: Prices, sites: Ints) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Units, sites and distances of all pairs that might cost less than nothing, a few sites at a time.

    For a head, a pair saves at most what its unit offers plus what its site offers, less the journey.
    """
    units = terms.units
    lived_in, load = terms.lived_in[:, units], terms.load[:, units]
    heads = np.where(lived_in, load, 1)
    offer = prices.assigned[:, units].copy()
    offer[0] -= prices.change[0, units]
    offer[:-1] += prices.ration[1:, units]
    may_enter = terms.may_join[:, units].any(axis=0) | terms.may_start.any()
    by_unit = np.where(lived_in & may_enter, offer / heads, -np.inf).max(axis=0)
    per_head = terms.earning[:, units] / heads
    richest = per_head.max(axis=1, keepdims=True)
    poorest = np.where(lived_in, per_head, np.inf).min(axis=1, keepdims=True)
    by_site = (prices.load + np.maximum(prices.income * richest, prices.income * poorest)).max(axis=0)
    per_km = (prices.travel[:, units] / heads)[lived_in].min()
    for part, distance in terms.distance_blocks(sites):
        if per_km > 0:
            near = distance < by_site[part, None] / per_km + by_unit / per_km
        else:
            near = by_site[part, None] + by_unit > 0
        if terms.problem.scenario.hard_distance_limit and (limit := terms.problem.scenario.distance_limit):
            near &= distance <= limit
        row, column = np.divmod(np.flatnonzero(near), len(units))
        yield units[column], part[row], distance[row, column]
