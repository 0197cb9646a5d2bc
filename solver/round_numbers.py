"""Numbers that are easy to say, for steps and suggestions."""

import math


def round_number(near: float) -> float:
    """The 1, 2 or 5 times a power of ten that is nearest."""
    choices = [factor * 10.0 ** math.floor(math.log10(near)) for factor in (1, 2, 5, 10)]
    return float(f"{min(choices, key=lambda choice: abs(math.log(choice / near))):.1g}")
