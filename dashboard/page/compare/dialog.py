"""Two plans, or two periods, on maps that move in step."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.charts.paint import paint
from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.dialogs import RECENT, action, plan_picker, plan_view
from dashboard.page.common.pairs import Pick, likely_pair, period_names, read_pair, view_of, write_pair
from dashboard.page.common.plans import (
    Shown,
    pins_of,
    plan_choices,
    same_settings,
    shown_plan,
    stored_plan,
    summary,
)
from dashboard.page.common.widgets import button, data, dialog, dialog_button, notice, options, switch
from dashboard.page.compare.comparison import details, verdict
from dashboard.page.map.map_box import map_box, paint_id
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.comparison import Comparison
from solver.analysis.costs import Rates
from solver.errors import InputError
from solver.messages import say

DIALOG = "compare"
SIDES = ("a", "b")


def compare_button() -> Component:
    return dialog_button(DIALOG, tr("Compare"), "small", id="compare-button")


def compare_dialog() -> Component:
    layers = {"districts": tr("Districts"), "dots": tr("Dots"), "movers": tr("Who moves")}
    copy = button(tr("Copy its link"), "small", **data(action="copyLink"))
    tools = [
        switch("compare-layer", layers, "districts", tr("What the map shows")),
        html.Div([html.Div(id="compare-overlay"), copy], className="row"),
    ]
    body = [
        html.Div(id="compare-verdict", className="verdict", role="status"),
        html.Div(list(map(_side, SIDES)), className="two-up"),
        html.Div(tools, className="row spread"),
        html.Div(id="compare-details", className="two-up"),
        dcc.Store("compare-pair"),
    ]
    return dialog(DIALOG, tr("Compare two"), html.Div(body, className="stack"), wide=True)


def _side(side: str) -> Component:
    letter = side.upper()
    periods = switch(f"compare-period-{side}", {}, None, tr("Period of {side}", side=letter))
    choice = html.Div([plan_picker(f"compare-plan-{side}", letter), periods], className="row compare-choice")
    return html.Div([choice, html.Div(map_box(f"compare-{side}", DIALOG), className="compare-map")])


def _opening(
    planner: Planner, link: str | None, shown: Shown, period: int, *offer: Any
) -> tuple[dict[str, str], tuple[Pick, Pick]]:
    """The plans on offer, and the two to begin with: the link's, or else a likely pair.

    `offer` is what `plan_choices` takes, beginning with the shortlist.
    """
    pair = read_pair(link)
    linked = [stored_plan(planner, pick.plan_id) for pick in pair or ()]
    on_map = planner.plan(shown["plan"]) if shown else None
    if linked and (not on_map or on_map.region_id != linked[0].region_id):
        on_map = linked[1]
    main = on_map or shown_plan(planner, shown)
    choices = plan_choices(planner, main, *offer)
    choices |= {kept.id: summary(kept) for kept in linked if kept.id not in choices}
    pinned = {pin.plan_id for pin in pins_of(planner, offer[0])}
    return choices, pair or likely_pair(main, period, list(choices), pinned)


def _overlay_offer(first: KeptPlan, second: KeptPlan) -> Component | None:
    if same_settings(first, second):
        return None
    both = {
        "view": plan_view(second.region_id, second.scenario, second.id),
        "front": first.id,
    }
    return action(tr("Overlay their two fronts"), "overlayPair", both)


def _drawn(
    plans: list[KeptPlan], periods: list[Any], layer: str, near: float | None, rates: Rates
) -> dict[str, Any]:
    if plans[0].region_id != plans[1].region_id:
        raise InputError(say("These plans are for different regions. Choose two of one region."))
    views = [view_of(kept, period) for kept, period in zip(plans, periods, strict=True)]
    compared = Comparison(*views)
    picks = [Pick(kept.id, view.period) for kept, view in zip(plans, views, strict=True)]
    return {
        "pair": write_pair(*picks),
        "verdict": verdict(compared),
        "details": details(compared, near, rates),
        "overlay": _overlay_offer(*plans),
        "maps": [
            paint(plans[0].region_id, view.problem, view.plan, view.period, layer, compared.change)
            for view in views
        ],
        "offered": [options(period_names(kept)) for kept in plans],
        "periods": [view.period for view in views],
    }


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("workshop", "linkPair"), Input("compare-pair", "data"), prevent_initial_call=True
    )

    @app.callback(
        [Output(f"compare-plan-{side}", "options") for side in SIDES],
        [Output(f"compare-plan-{side}", "value") for side in SIDES],
        [Output(f"compare-period-{side}", "value", allow_duplicate=True) for side in SIDES],
        Output("compare-verdict", "children", allow_duplicate=True),
        Input(f"{DIALOG}-open", "data"),
        [
            State(store, "data")
            for store in (state.COMPARE, state.SHOWN, state.PERIOD, state.SHORTLIST, RECENT, state.MOST_MOVED)
        ],
        prevent_initial_call=True,
    )
    def begin(showing: bool, *view: Any) -> Any:
        if not showing:
            return no_update
        try:
            choices, pair = _opening(planner, *view)
        except InputError as error:
            return [], [], None, None, None, None, notice(error.messages, "warning")
        offered = options(choices)
        return offered, offered, *(pick.plan_id for pick in pair), *(pick.period for pick in pair), no_update

    @app.callback(
        output={
            "pair": Output("compare-pair", "data"),
            "verdict": Output("compare-verdict", "children"),
            "details": Output("compare-details", "children"),
            "overlay": Output("compare-overlay", "children"),
            "maps": [Output(paint_id(f"compare-{side}"), "data") for side in SIDES],
            "offered": [Output(f"compare-period-{side}", "options") for side in SIDES],
            "periods": [Output(f"compare-period-{side}", "value") for side in SIDES],
        },
        inputs={
            "plan_ids": [Input(f"compare-plan-{side}", "value") for side in SIDES],
            "periods": [Input(f"compare-period-{side}", "value") for side in SIDES],
            "layer": Input("compare-layer", "value"),
            "near": State(state.NEAR, "data"),
            "rates": State(state.RATES, "data"),
        },
        prevent_initial_call=True,
    )
    def draw(plan_ids: list[Any], periods: list[Any], layer: str, near: float | None, rates: Any) -> Any:
        try:
            if all(plan_ids):
                plans = [stored_plan(planner, plan_id) for plan_id in plan_ids]
                return _drawn(plans, periods, layer, near, Rates.from_dict(rates))
            fault: Any = no_update
        except InputError as error:
            fault = notice(error.messages, "warning")
        blank: dict[str, Any] = {"details": None, "overlay": None, "maps": [None] * 2, "offered": [[]] * 2}
        return {"pair": None, "verdict": fault, "periods": [None] * 2, **blank}
