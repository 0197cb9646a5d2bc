"""Thresholds in numbers short enough to type."""

import math


def rounded_up(value: float) -> float:
    """To three digits, so that a limit that is advised is never just too small."""
    if _rounded(value) >= value:
        return _rounded(value)
    return _rounded(_rounded(value) + 10 ** (math.floor(math.log10(value)) - 2))


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
