"""Pricing a site's patterns over its candidate list: only an estimate. `evaluation` is the proof."""

import math

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.ascent.staffing import fill_equal_lists, fill_in_band
from solver.fast.bound.ascent.totals import net_value
from solver.fast.bound.candidates import CandidateLists
from solver.fast.bound.proof.arrays import (
    GPS,
    GROWTH,
    INCOME_MULTIPLIER,
    INCOME_STEP,
    SLIDE_STEP,
    THRESHOLD,
    PairMultipliers,
    Patterns,
    Segments,
    span_of,
)
from solver.fast.compiling import HUGE, inlined, inner, kernel

# The rows of a thread's workspace, which holds one site's candidate list. The first line's are by side.
BASE, RATE, LOAD, PER_LOAD, ROOM, COST, TAKEN, COVER = 0, 2, 4, 6, 8, 10, 12, 14
CHANGE, INCOME, TIE, WEIGHT = 16, 17, 18, 19
WORKSPACE_ROWS = 20

# What a GP load costs when a site cannot find enough patients.
SHORTAGE = 1e3


@kernel
def price_sites(
    segments: Segments,
    patterns: Patterns,
    lists: CandidateLists,
    pairs: PairMultipliers,
    rows: tuple[int, int],
    step: int,
    smoothing: float,
    repeats: int,
    workspace: Floats,
    cover: Floats,
    staffed: Floats,
) -> None:
    """Price the patterns that are due. Add what they take of each segment to `cover`, their GPs to `staffed`.

    Sites choose softly, by a softmin of width `smoothing`. A pattern far from being chosen rests a while.
    """
    sides = 2 if patterns.most[-1, 1] > 0 else 1
    for row in range(rows[0], rows[1]):
        count, best = lists.length[row], HUGE
        for pattern in range(len(patterns.fewest)):
            if patterns.allowed[row, pattern]:
                best = min(best, net_value(patterns, row, pattern))
        gathered, total = False, 0.0
        for pattern in range(len(patterns.fewest)):
            patterns.chosen[row, pattern] *= 0.9
            if not patterns.allowed[row, pattern] or patterns.due[row, pattern] > step:
                continue
            if not gathered and pattern > 0:
                _gather(segments, lists, row, sides, workspace)
                _add_pair_multipliers(segments, lists, pairs, row, patterns.sites[row], workspace)
                gathered = True
            for _ in range(repeats if pattern > 0 else 0):
                _price_pattern(segments, patterns, row, pattern, count, smoothing, workspace)
                if net_value(patterns, row, pattern) > best + 12 * smoothing:
                    break
            behind = (net_value(patterns, row, pattern) - best) / smoothing
            weight = math.exp(min(-behind, 30.0)) if behind < 12 else 0.0
            total += weight
            patterns.due[row, pattern] = step + 1 + (int(min(max(behind - 8, 0.0), 60.0)) if pattern else 0)
            workspace[WEIGHT, pattern] = weight
            if weight > 0 and pattern > 0:
                _add_cover(patterns, pattern, weight, count, workspace)
        for side in range(len(pairs.multiplier)):
            _note_served(segments, patterns, lists, pairs, row, side, total, workspace)
        for pattern in range(len(patterns.fewest)):
            share = workspace[WEIGHT, pattern] / max(total, 1e-6)
            patterns.chosen[row, pattern] += 0.1 * share
            for side in range(sides if share > 0 else 0):
                staffed[side] += share * patterns.staff[row, pattern, side]
            workspace[WEIGHT, pattern] = 0.0
        if gathered and total > 0:
            for side in range(sides):
                for k in range(count):
                    taken = workspace[COVER + side, k] * workspace[PER_LOAD + side, k]
                    cover[side, np.uint32(lists.segment[row, k])] += taken / total


