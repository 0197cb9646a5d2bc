"""The figures, charts and tables of "Who gains and who loses"."""

from collections.abc import Callable
from typing import Any

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.charts.spread_charts import income_chart, spread_chart
from dashboard.language import number, tr
from dashboard.page.common.dialogs import chart, folded, place_button, scrolling, section, today_note
from dashboard.page.common.widgets import data, figure, table
from dashboard.statistics import catalogue
from dashboard.statistics.number_format import EXCESS
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.places import plain
from dashboard.statistics.statistic import ABSENT, Statistic, Topic, readings
from dashboard.statistics.wording import distance_text, group_name, site_name
from solver.analysis.access import Breakdown, by_fifths, by_group, by_neighbourhood
from solver.analysis.districts import pieces, split_units
from solver.analysis.snapshot import TODAY, Snapshot
from solver.arrays import Floats, Ints
from solver.region.region import Region

# Longer tables are cut to their two ends: the middle tells little, and is slow to draw.
MOST_ROWS = 40
MOST_LISTED = 30


def overview(side: PeriodView) -> list[Component]:
    """What fits in the tab beside the map: the spread, and the neighbourhoods at its two ends."""
    base, measure, places = side.yardstick, side.measure, by_neighbourhood(side.state, 0)
    tiles = [
        _tile(each, side, base)
        for each in (catalogue.HALF_WITHIN, catalogue.MOST_WITHIN, catalogue.LONGEST_JOURNEY)
    ]
    lines = (_gainers(places, base) if base else []) or _ends(places, measure)
    return [
        html.Div(tiles, className="figures"),
        html.Div(lines),
        *today_note(side.state, base.state if base else None),
    ]


def _gainers(places: Breakdown, base: PeriodView) -> list[Component]:
    steps = np.nan_to_num(places.mean_distance - by_neighbourhood(base.state, 0).mean_distance)
    ends = [(tr("Gains most:"), steps.argmin(), -1), (tr("Loses most:"), steps.argmax(), 1)]
    lines = [
        html.P([f"{label} {places.names[at]}, ", *_steps(steps[[at]], base.measure)])
        for label, at, sign in ends
        if sign * steps[at] > 0 and not _too_small(steps[at], base.measure)
    ]
    lead = tr("Against today") if base.period == TODAY else tr("Against the period before")
    return [html.P(lead, className="help"), *lines] if lines else []


def _ends(places: Breakdown, measure: str) -> list[Component]:
    """These are means, which would be misread beside the figures for single journeys."""
    if np.count_nonzero(places.people) < 2:
        return []
    ends = {
        tr("Shortest:"): np.nanargmin(places.mean_distance),
        tr("Longest:"): np.nanargmax(places.mean_distance),
    }
    lines = [
        html.P(f"{label} {places.names[at]}, {distance_text(places.mean_distance[at], measure)}")
        for label, at in ends.items()
    ]
    return [html.P(tr("Each neighbourhood's average journey"), className="help"), *lines]


def headline(side: PeriodView, base: PeriodView | None, within: float) -> Component:
    listed = readings(catalogue.figures(Topic.JOURNEYS, Topic.WORKLOAD, near=within), [side])
    return html.Div([_tile(each, side, base) for each in listed], className="figures")


def _tile(own: Statistic, side: PeriodView, base: PeriodView | None) -> Component:
    before, note = own.of(base) if base else None, ""
    if base and before is not None:
        text = own.text_of(base)
        note = tr("today {value}", value=text) if base.period == TODAY else tr("against {value}", value=text)
        note = note.replace(" ", "\N{NO-BREAK SPACE}")
        note = f"{step} ({note})" if (step := own.step(before, own.of(side), side.measure)) else tr("same")
    verdict = own.verdict(before, own.of(side), side.measure)
    return figure(own.text_of(side), own.label(side.measure), note, **data(verdict=str(verdict)))


def spread_part(states: dict[str, Snapshot], within: float) -> Component:
    title = tr("How far people go")
    return section(title, chart("spread-chart", spread_chart(states, within), title))


def income_part(side: PeriodView) -> Component:
    title, region, districts = tr("Income per GP, by centre"), side.problem.region, side.districts
    if not side.problem.income_matters:
        reason = tr(
            "Lists are equal and patients bring the same income everywhere, so every GP earns the same."
        )
        return section(title, html.P(reason, className="muted"))
    ends, percent = [], districts.income_vs_mean
    if not EXCESS.rounded(abs(percent).max() / 100):
        return section(title, html.P(tr("In this plan, every GP earns the same."), className="muted"))
    for label, at in ((tr("Lowest:"), percent.argmin()), (tr("Highest:"), percent.argmax())):
        centre = districts.centres[at]
        link = place_button(site_name(region, centre), region.ids[centre], side.period)
        ends.append(html.Span([label, " ", link, " ", EXCESS.text(percent[at] / 100)]))
    bars = chart({"income-chart": side.period}, income_chart(region, districts), title)
    return section(title, bars, html.Div(ends, className="row ends"))


