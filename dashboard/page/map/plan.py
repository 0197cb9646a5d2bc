"""The selected plan: its key figures, and its map with the switches for period and layer."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, html
from dash.development.base_component import Component

from dashboard.charts.shading import shaded_layers
from dashboard.language import tr
from dashboard.link import LAYERS
from dashboard.page.common import state
from dashboard.page.common.plans import baseline_of
from dashboard.page.common.shown import Shown
from dashboard.page.common.widgets import aria, button, data, figure, options, popover, switch
from dashboard.page.map import site_card
from dashboard.page.map.map_box import map_box
from dashboard.service.planner import Planner
from dashboard.statistics.catalogue import proven_gap
from dashboard.statistics.headline import headline
from dashboard.statistics.measures import measures
from dashboard.statistics.wording import period_name
from solver.analysis.snapshot import TODAY, all_periods
from solver.problem import Problem
from solver.region.modelled_today import modelled_note
from solver.region.region import Region


def layout(page: state.Page, added: state.Parts) -> Component:
    head = [
        html.H2(tr("Selected plan"), id="plan-title"),
        html.Span(id="plan-badge", className="badge", hidden=True),
        html.Span(tr("Out of date"), id="out-of-date", className="badge warning"),
        html.Div(added.plan_actions, className="row actions"),
    ]
    tools = [
        html.Div(switch("period", {}, page.view.period, tr("Period")), id="period-choice", hidden=True),
        switch("layer", _layers(has_changes=True), page.view.layer, tr("What the map shows")),
        html.Div(
            popover(tr("More"), _layer_buttons(page.region), title=tr("What the map shows")), id="more-layers"
        ),
        *added.map_tools,
    ]
    return html.Section(
        [
            html.Div(head, className="card-head"),
            html.Div(_figures(page.region), id="key-figures", className="figures"),
            html.Div(tools, id="map-tools"),
            html.Div(
                [map_box("main", region_key=page.region_key), site_card.layout()],
                id="map",
            ),
        ],
        id="plan-card",
        className="card",
        **aria(label=tr("Selected plan")),
    )


def _layers(has_changes: bool) -> dict[str, str]:
    names = dict(zip(LAYERS, (tr("Districts"), tr("Dots"), tr("Who moves")), strict=True))
    return {layer: name for layer, name in names.items() if has_changes or layer != "movers"}


def _layer_buttons(region: Region) -> list[Component]:
    layers = shaded_layers(region).items()
    return [button(name, "quiet", **data(action="showLayer", value=layer)) for layer, name in layers]


def _periods(problem: Problem) -> dict[int, str]:
    return {period: period_name(period, problem) for period in all_periods(problem)}


def _figures(region: Region) -> list[Component]:
    return [figure("–", each.name) for each in measures(region.distances.measure, region.need is not None)]


def key_figures(shown: Shown, period: int, against: str | None = None) -> list[Component]:
    kept, before = shown.kept, baseline_of(shown.planner, shown.kept, against)
    baseline = (before.problem, before.plan) if before else None
    tiles = headline(kept.problem, kept.plan, proven_gap(shown.proven), shown.period(period), baseline)
    return [
        figure(
            tile.text,
            tile.statistic.name(shown.kept.problem),
            tile.note,
            title=tile.help,
            **data(verdict=str(tile.verdict)),
        )
        for tile in tiles
    ]


def _title(shown: Shown) -> str:
    """The key figures are the whole plan's, whichever period the map shows."""
    count = len(shown.kept.plan.periods)
    return tr("Selected plan, {count} periods", count=count) if count > 1 else tr("Selected plan")


def _todays_badge(shown: Shown) -> str:
    return tr("Modelled") if modelled_note(shown.kept.problem.region) else ""


def _badge(shown: Shown, most_moved: float | None) -> str:
    if (suggested := shown.suggested(most_moved)) and suggested.id == shown.point.id:
        return "★ " + tr("Suggested")
    if not shown.point.final:
        return tr("Early plan")
    return tr("Beaten by another plan") if shown.point.dominated else ""


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("period", "options"),
        Output("period-choice", "hidden"),
        Output("layer", "options"),
        Output("key-figures", "children"),
        Output("plan-title", "children"),
        Output("plan-badge", "children"),
        Output("plan-badge", "hidden"),
        Input(state.SHOWN, "data"),
        Input(state.FRONT, "data"),
        Input(state.PERIOD, "data"),
        Input(state.MOST_MOVED, "data"),
        Input(state.AGAINST, "data"),
        prevent_initial_call=True,
    )
    def describe(
        stored: Any, _version: str, period: int, most_moved: float | None, against: str | None
    ) -> tuple[Any, ...]:
        shown = Shown.open(planner, stored)
        today, periods = shown.period(period) == TODAY, _periods(shown.kept.problem)
        badge = _todays_badge(shown) if today else _badge(shown, most_moved)
        return (
            *(options(periods), len(periods) < 2, options(_layers(len(periods) > 1))),
            *(key_figures(shown, period, against), tr("Today") if today else _title(shown), badge, not badge),
        )

    app.clientside_callback(
        ClientsideFunction("panels", "shown"), Input(state.SHOWN, "data"), prevent_initial_call=True
    )
    state.bind(app, "period")
    state.bind(app, "layer")
