"""The patterns' costs net of the multipliers on totals, and the sites' soft choice among them."""

import math

from solver.arrays import Floats
from solver.fast.bound.proof.arrays import Patterns
from solver.fast.compiling import HUGE, inlined, kernel


@inlined
def net_value(patterns: Patterns, row: int, pattern: int) -> float:
    value = patterns.value[row, pattern] - patterns.pull[row, pattern]
    counts = _counts(patterns, row, pattern)
    for k in range(6):
        value -= patterns.totals[k] * counts[k]
    return value


@inlined
def _counts(patterns: Patterns, row: int, pattern: int) -> tuple[float, float, float, float, float, float]:
    """What a pattern adds to each of the rows that `totals` are the multipliers of."""
    before, after = patterns.staff[row, pattern, 0], patterns.staff[row, pattern, 1]
    was_open, is_open = 1.0 * (before > 0), 1.0 * (after > 0)
    return was_open, is_open, before, after, was_open * patterns.today[row], was_open * is_open


@kernel
def soft_levels(patterns: Patterns, side: int, after: int, smoothing: float, out: Floats) -> None:
    """By site and level on one side, the soft minimum over the other's. The later side has `after` levels."""
    levels = out.shape[1]
    others = len(patterns.fewest) // levels
    for row in range(len(patterns.sites)):
        for level in range(levels):
            best, weights = HUGE, 0.0
            for other in range(others):
                pattern = other * after + level if side else level * after + other
                if patterns.allowed[row, pattern]:
                    value = net_value(patterns, row, pattern)
                    apart = abs(value - best) / smoothing
                    ratio = math.exp(-apart) if apart < 14 else 0.0
                    weights = weights * ratio + 1 if value < best else weights + ratio
                    best = min(best, value)
            out[patterns.sites[row], level] = best - smoothing * math.log(max(weights, 1.0))


@kernel
def soft_choice(patterns: Patterns, smoothing: float, sums: Floats, spread: Floats, work: Floats) -> float:
    """The sites' soft minimum, with the mean (`sums`) and covariance of their `_counts`."""
    total, by_pattern, mean = 0.0, work[0], work[1]
    for row in range(len(patterns.sites)):
        best = HUGE
        for pattern in range(len(patterns.fewest)):
            by_pattern[pattern] = (
                net_value(patterns, row, pattern) if patterns.allowed[row, pattern] else HUGE
            )
            best = min(best, by_pattern[pattern])
        weights = 0.0
        for pattern in range(len(patterns.fewest)):
            by_pattern[pattern] = (
                math.exp((best - by_pattern[pattern]) / smoothing)
                if by_pattern[pattern] - best < 14 * smoothing
                else 0.0
            )
            weights += by_pattern[pattern]
        total += best - smoothing * math.log(weights)
        for a in range(len(sums)):
            mean[a] = 0.0
        for pattern in range(1, len(patterns.fewest)):
            if by_pattern[pattern] > 0:
                counts = _counts(patterns, row, pattern)
                for a in range(len(sums)):
                    part = by_pattern[pattern] / weights * counts[a]
                    mean[a] += part
                    for b in range(len(sums)):
                        spread[a, b] += part * counts[b]
        for a in range(len(sums)):
            sums[a] += mean[a]
            for b in range(len(sums)):
                spread[a, b] -= mean[a] * mean[b]
    return total