def group_part(state: Snapshot, base: Snapshot | None, within: float) -> Component:
    rows, before = by_group(state, within), by_group(base, within) if base else None
    shown = np.flatnonzero(rows.people > 0)
    body = _breakdown(state, tr("Group"), rows, before, shown, within, group_name)
    return section(tr("By age group"), scrolling(body, tr("By age group")))


def split_columns(region: Region) -> dict[str, str]:
    """What the units can be ranked by: each indicator, and each group's share of the unit's people."""
    shares = {group: tr("{group}, % of the unit", group=group_name(group)) for group in region.groups}
    return {name: name for name in region.indicators} | shares


def _column_values(region: Region, column: str) -> Floats:
    if column in region.groups:
        people = region.columns["population"]
        return np.divide(
            100 * region.columns[column], people, out=np.full(len(region), np.nan), where=people > 0
        )
    return region.indicators[column]


def fifths_part(state: Snapshot, base: Snapshot | None, within: float, column: str | None) -> list[Component]:
    titles = split_columns(state.problem.region)
    if column is None or column not in titles:
        return []
    values = _column_values(state.problem.region, column)
    rows, ranges = by_fifths(state, values, within)
    shown = np.flatnonzero(rows.people > 0)
    if not len(shown):
        return [html.P(tr("No unit where people live has a value in this column."), className="muted")]
    spans = [" – ".join(dict.fromkeys(map(_value_text, ranges[at]))) for at in shown]
    if len(shown) > 1:
        spans[0], spans[-1] = tr("{range} (lowest)", range=spans[0]), tr("{range} (highest)", range=spans[-1])
    names = {rows.names[at]: span for at, span in zip(shown, spans, strict=True)}
    before = by_fifths(base, values, within)[0] if base else None
    body = _breakdown(state, titles[column], rows, before, shown, within, names.__getitem__)
    note = tr("Each row has about a fifth of the people. Units with the same value stay together.")
    if missing := round(state.people[np.isnan(values)].sum()):
        note += " " + tr("People in units without a value, who are left out: {count:,}.", count=missing)
    return [html.P(note, className="help"), scrolling(body, tr("By fifths"))]


def _value_text(value: float) -> str:
    return number(value, ",.0f" if abs(value) >= 100 else ".3g")


def neighbourhood_table(state: Snapshot, base: Snapshot | None, within: float, query: str) -> list[Component]:
    """Those who lose most come first; with nothing to compare with, those who go farthest."""
    rows, before = by_neighbourhood(state, within), by_neighbourhood(base, within) if base else None
    order = np.argsort(
        -np.nan_to_num(rows.mean_distance - (before.mean_distance if before else 0)), kind="stable"
    )
    wanted = plain(query)
    shown = np.array([at for at in order if rows.people[at] > 0.5 and wanted in plain(rows.names[at])], int)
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
    apart = tr("Their patients live in areas that do not touch.")
    measure, centres = state.problem.distances.measure, np.diff(state.peopled.matrix.indptr)[split]
    return [
        _listed(catalogue.SPLIT_UNITS.label(measure), shared, state, split, centres, tr("centres")),
        _listed(
            catalogue.IN_PIECES.label(measure),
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
    near = catalogue.within(within)
    columns: dict[str, list[Any]] = {
        subject: [named(rows.names[at]) for at in shown],
        tr("People"): [number(rows.people[at]) for at in shown],
        near.label(measure): [near.text(rows.share_within[at]) for at in shown],
        catalogue.MEAN_JOURNEY.label(measure): [
            catalogue.MEAN_JOURNEY.text(rows.mean_distance[at], measure) for at in shown
        ],
    }
    if before:
        earlier = dict(zip(before.names, before.mean_distance, strict=True))
        steps = np.array([rows.mean_distance[at] - earlier.get(rows.names[at], np.nan) for at in shown])
        columns[tr("Change")] = _steps(steps, measure)
    return table(list(columns), zip(*columns.values(), strict=True))


def _too_small(step: float, measure: str) -> bool:
    return distance_text(abs(step), measure) == distance_text(0, measure)


def _steps(steps: Floats, measure: str) -> list[Any]:
    """In words as well as colour."""
    cells: list[Any] = []
    for step in steps:
        size = "" if np.isnan(step) else distance_text(abs(step), measure)
        if not size or _too_small(step, measure):
            cells.append(html.Span(tr("same") if size else ABSENT, className="muted"))
        elif step < 0:
            cells.append(html.Span(tr("{distance} nearer", distance=size), className="gain"))
        else:
            cells.append(html.Span(tr("{distance} farther", distance=size), className="loss"))
    return cells
