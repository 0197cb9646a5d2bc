"""Distances, places and groups as a planner would say them."""

import math
import re
from collections import Counter
from functools import lru_cache

from dashboard.language import number, render, tr
from solver.analysis.snapshot import TODAY
from solver.region.demo_figures import LABELS
from solver.region.region import Region

_GROUP = re.compile(r"(age|m|f)_(\d+)_(\d+|plus)")


def measure_name(measure: str) -> str:
    return {"s": tr("s"), "min": tr("min"), "h": tr("h"), "mi": tr("mi")}.get(measure, measure)


def is_time(measure: str) -> bool:
    return measure in ("s", "min", "h")


def distance_text(value: float, measure: str, trimmed: bool = False) -> str:
    """412 m, 1.25 km or 7.5 min. `trimmed` writes a round value without its zeros: 1 km."""
    if measure == "km" and abs(round(value, 3)) < 1:
        return f"{number(1000 * value, 'z,.0f')} m"
    decimals = 2 if measure == "km" or abs(round(value, 2)) < 1 else 1 if abs(round(value, 1)) < 100 else 0
    digits = number(round(value, decimals), "z,g") if trimmed else number(value, f"z,.{decimals}f")
    return f"{digits} {measure_name(measure)}"


def round_number(near: float) -> float:
    """The 1, 2 or 5 times a power of ten that is nearest."""
    choices = [factor * 10.0 ** math.floor(math.log10(near)) for factor in (1, 2, 5, 10)]
    return float(f"{min(choices, key=lambda choice: abs(math.log(choice / near))):.1g}")


def period_name(period: int) -> str:
    return tr("Today") if period == TODAY else tr("Period {number}", number=period + 1)


def change_name(period: int) -> str:
    """Of the change into a period."""
    return f"{period_name(period - 1)} → {period_name(period)}"


def region_name(region: Region) -> str:
    """A demo's name may hold words, which are translated."""
    return next((render(label) for label in LABELS.values() if str(label) == region.name), region.name)


def site_name(region: Region, unit: int) -> str:
    """The unit's name, with its id where several units share the name."""
    name = region.names[unit]
    if not name:
        return region.ids[unit]
    return name if _name_counts(region)[name] == 1 else f"{name} ({region.ids[unit]})"


def group_name(column: str) -> str:
    """Columns such as age_0_4 and f_85_plus in words; any other as the user wrote it."""
    if column == "population":
        return tr("Everyone")
    if not (parts := _GROUP.fullmatch(column)):
        return column
    kind, youngest, oldest = parts.groups()
    ages = f"{youngest}+" if oldest == "plus" else f"{youngest}–{oldest}"
    names = {
        "age": tr("Aged {ages}", ages=ages),
        "m": tr("Men {ages}", ages=ages),
        "f": tr("Women {ages}", ages=ages),
    }
    return names[kind]


@lru_cache(maxsize=8)
def _name_counts(region: Region) -> Counter[str]:
    return Counter(region.names)
