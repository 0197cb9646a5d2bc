"""A plan's similarity, access and districts, as the tabs show them."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.figures.colours import FILLS, centre_colours, own_colours
from dashboard.figures.wording import distance_text, period_name, site_name
from dashboard.language import number, render, tr
from dashboard.panels.shown import Shown
from dashboard.panels.widgets import button, data, table
from solver.analysis.access import access
from solver.analysis.districts import district_table, lists_and_journeys
from solver.analysis.remarks import remarks
from solver.analysis.similarity import Change, period_changes
from solver.analysis.snapshot import TODAY, all_periods, snapshot
from solver.region.intake.today import MODELLED
from solver.region.region import Region

_LARGEST_FLOWS = 5


def similarity_view(shown: Shown) -> list[Component]:
    changes = period_changes(shown.kept.problem, shown.kept.plan)
    if not changes:
        return [
            html.P(
                tr("With one period nobody changes centre. Add a period to see who would."), className="muted"
            )
        ]
    point = shown.front.ignoring_similarity(shown.scenario.weights)
    blind = point and shown.planner.plan(point.id)
    others = period_changes(blind.problem, blind.plan) if blind else [None] * len(changes)
    caution = (
        [html.P(render(MODELLED), className="help")] if MODELLED in shown.kept.problem.region.notes else []
    )
    return [*caution, *map(_change, changes, others)]


def _change(change: Change, blind: Change | None) -> Component:
    region, flows = change.after.problem.region, change.flows
    title = f"{period_name(change.before.period)} → {period_name(change.after.period)}"
    show = button(tr("Show on the map"), "small", **data(action="showMovers", value=str(change.after.period)))
    rows = [
        [tr("People who change centre"), number(change.movers), number(blind.movers) if blind else "…"],
        [
            tr("Share who keep their centre"),
            *(number(own.share_staying, ".1%") if own else "…" for own in (change, blind)),
        ],
        [tr("Centres opened"), *(number(len(own.opened)) if own else "…" for own in (change, blind))],
        [tr("Centres closed"), *(number(len(own.closed)) if own else "…" for own in (change, blind))],
    ]
    largest = [
        [[_site(region, source), " → ", _site(region, target)], number(people)]
        for source, target, people in zip(*(column[:_LARGEST_FLOWS] for column in flows), strict=True)
        if people >= 0.5
    ]
    return html.Div(
        [
            html.Div([html.H3(title), show], className="row spread"),
            table(
                [
                    html.Span(title, className="visually-hidden"),
                    tr("This plan"),
                    tr("Best if changes are ignored"),
                ],
                rows,
            ),
            table([tr("Largest flows"), tr("People")], largest) if largest else None,
        ],
        className="change",
    )


def _site(region: Region, unit: int) -> Component:
    return button(site_name(region, unit), "link", **data(action="focus", value=region.ids[unit]))


def access_view(shown: Shown) -> list[Component]:
    """The paper's Table 3, with a column for each period."""
    problem, limit = shown.kept.problem, shown.scenario.distance_limit
    periods = all_periods(problem)
    found = [access(snapshot(problem, shown.kept.plan, period)) for period in periods]
    rows = [
        [tr("Mean journey"), *(distance_text(own.mean_distance, shown.measure) for own in found)],
        [tr("Longest journey"), *(distance_text(own.longest_distance, shown.measure) for own in found)],
        [tr("Assignments of a unit to a centre"), *(number(own.assignments) for own in found)],
    ]
    if limit:
        beyond = distance_text(limit, shown.measure)
        rows += [
            [
                tr("Assignments beyond {limit}", limit=beyond),
                *(number(own.assignments_beyond) for own in found),
            ],
            [tr("People beyond {limit}", limit=beyond), *(number(own.people_beyond) for own in found)],
        ]
    notes = [html.P(render(remark), className="help") for remark in remarks(problem)]
    return [table([tr("Access"), *map(period_name, periods)], rows), *notes]


def district_rows(shown: Shown, period: int) -> dict[str, Any]:
    """For assets/districts.js. Each cell is its text and the value to sort by."""
    problem, plan = shown.kept.problem, shown.kept.plan
    state = snapshot(problem, plan, period)
    people, journeys = lists_and_journeys(state)
    sizes = {tr("People"): [(number(count), count) for count in people]}
    if period == TODAY:
        first, colours, columns = tr("Centre, today"), own_colours(state), sizes
    else:
        own = district_table(problem, plan, period)
        first = tr("Centre, period {number}", number=period + 1)
        colours = centre_colours(problem, plan)[period]
        incomes = [(number(excess / 100, "+z.1%"), excess) for excess in own.income_vs_mean]
        staff = [(number(gps), gps) for gps in own.gps]
        columns = {tr("GPs"): staff, **sizes, tr("Income per GP vs mean"): incomes}
    columns[tr("Mean journey")] = [(distance_text(length, shown.measure), length) for length in journeys]
    rows = [
        {
            "id": problem.region.ids[centre],
            "colour": FILLS[colour],
            "cells": [[site_name(problem.region, centre)] * 2, *cells],
        }
        for centre, colour, *cells in zip(state.centres, colours, *columns.values(), strict=True)
    ]
    return {"headings": [first, *columns], "rows": rows}
