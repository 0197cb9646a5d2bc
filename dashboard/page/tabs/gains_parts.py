"""The figures, charts and tables of "Who gains and who loses"."""

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.charts.spread_charts import income_chart, spread_chart
from dashboard.language import tr
from dashboard.page.common.dialogs import (
    chart,
    folded,
    place_button,
    section,
    table_view,
    today_note,
    verdict_text,
)
from dashboard.page.common.widgets import data, figure
from dashboard.statistics import catalogue
from dashboard.statistics.breakdowns import (
    fifths_table,
    given_indicators,
    groups_table,
    journey_step,
    split_columns,
)
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.number_format import EXCESS
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import Statistic, Topic, readings
from dashboard.statistics.table import statistic_table
from dashboard.statistics.wording import distance_text, site_name
from solver.analysis.access import Breakdown, by_fifths, by_neighbourhood
from solver.analysis.costs import Rates
from solver.analysis.districts import pieces, split_units
from solver.analysis.snapshot import TODAY, Snapshot
from solver.arrays import Ints
from solver.diagnosis.names import shown_name
from solver.studies.provision import HANDFUL

MOST_LISTED = 30


def overview(view: PeriodView, baseline: PeriodView | None = None) -> list[Component]:
    """What fits in the tab beside the map: the spread, and the neighbourhoods at its two ends."""
    base, measure, places = baseline or view.yardstick, view.measure, by_neighbourhood(view.state, 0)
    few = any(each.longest_goers < HANDFUL for each in (view, base) if each)
    last = catalogue.TO_NEAREST if few else catalogue.LONGEST_JOURNEY
    tiles = [_tile(each, view, base) for each in (catalogue.HALF_WITHIN, catalogue.MOST_WITHIN, last)]
    lines = (_gainers(places, base, bool(baseline)) if base else []) or _ends(places, measure)
    return [
        html.Div(tiles, className="figures"),
        html.Div([*lines, *_gps_by_fifths(view)]),
        *cautions(view, base),
        *today_note(view.state, base.state if base else None),
    ]


def cautions(view: PeriodView, base: PeriodView | None) -> list[Component]:
    return [
        html.P(text, className="help") for text in (Comparison(base, view).seeming_gain() if base else ())
    ]


def _gps_by_fifths(view: PeriodView) -> list[Component]:
    """By distance alone, the poorest areas often look the best served."""
    region = view.problem.region
    for column, name in list(given_indicators(region).items())[:1]:
        lowest, *_, highest = by_fifths(view.state, region.indicators[column], 0)[0].weighted_per_gp
        if np.isfinite([lowest, highest]).all() and round(lowest) != round(highest):
            text = tr(
                "{figure}: {lowest:,.0f} in the fifth with the lowest {indicator}, "
                "and {highest:,.0f} in the highest.",
                figure=catalogue.per_gp_name(view.problem),
                indicator=name,
                lowest=lowest,
                highest=highest,
            )
            return [html.P(text)]
    return []


def _gainers(places: Breakdown, base: PeriodView, is_what_if: bool) -> list[Component]:
    steps = np.nan_to_num(places.mean_distance - by_neighbourhood(base.state, 0).mean_distance)
    ends = [(tr("Gains most:"), steps.argmin(), 1), (tr("Loses most:"), steps.argmax(), -1)]
    lines = [
        html.P([f"{label} {shown_name(places.names[at])}, ", verdict_text(step.text, verdict)])
        for label, at, verdict in ends
        if (step := journey_step(steps[at], base.measure)).verdict == verdict
    ]
    lead = tr("Against today") if base.period == TODAY else tr("Against the period before")
    lead = tr("Against doing nothing") if is_what_if else lead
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
        html.P(f"{label} {shown_name(places.names[at])}, {distance_text(places.mean_distance[at], measure)}")
        for label, at in ends.items()
    ]
    return [html.P(tr("Each neighbourhood's average journey"), className="help"), *lines]


def headline(view: PeriodView, base: PeriodView | None, within: float) -> Component:
    listed = readings(catalogue.statistics(Topic.JOURNEYS, Topic.WORKLOAD, near=within), [view])
    return html.Div([_tile(each, view, base) for each in listed], className="figures")


def _tile(statistic: Statistic, view: PeriodView, base: PeriodView | None) -> Component:
    before, note = statistic.of(base) if base else None, ""
    if base and before is not None:
        text = statistic.text_of(base)
        note = tr("today {value}", value=text) if base.period == TODAY else tr("against {value}", value=text)
        note = note.replace(" ", "\N{NO-BREAK SPACE}")
        note = (
            f"{step} ({note})"
            if (step := statistic.step(before, statistic.of(view), view.measure))
            else tr("same")
        )
    verdict = statistic.verdict(before, statistic.of(view), view.measure)
    return figure(statistic.text_of(view), statistic.name(view.problem), note, **data(verdict=str(verdict)))


def spread_part(states: dict[str, Snapshot], within: float) -> Component:
    title = tr("How far people go")
    return section(title, chart("spread-chart", spread_chart(states, within), title))


def income_part(view: PeriodView) -> Component:
    title, region, districts = tr("Income per GP, by centre"), view.problem.region, view.districts
    if region.need is not None:
        title = tr("Weighted patients per GP, by centre")
    if not view.problem.income_matters:
        reason = tr(
            "Lists are equal and patients bring the same income everywhere, so every GP earns the same."
        )
        return section(title, html.P(reason, className="muted"))
    ends, percent = [], np.nan_to_num(districts.income_vs_mean)
    if not EXCESS.rounded(abs(percent).max() / 100):
        return section(title, html.P(tr("In this plan, every GP earns the same."), className="muted"))
    for label, at in ((tr("Lowest:"), percent.argmin()), (tr("Highest:"), percent.argmax())):
        centre = districts.centres[at]
        link = place_button(site_name(region, centre), region.ids[centre], view.period)
        ends.append(html.Span([label, " ", link, " ", EXCESS.text(percent[at] / 100)]))
    bars = chart({"income-chart": view.period}, income_chart(region, districts), title)
    return section(title, bars, html.Div(ends, className="row ends"))


def group_part(state: Snapshot, base: Snapshot | None, within: float) -> Component:
    groups = groups_table(state, base, within)
    return section(groups.title, table_view(groups))


def fifths_part(state: Snapshot, base: Snapshot | None, within: float, column: str | None) -> list[Component]:
    if column is None or column not in split_columns(state.problem.region):
        return []
    return [table_view(fifths_table(state, base, within, column))]


def every_statistic(view: PeriodView, base: PeriodView | None, within: float, rates: Rates) -> Component:
    views = [base, view] if base else [view]
    names = (
        [each.name for each in views]
        if not base or base.plan is view.plan
        else [tr("The other plan"), view.name]
    )
    listed = catalogue.statistics(near=within, rates=rates)
    rows = statistic_table("", [tr("Figure"), *names], listed, views, marked=True)
    return folded(tr("All figures"), table_view(rows))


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
