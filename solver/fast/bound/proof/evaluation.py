"""The proof: an exact evaluation of the dual, for every pattern of every site, in closed form.

For any thresholds θ and any income multipliers μ within ± the equity weight, a pattern costs at least

    Σ_sides min over its GPs n of (θ − τ |θ + μ| − ν) · n  +  Σ_segments share · min(0, a + s, b + s, a + b)

where ν is a GP's multiplier, a and b are what the segment costs on each side beyond θ, and s is its
cost of change. So the bound is true however well or badly the other kernels chose θ and μ.
`nearby` leaves out only the segments that add 0. The same sweep renews the candidate lists.
"""

from solver.arrays import Floats, Ints
from solver.fast.bound.candidates import CandidateLists, Gathered, renew_list
from solver.fast.bound.proof.arrays import (
    GPS,
    INCOME_MULTIPLIER,
    THRESHOLD,
    Blocks,
    PairMultipliers,
    Patterns,
    Segments,
    span_of,
)
from solver.fast.bound.proof.nearby import (
    BASE,
    CHANGE,
    DISTANCE,
    LOAD,
    RATE,
    ROOM,
    SEGMENT,
    SHARE,
    SLACK,
    gather,
)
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
            margin = max(lists.margin[row], 0.0)
            count = gather(geometry, segments, blocks, patterns, pairs, row, margin, workspace)
            proven[row, 0] = 0.0
            for pattern in range(1, len(patterns.fewest)):
                if patterns.allowed[row, pattern]:
                    proven[row, pattern] = _least_cost(segments, patterns, row, pattern, count, workspace)
            limit = renew_list(lists, row, _gathered(count, workspace), _most_gps(patterns, row), spare)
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
        margin -= patterns.totals[GPS + side]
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
def _gathered(count: int, workspace: Floats) -> Gathered:
    return Gathered(
        count,
        workspace[SEGMENT],
        workspace[DISTANCE],
        workspace[SHARE],
        workspace[LOAD],
        workspace[LOAD + 1],
        workspace[SLACK],
        workspace[ROOM],
    )


@inlined
def _most_gps(patterns: Patterns, row: int) -> float:
    """Of the site's largest pattern, on both sides together."""
    gps = 1.0
    for pattern in range(len(patterns.fewest)):
        if patterns.allowed[row, pattern]:
            gps = max(gps, span_of(patterns, row, pattern, 0)[0] + span_of(patterns, row, pattern, 1)[0])
    return gps
