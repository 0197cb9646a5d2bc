"""Pricing a site's options over its shortlist: fast, and only an estimate. `survey` gives the proof."""

import math

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.arrays import (
    GROWTH,
    INCOME_PRICE,
    INCOME_STEP,
    SLIDE_STEP,
    THRESHOLD,
    Options,
    Parcels,
    Shortlists,
    Tolls,
)
from solver.fast.bound.knapsack import around, fill
from solver.fast.bound.totals import net_value
from solver.fast.compiling import HUGE, inlined, inner, kernel

# The rows of a thread's bench, which holds one site's shortlist. All but CHANGE are by side.
BASE, RATE, LOAD, PER_LOAD, ROOM, COST, TAKEN, COVER, CHANGE = 0, 2, 4, 6, 8, 10, 12, 14, 16
BENCH_ROWS = 17

# What a GP load costs when a site cannot find enough patients.
SHORTAGE = 1e3


@kernel
def price_sites(
    parcels: Parcels,
    options: Options,
    lists: Shortlists,
    tolls: Tolls,
    rows: tuple[int, int],
    step: int,
    heat: float,
    repeats: int,
    bench: Floats,
    cover: Floats,
) -> None:
    """Price the options that are due, and add to `cover` how much of each parcel they take.

    Sites choose softly, at temperature `heat`. An option far from being chosen rests for a while.
    """
    sides = 2 if options.most[-1, 1] > 0 else 1
    for row in range(rows[0], rows[1]):
        count, best = lists.length[row], HUGE
        for option in range(len(options.fewest)):
            if options.allowed[row, option]:
                best = min(best, net_value(options, row, option))
        gathered, total = False, 0.0
        for option in range(len(options.fewest)):
            options.chosen[row, option] *= 0.9
            if not options.allowed[row, option] or options.due[row, option] > step:
                continue
            if not gathered and option > 0:
                _gather(parcels, lists, row, sides, bench)
                _add_tolls(parcels, lists, tolls, row, options.sites[row], bench)
                gathered = True
            for _ in range(repeats if option > 0 else 0):
                _price_option(parcels, options, row, option, count, heat, bench)
                if net_value(options, row, option) > best + 12 * heat:
                    break
            behind = (net_value(options, row, option) - best) / heat
            weight = math.exp(min(-behind, 30.0)) if behind < 12 else 0.0
            total += weight
            options.due[row, option] = step + 1 + (int(min(max(behind - 8, 0.0), 60.0)) if option else 0)
            bench[BENCH_ROWS, option] = weight
            if weight > 0 and option > 0:
                _add_cover(options, option, weight, count, bench)
        for side in range(len(tolls.toll)):
            _note_served(parcels, options, lists, tolls, row, side, total, bench)
        for option in range(len(options.fewest)):
            options.chosen[row, option] += 0.1 * bench[BENCH_ROWS, option] / max(total, 1e-6)
            bench[BENCH_ROWS, option] = 0.0
        if gathered and total > 0:
            for side in range(sides):
                for k in range(count):
                    taken = bench[COVER + side, k] * bench[PER_LOAD + side, k]
                    cover[side, np.uint32(lists.parcel[row, k])] += taken / total


@inlined
def _gather(parcels: Parcels, lists: Shortlists, row: int, sides: int, bench: Floats) -> None:
    for side in range(sides):
        travel = parcels.travel[side]
        for k in range(lists.length[row]):
            parcel = np.uint32(lists.parcel[row, k])
            bench[BASE + side, k] = travel * lists.distance[row, k] - parcels.price[side, parcel]
            bench[RATE + side, k] = parcels.rate[side, parcel]
            bench[LOAD + side, k] = parcels.load[side, parcel]
            bench[PER_LOAD + side, k] = parcels.per_load[side, parcel]
            bench[ROOM + side, k] = parcels.load[side, parcel] * lists.share[row, k]
            bench[COVER + side, k] = 0.0
            bench[CHANGE, k] = parcels.change[parcel]


@inlined
def _add_tolls(parcels: Parcels, lists: Shortlists, tolls: Tolls, row: int, site: int, bench: Floats) -> None:
    for side in range(len(tolls.toll)):
        toll = tolls.toll[side, site]
        for k in range(lists.length[row]):
            bench[BASE + side, k] += toll[parcels.unit[lists.parcel[row, k]]]


@inlined
def _note_served(
    parcels: Parcels,
    options: Options,
    lists: Shortlists,
    tolls: Tolls,
    row: int,
    side: int,
    total: float,
    bench: Floats,
) -> None:
    weight, served = 0.0, tolls.served[side, options.sites[row]]
    for option in range(len(options.fewest)):
        weight += bench[BENCH_ROWS, option] if options.most[option, side] > 0 else 0.0
    tolls.opened[side, options.sites[row]] = weight / max(total, 1e-6)
    if weight > 0:
        for unit in range(len(served)):
            served[unit] = 0.0
        for k in range(lists.length[row]):
            taken = bench[COVER + side, k] * bench[PER_LOAD + side, k]
            served[parcels.unit[lists.parcel[row, k]]] += taken / weight


@inlined
def _add_cover(options: Options, option: int, weight: float, count: int, bench: Floats) -> None:
    for side in range(2):
        if options.most[option, side] > 0:
            cover, taken = bench[COVER + side], bench[TAKEN + side]
            for k in range(count):
                cover[k] += weight * taken[k]


