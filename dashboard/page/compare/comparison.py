"""What the Compare dialog says about its two sides."""

from dash import html
from dash.development.base_component import Component

from dashboard.charts.flow_chart import MOST_FLOWS, flow_chart, largest_flows
from dashboard.language import tr
from dashboard.page.common.dialogs import chart, folded, section, side_by_side, table_view, today_note
from dashboard.statistics.breakdowns import flows_table
from dashboard.statistics.comparison import Comparison
from solver.analysis.costs import Rates
from solver.analysis.similarity import Change
from solver.analysis.snapshot import TODAY, all_periods


def verdict(compared: Comparison) -> list[Component]:
    """Two plans are also compared over all their periods, in the figures that the front shows."""
    first, second = compared.before, compared.after
    if first.period == second.period and (first.plan is second.plan or first.period == TODAY):
        return [html.P(tr("Both sides are the same. Choose another plan or period for one of them."))]
    cautions = [html.P(text, className="help") for text in compared.seeming_gain()]
    simple = all(len(all_periods(view.problem)) == 1 for view in (first, second))
    if first.plan is second.plan or simple or TODAY in (first.period, second.period):
        notes = [*cautions, *today_note(first.state, second.state)]
        return [_sentence(tr("B against A:"), compared.phrases()), *notes]
    return [
        _sentence(tr("B against A, over all periods:"), compared.phrases(overall=True)),
        _sentence(tr("On these two maps:"), compared.phrases()),
        *cautions,
    ]


def details(compared: Comparison, near: float | None, rates: Rates) -> list[Component]:
    statistics = side_by_side(["A", "B"], [compared.table(["A", "B"], near, rates)])
    return [_flows(compared.change), section(tr("On these two maps"), statistics)]


def _sentence(lead: str, phrases: list[str]) -> Component:
    return html.P([html.Strong(lead), " ", "; ".join(phrases), "."])


def _flows(change: Change) -> Component:
    title, flows = tr("Largest flows, from A to B"), largest_flows(change)
    if not len(flows.people):
        return section(title, html.P(tr("Nobody changes centre."), className="muted"))
    as_table = folded(tr("As a table"), table_view(flows_table(change, MOST_FLOWS)))
    note = tr(
        "These carry {shown:,.0f} of the {all:,.0f} people who have a different centre.",
        shown=flows.people.sum(),
        all=change.movers,
    )
    whole = flows.people.sum() == round(change.movers)
    return section(
        title, chart("flow-chart", flow_chart(change), title, "tall"), as_table, note="" if whole else note
    )
