"""The menu of downloads for the plan on the map, and the way back in for its JSON files."""

import json
from base64 import b64decode
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.link import View
from dashboard.page.common import state
from dashboard.page.common.dialogs import ADDRESS, PAPER, refresh_while_open, section
from dashboard.page.common.plans import Shown, pins_of, shown_plan, summary
from dashboard.page.common.widgets import button, data, dialog, dialog_button, notice, show_dialog
from dashboard.page.downloads import gathering
from dashboard.page.downloads.loading import LARGEST_FILE, TOO_LARGE, load_files
from dashboard.service.planner import Planner
from dashboard.statistics.wording import region_name
from solver.errors import InputError
from solver.scenario import Scenario

DIALOG = "takeaway"


def takeaway_button() -> Component:
    return dialog_button(DIALOG, tr("Take away"), id="takeaway-button")


def takeaway_dialog(view_only: bool) -> Component:
    formats = {
        "xlsx": (tr("Excel workbook"), tr("Settings, centres, assignments, movers")),
        "gpkg": ("GeoPackage", tr("Layers for QGIS or ArcGIS")),
        "geojson": ("GeoJSON", tr("Shapes for web maps and GIS")),
        "csv": (tr("Assignments"), tr("CSV: each unit's centres")),
        "centres-csv": (tr("Centres"), tr("CSV: GPs, people and income")),
        "movers-csv": (tr("Movers"), tr("CSV: flows between centres")),
        "plan": (tr("Plan file"), tr("JSON, to check or load again")),
        "scenario": (tr("Scenario file"), tr("JSON, to solve or load again")),
    }
    choices = [
        button(
            [html.Strong(name), html.Small(use)], "download", **data(action="download", value=json.dumps(key))
        )
        for key, (name, use) in formats.items()
    ]
    paper = [
        html.Strong(tr("Board paper")),
        html.Small(tr("The decision and its effects, to print or to edit")),
    ]
    body = [
        html.Div(id="takeaway-about"),
        html.Div(
            [button(paper, "download", **data(opens=PAPER, closes=DIALOG)), *choices], className="downloads"
        ),
        html.P(tr("Making the file…"), id="takeaway-busy", className="muted", role="status", hidden=True),
        html.Div(id="takeaway-fault"),
        html.Div(_loader(), hidden=view_only),
        dcc.Store("takeaway-due"),
        dcc.Store("download-request"),
        dcc.Download(id="takeaway-file"),
    ]
    return dialog(DIALOG, tr("Take this plan away"), html.Div(body, className="stack"))


def _loader() -> Component:
    chooser = dcc.Upload(button(tr("Choose files…")), id="load-files", multiple=True, max_size=LARGEST_FILE)
    limited = html.Div(chooser, id="loader", **data(largest=str(LARGEST_FILE), refusal=render(TOO_LARGE)))
    note = tr("A plan file or a scenario file that was made for this region.")
    return section(tr("Load again"), limited, html.Div(id="load-fault"), note=note)


def register(app: Dash, planner: Planner) -> None:
    refresh_while_open(app, "takeaway-due", f"{DIALOG}-open", True, state.SHOWN)

    @app.callback(
        Output("takeaway-about", "children"),
        Input("takeaway-due", "data"),
        State(state.SHOWN, "data"),
        State(state.VIEW, "data"),
        prevent_initial_call=True,
    )
    def introduce(_due: int, shown: Shown, parts: dict[str, Any]) -> Any:
        view = View.from_dict(parts)
        try:
            kept = shown_plan(planner, shown)
        except InputError as error:
            return notice(error.messages)
        pinned = (pin.name for pin in pins_of(planner, view.shortlist) if pin.plan_id == kept.id)
        name = next(pinned, region_name(kept.problem.region))
        return gathering.out_of_date(kept, shown, view) or html.P([html.Strong(name), " · ", summary(kept)])

    @app.callback(
        Output("takeaway-file", "data"),
        Output("takeaway-fault", "children"),
        Input("download-request", "data"),
        [State(store, "data") for store in (state.SHOWN, state.VIEW, ADDRESS)],
        running=[(Output("takeaway-busy", "hidden"), False, True)],
        prevent_initial_call=True,
    )
    def download(request: dict[str, Any], shown: Shown, view: dict[str, Any], address: str) -> Any:
        try:
            export = gathering.of_the_screen(planner, shown, View.from_dict(view), address)
            return gathering.as_download(planner, export, request["value"]), None
        except InputError as error:
            return no_update, notice(error.messages, "error")

    @app.callback(
        Output("load-fault", "children"),
        # Emptied, so that choosing the same file again is noticed.
        Output("load-files", "contents"),
        Input("load-files", "contents"),
        State("load-files", "filename"),
        State(state.VIEW, "data"),
        prevent_initial_call=True,
    )
    def load(contents: list[str] | None, names: list[str], view: dict[str, Any]) -> Any:
        if not contents:
            return no_update
        files = {
            name: b64decode(content.partition(",")[2]) for name, content in zip(names, contents, strict=True)
        }
        try:
            changes = load_files(planner, view["region"], Scenario.from_dict(view["scenario"]), files)
        except InputError as error:
            return notice(error.messages, "error"), None
        state.open_view(**changes)
        show_dialog(DIALOG, False)
        state.toast(tr("Loaded {files}.", files=", ".join(files)))
        return None, None
