"""A scenario's settings in words, made from their declarations in solver/scenario.py."""

from typing import Any, NamedTuple, get_args

from dashboard.language import number, render, tr
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.wording import distance_text, group_name, is_time, measure_name, site_name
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
    in_order = sorted(SETTINGS.values(), key=lambda own: get_args(Place).index(own.setting.place))
    return [_line(own, problem, most) for own in in_order]


def setting_name(own: Declared, measure: str) -> str:
    if own.name == "distance_limit" and is_time(measure):
        return tr("Travel time limit")
    return render(own.setting.label)


def unit_name(own: Declared, measure: str) -> str:
    """What stands beside a setting's box."""
    unit = own.setting.unit
    if isinstance(unit, Message):
        return render(unit)
    return {"share": "%", "factor": "×", "distance": measure_name(measure), None: ""}[unit]


def value_text(own: Declared, value: float, measure: str) -> str:
    if own.shape == "flag":
        return tr("Yes") if value else tr("No")
    if own.setting.unit == "distance":
        return distance_text(value, measure)
    return ("×" if own.setting.unit == "factor" else "") + number(value, _spec(own, value))


def entries(own: Declared, value: Any, region: Region) -> list[str]:
    """Each item of a list or table."""

    def site(unit: str) -> str:
        return site_name(region, region.index[unit]) if unit in region.index else unit

    if own.shape == "ids":
        return [site(unit) for unit in sorted(set(value))]
    if own.shape == "records":
        records = [
            {key: site(part) if isinstance(part, str) else part for key, part in each} for each in value
        ]
        template = own.setting.entry.template if own.setting.entry else ""
        return [render(Message(template, each)) or listing(each.values()) for each in records]
    rows = sorted(value.items()) if own.setting.place == "sites" else (value or {}).items()
    name = site if own.setting.place == "sites" else group_name
    if own.item is str:
        return [f"{name(row)} → {site(entry)}" for row, entry in rows]
    return [f"{name(row)}: {value_text(own, entry, region.distances.measure)}" for row, entry in rows]


def value_of(own: Declared, scenario: Scenario) -> Any:
    """For a setting of each period, a list."""
    if own.setting.place == "period":
        return [getattr(period, own.name) for period in scenario.periods]
    return getattr(scenario.weights if own.setting.place == "weights" else scenario, own.name)


def _line(own: Declared, problem: Problem, most: int | None) -> Line:
    setting, value = own.setting, value_of(own, problem.scenario)
    label = setting_name(own, problem.distances.measure)
    if setting.place == "weights":
        label = tr("Weight: {aim}", aim=label)
    if own.name == "population":
        value = problem.people.sum(axis=1).round().tolist()  # Also where the data decides it.
    values = value if setting.place == "period" else [value]
    texts = [_text(own, each, problem.region, most) for each in values]
    text = " → ".join(each or ABSENT for each in texts) if any(texts) else ""
    line = Line(own.name, label, setting.symbol, text, setting.place)
    if text and len(values) == 1 and own.shape == "number" and setting.unit not in ("distance", "factor"):
        return line._replace(value=values[0], spec=_spec(own, values[0]))
    return line


def _text(own: Declared, value: Any, region: Region, most: int | None) -> str:
    if value == own.default and own.setting.place != "weights":
        return ""
    if own.shape in ("number", "flag"):
        return value_text(own, value, region.distances.measure)
    items = entries(own, value, region)
    shown = items[:most] if own.setting.place == "sites" else items
    return "; ".join(shown) + (f" (+{number(len(items) - len(shown))})" if len(shown) < len(items) else "")


def _spec(own: Declared, value: float) -> str:
    if own.setting.unit == "share":
        return ".0%" if round(100 * value, 6).is_integer() else ".1%"
    return ",.0f" if own.whole or value >= 1000 else ".3g" if own.setting.place == "weights" else "g"
