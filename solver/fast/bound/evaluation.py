"""The proof: an exact evaluation of the dual, for every pattern of every site, in closed form.

For any thresholds θ and any income multipliers μ within ± the equity weight, a pattern costs at least

    Σ_sides min over its GPs n of (θ − τ |θ + μ| − ν) · n  +  Σ_segments share · min(0, a + s, b + s, a + b)

where ν is a GP's multiplier, a and b are what the segment costs on each side beyond θ, and s is its
cost of change. So the bound is true however well or badly the other kernels chose θ and μ.
`nearby` leaves out only the segments that add 0. The same sweep renews the candidate lists.
"""

from solver.arrays import Floats, Ints
from solver.fast.bound.arrays import (
    INCOME_MULTIPLIER,
    THRESHOLD,
    Blocks,
    CandidateLists,
    PairMultipliers,
    Patterns,
    Segments,
)
from solver.fast.bound.knapsack import fill
from solver.fast.bound.nearby import BASE, CHANGE, DISTANCE, LOAD, RATE, ROOM, SEGMENT, SHARE, SLACK, gather
from solver.fast.bound.staffing import span_of
from solver.fast.compiling import HUGE, inlined, inner, kernel
from solver.fast.geometry import Geometry

# A margin that lets every segment through.
_ANY_MARGIN = 1e4


@kernel
def evaluate_sites(
    geometry: Geometry,
    segments: Segments,
    blocks: Blocks,
    patterns: Patterns,
    lists: CandidateLists,
    pairs: PairMultipliers,
    rows: Ints,
    spare: float,
    workspace: Floats,
    proven: Floats,
) -> None:
    """Write to `proven` a true lower bound on each pattern's cost, net of its GPs' multiplier."""
    for row in rows:
        while True:
            margin = lists.margin[row]
            count = gather(geometry, segments, blocks, patterns, pairs, row, margin, workspace)
            proven[row, 0] = 0.0
            for pattern in range(1, len(patterns.fewest)):
                if patterns.allowed[row, pattern]:
                    proven[row, pattern] = _least_cost(segments, patterns, row, pattern, count, workspace)
            limit = _list_candidates(patterns, lists, row, spare, count, workspace)
            wider = 1.2 * max(limit, 0.0) + 0.05 if limit < HUGE else 2 * margin + 0.5
            lists.margin[row] = min(wider, _ANY_MARGIN)
            if limit < HUGE or margin >= _ANY_MARGIN:
                break


@inlined
def _least_cost(
    segments: Segments, patterns: Patterns, row: int, pattern: int, count: int, workspace: Floats
) -> float:
    duals, total = patterns.duals[row, pattern], 0.0
    for side in range(2):
        threshold = duals[THRESHOLD + side]
        margin = threshold - segments.tolerance * abs(threshold + duals[INCOME_MULTIPLIER + side])
        margin -= patterns.totals[2 + side]
        fewest, most = span_of(patterns, row, pattern, side)
        total += min(margin * fewest, margin * most)
    if patterns.most[pattern, 0] > 0 and patterns.most[pattern, 1] > 0:
        return total + _gain_on_both_sides(duals, count, workspace)
    return total + _gain_on_one_side(duals, 0 if patterns.most[pattern, 0] > 0 else 1, count, workspace)


@inner
def _gain_on_one_side(duals: Floats, side: int, count: int, workspace: Floats) -> float:
    base, load, rate = workspace[BASE + side], workspace[LOAD + side], workspace[RATE + side]
    share, slack, change = workspace[SHARE], workspace[SLACK], workspace[CHANGE]
    income_multiplier, threshold, gain = duals[INCOME_MULTIPLIER + side], duals[THRESHOLD + side], 0.0
    for k in range(count):
        cost = load[k] * (base[k] + income_multiplier * rate[k] - threshold) + change[k]
        gain += share[k] * (cost if cost < 0 else 0.0)
        slack[k] = cost if (cost < slack[k]) & (load[k] > 0) else slack[k]
    return gain


@inner
def _gain_on_both_sides(duals: Floats, count: int, workspace: Floats) -> float:
    base_a, load_a, rate_a = workspace[BASE], workspace[LOAD], workspace[RATE]
    base_b, load_b, rate_b = workspace[BASE + 1], workspace[LOAD + 1], workspace[RATE + 1]
    share, slack, change = workspace[SHARE], workspace[SLACK], workspace[CHANGE]
    income_a, income_b = duals[INCOME_MULTIPLIER], duals[INCOME_MULTIPLIER + 1]
    threshold_a, threshold_b, gain = duals[THRESHOLD], duals[THRESHOLD + 1], 0.0
    for k in range(count):
        a = load_a[k] * (base_a[k] + income_a * rate_a[k] - threshold_a)
        b = load_b[k] * (base_b[k] + income_b * rate_b[k] - threshold_b)
        alone = (a if a < b else b) + change[k]
        cost = alone if (alone < a + b) & (load_a[k] * load_b[k] > 0) else a + b
        gain += share[k] * (cost if cost < 0 else 0.0)
        slack[k] = cost if cost < slack[k] else slack[k]
    return gain


@inlined
def _list_candidates(
    patterns: Patterns, lists: CandidateLists, row: int, spare: float, count: int, workspace: Floats
) -> float:
    """Keep the segments that some pattern takes, and about `spare` times as much load of the next best.

    Returns the slack of the last one kept, or HUGE if too few were gathered.
    """
    share, slack, room = workspace[SHARE], workspace[SLACK], workspace[ROOM]
    taken, largest = 0.0, 1.0
    for k in range(count):
        load = workspace[LOAD, k] + workspace[LOAD + 1, k]
        slack[k], room[k] = min(slack[k] / load, 1e12), share[k] * load
        taken += room[k] if slack[k] <= 0 else 0.0
    for pattern in range(len(patterns.fewest)):
        if patterns.allowed[row, pattern]:
            largest = max(
                largest, span_of(patterns, row, pattern, 0)[0] + span_of(patterns, row, pattern, 1)[0]
            )
    limit, part = fill(slack, room, count, max(1.2 * largest, taken) + 0.7 * spare * largest, 0.3)
    length, width, shortest = 0, lists.segment.shape[1], int(12 * spare)
    for k in range(count):
        room[k] = 1.0
        length += slack[k] <= limit
    if length > width or length < shortest:
        limit, part = fill(slack, room, count, float(min(max(length, shortest), width)), limit)
    length = 0
    for k in range(count):
        if slack[k] <= limit and length < width:
            lists.segment[row, length] = workspace[SEGMENT, k]
            lists.distance[row, length] = workspace[DISTANCE, k]
            lists.share[row, length] = share[k]
            length += 1
    lists.length[row] = length
    return limit if part <= 1 else HUGE
