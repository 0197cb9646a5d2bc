"""A plan's similarity, access and districts, as the tabs show them."""

from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.charts.colours import FILLS, centre_colours, own_colours
from dashboard.language import number, render, tr
from dashboard.page.common.shown import Shown
from dashboard.page.common.widgets import button, data, table
from dashboard.statistics.catalogue import figures, usual_near
from dashboard.statistics.centres import centre_columns, doubtful_lists
from dashboard.statistics.period_view import PeriodView, sides
from dashboard.statistics.statistic import Topic, readings
from dashboard.statistics.wording import change_name, period_name, site_name
from solver.analysis.snapshot import TODAY
from solver.diagnosis.remarks import remarks
from solver.region.modelled_today import modelled_note
from solver.region.region import Region

_LARGEST_FLOWS = 5


def similarity_view(shown: Shown) -> list[Component]:
    entered = list(shown.sides.values())[1:]
    if not entered:
        return [
            html.P(
                tr("With one period nobody changes centre. Add a period to see who would."), className="muted"
            )
        ]
    point = shown.front.ignoring_similarity(shown.scenario.weights)
    blind = point and shown.planner.plan(point.id)
    others = sides(blind.problem, blind.plan) if blind else {}
    return [*_caution(shown), *(_change(side, others.get(side.period)) for side in entered)]


def _caution(shown: Shown) -> list[Component]:
    note = modelled_note(shown.kept.problem.region)
    return [html.P(render(note), className="help")] if note else []


def _change(side: PeriodView, blind: PeriodView | None) -> Component:
    region, title = side.problem.region, change_name(side.period)
    show = button(tr("Show on the map"), "small", **data(action="showMovers", value=str(side.period)))
    rows = [
        [figure.label(side.measure), figure.text_of(side), figure.text_of(blind) if blind else "…"]
        for figure in readings(figures(Topic.CHANGE), [side])
    ]
    largest = [
        [[_site(region, source), " → ", _site(region, target)], number(people)]
        for source, target, people in zip(*(column[:_LARGEST_FLOWS] for column in side.moves), strict=True)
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


def access_view(shown: Shown, near: float | None = None) -> list[Component]:
    """The paper's Table 3 and more, with a column for today and for each period."""
    columns = list(shown.sides.values())
    listed = figures(
        Topic.JOURNEYS, Topic.WORKLOAD, Topic.SHAPE, Topic.SIZE, near=near or usual_near(columns[0])
    )
    rows = [
        [figure.label(shown.measure), *map(figure.text_of, columns)] for figure in readings(listed, columns)
    ]
    doubts = doubtful_lists(shown.sides[TODAY]) if TODAY in shown.sides else []
    notes = [html.P(text, className="help") for text in (*doubts, *map(render, remarks(shown.kept.problem)))]
    return [table([tr("Access"), *map(period_name, shown.sides)], rows), *_caution(shown), *notes]


def district_rows(shown: Shown, period: int) -> dict[str, Any]:
    """For assets/districts.js. Each cell is its text and the value to sort by."""
    side, region = shown.sides[period], shown.kept.problem.region
    if period == TODAY:
        first, colours = tr("Centre, today"), own_colours(side.state)
    else:
        first = tr("Centre, period {number}", number=period + 1)
        colours = centre_colours(side.problem, side.plan)[period]
    columns = centre_columns(side)
    cells = [zip(column.texts, np.nan_to_num(column.values).tolist(), strict=True) for column in columns]
    rows = [
        {"id": region.ids[centre], "colour": FILLS[colour], "cells": [[site_name(region, centre)] * 2, *own]}
        for centre, colour, *own in zip(side.state.centres, colours, *cells, strict=True)
    ]
    return {"headings": [first, *(column.label for column in columns)], "rows": rows}
