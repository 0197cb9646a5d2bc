"""Gathering the segments that could lower a site's cost. The others are proven to add nothing.

A segment's cost is judged at the most tempting multipliers of any of the site's patterns. With
straight lines, whole blocks of units are passed over at once, so the work grows about linearly.
"""

import math

from solver.arrays import Floats
from solver.fast.bound.proof.arrays import (
    INCOME_MULTIPLIER,
    THRESHOLD,
    Blocks,
    PairMultipliers,
    Patterns,
    Segments,
)
from solver.fast.compiling import HUGE, inlined
from solver.fast.geometry import Geometry, is_bound_elsewhere, largest_share, straight_line

# The rows of a thread's workspace. The last three are by side. HOME is by segment, and 0 between sites.
SEGMENT, DISTANCE, SHARE, SLACK, ROOM, CHANGE, HOME, BASE, LOAD, RATE = 0, 1, 2, 3, 4, 5, 6, 7, 9, 11
WORKSPACE_ROWS = 13

# The largest θ on each side, the largest sum of both, and the largest |μ| on each side.
Extremes = tuple[float, float, float, float, float]
_NEVER = -1e9


@inlined
def gather(
    geometry: Geometry,
    segments: Segments,
    blocks: Blocks,
    patterns: Patterns,
    pairs: PairMultipliers,
    row: int,
    margin: float,
    workspace: Floats,
) -> int:
    """Fill the workspace with every segment whose cost per load might be under `margin` ≥ 0."""
    site, extremes = patterns.sites[row], _extremes(patterns, row)
    homes, main = range(segments.home_start[site], segments.home_start[site + 1]), len(blocks.segment)
    for home in homes:
        workspace[HOME, segments.home_segment[home]] = home + 1
    count = 0
    for k in range(_within_reach(geometry, segments, blocks, pairs, site, extremes, margin, workspace)):
        segment, distance = int(workspace[SLACK, k]), workspace[ROOM, k]
        unit, home = segments.unit[segment], int(workspace[HOME, segment]) - 1
        share = 0.0 if is_bound_elsewhere(geometry, site, unit) else largest_share(geometry, distance)
        at_home = min(share, segments.home_share[home]) if home >= 0 else 0.0
        for piece, part in ((segment, share - at_home), (main + home, at_home)):
            if part > 0 and _is_tempting(
                segments, pairs, site, piece, distance, extremes, margin, count, workspace
            ):
                count = _keep(segments, piece, distance, part, count, workspace)
    for home in homes:
        workspace[HOME, segments.home_segment[home]] = 0.0
    for k in range(count):
        workspace[SLACK, k] = HUGE
    return count


@inlined
def _extremes(patterns: Patterns, row: int) -> Extremes:
    first, second, both, income_a, income_b = _NEVER, _NEVER, _NEVER, 0.0, 0.0
    for pattern in range(1, len(patterns.fewest)):
        duals = patterns.duals[row, pattern]
        before = patterns.allowed[row, pattern] and patterns.most[pattern, 0] > 0
        after = patterns.allowed[row, pattern] and patterns.most[pattern, 1] > 0
        if before:
            first, income_a = max(first, duals[THRESHOLD]), max(income_a, abs(duals[INCOME_MULTIPLIER]))
        if after:
            second = max(second, duals[THRESHOLD + 1])
            income_b = max(income_b, abs(duals[INCOME_MULTIPLIER + 1]))
        if before and after:
            both = max(both, duals[THRESHOLD] + duals[THRESHOLD + 1])
    return first, second, both, income_a, income_b


@inlined
def _within_reach(
    geometry: Geometry,
    segments: Segments,
    blocks: Blocks,
    pairs: PairMultipliers,
    site: int,
    extremes: Extremes,
    margin: float,
    workspace: Floats,
) -> int:
    """List units' first segments and their distances in the rows SLACK and ROOM, free till later."""
    found, length, count = workspace[SLACK], workspace[ROOM], 0
    if len(geometry.start):
        for at in range(geometry.start[site], geometry.start[site + 1]):
            if blocks.of_unit[geometry.unit[at]] >= 0:
                found[count], length[count] = blocks.of_unit[geometry.unit[at]], geometry.distance[at]
                count += 1
        return count
    # A pair's own multiplier could make any unit tempting, and the bonus for staying a farther one.
    everyone, bonus = len(pairs.multiplier) > 0, 0.0
    for home in range(segments.home_start[site], segments.home_start[site + 1]):
        bonus = max(bonus, segments.bonus[len(blocks.segment) + home])
    x, y, z = geometry.points[0, site], geometry.points[1, site], geometry.points[2, site]
    for block in range(len(blocks.radius)):
        middle = blocks.middle[block]
        apart = math.sqrt((middle[0] - x) ** 2 + (middle[1] - y) ** 2 + (middle[2] - z) ** 2)
        apart = max(apart - blocks.radius[block], 0.0)
        first = segments.travel[0] * apart - blocks.highest[0, block] - extremes[0] - bonus
        second = segments.travel[1] * apart - blocks.highest[1, block] - extremes[1]
        if (everyone or min(first, second) <= margin) and largest_share(geometry, apart) > 0:
            for at in range(blocks.start[block], blocks.start[block + 1]):
                found[count] = blocks.segment[at]
                length[count] = straight_line(geometry, site, segments.unit[blocks.segment[at]])
                count += 1
    return count


@inlined
def _is_tempting(
    segments: Segments,
    pairs: PairMultipliers,
    site: int,
    segment: int,
    distance: float,
    extremes: Extremes,
    margin: float,
    k: int,
    workspace: Floats,
) -> bool:
    """Also writes the segment's base costs to the workspace's column k."""
    for side in range(2):
        base = segments.travel[side] * distance - segments.multiplier[side, segment]
        pair_multiplier = (
            pairs.multiplier[side, site, segments.unit[segment]] if side < len(pairs.multiplier) else 0.0
        )
        workspace[BASE + side, k] = base + pair_multiplier
    first, second, both, income_a, income_b = extremes
    load_a, load_b = segments.load[0, segment], segments.load[1, segment]
    a = load_a * (workspace[BASE, k] - income_a * abs(segments.rate[0, segment]))
    b = load_b * (workspace[BASE + 1, k] - income_b * abs(segments.rate[1, segment]))
    least = min(a - load_a * first if load_a > 0 else HUGE, b - load_b * second if load_b > 0 else HUGE)
    least += segments.change[segment]
    if load_a * load_b > 0:
        common = min(load_a, load_b)
        least = min(least, a + b - common * both - (load_a - common) * first - (load_b - common) * second)
    return least <= margin * (load_a + load_b)


@inlined
def _keep(segments: Segments, segment: int, distance: float, share: float, k: int, workspace: Floats) -> int:
    """Add the segment at column k, and after it its twin beyond the change cap. Returns the next column."""
    twins = len(segments.max_change)
    beyond = max(share - segments.max_change[segment], 0.0) if twins else 0.0
    first = k
    for piece, part in ((segment, share - beyond), (twins + segment, beyond)):
        if part > 0:
            workspace[SEGMENT, k], workspace[DISTANCE, k], workspace[SHARE, k] = piece, distance, part
            workspace[CHANGE, k] = segments.change[piece]
            for side in range(2):
                workspace[BASE + side, k] = workspace[BASE + side, first]
                workspace[LOAD + side, k] = segments.load[side, piece]
                workspace[RATE + side, k] = segments.rate[side, piece]
            k += 1
    return k
