"""Distances, places and groups as a planner would say them."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

from dashboard.language import number, render, tr
from solver.analysis.snapshot import TODAY
from solver.diagnosis.names import shown_name
from solver.problem import Problem
from solver.region.demo_figures import LABELS
from solver.region.elsewhere import REGISTERED_ELSEWHERE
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


def period_name(period: int, problem: Problem | None = None) -> str:
    """Its year, where the data has one. Two periods of one year also keep their numbers."""
    if period == TODAY:
        return tr("Today")
    numbered = tr("Period {number}", number=period + 1)
    years = [problem.period_name(each) for each in problem.periods] if problem else []
    if period >= len(years) or not (year := years[period]):
        return numbered
    return shown_name(str(year)) if years.count(year) == 1 else f"{numbered} ({shown_name(str(year))})"


def change_name(period: int, problem: Problem | None = None) -> str:
    """Of the change into a period."""
    return f"{period_name(period - 1, problem)} → {period_name(period, problem)}"


def region_name(region: Region) -> str:
    """A demo's name may hold words, which are translated."""
    translated = (render(label) for label in LABELS.values() if str(label) == region.name)
    return next(translated, shown_name(region.name))


def site_name(region: Region, unit: int) -> str:
    """The unit's name, with its id where several units share the name."""
    name, unit_id = shown_name(region.names[unit]), shown_name(region.ids[unit])
    if not name:
        return unit_id
    return name if _name_counts(region)[name] == 1 else f"{name} ({unit_id})"


def site_names(region: Region, units: Iterable[int], most: int) -> str:
    return some_of([site_name(region, int(unit)) for unit in units], most)


def some_of(names: Sequence[str], most: int) -> str:
    if len(names) <= most:
        return ", ".join(names)
    return tr("{names} and {count:,} more", names=", ".join(names[:most]), count=len(names) - most)


def indicator_name(column: str) -> str:
    return (
        tr("Registered elsewhere, % of residents") if column == REGISTERED_ELSEWHERE else shown_name(column)
    )


def group_name(column: str) -> str:
    """Columns such as age_0_4 and f_85_plus in words; any other as the user wrote it."""
    if column == "population":
        return tr("Everyone")
    if not (parts := _GROUP.fullmatch(column)):
        return shown_name(column)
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
    return Counter(map(shown_name, region.names))
