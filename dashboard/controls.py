"""Each number that a planner can set, declared once: its words, its range and its place in a scenario."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from dashboard.figures.wording import group_name, measure_name
from dashboard.language import tr
from solver.region.region import Region
from solver.scenario import Scenario

_LARGEST = 10**9


@dataclass(frozen=True)
class Control:
    """`path` leads to the value in `Scenario.to_dict()`. All other numbers are as shown.

    The slider runs over `span`; anything in `allowed` may be typed. A value is shown times `scale`.
    An `optional` one may be left out, and then stands at `unset` on the slider.
    """

    path: tuple[str | int, ...]
    label: str
    symbol: str
    unit: str
    help: str
    span: tuple[float, float]
    step: float
    allowed: tuple[float, float] = (0, _LARGEST)
    whole: bool = False
    scale: float = 1
    optional: bool = False
    unset: float | None = None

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
    words = {
        "compactness": (tr("Short journeys"), "α_comp", tr("Compact districts, with centres near people.")),
        "income_equity": (tr("Equal incomes"), "α_inc", tr("Every GP earns about the same.")),
        "similarity": (tr("Few changes"), "α_sim", tr("Patients keep their centre over time.")),
    }
    return [
        Control(("weights", name), label, symbol, tr("weight"), help, (0, 1), 0.01, (0, 1000))
        for name, (label, symbol, help) in words.items()
    ]


def distance_control(region: Region, start: Scenario) -> Control:
    usual = start.distance_limit or region.distances.mean or 1.0
    step = round_number(usual / 25)
    return Control(
        ("distance_limit",),
        tr("Distance limit"),
        "U",
        measure_name(region.distances.measure),
        tr("Few people may go farther or, if hard, nobody."),
        span=(step * max(round(usual / 5 / step), 1), step * round(3 * usual / step)),
        step=step,
        allowed=(0.001, 1_000_000),
        optional=True,
        unset=usual,
    )


def rule_controls(start: Scenario) -> list[Control]:
    capacity = Control(
        ("max_gps_per_centre",),
        tr("Room at a centre"),
        "c",
        tr("GPs"),
        tr("The most GPs at a site that has no capacity of its own."),
        span=(1, max(10, 2 * start.max_gps_per_centre)),
        step=1,
        allowed=(1, 10_000),
        whole=True,
    )
    change_cap = Control(
        ("max_change",),
        tr("Change cap"),
        "γ",
        "%",
        tr("The most of a unit that may join or leave a centre between periods."),
        span=(0, 100),
        step=5,
        allowed=(0, 100),
        scale=100,
        optional=True,
        unset=100,
    )
    return [capacity, change_cap]


def income_controls(scenario: Scenario) -> list[Control]:
    return [
        Control(("income_factors", group), group_name(group), "l", "×", "", (0, 5), 0.01, (0, 1_000_000))
        for group in scenario.income_factors or ()
    ]


def period_controls(region: Region, start: Scenario, period: int) -> list[Control]:
    centres = max(own.districts for own in start.periods)
    gps = max(own.gps for own in start.periods)
    people = float(region.column("population", period).sum())
    step = max(round_number(people / 400), 1)
    return [
        Control(
            ("periods", period, "districts"),
            tr("Centres"),
            "p",
            tr("centres"),
            tr("Each serves one district."),
            span=(1, min(max(2 * centres, 10), len(region))),
            step=1,
            allowed=(1, len(region)),
            whole=True,
        ),
        Control(
            ("periods", period, "gps"),
            tr("Family doctors"),
            "N",
            tr("GPs"),
            tr("All have equally many patients."),
            span=(1, max(2 * gps, 10)),
            step=1,
            allowed=(1, 1_000_000),
            whole=True,
        ),
        Control(
            ("periods", period, "population"),
            tr("Population"),
            "B",
            tr("people"),
            tr("The projected total. Blank: as in the data."),
            span=(step * math.ceil(people / 2 / step), step * math.ceil(1.5 * people / step)),
            step=step,
            allowed=(1, _LARGEST),
            whole=True,
            optional=True,
        ),
    ]


def growth_controls(scenario: Scenario, period: int) -> list[Control]:
    return [
        Control(
            ("periods", period, "growth", group),
            group_name(group),
            "",
            "%",
            "",
            span=(50, 200),
            step=1,
            allowed=(0, 10_000),
            scale=100,
            optional=True,
            unset=100,
        )
        for group in scenario.income_factors or ()
    ]


def group_totals(region: Region, scenario: Scenario, period: int) -> dict[str, float]:
    """People before any growth, from which the browser works out people per GP while a slider moves."""
    groups = scenario.income_factors or ["population"]
    known = (*region.groups, "population")
    return {group: float(region.column(group, period).sum()) for group in groups if group in known}


def round_number(near: float) -> float:
    """The 1, 2 or 5 times a power of ten that is nearest."""
    choices = 10.0 ** math.floor(math.log10(near)) * np.array([1, 2, 5, 10])
    return float(f"{choices[abs(np.log(choices / near)).argmin()]:.1g}")
