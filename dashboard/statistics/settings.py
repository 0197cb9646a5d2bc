"""A scenario's settings in words, made from their declarations in solver/scenario.py."""

from itertools import groupby
from typing import Any, NamedTuple, get_args

from dashboard.language import number, render, tr
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.wording import (
    distance_text,
    group_name,
    is_time,
    measure_name,
    period_name,
    site_name,
)
from solver.messages import Message, listing
from solver.problem import Problem
from solver.region.region import Region
from solver.scenario import SETTINGS, Scenario
from solver.setting import Declared, Place


class Line(NamedTuple):
    """`text` is empty for a setting that is off. Where it is one number, `spec` formats `value`."""

    name: str
    label: str
    symbol: str
    text: str
    place: Place
    value: float | None = None
    spec: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.symbol})" if self.symbol else self.label


def setting_lines(problem: Problem, most: int | None = 8) -> list[Line]:
    """A line for every setting, in the order of tables. A list names `most` sites, or all."""
    in_order = sorted(SETTINGS.values(), key=lambda declared: get_args(Place).index(declared.setting.place))
    return [_line(declared, problem, most) for declared in in_order]


def setting_name(declared: Declared, measure: str) -> str:
    if declared.name == "distance_limit" and is_time(measure):
        return tr("Travel time limit")
    return render(declared.setting.label)


def unit_name(declared: Declared, measure: str) -> str:
    """What stands beside a setting's box."""
    unit = declared.setting.unit
    if isinstance(unit, Message):
        return render(unit)
    return {"share": "%", "factor": "×", "distance": measure_name(measure), None: ""}[unit]


def value_text(declared: Declared, value: Any, measure: str) -> str:
    if declared.shape == "flag":
        return tr("Yes") if value else tr("No")
    if declared.setting.words:
        return render(declared.setting.words[value])
    if declared.setting.unit == "distance":
        return distance_text(value, measure)
    return ("×" if declared.setting.unit == "factor" else "") + number(value, _spec(declared, value))


def entries(declared: Declared, value: Any, region: Region) -> list[str]:
    """Each item of a list or table."""

    def site(unit: str) -> str:
        return site_name(region, region.index[unit]) if unit in region.index else unit

    if declared.shape == "ids":
        return [site(unit) for unit in sorted(set(value))]
    if declared.shape == "records":
        records = [
            {key: site(part) if isinstance(part, str) else part for key, part in each} for each in value
        ]
        template = declared.setting.entry.template if declared.setting.entry else ""
        return [render(Message(template, each)) or listing(each.values()) for each in records]
    rows = sorted(value.items()) if declared.setting.place == "sites" else (value or {}).items()
    name = site if declared.setting.place == "sites" else group_name
    if declared.item is str:
        return [f"{name(row)} → {site(entry)}" for row, entry in rows]
    return [f"{name(row)}: {value_text(declared, entry, region.distances.measure)}" for row, entry in rows]


def value_of(declared: Declared, scenario: Scenario) -> Any:
    """For a setting of each period, a list."""
    if declared.setting.place == "period":
        return [getattr(period, declared.name) for period in scenario.periods]
    return getattr(scenario.weights if declared.setting.place == "weights" else scenario, declared.name)


def _line(declared: Declared, problem: Problem, most: int | None) -> Line:
    setting, value = declared.setting, value_of(declared, problem.scenario)
    label = setting_name(declared, problem.distances.measure)
    if setting.place == "weights":
        label = tr("Weight: {aim}", aim=label)
    if declared.name == "population":
        value = problem.people.sum(axis=1).round().tolist()  # Also where the data decides it.
    if declared.name == "data_period" and any(value):
        years = [period_name(period, problem) for period in problem.periods]
        if all(map(problem.period_name, problem.periods)):
            return Line(declared.name, label, setting.symbol, " → ".join(years), setting.place)
        value = [problem.scenario.data_period(period) + 1 for period in problem.periods]
    values = value if setting.place == "period" else [value]
    texts = [_text(declared, each, problem.region, most) for each in values]
    text = " → ".join(each or ABSENT for each in texts) if any(texts) else ""
    line = Line(declared.name, label, setting.symbol, text, setting.place)
    if (
        text
        and len(values) == 1
        and declared.shape == "number"
        and setting.unit not in ("distance", "factor")
    ):
        return line._replace(value=values[0], spec=_spec(declared, values[0]))
    return line


def _text(declared: Declared, value: Any, region: Region, most: int | None) -> str:
    if value == declared.default and declared.setting.place != "weights":
        return ""
    if declared.shape in ("number", "flag", "choice"):
        return value_text(declared, value, region.distances.measure)
    items = entries(declared, value, region)
    if declared.setting.place != "sites":
        return "; ".join(_runs(items) if most and len(items) > most else items)
    shown = items[:most]
    return "; ".join(shown) + (f" (+{number(len(items) - len(shown))})" if len(shown) < len(items) else "")


def _runs(items: list[str]) -> list[str]:
    """Neighbours with the same value become one entry, such as "0 … 4: ×1.6"."""
    runs = [list(run) for _, run in groupby(items, lambda item: item.rpartition(": ")[2])]
    return [f"{run[0].rpartition(': ')[0]} … {run[-1]}" if run[1:] else run[0] for run in runs]


def _spec(declared: Declared, value: float) -> str:
    if declared.setting.unit == "share":
        return ".0%" if round(100 * value, 6).is_integer() else ".1%"
    if declared.setting.fractional and not float(value).is_integer():
        return ",.1f" if round(10 * value, 6).is_integer() else ",.2f"
    return (
        ",.0f" if declared.whole or value >= 1000 else ".3g" if declared.setting.place == "weights" else "g"
    )
