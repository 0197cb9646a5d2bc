"""The pinned plans side by side, with their own link."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import current, number, tr
from dashboard.link import View, write_link
from dashboard.page.common import state
from dashboard.page.common.dialogs import (
    ADDRESS,
    PAPER,
    RECENT,
    action,
    folded,
    open_button,
    scrolling,
    side_by_side,
)
from dashboard.page.common.pairs import Pick, write_pair
from dashboard.page.common.plans import Shown, baseline_of, best_proven, pins_of
from dashboard.page.common.widgets import button, data, dialog, dialog_button, notice, table
from dashboard.page.share import link_box
from dashboard.page.shortlist import recent
from dashboard.page.shortlist.pinning import as_pinned
from dashboard.service.planner import KeptPlan, Pin, Planner
from dashboard.statistics.shortlist_tables import outcome_rows, seeming_gains, setting_rows
from dashboard.statistics.table import Table
from solver.analysis.costs import Rates
from solver.errors import InputError

DIALOG = "shortlist"
LAST = "last-shortlist-v1"  # lasts in the browser


def shortlist_button(planner: Planner, shortlist_id: str | None) -> Component:
    size = html.Span(_size(planner, shortlist_id), id="shortlist-size", className="count")
    return dialog_button(DIALOG, [tr("Shortlist"), size], id="shortlist-button")


def shortlist_dialog() -> Component:
    body = [
        html.Div(id="shortlist-news"),
        html.Div(id="shortlist-body", className="parts"),
        dcc.Store("unpin-request"),
        dcc.Store(LAST, storage_type="local"),
        *recent.stores(),
    ]
    return dialog(DIALOG, tr("Shortlist"), body, wide=True)


def shortlist_link(planner: Planner, shortlist_id: str, pin: Pin, first: KeptPlan, rates: Rates) -> str:
    """It opens on the table, over the first pinned plan, so that nothing has to be solved."""
    view = View(
        *(first.region_id, first.scenario, first.id),
        shortlist=shortlist_id,
        compare=DIALOG,
        language=current(),
        rates=rates,
        edits=pin.edits,
        baseline=pin.baseline,
        against=pin.against,
    )
    return write_link(view, planner)


def _size(planner: Planner, shortlist_id: str | None) -> str:
    pins = pins_of(planner, shortlist_id)
    return number(len(pins)) if pins else ""


def _pinned(planner: Planner, shortlist_id: str, address: str, near: float | None, rates: Rates) -> list[Any]:
    pins = pins_of(planner, shortlist_id)
    found = [(pin, as_pinned(kept, pin)) for pin in pins if (kept := planner.plan(pin.plan_id))]
    parts = [_lost(pin, planner.view_only) for pin in pins if not planner.plan(pin.plan_id)]
    if not found:
        return parts
    plans = [kept for _, kept in found]
    heads = [_head(pin, kept, plans[0], planner.view_only) for pin, kept in found]
    settings = setting_rows([kept.problem for kept in plans])
    proven = [(kept.problem, best_proven(planner, kept)) for kept in plans]
    bases = [baseline_of(planner, kept, pin.against) for pin, kept in found]
    baselines = [(base.problem, base.plan) if base else None for base in bases]
    groups = [
        Table(tr("Outcomes"), [], outcome_rows(proven, near, rates, baselines)),
        Table(tr("Settings that differ"), [], [row for row in settings if row.differs]),
    ]
    link = address.rstrip("/") + shortlist_link(planner, shortlist_id, *found[0], rates)
    marks = tr("Marked values differ from the first plan's.")
    hints = [marks if plans[1:] else tr("Pin another plan to compare.")]
    if any(kept.plan.periods[1:] for kept in plans):
        hints.append(
            tr("Over several periods, means are averaged, changes are added up, and the rest are the worst.")
        )
    if seeming_gains(proven, baselines):
        hints.append(
            tr(
                "A closure or merger brings no surgery nearer, even where the mean falls. "
                "So only the journey to the nearest surgery is judged."
            )
        )
    hint = html.P(" ".join(hints), className="help")
    copy = button(tr("Copy its link"), "primary small", **data(action="copy", value=link))
    paper = dialog_button(PAPER, tr("Board paper"), "small")
    shared = [[row.label, row.cells[0].text] for row in settings if not row.differs]
    lasting = html.P(tr("It shows the list as it is now. After a change, copy it again."), className="help")
    body = [
        html.Div([hint, html.Div([paper, copy], className="row")], className="row spread"),
        scrolling(side_by_side(heads, groups), tr("Pinned plans")),
        folded(
            tr("Settings in common") if plans[1:] else tr("Settings"),
            table([tr("Setting"), tr("Value")], shared),
        ),
        folded(tr("This shortlist's link and QR code"), lasting, link_box(link, "shortlist-link")),
    ]
    return [*parts, html.Div(body, className="part")]


def _head(pin: Pin, kept: KeptPlan, first: KeptPlan, view_only: bool) -> Component:
    actions = [open_button(kept, pin.name, pin)]
    if kept.id != first.id and kept.region_id == first.region_id:
        pair = write_pair(*(Pick(each.id, each.problem.periods[-1]) for each in (first, kept)))
        actions.append(action(tr("Compare"), "compare", pair, about=pin.name))
    if not view_only:
        actions.append(action(tr("Edit"), "pin", pin.plan_id, "small quiet", pin.name))
        actions.append(action(tr("Remove"), "unpin", pin.plan_id, "small quiet", pin.name))
    note = [html.P(pin.note, className="note")] if pin.note else []
    return html.Div([html.Strong(pin.name), *note, html.Div(actions, className="row")], className="pin")


def _lost(pin: Pin, view_only: bool) -> Component:
    lost = notice([tr("{name} is no longer stored on this server.", name=pin.name), pin.note], "warning")
    remove = [] if view_only else [action(tr("Remove"), "unpin", pin.plan_id, about=pin.name)]
    return html.Div([lost, *remove], className="row")


def _empty(planner: Planner, shortlist_id: str | None, last: Any) -> list[Any]:
    parts = []
    if shortlist_id and planner.shortlist(shortlist_id) is None:
        parts.append(notice([tr("The link's shortlist is not stored on this server.")], "warning"))
    if planner.view_only:
        advice = tr("This server only shows stored plans. Open a shortlist by its link.")
    else:
        advice = tr("Press Pin above the map to keep a plan here. Plans of any scenario stand side by side.")
    words = [html.Strong(tr("No plans are pinned yet")), html.P(advice, className="muted")]
    if isinstance(last, str) and pins_of(planner, last):
        words.append(action(tr("Reopen your last shortlist"), "useShortlist", last, ""))
    return [*parts, html.Div(words, className="nothing-yet")]


def register(app: Dash, planner: Planner) -> None:
    recent.register(app, planner)
    app.clientside_callback(
        ClientsideFunction("workshop", "rememberShortlist"),
        Output(LAST, "data"),
        Input(state.SHORTLIST, "data"),
    )

    @app.callback(
        Output("shortlist-size", "children"), Input(state.SHORTLIST, "data"), prevent_initial_call=True
    )
    def count(shortlist_id: str | None) -> str:
        return _size(planner, shortlist_id)

    @app.callback(
        Output("shortlist-body", "children"),
        Input(f"{DIALOG}-open", "data"),
        Input(state.SHORTLIST, "data"),
        State(state.SHOWN, "data"),
        State(RECENT, "data"),
        State(LAST, "data"),
        State(ADDRESS, "data"),
        State(state.NEAR, "data"),
        State(state.RATES, "data"),
        prevent_initial_call=True,
    )
    def fill(
        showing: bool,
        shortlist_id: str,
        shown: Shown,
        lately: Any,
        last: Any,
        address: str,
        near: Any,
        rates: Any,
    ) -> Any:
        if not showing:
            return None
        pinned = _pinned(planner, shortlist_id, address, near, Rates.from_dict(rates))
        pinned = pinned or _empty(planner, shortlist_id, last)
        return [*pinned, recent.recent_list(planner, lately, planner.plan(shown["plan"]) if shown else None)]

    @app.callback(
        Output("shortlist-news", "children"),
        Input("unpin-request", "data"),
        State(state.SHORTLIST, "data"),
        prevent_initial_call=True,
    )
    def unpin(request: dict[str, Any], shortlist_id: str | None) -> Any:
        pins = {pin.plan_id: pin for pin in pins_of(planner, shortlist_id)}
        if not (removed := pins.pop(request["value"], None)):
            return no_update
        try:
            state.open_view(shortlist=planner.save_shortlist(list(pins.values())) if pins else None)
        except InputError as error:
            return notice(error.messages, "error")
        words = html.Span(tr("{name} was removed.", name=removed.name))
        undo = action(tr("Put it back"), "useShortlist", shortlist_id)
        return html.Div([words, undo], className="notice info row", role="status")
