"""The continuous knapsack: take the cheapest load first."""

from solver.arrays import Floats
from solver.fast.compiling import HUGE, inlined, inner

# Far more than any finite costs need. A kernel cannot be interrupted, so none may loop for ever.
_MOST_PASSES = 300


@inlined
def around(cost: Floats, load: Floats, count: int, threshold: float) -> tuple[float, float, float, float]:
    """The load below a threshold and at it, and the nearest costs on either side of it."""
    below, at, lower, higher = 0.0, 0.0, -HUGE, HUGE
    for k in range(count):
        item_cost = cost[k]
        below += load[k] if item_cost < threshold else 0.0
        at += load[k] if item_cost == threshold else 0.0
        under, over = (
            item_cost if item_cost < threshold else -HUGE,
            item_cost if item_cost > threshold else HUGE,
        )
        lower = under if under > lower else lower
        higher = over if over < higher else higher
    return below, at, lower, higher


@inner
def fill(cost: Floats, load: Floats, count: int, wanted: float, guess: float) -> tuple[float, float]:
    """The cost at which `wanted` load is reached, and the part taken of the items at that cost.

    Walks from the guess, which is nearly always within a few items, in strides that double and
    then halve. Each pass is free of branches, which beats sorting. If all the load together is
    too little, the part is above 1.
    """
    low, high, threshold, stride = -HUGE, HUGE, guess, 0.0
    for passes in range(1, _MOST_PASSES):
        below, at, lower, higher = around(cost, load, count, threshold)
        if below >= wanted:
            high = lower
        elif below + at >= wanted:
            return threshold, (wanted - below) / at
        elif higher == HUGE:
            return (threshold if at > 0 or lower == -HUGE else lower), 2.0
        else:
            low = higher
        if low > high:
            return threshold, 0.0 if below >= wanted else 1.0
        nearest = high if below >= wanted else low
        if passes > 2:
            stride = 2 * stride + abs(nearest - threshold)
        threshold = nearest - stride if below >= wanted else nearest + stride
        if passes > 2 and low > -HUGE and high < HUGE:
            threshold = low + (high - low) / 2
    return guess, 0.0
