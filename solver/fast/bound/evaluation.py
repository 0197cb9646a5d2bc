"""The proof: every pattern of every site against every segment, in closed form.

For any thresholds θ and any income multipliers μ within ± the equity weight, a pattern costs at least

    Σ_sides min over its GPs n of (θ − GP multiplier) · n  +  Σ_segments share · min(0, a + s, b + s, a + b)

where a and b are what the segment costs on each side beyond θ, and s is its cost of change. So the
bound is true however well or badly the other kernels chose those multipliers. The same sweep renews
the candidate lists.
"""

from solver.arrays import Floats, Ints
from solver.fast.bound.arrays import (
    INCOME_MULTIPLIER,
    THRESHOLD,
    CandidateLists,
    PairMultipliers,
    Patterns,
    Segments,
)
from solver.fast.bound.knapsack import fill
from solver.fast.compiling import HUGE, inlined, inner, kernel
from solver.fast.geometry import Geometry, distances_to, largest_share

# The rows of a thread's workspace, which holds all segments. BASE is by side.
DISTANCE, SHARE, SLACK, ROOM, BASE = 0, 1, 2, 3, 4
WORKSPACE_ROWS = 6


@kernel
def evaluate_sites(
    geometry: Geometry,
    segments: Segments,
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
        _reach(geometry, segments, patterns.sites[row], workspace)
        for side in range(len(pairs.multiplier)):
            base, multiplier = workspace[BASE + side], pairs.multiplier[side, patterns.sites[row]]
            for k in range(len(base)):
                base[k] += multiplier[segments.unit[k]]
        proven[row, 0] = 0.0
        for pattern in range(1, len(patterns.fewest)):
            if patterns.allowed[row, pattern]:
                proven[row, pattern] = _least_cost(segments, patterns, row, pattern, workspace)
        _list_candidates(segments, patterns, lists, row, spare, workspace)


@inlined
def _reach(geometry: Geometry, segments: Segments, site: int, workspace: Floats) -> None:
    """Each segment's distance from the site, and the largest share of its unit that it stands for."""
    distance, share, count = workspace[DISTANCE], workspace[SHARE], len(segments.unit)
    distances_to(geometry, site, segments.unit, distance)
    twins = len(segments.max_change)
    units = count - twins - len(segments.home_share)
    for k in range(count):
        share[k] = largest_share(geometry, distance[k]) if k < units else 0.0
        workspace[SLACK, k] = HUGE
    for home in range(segments.home_start[site], segments.home_start[site + 1]):
        share[units + home] = min(share[segments.home_segment[home]], segments.home_share[home])
        share[segments.home_segment[home]] -= share[units + home]
    for k in range(twins):
        share[twins + k] = max(share[k] - segments.max_change[k], 0.0)
        share[k] -= share[twins + k]
    for side in range(2):
        base, multiplier, travel = workspace[BASE + side], segments.multiplier[side], segments.travel[side]
        for k in range(count):
            base[k] = travel * distance[k] - multiplier[k]


@inlined
def _least_cost(segments: Segments, patterns: Patterns, row: int, pattern: int, workspace: Floats) -> float:
    duals, total = patterns.duals[row, pattern], 0.0
    for side in range(2):
        margin = duals[THRESHOLD + side] - patterns.totals[2 + side]
        most = min(patterns.most[pattern, side], patterns.capacity[row, side])
        total += min(margin * patterns.fewest[pattern, side], margin * most)
    if patterns.most[pattern, 0] > 0 and patterns.most[pattern, 1] > 0:
        return total + _gain_on_both_sides(segments, duals, workspace)
    return total + _gain_on_one_side(segments, duals, 0 if patterns.most[pattern, 0] > 0 else 1, workspace)


@inner
def _gain_on_one_side(segments: Segments, duals: Floats, side: int, workspace: Floats) -> float:
    base, share, slack = workspace[BASE + side], workspace[SHARE], workspace[SLACK]
    load, rate, change = segments.load[side], segments.rate[side], segments.change
    income_multiplier, threshold, gain = duals[INCOME_MULTIPLIER + side], duals[THRESHOLD + side], 0.0
    for k in range(len(load)):
        cost = load[k] * (base[k] + income_multiplier * rate[k] - threshold) + change[k]
        gain += share[k] * (cost if cost < 0 else 0.0)
        slack[k] = cost if (cost < slack[k]) & (load[k] > 0) else slack[k]
    return gain


@inner
def _gain_on_both_sides(segments: Segments, duals: Floats, workspace: Floats) -> float:
    base_a, base_b, share, slack = workspace[BASE], workspace[BASE + 1], workspace[SHARE], workspace[SLACK]
    load_a, load_b, rate_a, rate_b = segments.load[0], segments.load[1], segments.rate[0], segments.rate[1]
    income_a, income_b, change = duals[INCOME_MULTIPLIER], duals[INCOME_MULTIPLIER + 1], segments.change
    threshold_a, threshold_b, gain = duals[THRESHOLD], duals[THRESHOLD + 1], 0.0
    for k in range(len(change)):
        a = load_a[k] * (base_a[k] + income_a * rate_a[k] - threshold_a)
        b = load_b[k] * (base_b[k] + income_b * rate_b[k] - threshold_b)
        alone = (a if a < b else b) + change[k]
        cost = alone if (alone < a + b) & (load_a[k] * load_b[k] > 0) else a + b
        gain += share[k] * (cost if cost < 0 else 0.0)
        slack[k] = cost if cost < slack[k] else slack[k]
    return gain


@inlined
def _list_candidates(
    segments: Segments, patterns: Patterns, lists: CandidateLists, row: int, spare: float, workspace: Floats
) -> None:
    """Keep the segments that some pattern takes, and about `spare` times as much load of the next best."""
    share, slack, room, count = workspace[SHARE], workspace[SLACK], workspace[ROOM], len(segments.unit)
    taken, largest = 0.0, 1.0
    for k in range(count):
        before, after = segments.load[0, k], segments.load[1, k]
        slack[k] = min(slack[k] / (before + after), 1e12) if share[k] > 0 else HUGE
        room[k] = share[k] * (before + after)
        taken += room[k] if slack[k] <= 0 else 0.0
    for pattern in range(len(patterns.fewest)):
        if patterns.allowed[row, pattern]:
            largest = max(largest, patterns.fewest[pattern, 0] + patterns.fewest[pattern, 1])
    limit = fill(slack, room, count, max(1.2 * largest, taken) + 0.7 * spare * largest, 0.3)[0]
    length, width, shortest = 0, lists.segment.shape[1], int(12 * spare)
    for k in range(count):
        room[k] = 1.0
        length += slack[k] <= limit
    if length > width or length < shortest:
        limit = fill(slack, room, count, float(min(max(length, shortest), width)), limit)[0]
    length = 0
    for k in range(count):
        if slack[k] <= limit and share[k] > 0 and length < width:
            lists.segment[row, length] = k
            lists.distance[row, length] = workspace[DISTANCE, k]
            lists.share[row, length] = share[k]
            length += 1
    lists.length[row] = length
