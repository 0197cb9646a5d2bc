"""Finding the value at which a setting starts to work, in numbers short enough to type."""

import math
from collections.abc import Callable

_SMALLEST = 1e-4


def rounded_up(value: float) -> float:
    """To three digits, so that a limit that is advised is never just too small."""
    if _rounded(value) >= value:
        return _rounded(value)
    return _rounded(_rounded(value) + 10 ** (math.floor(math.log10(value)) - 2))


def threshold(fails: float, passes: float, test: Callable[[float], bool]) -> tuple[float, float]:
    """Bisects until the value that fails and the one that passes are neighbours in three digits."""
    passes = rounded_up(passes)
    while max(fails, _SMALLEST) < (middle := _rounded((fails + passes) / 2)) < passes:
        fails, passes = (fails, middle) if test(middle) else (middle, passes)
    return fails, passes


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
