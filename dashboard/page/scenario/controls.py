"""The controls of a scenario: each setting's declaration, with a range that suits the region."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

from dashboard.language import render, tr
from dashboard.statistics.settings import setting_name, unit_name
from dashboard.statistics.wording import group_name, round_number
from solver.region.region import Region
from solver.scenario import BY_PERIOD, OVERALL, SETTINGS, WEIGHTS, Scenario
from solver.setting import Declared, Place


@dataclass(frozen=True)
class Control:
    """`path` leads to the value in `Scenario.to_dict()`. All other numbers are as shown.

    The slider, if there is one, runs over `span`; anything in `allowed` may be typed. A value is shown
    times `scale`. An `optional` one may be left out, and then stands at `unset`, with a `blank` box or not.
    """

    path: tuple[str | int, ...]
    label: str
    symbol: str
    unit: str
    help: str
    kind: str
    span: tuple[float, float]
    step: float
    allowed: tuple[float, float]
    whole: bool
    scale: float
    optional: bool
    unset: float | None
    blank: bool

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))

    def to_dict(self) -> dict[str, Any]:
        """What assets/controls.js needs, with the words for a value that it must turn down."""
        least, most = self.allowed
        if self.whole:
            cure = tr("Use a whole number from {least:,.0f} to {most:,.0f}.", least=least, most=most)
        else:
            cure = tr("Use a number from {least:,g} to {most:,.0f}.", least=least, most=most)
        return asdict(self) | {"cure": f"{self.label}: {cure}"}


def weight_controls() -> list[Control]:
    return [
        replace(_control(own, ("weights", own.name)), kind="weight", optional=False, unset=0)
        for own in WEIGHTS
    ]


def overall_controls(region: Region, start: Scenario, place: Place) -> list[Control]:
    """For the single values that hold in all periods."""
    controls = [
        _control(own, (own.name,), region.distances.measure, getattr(start, own.name))
        for own in OVERALL
        if own.setting.place == place and own.shape in ("number", "flag")
    ]
    # A cap of 100% is no cap.
    return [replace(own, blank=False) if own.key == "max_change" else own for own in controls]


def distance_control(region: Region, start: Scenario) -> Control:
    usual = start.distance_limit or region.distances.mean or 1.0
    step = round_number(usual / 25)
    span = step * max(round(usual / 5 / step), 1), step * round(3 * usual / step)
    control = _control(SETTINGS["distance_limit"], ("distance_limit",), region.distances.measure)
    return replace(control, span=span, step=step, unset=usual)


def income_controls(scenario: Scenario) -> list[Control]:
    return [
        replace(control, optional=False)
        for control in _by_group(SETTINGS["income_factors"], ("income_factors",), scenario)
    ]


def period_controls(region: Region, start: Scenario, period: int) -> list[Control]:
    controls = {
        own.name: _control(
            own,
            ("periods", period, own.name),
            region.distances.measure,
            max(getattr(each, own.name) or 0 for each in start.periods),
        )
        for own in BY_PERIOD
        if own.shape in ("number", "flag")
    }
    centres, sites = controls["districts"], len(region)
    controls["districts"] = replace(centres, span=(1, min(centres.span[1], sites)), allowed=(1, sites))
    people, total = float(region.column("population", period).sum()), controls["population"]
    step = max(round_number(people / 400), 1)
    span = step * math.ceil(people / 2 / step), step * math.ceil(1.5 * people / step)
    controls["population"] = replace(
        total, span=span, step=step, allowed=(1, total.allowed[1]), whole=True, unset=None, blank=False
    )
    return list(controls.values())


def growth_controls(scenario: Scenario, period: int) -> list[Control]:
    return _by_group(SETTINGS["growth"], ("periods", period, "growth"), scenario)


def _by_group(own: Declared, path: tuple[str | int, ...], scenario: Scenario) -> list[Control]:
    """A box for each group, in which a factor of 1 changes nothing."""
    controls = {group: _control(own, (*path, group)) for group in scenario.income_factors or ()}
    return [
        replace(control, label=group_name(group), kind="box", unset=control.scale, blank=False)
        for group, control in controls.items()
    ]


def _control(own: Declared, path: tuple[str | int, ...], measure: str = "", usual: Any = None) -> Control:
    """Without a span of its own, a slider runs to twice the `usual` value."""
    setting, (least, most), scale = own.setting, own.allowed, own.scale
    first, last = setting.span or (least, min(max(10, 2 * (usual or 0)), most))
    unset = last if own.default is None else own.default if own.shape == "number" else 0
    return Control(
        path,
        setting_name(own, measure),
        setting.symbol,
        unit_name(own, measure),
        render(setting.help) if setting.help else "",
        kind="flag" if own.shape == "flag" else "slider",
        span=(first * scale, last * scale),
        step=round(setting.step * scale, 9),
        allowed=(least * scale, most * scale),
        whole=own.whole,
        scale=scale,
        optional=own.optional,
        unset=unset * scale if own.optional else None,
        blank=own.optional and own.default is None,
    )


def group_totals(region: Region, scenario: Scenario, period: int) -> dict[str, float]:
    """People before any growth, from which the browser works out people per GP while a slider moves."""
    groups = scenario.income_factors or ["population"]
    known = (*region.groups, "population")
    return {group: float(region.column(group, period).sum()) for group in groups if group in known}
