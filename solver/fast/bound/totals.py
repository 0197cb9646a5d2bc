"""The multipliers of a centre and of a GP, at which the sites' soft choices add up to p and N."""

import math

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.arrays import Patterns
from solver.fast.compiling import HUGE, inlined, kernel


@inlined
def net_value(patterns: Patterns, row: int, pattern: int) -> float:
    value = patterns.value[row, pattern] - patterns.pull[row, pattern]
    for side in range(2):
        staff = patterns.staff[row, pattern, side]
        value -= (patterns.totals[side] if staff > 0 else 0.0) + patterns.totals[2 + side] * staff
    return value


@kernel
def soft_choice(patterns: Patterns, smoothing: float, sums: Floats, spread: Floats, work: Floats) -> float:
    """The sites' soft minimum, with the mean (`sums`) and covariance of their centres and GPs."""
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
        for a in range(4):
            mean[a] = 0.0
        for pattern in range(1, len(patterns.fewest)):
            if own[pattern] > 0:
                before, after = patterns.staff[row, pattern, 0], patterns.staff[row, pattern, 1]
                counts = (1.0 * (before > 0), 1.0 * (after > 0), before, after)
                for a in range(4):
                    part = own[pattern] / weights * counts[a]
                    mean[a] += part
                    for b in range(4):
                        spread[a, b] += part * counts[b]
        for a in range(4):
            sums[a] += mean[a]
            for b in range(4):
                spread[a, b] -= mean[a] * mean[b]
    return total


def balance(
    patterns: Patterns, wanted: Floats, smoothing: float, tolerance: float = 0.02, tries: int = 12
) -> None:
    """Newton's method on `patterns.totals`, inside a trust region that starts at a few times `smoothing`."""
    work = np.empty((2, max(len(patterns.fewest), 4)))
    size = np.array([1, 1, *np.maximum(wanted[2:] / np.maximum(wanted[:2], 1), 1)])

    def measure() -> tuple[float, Floats, Floats]:
        sums, spread = np.zeros(4), np.zeros((4, 4))
        value = soft_choice(patterns, smoothing, sums, spread, work) + patterns.totals @ wanted
        return float(value), (wanted - sums) / size, spread / np.outer(size, size)

    value, short, spread = measure()
    reach = 3.0
    for _ in range(tries):
        worst = abs(short).max()
        if worst < tolerance:
            return
        step = smoothing * np.linalg.solve(spread + np.eye(4) * (worst / reach), short) / size
        patterns.totals[:] += step
        if worst < 10 * tolerance and reach == 3.0:
            return
        tried = measure()
        if tried[0] >= value:
            (value, short, spread), reach = tried, reach * 3
        else:
            patterns.totals[:] -= step
            reach /= 5
