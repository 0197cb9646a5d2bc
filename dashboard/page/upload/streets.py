"""The dialog's part in reading an extract: a bar that shows the work, and stops it."""

from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common.widgets import aria, button, data
from dashboard.service.planner import Planner
from dashboard.service.planner.routing import Progress
from solver.errors import InputError
from solver.intake.streets.journeys import Journeys, Request
from solver.intake.streets.limits import MAX_EXTRACT_BYTES, MAX_EXTRACT_MEGABYTES, SUFFIXES, is_extract
from solver.intake.travel.over_streets import Router
from solver.messages import say

_POLL_MS = 600


def router_for(planner: Planner, files: Mapping[str, str]) -> Router | None:
    """`files` maps names to the store's tokens."""
    names = list(filter(is_extract, files))

    def router(request: Request) -> Journeys | None:
        if len(names) > 1:
            raise InputError(say("There are several extracts. Keep the one that covers the whole region."))
        return planner.routing.journeys(files[names[0]], names[0], request)

    return router if names else None


def follow(files: Mapping[str, str], waiting: bool) -> None:
    """From the callback that has just read the files: show the bar if their draft is `waiting`."""
    token = next((token for name, token in files.items() if is_extract(name)), None)
    set_props("streets-job", {"data": {"token": token, "waiting": waiting, "id": uuid4().hex}})


def introduction() -> Component:
    return html.P(
        tr(
            "For journeys in minutes and a map with streets, add an OpenStreetMap extract of the area: a "
            ".osm.pbf or .osm file of up to {most:,} MB, such as those at download.geofabrik.de.",
            most=MAX_EXTRACT_MEGABYTES,
        )
    )


def layout() -> Component:
    # assets/upload-streets.js fills in {file}.
    texts = data(
        suffixes=" ".join(SUFFIXES),
        most=str(MAX_EXTRACT_BYTES),
        large=tr("{file} is over the limit of {most} MB.", file="{file}", most=MAX_EXTRACT_MEGABYTES),
        sending=tr("Sending {file}", file="{file}"),
        stopped=tr("{file} was not added.", file="{file}"),
    )
    bar = [
        html.Span(id="streets-text", role="status"),
        html.Progress(id="streets-progress", max="1", **aria(label=tr("Progress of the travel times"))),
        button(tr("Stop"), "small", id="streets-stop", **data(action="stopExtract")),
        button(tr("Start again"), "small", id="streets-again", hidden=True),
    ]
    stores = [dcc.Store(f"streets-{name}") for name in ("job", "token", "changed")]
    timer = dcc.Interval("streets-poll", _POLL_MS, disabled=True)
    return html.Div([*bar, *stores, timer], id="streets-bar", hidden=True, **texts)


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("streets-bar", "hidden"),
        Output("streets-text", "children"),
        Output("streets-progress", "value"),
        Output("streets-progress", "hidden"),
        Output("streets-stop", "hidden"),
        Output("streets-again", "hidden"),
        Output("streets-poll", "disabled"),
        Output("streets-token", "data"),
        Output("streets-changed", "data"),
        Input("streets-job", "data"),
        Input("streets-poll", "n_intervals"),
        State("streets-token", "data"),
        prevent_initial_call=True,
    )
    def show(job: dict[str, Any], _: int, earlier: str | None) -> tuple[Any, ...]:
        token = job["token"]
        if earlier and earlier != token:
            planner.routing.forget(earlier)
        progress = planner.routing.poll(token) if job["waiting"] else None
        shown = progress is not None and progress.state in ("running", "stopped")
        # The files are read again when the work ends, to show its notes or its fault.
        changed = uuid4().hex if job["waiting"] and not shown else no_update
        return not shown, *_bar(progress), token, changed

    @app.callback(
        Input("streets-stop", "n_clicks"),
        Input("streets-again", "n_clicks"),
        State("streets-job", "data"),
        prevent_initial_call=True,
    )
    def press(_: int, __: int, job: dict[str, Any] | None) -> None:
        if job and job["waiting"]:
            (planner.routing.stop if ctx.triggered_id == "streets-stop" else planner.routing.forget)(
                job["token"]
            )
            set_props("streets-job", {"data": job | {"id": uuid4().hex}})

    app.clientside_callback(
        ClientsideFunction("upload", "again"), Input("streets-changed", "data"), prevent_initial_call=True
    )


def _bar(progress: Progress | None) -> tuple[Any, ...]:
    """The text and the value; then whether to do without the bar, Stop, Start again and polling."""
    if progress is None or progress.state != "running":
        stopped = tr("Stopped. Start again, or remove the extract to go on with straight lines.")
        return stopped, "0", True, True, False, True
    text = " ".join(map(render, progress.messages)) or tr("Reading the extract")
    return text, f"{progress.done:.3f}", False, False, True, False
