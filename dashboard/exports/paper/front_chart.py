"""The paper's charts of the front, in SVG's coordinates. Plotly would need a browser to draw them."""

import math
from typing import Any, NamedTuple

import numpy as np

from dashboard.exports.export_input import ExportInput
from dashboard.language import number
from dashboard.statistics.measures import measures
from solver.analysis.outcomes import outcomes
from solver.arrays import Floats
from solver.studies.front.suggestion import todays_outcomes

_HEIGHT = 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 68, 16, 10, 40


class _Axis(NamedTuple):
    title: str
    places: list[float]
    ticks: list[tuple[float, str]]


def front_charts(export: ExportInput, width: int) -> list[dict[str, Any]]:
    """Distance against each other outcome that varies. The last dot of each is the report's own plan.

    Today is a place, or only a distance where its other outcome is unknown.
    """
    plans = [*(point.outcomes for point in export.points), outcomes(export.problem, export.plan)]
    today, names = todays_outcomes(export.problem), measures(export.measure, export.region.need is not None)
    today = today if today and math.isfinite(today.mean_distance) else None
    table = np.array([*plans, today] if today else plans) * [name.scale for name in names]
    varying = [
        column for column in (1, 2) if np.nanmax(table[:, column]) - np.nanmin(table[:, column]) > 1e-4
    ]
    kinds = [*("beaten" if point.dominated else "other" for point in export.points), "chosen"]
    charts = []
    for column in varying:
        chart_width, known = width // len(varying), np.isfinite(table[:, column])
        across = _axis(names[0].title, table[:, 0], _LEFT, chart_width - _RIGHT)
        up = _axis(names[column].title, table[known, column], _HEIGHT - _BOTTOM, _TOP)
        chart = {"width": chart_width, "height": _HEIGHT, "across": across, "up": up}
        chart["dots"] = list(zip(across.places, up.places, kinds, strict=False))
        chart["today"] = today and (across.places[-1], up.places[-1] if known[-1] else None)
        charts.append(chart)
    return charts


def round_step(about: float) -> float:
    """The next 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(about))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= about)


def _axis(title: str, values: Floats, start: float, end: float) -> _Axis:
    step = round_step(max(np.ptp(values), 1e-3 * values.max(), 1e-6) / 5)
    first = math.floor(values.min() / step)
    ticks = step * np.arange(first, max(math.ceil(values.max() / step), first + 1) + 1)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)

    def place(amounts: Floats) -> list[float]:
        return list(np.interp(amounts, ticks[[0, -1]], [start, end]).round(1).tolist())

    labels = [number(tick, f",.{decimals}f") for tick in ticks]
    return _Axis(title, place(values), list(zip(place(ticks), labels, strict=True)))
