"""How many GPs a pattern has on one side, and how much load it takes for them."""

from solver.arrays import Floats
from solver.fast.bound.knapsack import around, fill
from solver.fast.compiling import inlined, inner


@inlined
def span_threshold(gp_multiplier: float, income_multiplier: float, tolerance: float) -> float:
    """The θ at which one more GP just pays: θ − τ |θ + μ| = ν."""
    lean = tolerance if gp_multiplier + income_multiplier >= 0 else -tolerance
    return (gp_multiplier + lean * income_multiplier) / (1 - lean)


@inlined
def fill_equal_lists(
    cost: Floats, room: Floats, count: int, span: tuple[float, float], gp_multiplier: float, guess: float
) -> tuple[float, float, float]:
    """The GPs, the cost up to which load is taken, and the part taken of the load at that cost."""
    fewest, most = span
    staff = fewest if fewest == most else min(max(around(cost, room, count, gp_multiplier)[0], fewest), most)
    if fewest < staff < most:
        return staff, gp_multiplier, 0.0
    threshold, part = fill(cost, room, count, staff, guess)
    return staff, threshold, part


@inner
def fill_in_band(
    cost: Floats,
    room: Floats,
    income: Floats,
    count: int,
    span: tuple[float, float],
    multipliers: tuple[float, float, float],
    equity: float,
    tolerance: float,
) -> tuple[float, float, float, bool]:
    """As `fill_equal_lists`, and whether the list's size alone brought the income to its even share.

    The list stops where the income is even, unless that costs more than `equity` or leaves the band.
    `multipliers` are ν, μ and a guess at θ.
    """
    (fewest, most), (gp_multiplier, income_multiplier, guess) = span, multipliers
    staff = fewest
    if fewest < most:
        threshold = span_threshold(gp_multiplier, income_multiplier, tolerance)
        load, earned = around(cost, room, count, threshold)[0], around(cost, income, count, threshold)[0]
        low, high = load / (1 + tolerance), load / (1 - tolerance)
        staff = high if gp_multiplier > equity else low if gp_multiplier < -equity else earned
        staff = min(max(staff, low), high)
        if fewest < staff < most:
            return staff, threshold, 0.0, staff == earned
        staff = min(max(staff, fewest), most)
    threshold, part = fill(cost, income, count, staff, guess) if equity > 0 else (0.0, 2.0)
    even = part <= 1 and abs(threshold) < equity
    if not even:
        threshold, part = equity if part > 1 or threshold > 0 else -equity, 0.0
    below, at, _, _ = around(cost, room, count, threshold)
    load = below + part * at
    if abs(load - staff) <= tolerance * staff:
        return staff, threshold, part, even
    edge = staff * (1 + tolerance if load > staff else 1 - tolerance)
    threshold, part = fill(cost, room, count, edge, guess)
    return staff, threshold, part, False
