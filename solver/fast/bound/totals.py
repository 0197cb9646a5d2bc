"""The patterns' costs net of the multipliers on totals, and the sites' soft choice among them."""

import math

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.arrays import Patterns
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


def opening_rewards(patterns: Patterns) -> Floats:
    """By site and pattern, what all of `totals` but the GPs' take off the cost."""
    is_open, totals = patterns.most > 0, patterns.totals
    kept = totals[4] * np.outer(patterns.today, is_open[:, 0]) + totals[5] * is_open.all(axis=1)
    return is_open @ totals[:2] + kept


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
    total, own, mean = 0.0, work[0], work[1]
    for row in range(len(patterns.sites)):
        best = HUGE
        for pattern in range(len(patterns.fewest)):
            own[pattern] = net_value(patterns, row, pattern) if patterns.allowed[row, pattern] else HUGE
            best = min(best, own[pattern])
        weights = 0.0
        for pattern in range(len(patterns.fewest)):
            own[pattern] = (
                math.exp((best - own[pattern]) / smoothing) if own[pattern] - best < 14 * smoothing else 0.0
            )
            weights += own[pattern]
        total += best - smoothing * math.log(weights)
        for a in range(len(sums)):
            mean[a] = 0.0
        for pattern in range(1, len(patterns.fewest)):
            if own[pattern] > 0:
                counts = _counts(patterns, row, pattern)
                for a in range(len(sums)):
                    part = own[pattern] / weights * counts[a]
                    mean[a] += part
                    for b in range(len(sums)):
                        spread[a, b] += part * counts[b]
        for a in range(len(sums)):
            sums[a] += mean[a]
            for b in range(len(sums)):
                spread[a, b] -= mean[a] * mean[b]
    return total