@inlined
def _gather(segments: Segments, lists: CandidateLists, row: int, sides: int, workspace: Floats) -> None:
    for side in range(sides):
        travel = segments.travel[side]
        for k in range(lists.length[row]):
            segment = np.uint32(lists.segment[row, k])
            workspace[BASE + side, k] = travel * lists.distance[row, k] - segments.multiplier[side, segment]
            workspace[RATE + side, k] = segments.rate[side, segment]
            workspace[LOAD + side, k] = segments.load[side, segment]
            workspace[PER_LOAD + side, k] = segments.per_load[side, segment]
            workspace[ROOM + side, k] = segments.load[side, segment] * lists.share[row, k]
            workspace[COVER + side, k] = 0.0
            workspace[CHANGE, k] = segments.change[segment]


@inlined
def _add_pair_multipliers(
    segments: Segments, lists: CandidateLists, pairs: PairMultipliers, row: int, site: int, workspace: Floats
) -> None:
    for side in range(len(pairs.multiplier)):
        multiplier = pairs.multiplier[side, site]
        for k in range(lists.length[row]):
            workspace[BASE + side, k] += multiplier[segments.unit[lists.segment[row, k]]]


@inlined
def _note_served(
    segments: Segments,
    patterns: Patterns,
    lists: CandidateLists,
    pairs: PairMultipliers,
    row: int,
    side: int,
    total: float,
    workspace: Floats,
) -> None:
    weight, served = 0.0, pairs.served[side, patterns.sites[row]]
    for pattern in range(len(patterns.fewest)):
        weight += workspace[WEIGHT, pattern] if patterns.most[pattern, side] > 0 else 0.0
    pairs.opened[side, patterns.sites[row]] = weight / max(total, 1e-6)
    if weight > 0:
        for unit in range(len(served)):
            served[unit] = 0.0
        for k in range(lists.length[row]):
            taken = workspace[COVER + side, k] * workspace[PER_LOAD + side, k]
            served[segments.unit[lists.segment[row, k]]] += taken / weight


@inlined
def _add_cover(patterns: Patterns, pattern: int, weight: float, count: int, workspace: Floats) -> None:
    for side in range(2):
        if patterns.most[pattern, side] > 0:
            cover, taken = workspace[COVER + side], workspace[TAKEN + side]
            for k in range(count):
                cover[k] += weight * taken[k]


@inlined
def _price_pattern(
    segments: Segments,
    patterns: Patterns,
    row: int,
    pattern: int,
    count: int,
    smoothing: float,
    workspace: Floats,
) -> None:
    """One step up the pattern's own dual: move its multipliers as last time's signs said, then refill."""
    duals = patterns.duals[row, pattern]
    both = patterns.most[pattern, 0] > 0 and patterns.most[pattern, 1] > 0
    for side in range(2):
        box = segments.equity[side]
        duals[INCOME_MULTIPLIER + side] = min(
            max(duals[INCOME_MULTIPLIER + side] + duals[INCOME_STEP + side], -box), box
        )
    if both:
        duals[THRESHOLD] -= duals[SLIDE_STEP] * duals[GROWTH]
        duals[THRESHOLD + 1] += duals[SLIDE_STEP]
        _tie_sides(duals, count, workspace)
    value = 0.0
    for side in range(2):
        if patterns.most[pattern, side] == 0:
            continue
        if not both:
            _cost_alone(duals[INCOME_MULTIPLIER + side], side, count, workspace)
        value += _take(segments, patterns, row, pattern, side, count, smoothing, workspace)
    if both:
        mismatch, duals[GROWTH] = _mismatch(count, workspace)
        duals[SLIDE_STEP] = _next_step(
            duals[SLIDE_STEP], mismatch, 0.1 * smoothing / patterns.fewest[pattern, 1], SHORTAGE
        )
    patterns.value[row, pattern] = value


@inlined
def _next_step(step: float, slope: float, least: float, most: float) -> float:
    """Lengthen a step while the slope keeps its sign, and halve it when the sign turns."""
    if abs(slope) < 1e-9:
        return 0.0
    return math.copysign(min(max(abs(step) * (1.4 if step * slope > 0 else 0.5), least), most), slope)


@inlined
def _cost_alone(income_multiplier: float, side: int, count: int, workspace: Floats) -> None:
    """Closed on the other side, so every patient taken here changes centre."""
    cost, base, rate = workspace[COST + side], workspace[BASE + side], workspace[RATE + side]
    change, per_load = workspace[CHANGE], workspace[PER_LOAD + side]
    for k in range(count):
        cost[k] = base[k] + income_multiplier * rate[k] + change[k] * per_load[k]


