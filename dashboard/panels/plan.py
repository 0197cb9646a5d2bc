"""The selected plan: its key figures, and its map with the switches for period and layer."""

import json
from typing import Any

import flask
from dash import ClientsideFunction, Dash, Input, Output, html
from dash.development.base_component import Component

from dashboard.figures.measures import gap_text, measures, outcome_texts, proof_text
from dashboard.figures.paint import paint
from dashboard.figures.wording import period_name
from dashboard.language import tr
from dashboard.link import LAYERS
from dashboard.panels import site_card, state
from dashboard.panels.map_box import map_box
from dashboard.panels.shown import Shown
from dashboard.panels.widgets import aria, figure, options, switch
from dashboard.planner import Planner
from solver.analysis.snapshot import all_periods
from solver.problem import Problem


def layout(page: state.Page, added: state.Parts) -> Component:
    head = [
        html.H2(tr("Selected plan")),
        html.Span(id="plan-badge", className="badge", hidden=True),
        html.Span(tr("Out of date"), id="out-of-date", className="badge warning"),
        html.Div(added.plan_actions, className="row actions"),
    ]
    tools = [
        html.Div(switch("period", {}, page.view.period, tr("Period")), id="period-choice", hidden=True),
        switch("layer", _layers(has_changes=True), page.view.layer, tr("What the map shows")),
        *added.map_tools,
    ]
    return html.Section(
        [
            html.Div(head, className="card-head"),
            html.Div(_figures(page.region.distances.measure), id="key-figures", className="figures"),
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


def _periods(problem: Problem) -> dict[int, str]:
    periods = all_periods(problem)
    return {
        period: period_name(period) if len(periods) < 3 or period <= 0 else str(period + 1)
        for period in periods
    }


def _figures(measure: str) -> list[Component]:
    return [figure("–", each.name) for each in measures(measure)]


def _key_figures(shown: Shown) -> list[Component]:
    point, weights, problem = shown.point, shown.scenario.weights, shown.kept.problem
    best = shown.front.best(weights)
    gap = shown.front.gap(point, weights if best and best.id == point.id else point.weights)
    values = [*outcome_texts(point.outcomes, shown.measure), "–" if gap is None else "≤ " + gap_text(gap)]
    names = [*(measure.name for measure in measures(shown.measure)), tr("From the best possible")]
    helps = [
        tr("From home to the centre, per person, averaged over the periods."),
        tr("How far the average GP's income is from the mean, averaged over the periods."),
        tr("Added up over the changes of period."),
        proof_text(gap),
    ]
    figures = [
        figure(value, name, title=help) for value, name, help in zip(values, names, helps, strict=True)
    ]
    return figures if len(all_periods(problem)) > 1 else [*figures[:2], figures[3]]


def _badge(shown: Shown) -> str:
    if shown.front.elbow and shown.front.elbow.id == shown.point.id:
        return "★ " + tr("Suggested")
    if not shown.point.final:
        return tr("Early plan")
    return tr("Beaten by another plan") if shown.point.dominated else ""


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("key-figures", "children"),
        Output("plan-badge", "children"),
        Output("plan-badge", "hidden"),
        Output("period", "options"),
        Output("period-choice", "hidden"),
        Output("layer", "options"),
        Input(state.SHOWN, "data"),
        Input(state.FRONT, "data"),
        prevent_initial_call=True,
    )
    def describe(stored: dict[str, Any] | None, _version: str) -> tuple[Any, ...]:
        shown = Shown.open(planner, stored)
        badge, periods = _badge(shown), _periods(shown.kept.problem)
        layers = _layers(len(periods) > 1)
        return _key_figures(shown), badge, not badge, options(periods), len(periods) < 2, options(layers)

    app.clientside_callback(
        ClientsideFunction("panels", "shown"), Input(state.SHOWN, "data"), prevent_initial_call=True
    )
    state.bind(app, "period")
    state.bind(app, "layer")

    @app.server.get("/painting/<plan_id>")
    def send_painting(plan_id: str) -> flask.Response:
        """The main map asks here, not through a callback, so that nothing else on the page holds it up."""
        kept, asked = planner.plan(plan_id), flask.request.args
        if kept is None or asked.get("layer") not in LAYERS:
            flask.abort(404)
        period = Shown(planner, kept, kept.scenario).period(asked.get("period", 0, type=int))
        painting = paint(kept.region_id, kept.problem, kept.plan, period, asked["layer"])
        painting["key"] = f"{plan_id}/{period}"
        return flask.Response(json.dumps(painting, separators=(",", ":")), mimetype="application/json")