@inlined
def _price_option(
    parcels: Parcels, options: Options, row: int, option: int, count: int, heat: float, bench: Floats
) -> None:
    """One step up the option's own dual: move its prices as last time's signs said, then refill."""
    duals = options.duals[row, option]
    both = options.most[option, 0] > 0 and options.most[option, 1] > 0
    for side in range(2):
        box = parcels.equity[side]
        duals[INCOME_PRICE + side] = min(
            max(duals[INCOME_PRICE + side] + duals[INCOME_STEP + side], -box), box
        )
    if both:
        duals[THRESHOLD] -= duals[SLIDE_STEP] * duals[GROWTH]
        duals[THRESHOLD + 1] += duals[SLIDE_STEP]
        _tie_sides(duals, count, bench)
    value = 0.0
    for side in range(2):
        if options.most[option, side] == 0:
            continue
        if not both:
            _cost_alone(duals[INCOME_PRICE + side], side, count, bench)
        fewest, most = (
            options.fewest[option, side],
            min(options.most[option, side], options.capacity[row, side]),
        )
        staff, cost, excess = _take(duals, side, fewest, most, options.totals[2 + side], count, bench)
        options.staff[row, option, side] = staff
        value += cost
        box = parcels.equity[side]
        stuck = abs(duals[INCOME_PRICE + side]) >= box and excess * duals[INCOME_PRICE + side] >= 0
        step = duals[INCOME_STEP + side]
        duals[INCOME_STEP + side] = _next_step(step * (0.7 if stuck else 1.0), excess, heat / staff, box / 2)
    if both:
        mismatch, duals[GROWTH] = _mismatch(count, bench)
        duals[SLIDE_STEP] = _next_step(
            duals[SLIDE_STEP], mismatch, 0.1 * heat / options.fewest[option, 1], SHORTAGE
        )
    options.value[row, option] = value


@inlined
def _next_step(step: float, slope: float, least: float, most: float) -> float:
    """Lengthen a step while the slope keeps its sign, and halve it when the sign turns."""
    if abs(slope) < 1e-9:
        return 0.0
    return math.copysign(min(max(abs(step) * (1.4 if step * slope > 0 else 0.5), least), most), slope)


@inlined
def _cost_alone(income_price: float, side: int, count: int, bench: Floats) -> None:
    """Closed on the other side, so every patient taken here changes centre."""
    cost, base, rate = bench[COST + side], bench[BASE + side], bench[RATE + side]
    change, per_load = bench[CHANGE], bench[PER_LOAD + side]
    for k in range(count):
        cost[k] = base[k] + income_price * rate[k] + change[k] * per_load[k]


@inner
def _tie_sides(duals: Floats, count: int, bench: Floats) -> None:
    """Price each parcel's change of share so that both sides want it alike, as far as its cost allows."""
    for side in range(2):
        cost, base, rate = bench[COST + side], bench[BASE + side], bench[RATE + side]
        income_price = duals[INCOME_PRICE + side]
        for k in range(count):
            cost[k] = base[k] + income_price * rate[k]
    before, after, tie = bench[COST], bench[COST + 1], bench[BENCH_ROWS + 1]
    load_before, load_after, change = bench[LOAD], bench[LOAD + 1], bench[CHANGE]
    first, second = duals[THRESHOLD], duals[THRESHOLD + 1]
    for k in range(count):
        half = (load_before[k] * (before[k] - first) - load_after[k] * (after[k] - second)) / 2
        tie[k] = min(max(half, -change[k]), change[k])
    for side in range(2):
        cost, per_load, sign = bench[COST + side], bench[PER_LOAD + side], 2.0 * side - 1
        for k in range(count):
            cost[k] += sign * tie[k] * per_load[k]


@inlined
def _take(
    duals: Floats, side: int, fewest: float, most: float, gp_price: float, count: int, bench: Floats
) -> tuple[float, float, float]:
    """Fill one side. Returns its GPs, its cost and its excess income."""
    cost, room, rate, taken = bench[COST + side], bench[ROOM + side], bench[RATE + side], bench[TAKEN + side]
    staff = fewest if fewest == most else min(max(around(cost, room, count, gp_price)[0], fewest), most)
    if fewest < staff < most:
        threshold, part = gp_price, 0.0
    else:
        threshold, part = fill(cost, room, count, staff, duals[THRESHOLD + side])
    if part > 1 or threshold > SHORTAGE:
        threshold, part = SHORTAGE, 0.0
    value, excess = threshold * staff, 0.0
    for k in range(count):
        own = room[k] * (1.0 if cost[k] < threshold else part if cost[k] == threshold else 0.0)
        taken[k] = own
        value += own * (cost[k] - threshold)
        excess += own * rate[k]
    duals[THRESHOLD + side] = threshold
    return staff, value, excess


@inlined
def _mismatch(count: int, bench: Floats) -> tuple[float, float]:
    """How much more the later side takes of the tied parcels, and how the earlier side's have grown."""
    before, after, tie, change = bench[TAKEN], bench[TAKEN + 1], bench[BENCH_ROWS + 1], bench[CHANGE]
    load, per_load = bench[LOAD + 1], bench[PER_LOAD]
    mismatch, taken, grown = 0.0, 1e-12, 1e-12
    for k in range(count):
        later = before[k] * per_load[k] * load[k]
        mismatch += after[k] - later if abs(tie[k]) < change[k] else 0.0
        taken += before[k]
        grown += later
    return mismatch, grown / taken
