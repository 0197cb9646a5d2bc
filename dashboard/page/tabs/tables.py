"""A plan's similarity, access and districts, as the tabs show them."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.charts.colours import FILLS, centre_colours, own_colours
from dashboard.language import number, render, tr
from dashboard.page.common.dialogs import table_view
from dashboard.page.common.plans import baseline_of
from dashboard.page.common.shown import Shown
from dashboard.page.common.widgets import button, data, table
from dashboard.statistics.catalogue import statistics, usual_near
from dashboard.statistics.centres import centre_table, doubts
from dashboard.statistics.period_view import PeriodView, period_views
from dashboard.statistics.statistic import Topic, readings
from dashboard.statistics.table import statistic_table
from dashboard.statistics.wording import change_name, site_name
from solver.analysis.costs import NO_RATES, Rates
from solver.analysis.snapshot import TODAY
from solver.diagnosis.remarks import remarks
from solver.region.modelled_today import modelled_note
from solver.region.region import Region

_LARGEST_FLOWS = 5


def similarity_view(shown: Shown) -> list[Component]:
    entered = list(shown.period_views.values())[1:]
    if not entered:
        return [
            html.P(
                tr("With one period nobody changes centre. Add a period to see who would."), className="muted"
            )
        ]
    point = shown.front.ignoring_similarity(shown.scenario.weights)
    blind = point and shown.planner.plan(point.id)
    others = period_views(blind.problem, blind.plan) if blind else {}
    return [*_caution(shown), *(_change(view, others.get(view.period)) for view in entered)]


def _caution(shown: Shown) -> list[Component]:
    note = modelled_note(shown.kept.problem.region)
    return [html.P(render(note), className="help")] if note else []


def _change(view: PeriodView, blind: PeriodView | None) -> Component:
    region, title = view.problem.region, change_name(view.period, view.problem)
    show = button(tr("Show on the map"), "small", **data(action="showMovers", value=str(view.period)))
    rows = [
        [statistic.name(view.problem), statistic.text_of(view), statistic.text_of(blind) if blind else "…"]
        for statistic in readings(statistics(Topic.CHANGE), [view])
    ]
    largest = [
        [[_site(region, source), " → ", _site(region, target)], number(people)]
        for source, target, people in zip(*(column[:_LARGEST_FLOWS] for column in view.moves), strict=True)
    ]
    headings = [
        html.Span(title, className="visually-hidden"),
        tr("This plan"),
        tr("Best if changes are ignored"),
    ]
    return html.Div(
        [
            html.Div([html.H3(title), show], className="row spread"),
            table(headings, rows),
            table([tr("Largest flows"), tr("People")], largest) if largest else None,
        ],
        className="change",
    )


def _site(region: Region, unit: int) -> Component:
    return button(site_name(region, unit), "link", **data(action="focus", value=region.ids[unit]))


def access_view(
    shown: Shown, near: float | None = None, rates: Rates = NO_RATES, against: str | None = None
) -> list[Component]:
    """The paper's Table 3 and more, with a column for today and each period. Changes have their own tab."""
    views = list(shown.period_views.values())
    topics = [*(topic for topic in Topic if topic not in (Topic.SIZE, Topic.CHANGE)), Topic.SIZE]
    base = baseline_of(shown.planner, shown.kept, against)
    baseline = (base.problem, base.plan) if base else None
    listed = statistics(*topics, near=near or usual_near(views[0]), rates=rates, baseline=baseline)
    headings = [tr("Access"), *(view.name for view in views)]
    warnings = doubts(views[0]) if views[0].period == TODAY else []
    notes = [
        html.P(text, className="help") for text in (*warnings, *map(render, remarks(shown.kept.problem)))
    ]
    return [table_view(statistic_table("", headings, listed, views)), *_caution(shown), *notes]


def district_rows(shown: Shown, period: int) -> dict[str, Any]:
    """For assets/districts.js. Each cell is its text and the value to sort by."""
    view = shown.period_views[period]
    if period == TODAY:
        first, colours = tr("Centre, today"), own_colours(view.state)
    else:
        first = tr("Centre, period {number}", number=period + 1)
        first = f"{tr('Centre')}, {view.name}" if view.problem.period_name(period) else first
        colours = centre_colours(view.problem, view.plan)[period]
    centres = centre_table(view)
    rows = [
        {
            "id": row.site,
            "colour": FILLS[colour],
            "cells": [[row.label] * 2, *([cell.text, cell.number or 0] for cell in row.cells)],
        }
        for row, colour in zip(centres.rows, colours, strict=True)
    ]
    return {"headings": [first, *centres.headings[1:]], "rows": rows}
