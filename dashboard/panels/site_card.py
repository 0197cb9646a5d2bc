"""The card that opens on a click on the map: a unit's centres, and what may be wished for its site."""

from typing import Any

import numpy as np
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.figures.wording import distance_text, period_name, site_name
from dashboard.language import number, tr
from dashboard.panels import state
from dashboard.panels.shown import Shown
from dashboard.panels.site_actions import site_actions
from dashboard.panels.widgets import aria, button, data
from dashboard.planner import Planner
from solver.analysis.districts import district_table
from solver.analysis.snapshot import TODAY, all_periods, snapshot
from solver.scenario import Scenario


def layout() -> Component:
    card = html.Div(id="site-card", hidden=True, role="region", **aria(label=tr("Details of a place")))
    return html.Div([card, dcc.Store("card-due")])


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("site-card", "children"),
        Output("site-card", "hidden"),
        Input(state.FOCUS, "data"),
        Input("card-due", "data"),
        State(state.SHOWN, "data"),
        State(state.SCENARIO, "data"),
        State(state.REGION, "data"),
        prevent_initial_call=True,
    )
    def describe(
        unit_id: str | None, _due: Any, stored: Any, settings: Any, region_key: str
    ) -> tuple[Any, bool]:
        region = planner.region(region_key)
        if unit_id not in region.index:
            return None, True
        unit = region.index[unit_id]
        close = button("×", "quiet small", **aria(label=tr("Close")), **data(action="closeCard"))
        parts: list[Component] = [html.Div([html.H3(site_name(region, unit)), close], className="row spread")]
        if stored and stored["region"] == region_key:
            shown = Shown.open(planner, stored)
            parts += [_period(shown, unit, period) for period in all_periods(shown.kept.problem)]
        if not planner.view_only:
            parts.insert(1, site_actions(planner.problem(region_key, Scenario.from_dict(settings)), unit))
        return parts, False

    app.clientside_callback(
        ClientsideFunction("panels", "focus"),
        Input(state.FOCUS, "data"),
        Input(state.SHOWN, "data"),
        Input(state.SCENARIO, "data"),
        prevent_initial_call=True,
    )


def _period(shown: Shown, unit: int, period: int) -> Component:
    problem, plan = shown.kept.problem, shown.kept.plan
    now = snapshot(problem, plan, period)
    lines: list[Any] = [html.H4(period_name(period))]
    if period != TODAY and unit in now.centres:
        table, row = district_table(problem, plan, period), int(np.flatnonzero(now.centres == unit)[0])
        centre = tr(
            "Centre here. GPs: {gps}, patients: {people:,.0f}, income per GP: {income:+.1%} on the mean.",
            gps=table.gps[row],
            people=table.people[row],
            income=table.income_vs_mean[row] / 100,
        )
        lines.append(html.P(centre))
    own = np.flatnonzero(now.unit == unit)
    if not len(own):
        return html.Div([*lines, html.P(tr("Nobody lives here."), className="muted")])
    lines.append(html.P(tr("Its {people:,.0f} residents go to:", people=now.people[unit]), className="muted"))
    for k in own[np.argsort(-now.share[own])]:
        far = distance_text(now.distance[k], shown.measure) if np.isfinite(now.distance[k]) else ""
        cells = (number(now.share[k], ".0%"), site_name(problem.region, now.centre[k]), far)
        lines.append(html.P([html.Span(cell) for cell in cells], className="journey"))
    return html.Div(lines)
