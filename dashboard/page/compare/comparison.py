"""What the Compare dialog says about its two sides."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.charts.flow_chart import flow_chart, largest_flows
from dashboard.language import number, tr
from dashboard.page.common.dialogs import chart, folded, section, side_by_side, today_note
from dashboard.page.common.widgets import table
from dashboard.statistics.comparison import change_phrases, side_differences, side_rows
from dashboard.statistics.differences import plan_differences
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.wording import site_name
from solver.analysis.similarity import Change
from solver.analysis.snapshot import TODAY, all_periods


def verdict(first: PeriodView, second: PeriodView, change: Change) -> list[Component]:
    """Two plans are also compared over all their periods, in the figures that the front shows."""
    if first.period == second.period and (first.plan is second.plan or first.period == TODAY):
        return [html.P(tr("Both sides are the same. Choose another plan or period for one of them."))]
    on_maps = [*side_differences(first, second), *change_phrases(change)]
    simple = all(len(all_periods(side.problem)) == 1 for side in (first, second))
    if first.plan is second.plan or simple or TODAY in (first.period, second.period):
        return [_sentence(tr("B against A:"), on_maps), *today_note(change.before, change.after)]
    overall = plan_differences((first.problem, first.plan), (second.problem, second.plan))
    return [
        _sentence(tr("B against A, over all periods:"), overall),
        _sentence(tr("On these two maps:"), on_maps),
    ]


def details(first: PeriodView, second: PeriodView, change: Change, near: float | None) -> list[Component]:
    figures = section(tr("On these two maps"), side_by_side(["A", "B"], {"": side_rows(first, second, near)}))
    return [_flows(change), figures]


def _sentence(lead: str, phrases: list[str]) -> Component:
    return html.P([html.Strong(lead), " ", "; ".join(phrases), "."])


def _flows(change: Change) -> Component:
    title, flows = tr("Largest flows, from A to B"), largest_flows(change)
    if not len(flows.people):
        return section(title, html.P(tr("Nobody changes centre."), className="muted"))
    region = change.after.problem.region
    rows: list[list[Any]] = [
        [f"{site_name(region, source)} → {site_name(region, target)}", number(people)]
        for source, target, people in zip(*flows, strict=True)
    ]
    as_table = folded(tr("As a table"), table([tr("Centres"), tr("People")], rows))
    note = tr(
        "These carry {shown:,.0f} of the {all:,.0f} people who have a different centre.",
        shown=flows.people.sum(),
        all=change.movers,
    )
    whole = flows.people.sum() == round(change.movers)
    return section(
        title, chart("flow-chart", flow_chart(change), title, "tall"), as_table, note="" if whole else note
    )