@inner
def _tie_sides(duals: Floats, count: int, workspace: Floats) -> None:
    """Price each segment's change of share so that both sides want it alike, as far as its cost allows."""
    for side in range(2):
        cost, base, rate = workspace[COST + side], workspace[BASE + side], workspace[RATE + side]
        income_multiplier = duals[INCOME_MULTIPLIER + side]
        for k in range(count):
            cost[k] = base[k] + income_multiplier * rate[k]
    before, after, tie = workspace[COST], workspace[COST + 1], workspace[TIE]
    load_before, load_after, change = workspace[LOAD], workspace[LOAD + 1], workspace[CHANGE]
    first, second = duals[THRESHOLD], duals[THRESHOLD + 1]
    for k in range(count):
        half = (load_before[k] * (before[k] - first) - load_after[k] * (after[k] - second)) / 2
        tie[k] = min(max(half, -change[k]), change[k])
    for side in range(2):
        cost, per_load, sign = workspace[COST + side], workspace[PER_LOAD + side], 2.0 * side - 1
        for k in range(count):
            cost[k] += sign * tie[k] * per_load[k]


@inlined
def _take(
    segments: Segments,
    patterns: Patterns,
    row: int,
    pattern: int,
    side: int,
    count: int,
    smoothing: float,
    workspace: Floats,
) -> float:
    """Fill one side, choose the next step of its μ, and return its cost."""
    cost, room, rate = workspace[COST + side], workspace[ROOM + side], workspace[RATE + side]
    duals, span, taken = (
        patterns.duals[row, pattern],
        span_of(patterns, row, pattern, side),
        workspace[TAKEN + side],
    )
    gp_multiplier, income_multiplier = patterns.totals[GPS + side], duals[INCOME_MULTIPLIER + side]
    box, tolerance, guess, even = segments.equity[side], segments.tolerance, duals[THRESHOLD + side], False
    if tolerance > 0:
        income = workspace[INCOME]
        for k in range(count):
            income[k] = room[k] * (1 + rate[k])
        staff, threshold, part, even = fill_in_band(
            cost, room, income, count, span, (gp_multiplier, income_multiplier, guess), box, tolerance
        )
    else:
        staff, threshold, part = fill_equal_lists(cost, room, count, span, gp_multiplier, guess)
    if part > 1 or threshold > SHORTAGE:
        threshold, part = SHORTAGE, 0.0
    value, excess, load = (threshold - tolerance * abs(threshold + income_multiplier)) * staff, 0.0, 0.0
    for k in range(count):
        amount = room[k] * (1.0 if cost[k] < threshold else part if cost[k] == threshold else 0.0)
        taken[k] = amount
        value += amount * (cost[k] - threshold)
        excess += amount * rate[k]
        load += amount
    duals[THRESHOLD + side], patterns.staff[row, pattern, side] = threshold, staff
    # With an even income inside the band, the best μ is −θ.
    slope = -threshold - income_multiplier if even else excess + (load - staff if tolerance > 0 else 0.0)
    stuck = abs(income_multiplier) >= box and slope * income_multiplier >= 0
    step, longest = duals[INCOME_STEP + side] * (0.7 if stuck else 1.0), abs(slope) if even else box / 2
    duals[INCOME_STEP + side] = _next_step(step, slope, smoothing / staff, longest)
    return value


@inlined
def _mismatch(count: int, workspace: Floats) -> tuple[float, float]:
    """How much more the later side takes of the tied segments, and how the earlier side's have grown."""
    before, after, tie, change = workspace[TAKEN], workspace[TAKEN + 1], workspace[TIE], workspace[CHANGE]
    load, per_load = workspace[LOAD + 1], workspace[PER_LOAD]
    mismatch, taken, grown = 0.0, 1e-12, 1e-12
    for k in range(count):
        later = before[k] * per_load[k] * load[k]
        mismatch += after[k] - later if abs(tie[k]) < change[k] else 0.0
        taken += before[k]
        grown += later
    return mismatch, grown / taken
