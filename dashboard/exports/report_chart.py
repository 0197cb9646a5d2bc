"""The report's charts of the front, in SVG's coordinates. Plotly would need a browser to draw them."""

import math
from typing import Any, NamedTuple

import numpy as np

from dashboard.exports.takeaway import Takeaway
from dashboard.figures.wording import measure_name
from dashboard.language import number, tr
from solver.analysis.outcomes import outcomes
from solver.arrays import Floats

_HEIGHT = 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 68, 16, 10, 40


class _Axis(NamedTuple):
    title: str
    places: list[float]
    ticks: list[tuple[float, str]]


def front_charts(takeaway: Takeaway, width: int) -> list[dict[str, Any]]:
    """Distance against each other outcome that varies. The last dot of each is the report's own plan."""
    table = np.array(
        [*(point.outcomes for point in takeaway.points), outcomes(takeaway.problem, takeaway.plan)]
    )
    measure = takeaway.problem.distances.measure
    if measure == "km" and table[:, 0].max() < 10:
        table[:, 0], measure = 1000 * table[:, 0], "m"
    titles = [
        tr("Mean distance ({measure})", measure=measure_name(measure)),
        tr("Mean deviation of GPs' incomes") + " (%)",
        tr("People who change centre"),
    ]
    varying = [column for column in (1, 2) if np.ptp(table[:, column]) > 1e-6]
    kinds = [*("beaten" if point.dominated else "other" for point in takeaway.points), "chosen"]
    charts = []
    for column in varying:
        own_width = width // len(varying)
        across = _axis(titles[0], table[:, 0], _LEFT, own_width - _RIGHT)
        up = _axis(titles[column], table[:, column], _HEIGHT - _BOTTOM, _TOP)
        dots = list(zip(across.places, up.places, kinds, strict=True))
        charts.append({"width": own_width, "height": _HEIGHT, "across": across, "up": up, "dots": dots})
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
