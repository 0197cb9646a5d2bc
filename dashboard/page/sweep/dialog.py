"""How many GPs or centres do we need? The form that starts a sweep, and its polling."""

from typing import Any
from uuid import uuid4

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dashboard.language import render, tr
from dashboard.link import View
from dashboard.page.common import state
from dashboard.page.common.dialogs import field
from dashboard.page.common.typed import number_text, typed_number
from dashboard.page.common.widgets import button, dialog, dialog_button, notice, options, switch
from dashboard.page.sweep.labels import setting_label
from dashboard.page.sweep.results import Step, sweep_progress, sweep_results
from dashboard.service.planner import Planner
from dashboard.statistics.summary import scenario_summary
from dashboard.statistics.wording import period_name
from solver.errors import InputError
from solver.scenario import Scenario
from solver.studies.sweeps import (
    GROWTH,
    SETTINGS,
    Sweep,
    is_by_period,
    suggested_sweep,
    sweep_values,
    swept_scenario,
)

DIALOG = "sweep"
SLOT = "sweep"


def sweep_button() -> Component:
    return dialog_button(DIALOG, tr("How many GPs?"), id="sweep-button")


def sweep_dialog(page: state.Page) -> Component:
    settings = {setting: setting_label(setting, page.region.distances.measure) for setting in SETTINGS}
    staffed = options({"yes": tr("Add staff in step, so that people per GP stay the same")})
    numbers = {"first": tr("From"), "last": tr("To"), "steps": tr("Steps")}
    form = [
        _labelled(
            tr("Vary"), switch("sweep-setting", settings, SETTINGS[0], tr("Vary")), id="sweep-settings"
        ),
        _labelled(tr("In"), switch("sweep-period", {}, None, tr("Period")), id="sweep-periods"),
        *(
            field(label, dcc.Input(id=f"sweep-{name}", type="text", autoComplete="off"), "short")
            for name, label in numbers.items()
        ),
        button(tr("Show") if page.view_only else tr("Solve"), "primary", id="sweep-run"),
        button(tr("Stop"), id="sweep-stop", hidden=True),
    ]
    body = [
        html.P(id="sweep-about", className="muted"),
        html.Div(form, className="row form"),
        html.Div(dcc.Checklist(staffed, ["yes"], id="sweep-staffed"), id="sweep-staffing", hidden=True),
        html.Div(id="sweep-fault"),
        html.Div(id="sweep-progress", role="status"),
        html.Div(id="sweep-results", className="stack"),
        dcc.Store("sweep-asked"),
        dcc.Store("sweep-drawn"),
        dcc.Store("sweep-tick"),
        dcc.Store("sweep-busy"),
    ]
    return dialog(
        DIALOG, tr("How many GPs or centres do we need?"), html.Div(body, className="stack"), wide=True
    )


def _labelled(label: str, control: Component, **props: Any) -> Component:
    return html.Div([html.Span(label), control], className="field", **props)


def _steps(planner: Planner, visitor: str, asked: dict[str, Any]) -> list[Step]:
    region_id, sweep = asked["region"], Sweep(*asked["sweep"])
    problem = planner.problem(region_id, Scenario.from_dict(asked["scenario"]))
    values = sweep_values(problem, sweep)
    scenarios = [swept_scenario(problem, sweep, value) for value in values]
    views = planner.sweep(visitor, region_id, scenarios, SLOT, near=asked["near"])
    return [Step(*step) for step in zip(values, scenarios, views, strict=True)]


def register(app: Dash, planner: Planner) -> None:
    _register_form(app, planner)
    _register_run(app, planner)
    app.clientside_callback(ClientsideFunction("workshop", "pollSweep"), Input("sweep-busy", "data"))
    app.clientside_callback(
        ClientsideFunction("workshop", "openPoint"),
        Input({"sweep-chart": ALL}, "clickData"),
        prevent_initial_call=True,
    )


