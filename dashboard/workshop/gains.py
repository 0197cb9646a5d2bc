"""Who gains and who loses: a tab with the gist, and a dialog with the rest."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.controls import round_number
from dashboard.figures.measures import measures
from dashboard.figures.wording import period_name
from dashboard.language import tr
from dashboard.panels import state
from dashboard.panels.widgets import dialog, dialog_button, notice, options, switch
from dashboard.planner import KeptPlan, Planner
from dashboard.workshop import gains_parts as parts
from dashboard.workshop.pairs import side_of
from dashboard.workshop.plans import Shown, plan_choices, shown_plan, stored_plan
from dashboard.workshop.typed import number_text, typed_number
from dashboard.workshop.widgets import RECENT, field, plan_picker, section, today_note
from solver.analysis.access import distance_reaching
from solver.analysis.snapshot import Snapshot, all_periods
from solver.errors import InputError
from solver.messages import say

DIALOG = TAB = "gains"
NOTHING, EARLIER = "nothing", "earlier"


def gains_tab() -> state.Tab:
    more = dialog_button(DIALOG, tr("By age group, neighbourhood and centre…"), "small", id="gains-button")
    content = html.Div([html.Div(id="gains-overview", className="stack"), html.Div(more)], className="stack")
    return state.Tab(TAB, tr("Who gains"), content)


def gains_dialog(page: state.Page) -> Component:
    unit = measures(page.region.distances.measure)[0].unit
    within = dcc.Input(id="gains-within", type="text", autoComplete="off", debounce=0.5)
    form = [
        html.Div(switch("gains-period", {}, None, tr("Period")), id="gains-periods"),
        plan_picker("gains-base", tr("Compared with")),
        field(tr("Near means within ({measure})", measure=unit), within, "short"),
    ]
    search = dcc.Input(id="gains-filter", type="text", debounce=0.3, autoComplete="off")
    places = section(tr("By neighbourhood"), field(tr("Filter by name"), search), html.Div(id="gains-places"))
    body = [
        html.Div(form, className="row form"),
        html.Div(id="gains-top", className="stack"),
        html.Div([places, html.Div(id="gains-rest", className="parts")], className="two-up"),
        dcc.Store("gains-plan"),
    ]
    return dialog(DIALOG, tr("Who gains and who loses"), html.Div(body, className="stack"), wide=True)


def _scale(kept: KeptPlan) -> float:
    """Near is typed in metres where the distances are in km."""
    return measures(kept.problem.distances.measure)[0].scale


def _bases(planner: Planner, kept: KeptPlan, shortlist_id: str | None, recent: Any) -> dict[str, str]:
    others = plan_choices(planner, kept, shortlist_id, recent)
    del others[kept.id]
    earlier = {EARLIER: tr("The period before")} if len(all_periods(kept.problem)) > 1 else {}
    return {NOTHING: tr("Nothing"), **earlier, **others}


def _base(planner: Planner, kept: KeptPlan, period: int, choice: str) -> tuple[str, Snapshot] | None:
    if choice == EARLIER and period - 1 in all_periods(kept.problem):
        return period_name(period - 1), side_of(kept, period - 1).state
    if choice in (EARLIER, NOTHING, None):
        return None
    other = stored_plan(planner, choice)
    return (tr("The other plan"), side_of(other, period).state) if other.region_id == kept.region_id else None


def _drawn(
    planner: Planner, plan_id: str, period: Any, choice: str, typed: Any, query: str
) -> tuple[Any, ...]:
    near = typed_number(typed)
    if not 0 <= near <= 10**6:
        raise InputError(say("Say what counts as near: a number from 0 to {most:,}.", most=10**6))
    kept = stored_plan(planner, plan_id)
    side = side_of(kept, max(period or 0, 0))
    within, own = near / _scale(kept), side.state
    named = _base(planner, kept, side.period, choice)
    base = named[1] if named else None
    states = {period_name(side.period): own} | dict([named] if named else [])
    charts = html.Div([parts.spread_part(states, within), parts.income_part(side)], className="two-up")
    first = choice == EARLIER and not named
    return (
        [
            html.P(tr("No period comes before this one."), className="help") if first else None,
            *today_note(base),
            parts.headline(own, base, within),
            charts,
        ],
        parts.neighbourhood_table(own, base, within, query or ""),
        [parts.group_part(own, base, within), *parts.shape_parts(own)],
    )


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("workshop", "showBar"),
        Input({"income-chart": ALL}, "clickData"),
        State("gains-period", "value"),
        prevent_initial_call=True,
    )

    @app.callback(
        Output("gains-overview", "children"),
        Input(state.TAB, "data"),
        Input(state.SHOWN, "data"),
        Input(state.PERIOD, "data"),
        prevent_initial_call=True,
    )
    def outline(tab: str | None, shown: Shown, period: int) -> Any:
        if tab != TAB:
            return no_update
        try:
            kept = shown_plan(planner, shown)
            side = side_of(kept, period)
            before = _base(planner, kept, side.period, EARLIER)
            return parts.overview(side.state, before[1] if before else None)
        except InputError as error:
            return notice(error.messages)

    @app.callback(
        Output("gains-plan", "data"),
        Output("gains-period", "options"),
        Output("gains-period", "value"),
        Output("gains-periods", "hidden"),
        Output("gains-base", "options"),
        Output("gains-base", "value"),
        Output("gains-within", "value"),
        Input(f"{DIALOG}-open", "data"),
        [State(store, "data") for store in (state.SHOWN, state.PERIOD, state.SHORTLIST, RECENT)],
        State("gains-base", "value"),
        State("gains-within", "value"),
        prevent_initial_call=True,
    )
    def begin(
        showing: bool, shown: Shown, period: int, shortlist: Any, recent: Any, base: Any, near: Any
    ) -> Any:
        if not showing or not (kept := planner.plan(shown["plan"]) if shown else None):
            return no_update
        side, bases = side_of(kept, max(period, 0)), _bases(planner, kept, shortlist, recent)
        if base not in bases:
            base = EARLIER if side.period - 1 in all_periods(kept.problem) else NOTHING
        near = near or number_text(round_number(distance_reaching(side.state, 0.75) * _scale(kept) or 1))
        periods = options({own: period_name(own) for own in kept.problem.periods})
        return kept.id, periods, side.period, len(periods) == 1, options(bases), base, near

    @app.callback(
        [Output(f"gains-{part}", "children") for part in ("top", "places", "rest")],
        Input("gains-plan", "data"),
        [Input(f"gains-{control}", "value") for control in ("period", "base", "within", "filter")],
        prevent_initial_call=True,
    )
    def draw(*choices: Any) -> Any:
        try:
            return _drawn(planner, *choices)
        except InputError as error:
            return notice(error.messages, "warning"), None, None
