"""A sweep's outcomes: a small chart for each, all over the same range."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from dashboard.charts.style import ACCENT, MUTED, chart_layout, plotly_text
from dashboard.language import tr
from dashboard.statistics.catalogue import INCOME, MEAN_JOURNEY, MOVERS, PEOPLE_PER_GP, cost_statistics
from dashboard.statistics.measures import measures
from dashboard.statistics.period_view import period_views
from solver.analysis.costs import NO_RATES, Rates
from solver.plan import Plan
from solver.problem import Problem


class Reading(NamedTuple):
    """`title` has the unit that `value` is in."""

    label: str
    title: str
    value: float
    text: str


def readings(problem: Problem, plan: Plan, period: int, rates: Rates = NO_RATES) -> list[Reading]:
    """Of the swept period alone, since a mean over all periods would hide part of the effect."""
    view, measure = period_views(problem, plan)[period], problem.distances.measure
    distance, income, moving = measures(measure, weighted=problem.region.need is not None)
    charted = {
        PEOPLE_PER_GP: (PEOPLE_PER_GP.name(problem), 1.0),
        MEAN_JOURNEY: (distance.title, distance.scale),
        INCOME: (income.title, 100.0),
        MOVERS: (moving.title, 1.0),
        **{cost: (cost.name(problem), 1.0) for cost in cost_statistics(rates)},
    }
    return [
        Reading(statistic.name(problem), title, value * scale, statistic.text(value, measure))
        for statistic, (title, scale) in charted.items()
        if (value := statistic.of(view)) is not None
    ]


def sweep_chart(
    values: Sequence[float], results: Sequence[Reading | None], label: str, present: float | None
) -> dict[str, Any]:
    """A value without a plan leaves a gap in the line. At least one must have a plan."""
    sample = next(result for result in results if result)
    trace = {
        "type": "scatter",
        "mode": "lines+markers",
        "x": list(values),
        "y": [result and round(result.value, 3) for result in results],
        "text": [plotly_text(result.text) if result else "" for result in results],
        "line": {"color": ACCENT, "width": 2},
        "marker": {"size": 10, "color": ACCENT, "line": {"color": "white", "width": 1.5}},
        "cliponaxis": False,
        "hovertemplate": f"<b>%{{text}}</b><br>{tr('Click to open this plan')}<extra></extra>",
    }
    title = f"<b>{plotly_text(sample.title)}</b>"
    margin = (values[-1] - values[0]) * 0.05 or 1
    layout = chart_layout(
        title={"text": title, "x": 0, "xref": "container", "y": 0.97, "font": {"size": 13}},
        margin={"t": 48, "r": 16},
        hovermode="closest",
        xaxis={"title": {"text": plotly_text(label)}, "range": [values[0] - margin, values[-1] + margin]},
        yaxis={"rangemode": "tozero", "tickformat": ",~r"},
    )
    if present is not None and values[0] <= present <= values[-1]:
        line = {"color": MUTED, "width": 1, "dash": "dot"}
        upright = {"x0": present, "x1": present, "y0": 0, "y1": 1, "yref": "paper"}
        layout["shapes"] = [{"type": "line", "line": line, "layer": "below", **upright}]
        top = {"x": present, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
        layout["annotations"] = [{"text": tr("now"), "font": {"color": MUTED, "size": 12}, **top}]
    return {"data": [trace], "layout": layout}
