"""The tabs of statistics for the plan on the map. Only the open one is worked out."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.boxes import bind_box, near_box, near_placeholder
from dashboard.page.common.shown import Shown
from dashboard.page.common.widgets import aria, data, switch
from dashboard.page.tabs.tables import access_view, district_rows, similarity_view
from dashboard.service.planner import Planner
from dashboard.statistics.catalogue import usual_near
from solver.analysis.costs import Rates

_NEAR_BOX = "access-near"


def own_tabs() -> list[state.Tab]:
    return [
        state.Tab("similarity", tr("Similarity"), html.Div(id="similarity")),
        state.Tab("access", tr("Access"), html.Div(id="access")),
        state.Tab("districts", tr("Districts"), [html.Div(id="districts"), dcc.Store("district-rows")]),
    ]


def layout(page: state.Page, tabs: list[state.Tab]) -> Component:
    boxes = {"access": near_box(_NEAR_BOX, page)}
    names = {tab.key: tab.label for tab in tabs}
    panes = [
        html.Div(
            [boxes[tab.key], tab.content] if tab.key in boxes else tab.content,
            className="pane",
            hidden=tab.key != page.view.tab,
            **data(tab=tab.key),
        )
        for tab in tabs
    ]
    return html.Section(
        [
            switch("tab", names, page.view.tab, tr("Statistics")),
            html.Div(panes, className="panes", tabIndex=0, role="group", **aria(label=tr("Statistics"))),
        ],
        id="statistics",
        className="card",
    )


def register(app: Dash, planner: Planner) -> None:
    state.bind(app, "tab")
    bind_box(app, _NEAR_BOX, state.NEAR)

    @app.callback(
        Output("similarity", "children"),
        Output("access", "children"),
        Output(_NEAR_BOX, "placeholder"),
        Output("district-rows", "data"),
        Input(state.SHOWN, "data"),
        Input(state.FRONT, "data"),
        Input(state.TAB, "data"),
        Input(state.PERIOD, "data"),
        Input(state.NEAR, "data"),
        Input(state.RATES, "data"),
        State(state.AGAINST, "data"),
        prevent_initial_call=True,
    )
    def fill(
        stored: dict[str, Any] | None,
        _version: str,
        tab: str,
        period: int,
        near: float | None,
        rates: Any,
        against: str | None,
    ) -> tuple[Any, ...]:
        shown = Shown.open(planner, stored)
        return (
            similarity_view(shown) if tab == "similarity" else no_update,
            access_view(shown, near, Rates.from_dict(rates), against) if tab == "access" else no_update,
            near_placeholder(usual_near(shown.period_views[0]), shown.measure)
            if tab == "access"
            else no_update,
            district_rows(shown, shown.period(period)) if tab == "districts" else no_update,
        )

    app.clientside_callback(
        ClientsideFunction("panels", "tab"), Input(state.TAB, "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("districts", "show"), Input("district-rows", "data"), prevent_initial_call=True
    )
