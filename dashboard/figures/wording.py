"""Distances, places and groups as a planner would say them."""

import re
from collections import Counter
from functools import lru_cache

from dashboard.language import number, tr
from solver.analysis.snapshot import TODAY
from solver.region.region import Region

_GROUP = re.compile(r"(age|m|f)_(\d+)_(\d+|plus)")


def measure_name(measure: str) -> str:
    return {"s": tr("s"), "min": tr("min"), "h": tr("h"), "mi": tr("mi")}.get(measure, measure)


def distance_text(value: float, measure: str) -> str:
    """412 m, 1.25 km or 7.5 min."""
    if measure == "km" and abs(value) < 1:
        return f"{number(1000 * value)} m"
    decimals = 2 if measure == "km" or abs(value) < 1 else 1 if abs(value) < 100 else 0
    return f"{number(value, f',.{decimals}f')} {measure_name(measure)}"


def period_name(period: int) -> str:
    return tr("Today") if period == TODAY else tr("Period {number}", number=period + 1)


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
