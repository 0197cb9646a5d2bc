"""The controls of a scenario: each setting's declaration, with a range that suits the region."""

import math
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from dashboard.language import render, tr
from dashboard.statistics.settings import setting_name, unit_name
from dashboard.statistics.wording import group_name
from solver.region.region import Region
from solver.round_numbers import round_number
from solver.scenario import BY_PERIOD, OVERALL, SETTINGS, WEIGHTS, Scenario
from solver.setting import Declared, Place

_HALF_POST = 0.5


@dataclass(frozen=True)
class Control:
    """`path` leads to the value in `Scenario.to_dict()`. All other numbers are as shown.

    The slider, if there is one, runs over `span`; anything in `allowed` may be typed. A value is shown
    times `scale`. An `optional` one may be left out, and then stands at `unset`, with a `blank` box or not.
    One in `tenths` is shown and set to a tenth. A choice has `words` for its options.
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
    unset: float | str | None
    blank: bool
    tenths: bool = False
    words: dict[str, str] | None = field(default=None, hash=False)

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
        replace(_control(declared, ("weights", declared.name)), kind="weight", optional=False, unset=0)
        for declared in WEIGHTS
    ]


def overall_controls(region: Region, start: Scenario, place: Place) -> list[Control]:
    """For the single values that hold in all periods."""
    controls = [
        _control(declared, (declared.name,), region.distances.measure, getattr(start, declared.name))
        for declared in OVERALL
        if declared.setting.place == place and _has_control(declared)
    ]
    # A cap of 100% is no cap.
    return [replace(control, blank=False) if control.key == "max_change" else control for control in controls]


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


def period_controls(region: Region, start: Scenario, scenario: Scenario, period: int) -> list[Control]:
    controls = {
        declared.name: _control(
            declared.under(scenario.part_time),
            ("periods", period, declared.name),
            region.distances.measure,
            max(getattr(each, declared.name) or 0 for each in start.periods),
        )
        for declared in BY_PERIOD
        if _has_control(declared)
    }
    centres, sites = controls["districts"], len(region)
    controls["districts"] = replace(centres, span=(1, min(centres.span[1], sites)), allowed=(1, sites))
    if start.from_today:
        for name in ("districts", "gps"):
            controls[name] = _around_today(controls[name], getattr(start.periods[0], name))
    if (gps := controls["gps"]).tenths:
        controls["gps"] = _by_half_posts(gps, start.periods[0].gps)
    people, total = (
        float(region.column("population", scenario.data_period(period)).sum()),
        controls["population"],
    )
    step = max(round_number(people / 400), 1)
    span = step * math.ceil(people / 2 / step), step * math.ceil(1.5 * people / step)
    controls["population"] = replace(
        total, span=span, step=step, allowed=(1, total.allowed[1]), whole=True, unset=None, blank=False
    )
    return list(controls.values())


def _around_today(control: Control, today: float) -> Control:
    """A system as it stands changes by a few practices or posts, which the slider must tell apart."""
    reach, (least, most) = max(today / 10, 5), control.allowed
    return replace(control, span=(max(math.floor(today - reach), least), min(math.ceil(today + reach), most)))


def _by_half_posts(control: Control, start: float) -> Control:
    """The slider's steps pass through the GPs that the region starts with."""
    offset, (first, last) = round(start, 1) % _HALF_POST, control.span
    span = round(max(math.floor(first), _HALF_POST) + offset, 1), round(math.ceil(last) + offset, 1)
    return replace(control, span=span, step=_HALF_POST, allowed=(0.1, control.allowed[1]))


def growth_controls(scenario: Scenario, period: int) -> list[Control]:
    return _by_group(SETTINGS["growth"], ("periods", period, "growth"), scenario)


def _by_group(declared: Declared, path: tuple[str | int, ...], scenario: Scenario) -> list[Control]:
    """A box for each group, in which a factor of 1 changes nothing."""
    controls = {group: _control(declared, (*path, group)) for group in scenario.income_factors or ()}
    return [
        replace(control, label=group_name(group), kind="box", unset=control.scale, blank=False)
        for group, control in controls.items()
    ]


def _has_control(declared: Declared) -> bool:
    return declared.setting.control and declared.shape in ("number", "flag", "choice")


def _control(
    declared: Declared, path: tuple[str | int, ...], measure: str = "", usual: Any = None
) -> Control:
    """Without a span of its own, a slider runs to twice the `usual` value."""
    setting, (least, most), scale = declared.setting, declared.allowed, declared.scale
    is_number = declared.shape == "number"
    first, last = setting.span or (least, min(max(10, 2 * (usual or 0) if is_number else 0), most))
    unset = last if declared.default is None else 0 if declared.shape == "table" else declared.default
    return Control(
        path,
        setting_name(declared, measure),
        setting.symbol,
        unit_name(declared, measure),
        render(setting.help) if setting.help else "",
        kind="slider" if is_number else declared.shape,
        span=(first * scale, last * scale),
        step=round(setting.step * scale, 9),
        allowed=(least * scale, most * scale),
        whole=declared.whole,
        scale=scale,
        optional=declared.optional,
        unset=unset * scale if declared.optional else None,
        blank=declared.optional and declared.default is None,
        tenths=setting.fractional and not declared.whole,
        words={option: render(word) for option, word in setting.words.items()} if setting.words else None,
    )


def group_totals(region: Region, scenario: Scenario, period: int) -> dict[str, float]:
    """People before any growth, from which the browser works out people per GP while a slider moves."""
    groups = scenario.income_factors or ["population"]
    known = (*region.groups, "population")
    return {
        group: float(region.column(group, scenario.data_period(period)).sum())
        for group in groups
        if group in known
    }
