"""The figures, charts and tables of "Who gains and who loses"."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.figures.measures import measures
from dashboard.figures.wording import distance_text, group_name, site_name
from dashboard.language import number, tr
from dashboard.panels.widgets import figure, table
from dashboard.workshop.views.differences import Side
from dashboard.workshop.views.places import plain
from dashboard.workshop.views.spread_charts import income_chart, spread_chart
from dashboard.workshop.widgets import chart, folded, place_button, scrolling, section, today_note
from solver.analysis.access import Breakdown, by_group, by_neighbourhood, distance_reaching, share_within
from solver.analysis.districts import district_table, pieces, split_units
from solver.analysis.snapshot import Snapshot
from solver.arrays import Floats, Ints

# Longer tables are cut to their two ends: the middle tells little, and is slow to draw.
MOST_ROWS = 40
MOST_LISTED = 30


def overview(state: Snapshot, before: Snapshot | None) -> list[Component]:
    """What fits in the tab beside the map: the spread, and the neighbourhoods at its two ends."""
    measure, places = state.problem.distances.measure, by_neighbourhood(state, 0)
    figures = [
        figure(distance_text(distance_reaching(state, 0.5), measure), tr("Half live within")),
        figure(distance_text(distance_reaching(state, 0.9), measure), tr("9 in 10 live within")),
    ]
    lines = []
    if np.count_nonzero(places.people) > 1:
        for label, find in {tr("Nearest"): np.nanargmin, tr("Farthest"): np.nanargmax}.items():
            at = find(places.mean_distance)
            figures.append(figure(distance_text(places.mean_distance[at], measure), label, places.names[at]))
    if before:
        steps = np.nan_to_num(places.mean_distance - by_neighbourhood(before, 0).mean_distance)
        ends = [(tr("Gains most:"), steps.argmin(), -1), (tr("Loses most:"), steps.argmax(), 1)]
        lines = [
            html.P([f"{label} {places.names[at]}, ", *_steps(steps[[at]], measure)])
            for label, at, sign in ends
            if sign * steps[at] > 0
        ]
    since = [html.P(tr("Against the period before"), className="help"), *lines] if lines else []
    return [html.Div(figures, className="figures"), html.Div(since), *today_note(state, before)]


def headline(state: Snapshot, base: Snapshot | None, within: float) -> Component:
    measure = state.problem.distances.measure
    near = tr("Within {distance}", distance=distance_text(within, measure))
    readings: dict[str, Callable[[Snapshot], str]] = {
        near: lambda own: number(share_within(own, np.array([within]))[0], ".1%"),
        tr("Half live within"): lambda own: distance_text(distance_reaching(own, 0.5), measure),
        tr("9 in 10 live within"): lambda own: distance_text(distance_reaching(own, 0.9), measure),
        tr("Split units"): lambda own: number(len(split_units(own))),
        tr("Districts in several pieces"): lambda own: number((pieces(own) > 1).sum()),
    }
    figures = [
        figure(read(state), label, tr("against {value}", value=read(base)) if base else "")
        for label, read in readings.items()
    ]
    return html.Div(figures, className="figures")


def spread_part(states: dict[str, Snapshot], within: float) -> Component:
    title = tr("How far people go")
    return section(title, chart("spread-chart", spread_chart(states, within), title))


def income_part(side: Side) -> Component:
    title, region, districts = tr("Income per GP, by centre"), side.problem.region, district_table(*side)
    if not side.problem.scenario.income_factors:
        reason = tr("The scenario has no income factors, so every GP earns the same.")
        return section(title, html.P(reason, className="muted"))
    ends = []
    percent = districts.income_vs_mean
    for label, at in ((tr("Lowest:"), percent.argmin()), (tr("Highest:"), percent.argmax())):
        centre = districts.centres[at]
        link = place_button(site_name(region, centre), region.ids[centre], side.period)
        ends.append(html.Span([label, " ", link, " ", number(percent[at] / 100, "+.1%")]))
    bars = chart({"income-chart": side.period}, income_chart(region, districts), title)
    return section(title, bars, html.Div(ends, className="row ends"))


def group_part(state: Snapshot, base: Snapshot | None, within: float) -> Component:
    rows, before = by_group(state, within), by_group(base, within) if base else None
    shown = np.flatnonzero(rows.people > 0)
    body = _breakdown(state, tr("Group"), rows, before, shown, within, group_name)
    return section(tr("By age group"), scrolling(body, tr("By age group")))


def neighbourhood_table(state: Snapshot, base: Snapshot | None, within: float, query: str) -> list[Component]:
    """Those who lose most come first; with nothing to compare with, those who go farthest."""
    rows, before = by_neighbourhood(state, within), by_neighbourhood(base, within) if base else None
    order = np.argsort(
        -np.nan_to_num(rows.mean_distance - (before.mean_distance if before else 0)), kind="stable"
    )
    wanted = plain(query)
    shown = np.array([at for at in order if rows.people[at] > 0 and wanted in plain(rows.names[at])], int)
    if not len(shown):
        return [html.P(tr("No neighbourhood has such a name."), className="muted")]
    note = tr("Those who lose most come first.") if before else tr("Those who go farthest come first.")
    if len(shown) > MOST_ROWS:
        end = MOST_ROWS // 2
        note += " " + tr("Of {all:,}, the first and last {end} are shown.", all=len(shown), end=end)
        shown = np.concatenate([shown[:end], shown[-end:]])
    body = _breakdown(state, tr("Neighbourhood"), rows, before, shown, within, str)
    return [html.P(note, className="help"), scrolling(body, tr("By neighbourhood"))]


def shape_parts(state: Snapshot) -> list[Component]:
    split, counts = split_units(state), pieces(state)
    split = split[np.argsort(-state.people[split], kind="stable")]
    broken = np.argsort(-counts, kind="stable")[: (counts > 1).sum()]
    shared = tr(
        "{people:,.0f} people live in units that share out between centres, to keep workloads equal.",
        people=state.people[split].sum(),
    )
    apart = tr("Their patients live in areas that do not touch. The model does not forbid that.")
    return [
        _listed(tr("Split units"), shared, state, split, np.diff(state.matrix.indptr)[split], tr("centres")),
        _listed(
            tr("Districts in several pieces"),
            apart,
            state,
            state.centres[broken],
            counts[broken],
            tr("pieces"),
        ),
    ]


def _listed(title: str, note: str, state: Snapshot, units: Ints, counts: Ints, of: str) -> Component:
    if not len(units):
        return section(title, html.P(tr("There are none."), className="muted"))
    region = state.problem.region
    items = [
        html.Li([place_button(site_name(region, unit), region.ids[unit], state.period), f" {count} {of}"])
        for unit, count in zip(units[:MOST_LISTED], counts, strict=False)
    ]
    label = tr("List all {count:,}", count=len(units))
    if len(units) > MOST_LISTED:
        label = tr("List the largest {count} of {all:,}", count=MOST_LISTED, all=len(units))
    return section(title, folded(label, html.Ul(items, className="places")), note=note)


def _breakdown(
    state: Snapshot,
    subject: str,
    rows: Breakdown,
    before: Breakdown | None,
    shown: Ints,
    within: float,
    named: Callable[[str], str],
) -> Component:
    measure = state.problem.distances.measure
    near = tr("Within {distance}", distance=distance_text(within, measure))
    columns: dict[str, list[Any]] = {
        subject: [named(rows.names[at]) for at in shown],
        tr("People"): [number(rows.people[at]) for at in shown],
        near: [number(rows.share_within[at], ".0%") for at in shown],
        measures(measure)[0].name: [distance_text(rows.mean_distance[at], measure) for at in shown],
    }
    if before:
        earlier = dict(zip(before.names, before.mean_distance, strict=True))
        steps = np.array([rows.mean_distance[at] - earlier.get(rows.names[at], np.nan) for at in shown])
        columns[tr("Change")] = _steps(steps, measure)
    return table(list(columns), zip(*columns.values(), strict=True))


def _steps(steps: Floats, measure: str) -> list[Any]:
    """In words as well as colour."""
    cells: list[Any] = []
    for step in steps:
        size = "" if np.isnan(step) else distance_text(abs(step), measure)
        if size in ("", distance_text(0, measure)):
            cells.append(html.Span(tr("same") if size else "–", className="muted"))
        elif step < 0:
            cells.append(html.Span(tr("{distance} nearer", distance=size), className="gain"))
        else:
            cells.append(html.Span(tr("{distance} farther", distance=size), className="loss"))
    return cells
