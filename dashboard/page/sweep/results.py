"""A sweep's plans so far, as charts and as a table."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from dashboard.charts.sweep_chart import Reading, readings, sweep_chart
from dashboard.language import render, tr
from dashboard.link import View
from dashboard.page.common.dialogs import action, chart, plan_view, scrolling
from dashboard.page.common.widgets import notice
from dashboard.page.sweep.labels import setting_label, value_text
from dashboard.service.planner import FrontView, Planner
from dashboard.statistics.catalogue import GAP
from dashboard.statistics.headline import gap_tile_text
from dashboard.statistics.statistic import ABSENT
from dashboard.statistics.summary import scenario_summary
from dashboard.statistics.wording import period_name
from solver.analysis.costs import Rates
from solver.analysis.tolerance import PROVEN_BEST
from solver.problem import Problem
from solver.scenario import Scenario
from solver.studies.sweeps import GROWTH, Sweep, current_value


class Step(NamedTuple):
    value: float
    scenario: Scenario
    view: FrontView


class _Result(NamedTuple):
    """`opens` is the view of the step's plan."""

    readings: dict[str, Reading]
    gap: float | None
    opens: dict[str, Any]


def sweep_progress(steps: list[Step]) -> Component | None:
    busy = sum(step.view.busy for step in steps)
    if not busy:
        return None
    words = tr("Solving: {done} of {all} done", done=len(steps) - busy, all=len(steps))
    bar = html.Progress(value=str(len(steps) - busy), max=len(steps), title=words)
    return html.Div([bar, html.Span(words, className="muted")], className="row")


def sweep_results(planner: Planner, asked: dict[str, Any], steps: list[Step], view: View) -> list[Component]:
    """`view` is the page as it is now, which may have moved on since the sweep was asked for."""
    sweep = Sweep(*asked["sweep"])
    problem = planner.problem(asked["region"], Scenario.from_dict(asked["scenario"]))
    measure, present = problem.distances.measure, present_value(problem, sweep, steps, view.scenario)
    label = setting_label(sweep.setting, measure)
    results = [_result(planner, step, sweep.period, view.rates) for step in steps]
    # A step may lack a figure: with equal lists, incomes can tell nothing.
    columns = list(dict.fromkeys(column for result in results if result for column in result.readings))
    charts = [_chart(key, column, steps, results, label, present) for key, column in enumerate(columns)]
    headings = [label, *columns, GAP.label(measure), tr("Plan")]
    rows = [
        _row(_step_label(problem, sweep, step), step.value == present, step, result, columns)
        for step, result in zip(steps, results, strict=True)
    ]
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in headings]))
    note = tr(
        "Figures are for {period}, starting from {settings}.",
        period=period_name(sweep.period, problem),
        settings=scenario_summary(problem.scenario, measure),
    )
    moved_on = view.scenario not in (problem.scenario, *(step.scenario for step in steps))
    behind = tr("The settings have changed since this sweep. Solve it again for the new ones.")
    return [
        *([notice([behind], "warning")] if moved_on else []),
        html.Div(charts, className="small-charts"),
        scrolling(html.Table([head, html.Tbody(rows)], className="table"), tr("The sweep's plans")),
        html.P(" ".join([note, *_cautions(problem, sweep, steps, results)]), className="help"),
    ]


def _cautions(
    problem: Problem, sweep: Sweep, steps: list[Step], results: list[_Result | None]
) -> Iterator[str]:
    if any(result and (result.gap is None or result.gap >= PROVEN_BEST) for result in results):
        yield tr("Small ups and downs may be chance.")
    fewest = min(step.scenario.periods[sweep.period].gps for step in steps)
    if problem.scenario.max_gps_moved is not None and round(fewest, 1) < round(problem.system.gps.sum(), 1):
        yield tr("With fewer GPs than today, posts are cut where lists are shortest. That evens lists out.")


def present_value(
    problem: Problem, sweep: Sweep, steps: list[Step], on_screen: Scenario | None
) -> float | None:
    """Where the page's scenario lies in a sweep that began at `problem`, if it does."""
    if on_screen == problem.scenario:
        return current_value(problem, sweep.setting, sweep.period)
    return next((step.value for step in steps if step.scenario == on_screen), None)


def _step_label(problem: Problem, sweep: Sweep, step: Step) -> str:
    text, period = value_text(problem, sweep.setting, step.value), step.scenario.periods[sweep.period]
    if sweep.setting != GROWTH or not sweep.staffed:
        return text
    return tr(
        "{growth}: {gps:,} GPs in {centres:,} centres",
        growth=text,
        gps=round(period.gps, 1),
        centres=period.districts,
    )


def _result(planner: Planner, step: Step, period: int, rates: Rates) -> _Result | None:
    point = step.view.best(step.scenario.weights)
    kept = planner.plan(point.id) if point else None
    if not point or not kept:
        return None
    gap = step.view.gap(point, step.scenario.weights)
    opens = plan_view(kept.region_id, step.scenario, kept.id, period=period)
    read = {reading.label: reading for reading in readings(kept.problem, kept.plan, period, rates)}
    return _Result(read, gap, opens)


def _chart(
    key: int, title: str, steps: list[Step], results: list[_Result | None], label: str, present: float | None
) -> Component:
    values = [step.value for step in steps]
    figure = sweep_chart(
        values, [result.readings.get(title) if result else None for result in results], label, present
    )
    figure["data"][0]["customdata"] = [json.dumps(result and result.opens) for result in results]
    return chart({"sweep-chart": key}, figure, title)


def _row(value: str, present: bool, step: Step, result: _Result | None, columns: list[str]) -> Component:
    if result:
        texts = [result.readings[column].text if column in result.readings else ABSENT for column in columns]
        cells = [html.Td(text) for text in (*texts, gap_tile_text(result.gap))]
        cells.append(html.Td(action(tr("Open"), "openPlan", result.opens, about=value)))
    else:
        cells = [html.Td(_why_no_plan(step.view), colSpan=len(columns) + 2, className="reason")]
    mark = html.Span(tr("now"), className="badge") if present else None
    return html.Tr([html.Th([value, mark], scope="row"), *cells])


def _why_no_plan(view: FrontView) -> str:
    leads = {
        "waiting": tr("Waiting…"),
        "compiling": tr("Solving…"),
        "solving": tr("Solving…"),
        "stopped": tr("Stopped."),
        "impossible": tr("Impossible."),
        "none_found": tr("No plan was found."),
    }
    return " ".join([leads.get(view.state, ""), *map(render, view.messages[:2])]).strip()
