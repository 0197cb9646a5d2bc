"""The multipliers at which the sites' soft choices add up to p and N, and keep enough centres."""

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.ascent.totals import soft_choice
from solver.fast.bound.proof.arrays import GPS, INCOME_MULTIPLIER, THRESHOLD, Patterns


def balance(
    patterns: Patterns, wanted: Floats, smoothing: float, tolerance: float = 0.02, tries: int = 12
) -> None:
    """Newton's method on `patterns.totals`, inside a trust region that starts at a few times `smoothing`.

    The rows on kept centres are inequalities, so their multipliers stay at or above 0.
    """
    count = 6 if wanted[4:].any() else 4
    work, totals, wanted = (
        np.empty((2, max(len(patterns.fewest), 6))),
        patterns.totals[:count],
        wanted[:count],
    )
    size = np.array([1, 1, *np.maximum(wanted[2:4] / np.maximum(wanted[:2], 1), 1), 1, 1])[:count]
    floor = np.where(np.arange(count) < 4, -np.inf, 0.0)

    def measure() -> tuple[float, Floats, Floats]:
        sums, spread = np.zeros(count), np.zeros((count, count))
        value = soft_choice(patterns, smoothing, sums, spread, work) + totals @ wanted
        short = wanted - sums
        free = ((totals > floor) | (short > 0)) / size
        return float(value), short * free, spread * np.outer(free, free)

    value, short, spread = measure()
    reach = 3.0
    for _ in range(tries):
        worst, before = abs(short).max(), totals.copy()
        if worst < tolerance:
            return
        step = smoothing * np.linalg.solve(spread + np.eye(count) * (worst / reach), short) / size
        totals[:] = np.maximum(totals + step, floor)
        if worst < 10 * tolerance and reach == 3.0:
            return
        tried = measure()
        if tried[0] >= value:
            (value, short, spread), reach = tried, reach * 3
        else:
            totals[:] = before
            reach /= 5


def follow_gp_multipliers(patterns: Patterns, tolerance: float) -> None:
    """Within a span of staffing, move θ towards where one more GP just pays, as far as the span allows.

    Any other θ would count the whole span's GPs at a loss, and weaken the bound by that much.
    """
    for side in range(2):
        spans = np.flatnonzero(patterns.most[:, side] > patterns.fewest[:, side])
        fewest = np.maximum(patterns.fewest[spans, side], patterns.least[:, None])
        most = np.minimum(patterns.most[spans, side], patterns.capacity[:, side, None])
        staff, gp_multiplier = patterns.staff[:, spans, side], patterns.totals[GPS + side]
        threshold, income = (patterns.duals[:, spans, kind + side] for kind in (THRESHOLD, INCOME_MULTIPLIER))
        lean = np.where(gp_multiplier + income >= 0, tolerance, -tolerance)
        pays = (gp_multiplier + lean * income) / (1 - lean)
        low, high = np.where(staff <= fewest, threshold, -np.inf), np.where(staff >= most, threshold, np.inf)
        patterns.duals[:, spans, THRESHOLD + side] = np.clip(pays, low, high)
