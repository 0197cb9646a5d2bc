"""The multipliers at which the sites' soft choices add up to p and N, and keep enough centres."""

import numpy as np

from solver.arrays import Floats
from solver.fast.bound.arrays import Patterns
from solver.fast.bound.totals import soft_choice
from solver.fast.parameters import ASCENT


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
    floor, first = np.where(np.arange(count) < 4, -np.inf, 0.0), totals.copy()
    # Staffing within a span follows a GP's multiplier too, which the last pricing cannot show.
    give = np.zeros(count)
    if (spans := patterns.most > patterns.fewest).any():
        give[2:4] = ASCENT.span_give * np.einsum("rp,rps,ps->s", patterns.chosen, patterns.staff, spans)

    def measure() -> tuple[float, Floats, Floats]:
        sums, spread, moved = np.zeros(count), np.zeros((count, count)), totals - first
        value = soft_choice(patterns, smoothing, sums, spread, work) + totals @ wanted - give @ moved**2 / 2
        short = wanted - sums - give * moved
        free = ((totals > floor) | (short > 0)) / size
        return float(value), short * free, (spread + np.diag(give * smoothing)) * np.outer(free, free)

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
