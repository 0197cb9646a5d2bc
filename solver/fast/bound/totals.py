"""The prices of a centre and of a GP, at which the sites' soft choices add up to p and N."""

import math

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.arrays import Options
from solver.fast.compiling import HUGE, inlined, kernel


@inlined
def net_value(options: Options, row: int, option: int) -> float:
    value = options.value[row, option] - options.pull[row, option]
    for side in range(2):
        staff = options.staff[row, option, side]
        value -= (options.totals[side] if staff > 0 else 0.0) + options.totals[2 + side] * staff
    return value


@kernel
def soft_choice(options: Options, heat: float, sums: Floats, spread: Floats, work: Floats) -> float:
    """The sites' soft minimum, with the mean (`sums`) and covariance of their centres and GPs."""
    total, own, mean = 0.0, work[0], work[1]
    for row in range(len(options.sites)):
        best = HUGE
        for option in range(len(options.fewest)):
            own[option] = net_value(options, row, option) if options.allowed[row, option] else HUGE
            best = min(best, own[option])
        weights = 0.0
        for option in range(len(options.fewest)):
            own[option] = math.exp((best - own[option]) / heat) if own[option] - best < 14 * heat else 0.0
            weights += own[option]
        total += best - heat * math.log(weights)
        for a in range(4):
            mean[a] = 0.0
        for option in range(1, len(options.fewest)):
            if own[option] > 0:
                before, after = options.staff[row, option, 0], options.staff[row, option, 1]
                counts = (1.0 * (before > 0), 1.0 * (after > 0), before, after)
                for a in range(4):
                    part = own[option] / weights * counts[a]
                    mean[a] += part
                    for b in range(4):
                        spread[a, b] += part * counts[b]
        for a in range(4):
            sums[a] += mean[a]
            for b in range(4):
                spread[a, b] -= mean[a] * mean[b]
    return total


def balance(options: Options, wanted: Floats, heat: float, tolerance: float = 0.02, tries: int = 12) -> None:
    """Newton's method on `options.totals`, inside a trust region that starts at a few times `heat`."""
    work = np.empty((2, max(len(options.fewest), 4)))
    size = np.array([1, 1, *np.maximum(wanted[2:] / np.maximum(wanted[:2], 1), 1)])

    def measure() -> tuple[float, Floats, Floats]:
        sums, spread = np.zeros(4), np.zeros((4, 4))
        value = soft_choice(options, heat, sums, spread, work) + options.totals @ wanted
        return float(value), (wanted - sums) / size, spread / np.outer(size, size)

    value, short, spread = measure()
    reach = 3.0
    for _ in range(tries):
        worst = abs(short).max()
        if worst < tolerance:
            return
        step = heat * np.linalg.solve(spread + np.eye(4) * (worst / reach), short) / size
        options.totals[:] += step
        if worst < 10 * tolerance and reach == 3.0:
            return
        tried = measure()
        if tried[0] >= value:
            (value, short, spread), reach = tried, reach * 3
        else:
            options.totals[:] -= step
            reach /= 5
