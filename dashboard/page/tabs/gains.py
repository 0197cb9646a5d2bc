"""Who gains and who loses: a tab with the gist, and a dialog with the rest."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.boxes import bind_box, near_box, near_placeholder
from dashboard.page.common.dialogs import (
    RECENT,
    field,
    plan_picker,
    refresh_while_open,
    section,
    table_view,
    today_note,
)
from dashboard.page.common.pairs import view_of
from dashboard.page.common.plans import Shown, baseline_of, plan_choices, shown_plan, stored_plan
from dashboard.page.common.widgets import dialog, dialog_button, notice, options, switch
from dashboard.page.tabs import gains_parts as parts
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.breakdowns import neighbourhoods_table, split_columns
from dashboard.statistics.catalogue import usual_near
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.wording import period_name
from solver.analysis.costs import Rates
from solver.analysis.snapshot import TODAY
from solver.errors import InputError

DIALOG = TAB = "gains"
NOTHING, EARLIER, NOW = "nothing", "earlier", "today"


def gains_tab() -> state.Tab:
    more = dialog_button(
        DIALOG, tr("By age, neighbourhood, centre and fifths of any figure…"), "small", id="gains-button"
    )
    content = html.Div([html.Div(id="gains-overview", className="stack"), html.Div(more)], className="stack")
    return state.Tab(TAB, tr("Who gains"), content)


def gains_dialog(page: state.Page) -> Component:
    form = [
        html.Div(switch("gains-period", {}, None, tr("Period")), id="gains-periods"),
        plan_picker("gains-base", tr("Compared with")),
        near_box("gains-within", page),
    ]
    search = dcc.Input(id="gains-filter", type="text", debounce=0.3, autoComplete="off")
    places = section(tr("By neighbourhood"), field(tr("Filter by name"), search), html.Div(id="gains-places"))
    fifths = section(
        tr("By fifths"), plan_picker("gains-column", tr("Split by")), html.Div(id="gains-fifths")
    )
    body = [
        html.Div(form, className="row form"),
        html.Div(id="gains-top", className="stack"),
        html.Div(fifths, hidden=not split_columns(page.region)),
        html.Div([places, html.Div(id="gains-rest", className="parts")], className="two-up"),
        dcc.Store("gains-plan"),
        dcc.Store("gains-due"),
    ]
    return dialog(DIALOG, tr("Who gains and who loses"), html.Div(body, className="stack"), wide=True)


def _bases(planner: Planner, kept: KeptPlan, *offer: Any) -> dict[str, str]:
    others = plan_choices(planner, kept, *offer)
    del others[kept.id]
    today = {NOW: period_name(TODAY)} if kept.problem.region.today is not None else {}
    earlier = {EARLIER: tr("The period before")} if len(kept.problem.periods) > 1 else {}
    return {**today, **earlier, NOTHING: tr("Nothing"), **others}


def _base(planner: Planner, kept: KeptPlan, view: PeriodView, choice: str) -> tuple[str, PeriodView] | None:
    if choice in (NOW, EARLIER, NOTHING, None):
        base = {NOW: view.yardstick, EARLIER: view.before}.get(choice)
        return (base.name, base) if base else None
    other = stored_plan(planner, choice)
    return (tr("The other plan"), view_of(other, view.period)) if other.region_id == kept.region_id else None


def _drawn(
    planner: Planner,
    plan_id: str,
    near: float | None,
    rates: Any,
    period: Any,
    choice: str,
    query: str,
    column: str,
) -> tuple[Any, ...]:
    kept = stored_plan(planner, plan_id)
    view = view_of(kept, max(period or 0, 0))
    within, named = near or usual_near(view), _base(planner, kept, view, choice)
    base = named[1] if named else None
    snapshot, other = view.state, base.state if base else None
    states = {view.name: snapshot} | ({named[0]: named[1].state} if named else {})
    charts = html.Div([parts.spread_part(states, within), parts.income_part(view)], className="two-up")
    first = choice == EARLIER and not named
    return (
        [
            html.P(tr("No period comes before this one."), className="help") if first else None,
            *today_note(other),
            *parts.cautions(view, base),
            parts.headline(view, base, within),
            charts,
        ],
        table_view(neighbourhoods_table(snapshot, other, within, query or "")),
        parts.fifths_part(snapshot, other, within, column),
        [
            parts.group_part(snapshot, other, within),
            *parts.shape_parts(snapshot),
            parts.every_statistic(view, base, within, Rates.from_dict(rates)),
        ],
    )


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("workshop", "showBar"),
        Input({"income-chart": ALL}, "clickData"),
        State("gains-period", "value"),
        prevent_initial_call=True,
    )

    refresh_while_open(app, "gains-due", state.TAB, TAB, state.SHOWN, state.PERIOD, state.AGAINST)

    @app.callback(
        Output("gains-overview", "children"),
        Input("gains-due", "data"),
        State(state.SHOWN, "data"),
        State(state.PERIOD, "data"),
        State(state.AGAINST, "data"),
        prevent_initial_call=True,
    )
    def outline(_due: int, shown: Shown, period: int, against: str | None) -> Any:
        try:
            kept = shown_plan(planner, shown)
            view, before = view_of(kept, period), baseline_of(planner, kept, against)
            return parts.overview(view, view_of(before, period) if before and period != TODAY else None)
        except InputError as error:
            return notice(error.messages)

    @app.callback(
        Output("gains-plan", "data"),
        Output("gains-period", "options"),
        Output("gains-period", "value"),
        Output("gains-periods", "hidden"),
        Output("gains-base", "options"),
        Output("gains-base", "value"),
        Output("gains-within", "placeholder"),
        Output("gains-column", "options"),
        Output("gains-column", "value"),
        Input(f"{DIALOG}-open", "data"),
        [State(store, "data") for store in (state.SHOWN, state.PERIOD)],
        State("gains-base", "value"),
        State("gains-column", "value"),
        [State(store, "data") for store in (state.AGAINST, state.SHORTLIST, RECENT, state.MOST_MOVED)],
        prevent_initial_call=True,
    )
    def begin(
        showing: bool, shown: Shown, period: int, base: Any, column: Any, against: Any, *offer: Any
    ) -> Any:
        if not showing or not (kept := planner.plan(shown["plan"]) if shown else None):
            return no_update
        view, bases = view_of(kept, max(period, 0)), _bases(planner, kept, *offer)
        if baseline_of(planner, kept, against) and against != kept.id:
            bases, base = {against: ""} | bases | {against: tr("Do nothing")}, against
        if base not in bases:
            base = next(iter(bases)) if view.yardstick else NOTHING
        periods = options({each: period_name(each, kept.problem) for each in kept.problem.periods})
        columns = split_columns(kept.problem.region)
        return (
            *(kept.id, periods, view.period, len(periods) == 1, options(bases), base),
            near_placeholder(usual_near(view), view.measure),
            options(columns),
            column or next(iter(columns), None),
        )

    @app.callback(
        [Output(f"gains-{part}", "children") for part in ("top", "places", "fifths", "rest")],
        Input("gains-plan", "data"),
        Input(state.NEAR, "data"),
        Input(state.RATES, "data"),
        [Input(f"gains-{control}", "value") for control in ("period", "base", "filter", "column")],
        State(f"{DIALOG}-open", "data"),
        prevent_initial_call=True,
    )
    def draw(*choices: Any) -> Any:
        try:
            return _drawn(planner, *choices[:-1]) if choices[-1] else no_update
        except InputError as error:
            return notice(error.messages, "warning"), None, None, None

    bind_box(app, "gains-within", state.NEAR)
