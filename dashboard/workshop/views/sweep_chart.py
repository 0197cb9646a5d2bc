"""A sweep's outcomes: a small chart for each, all over the same range."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from dashboard.figures.measures import measures, outcome_texts
from dashboard.figures.style import ACCENT, MUTED, chart_layout
from dashboard.language import number, tr
from dashboard.workshop.views.differences import Side
from solver.analysis.access import access
from solver.analysis.outcomes import Outcomes
from solver.analysis.similarity import period_changes
from solver.plan import Plan
from solver.problem import Problem


class Reading(NamedTuple):
    """`title` has the unit that `value` is in."""

    label: str
    title: str
    value: float
    text: str


def readings(problem: Problem, plan: Plan, period: int) -> list[Reading]:
    """Of the swept period alone, since a mean over all periods would hide part of the effect."""
    side, measure = Side(problem, plan, period), problem.distances.measure
    changes = [change for change in period_changes(problem, plan) if change.after.period == period]
    movers = sum(change.movers for change in changes)
    result = Outcomes(access(side.state).mean_distance, side.income_deviation or 0.0, movers)
    distance, income, moving = (
        Reading(own.name, own.title, value * own.scale, text)
        for own, value, text in zip(measures(measure), result, outcome_texts(result, measure), strict=True)
    )
    per_gp = problem.people_per_gp(period)
    workload = Reading(tr("People per GP"), tr("People per GP"), per_gp, number(per_gp))
    return [workload, distance, income, moving] if changes else [workload, distance, income]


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
        "text": [escape(result.text) if result else "" for result in results],
        "line": {"color": ACCENT, "width": 2},
        "marker": {"size": 10, "color": ACCENT, "line": {"color": "white", "width": 1.5}},
        "cliponaxis": False,
        "hovertemplate": f"<b>%{{text}}</b><br>{tr('Click to open this plan')}<extra></extra>",
    }
    title = f"<b>{escape(sample.title)}</b>"
    margin = (values[-1] - values[0]) * 0.05 or 1
    layout = chart_layout(
        title={"text": title, "x": 0, "xref": "container", "y": 0.97, "font": {"size": 13}},
        margin={"t": 48, "r": 16},
        hovermode="closest",
        xaxis={"title": {"text": escape(label)}, "range": [values[0] - margin, values[-1] + margin]},
        yaxis={"rangemode": "tozero", "tickformat": ",~r"},
    )
    if present is not None and values[0] <= present <= values[-1]:
        line = {"color": MUTED, "width": 1, "dash": "dot"}
        upright = {"x0": present, "x1": present, "y0": 0, "y1": 1, "yref": "paper"}
        layout["shapes"] = [{"type": "line", "line": line, "layer": "below", **upright}]
        top = {"x": present, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
        layout["annotations"] = [{"text": tr("now"), "font": {"color": MUTED, "size": 12}, **top}]
    return {"data": [trace], "layout": layout}
