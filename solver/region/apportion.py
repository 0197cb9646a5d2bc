"""Share out counts without losing or splitting anyone."""

import numpy as np

from solver.arrays import Floats


def apportion(totals: Floats | float, weights: Floats) -> Floats:
    """Each total in proportion to the last axis of `weights`. Whole totals give whole parts."""
    totals = np.asarray(totals, dtype=float)[..., None]
    running = np.cumsum(weights, axis=-1)
    running = totals * (running / running[..., -1:])
    # Rounding twice keeps the last bits of a weight from deciding a half.
    return np.diff(np.where(totals % 1 == 0, np.rint(running.round(4)), running), prepend=0.0, axis=-1)