def _register_form(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("sweep-about", "children"),
        Output("sweep-period", "options"),
        Output("sweep-period", "value"),
        Output("sweep-periods", "hidden"),
        Output("sweep-staffing", "hidden"),
        [Output(f"sweep-{name}", "value") for name in ("first", "last", "steps")],
        Input(f"{DIALOG}-open", "data"),
        Input("sweep-setting", "value"),
        Input("sweep-period", "value"),
        State(state.VIEW, "data"),
        State("sweep-asked", "data"),
        prevent_initial_call=True,
    )
    def suggest(showing: bool, setting: str, period: int | None, view: dict[str, Any], asked: Any) -> Any:
        if not showing:
            return no_update
        try:
            problem = planner.problem(view["region"], Scenario.from_dict(view["scenario"]))
        except InputError as error:
            return " ".join(map(render, error.messages)), [], None, True, True, None, None, None
        period = period if period is not None and period in problem.periods else problem.periods[-1]
        sweep = suggested_sweep(problem, setting, period)
        # The visitor's own range outlasts a change of scenario, for which they are told to solve it again.
        if asked and asked["sweep"][:2] == [setting, period]:
            sweep = Sweep(*asked["sweep"])
        about = tr(
            "One plan for each value, with the weights and all else as they are now: {settings}.",
            settings=scenario_summary(problem.scenario, problem.distances.measure),
        )
        periods = options({each: period_name(each, problem) for each in problem.periods})
        fixed = len(periods) == 1 or not is_by_period(setting)
        return (
            about,
            periods,
            period,
            fixed,
            setting != GROWTH,
            *map(number_text, (sweep.first, sweep.last, sweep.steps)),
        )


def _register_run(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("sweep-asked", "data"),
        Output("sweep-fault", "children"),
        Input("sweep-run", "n_clicks"),
        State(state.VISITOR, "data"),
        State(state.VIEW, "data"),
        State(state.SHOWN, "data"),
        [State(f"sweep-{name}", "value") for name in Sweep._fields],
        prevent_initial_call=True,
    )
    def run(clicks: int, visitor: str, view: dict[str, Any], shown: Any, *form: Any) -> Any:
        setting, period, *boxes, staffed = form
        first, last, steps = map(typed_number, boxes)
        sweep = Sweep(setting, period or 0, first, last, steps, bool(staffed))
        try:
            sweep_values(planner.problem(view["region"], Scenario.from_dict(view["scenario"])), sweep)
            if not planner.view_only:
                planner.resume(visitor, SLOT)
        except InputError as error:
            return no_update, notice(error.messages, "error")
        asked = {"region": view["region"], "scenario": view["scenario"], "near": shown and shown["plan"]}
        return asked | {"sweep": sweep, "run": clicks}, None

    @app.callback(
        Output("sweep-results", "children"),
        Output("sweep-drawn", "data"),
        Output("sweep-progress", "children"),
        Output("sweep-stop", "hidden"),
        Output("sweep-busy", "data"),
        Input("sweep-asked", "data"),
        Input("sweep-tick", "data"),
        Input("sweep-stop", "n_clicks"),
        Input(f"{DIALOG}-open", "data"),
        State(state.VISITOR, "data"),
        State(state.VIEW, "data"),
        State("sweep-drawn", "data"),
        prevent_initial_call=True,
    )
    def poll(asked: Any, _tick: Any, _stop: int, showing: bool, visitor: str, parts: Any, drawn: Any) -> Any:
        if not asked or (ctx.triggered_id == f"{DIALOG}-open" and not showing):
            raise PreventUpdate
        try:
            if "sweep-stop.n_clicks" in ctx.triggered_prop_ids:
                planner.stop(visitor, SLOT)
            steps = _steps(planner, visitor, asked)
            version = [
                asked["run"],
                parts["scenario"],
                parts["rates"],
                *(f"{step.view.state} {step.view.version}" for step in steps),
            ]
            results = (
                no_update if version == drawn else sweep_results(planner, asked, steps, View.from_dict(parts))
            )
        except InputError as error:
            return notice(error.messages, "error"), None, None, True, None
        busy = any(step.view.busy for step in steps)
        return results, version, sweep_progress(steps), not busy, uuid4().hex if busy else None
