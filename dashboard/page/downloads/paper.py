"""The dialog in which a board paper is given its title, recommendation and risks."""

import json
from dataclasses import replace
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.exports.export_input import ExportInput
from dashboard.exports.facts import title
from dashboard.language import tr
from dashboard.link import View
from dashboard.page.common import state
from dashboard.page.common.dialogs import ADDRESS, PAPER, field, plan_picker, refresh_while_open
from dashboard.page.common.plans import Shown, shown_plan
from dashboard.page.common.widgets import button, data, dialog, notice, options, switch
from dashboard.page.downloads import gathering
from dashboard.service.planner import Planner
from dashboard.statistics.breakdowns import given_indicators
from solver.errors import InputError

_SCREEN, _SHORTLIST = "screen", "shortlist"
_LONGEST_TITLE, _LONGEST_TEXT = 200, 10_000
_WRITTEN = ("title", "recommendation", "risks")


def paper_dialog(page: state.Page) -> Component:
    # What is written outlasts a reload or a change of language, and never leaves the tab but in the paper.
    kept: dict[str, Any] = {"persistence": page.region_key, "persistence_type": "session"}
    heading = dcc.Input(id="paper-title", type="text", maxLength=_LONGEST_TITLE, autoComplete="off", **kept)
    recommendation, risks = (
        dcc.Textarea(id=f"paper-{part}", maxLength=_LONGEST_TEXT, rows=3, **kept) for part in _WRITTEN[1:]
    )
    formats = [
        button(label, kind, **data(action="writePaper", value=json.dumps(key)))
        for key, label, kind in (
            ("docx", tr("Word file, to edit"), ""),
            ("report", tr("Page to print"), "primary"),
        )
    ]
    body = [
        html.Div(switch("paper-source", {}, _SCREEN, tr("What the paper is about")), id="paper-sources"),
        html.Div(id="paper-about", className="stack"),
        field(tr("Title"), heading),
        field(tr("Recommendation"), recommendation),
        field(tr("Risks"), risks),
        html.Div(
            plan_picker("paper-indicator", tr("Effects by fifths of")),
            hidden=len(given_indicators(page.region)) < 2,
        ),
        html.P(tr("Making the file…"), id="paper-busy", className="muted", role="status", hidden=True),
        html.Div(id="paper-fault"),
        html.Div(formats, className="row at-end"),
        dcc.Store("paper-due"),
        dcc.Store("paper-request"),
        dcc.Download(id="paper-file"),
    ]
    return dialog(PAPER, tr("Board paper"), html.Div(body, className="stack"))


def register(app: Dash, planner: Planner) -> None:
    refresh_while_open(app, "paper-due", f"{PAPER}-open", True, state.SHOWN)

    @app.callback(
        Output("paper-source", "options"),
        Output("paper-source", "value"),
        Output("paper-sources", "hidden"),
        Input(f"{PAPER}-open", "data"),
        State("shortlist-open", "data"),
        State(state.VIEW, "data"),
        prevent_initial_call=True,
    )
    def begin(showing: bool, from_shortlist: bool, view: dict[str, Any]) -> Any:
        if not showing:
            return no_update
        count = len(gathering.pinned_here(planner, View.from_dict(view)))
        sources = {_SCREEN: tr("The plan on the map"), _SHORTLIST: tr("The shortlist ({count})", count=count)}
        return options(sources), _SHORTLIST if from_shortlist and count else _SCREEN, not count

    @app.callback(
        Output("paper-about", "children"),
        Output("paper-title", "placeholder"),
        Output("paper-indicator", "options"),
        Output("paper-indicator", "value"),
        Input("paper-source", "value"),
        Input("paper-due", "data"),
        [State(store, "data") for store in (state.SHOWN, state.VIEW, ADDRESS)],
        State("paper-indicator", "value"),
        prevent_initial_call=True,
    )
    def introduce(source: str, _due: int, shown: Shown, parts: Any, address: str, chosen: Any) -> Any:
        view = View.from_dict(parts)
        try:
            export = _gathered(planner, source, shown, view, address)
            about = (
                [] if source == _SHORTLIST else gathering.out_of_date(shown_plan(planner, shown), shown, view)
            )
        except InputError as error:
            return notice(error.messages), "", [], None
        words = [tr("It sets the options beside doing nothing, with the practices affected and a map.")]
        if not view.rates:
            words.append(tr("For costs, first enter your rates under What if."))
        columns = given_indicators(export.region)
        chosen = chosen if chosen in columns else next(iter(columns), None)
        return [*about, html.P(" ".join(words), className="help")], title(export), options(columns), chosen

    @app.callback(
        Output("paper-file", "data"),
        Output("paper-fault", "children"),
        Input("paper-request", "data"),
        [State(store, "data") for store in (state.SHOWN, state.VIEW, ADDRESS)],
        [State(f"paper-{part}", "value") for part in ("source", "indicator", *_WRITTEN)],
        running=[(Output("paper-busy", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def write(
        request: Any, shown: Shown, view: Any, address: str, source: str, column: Any, *texts: Any
    ) -> Any:
        heading, recommendation, risks = ((text or "").strip()[:_LONGEST_TEXT] for text in texts)
        try:
            export = replace(
                _gathered(planner, source, shown, View.from_dict(view), address),
                title=heading[:_LONGEST_TITLE],
                recommendation=recommendation,
                risks=risks,
                indicator=column,
            )
            return gathering.as_download(planner, export, request["value"]), None
        except InputError as error:
            return no_update, notice(error.messages, "error")


def _gathered(planner: Planner, source: str, shown: Shown, view: View, address: str) -> ExportInput:
    if source == _SHORTLIST:
        return gathering.of_the_shortlist(planner, view, address)
    return gathering.of_the_screen(planner, shown, view, address)
