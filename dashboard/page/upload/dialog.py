"""The dialog "Your own region": its layout, and the wiring of its callbacks."""

from itertools import chain
from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dashboard.language import current, tr
from dashboard.link import View, write_link
from dashboard.page.common import state
from dashboard.page.common.widgets import button, data, dialog, dialog_button, notice
from dashboard.page.upload import explore, form, routes, streets
from dashboard.page.upload.preview import summary
from dashboard.page.upload.review import AREAS, Edited, OnScreen, redraw, values_of, with_edits
from dashboard.server.owner import owner_id
from dashboard.service.planner import Planner, RegionEntry
from solver.errors import InputError
from solver.intake.choices import SECTIONS
from solver.intake.draft import Draft
from solver.intake.files.limits import MAX_BYTES, MAX_MEGABYTES, MAX_UNITS
from solver.intake.today.postcode_stream import MAX_POSTCODE_BYTES, MAX_POSTCODE_MEGABYTES, SUFFIXES
from solver.messages import Message

_CONTROLS = form.control_id(ALL, ALL)
_FACTORS = form.factor_id(ALL)
_NAME = {"upload-name": ALL}


def parts(planner: Planner, page: state.Page) -> state.Parts:
    if page.view_only:
        return state.Parts()
    uploads = _uploads([entry for entry in planner.regions(owner_id()) if entry.uploaded], page.region_key)
    steps = [_drop_zone(), _area("files", "row"), _area("roles", "upload-fields")]
    steps += [_area(section.key) for section in SECTIONS if section.key != "repairs"]
    found = [_area("repairs"), html.Div(id="upload-summary", className="stack"), _introduction(uploads)]
    lost = data(lost=tr("The server could not be reached. Nothing is lost: press Explore again."))
    go = button(tr("Explore this region"), "primary", id="upload-explore", disabled=True, **lost)
    away: list[Any] = [
        tr("The server cannot be reached."),
        " ",
        button(tr("Try again"), "small", **data(action="reviewAgain")),
    ]
    body = [
        # What was found may hold nothing to focus, and the keyboard must still scroll it.
        html.Div(
            [html.Div([*steps, _area("factors")]), html.Div(found, tabIndex=0)], className="upload-columns"
        ),
        html.Div(
            [
                html.Div(id="upload-alert"),
                html.Div(away, id="upload-away"),
                streets.layout(),
                _area("name", ""),
                go,
            ],
            className="upload-foot",
        ),
    ]
    stores = [dcc.Store(f"upload-{name}") for name in ("state", "event", "delete", "deleted")]
    return state.Parts(
        beside_region=[dialog_button("upload", tr("Use your own data"), id="upload-button")],
        hidden=[dialog("upload", tr("Your own region"), body, wide=True), *stores],
    )


def _area(name: str, kind: str = "stack") -> Component:
    return html.Div(id=f"upload-{name}", className=kind)


def _drop_zone() -> Component:
    templates = {
        "units.csv": tr("units"),
        "practices.csv": tr("practices"),
        "branches.csv": tr("branches"),
        "today.csv": tr("today's patients"),
        "projections.csv": tr("projections"),
        "travel-times.csv": tr("travel times"),
    }
    links = [html.A(text, href=f"upload/templates/{name}", download=name) for name, text in templates.items()]
    # assets/upload.js fills in {file}.
    texts = data(
        most=str(MAX_BYTES),
        streamed=" ".join(SUFFIXES),
        longest=str(MAX_POSTCODE_BYTES),
        large=tr("{file} is over the limit of {most} MB.", file="{file}", most=MAX_MEGABYTES),
        lost=tr("{file} could not be sent. Try again. To add a folder, zip it first.", file="{file}"),
    )
    zone = [
        html.Strong(tr("Drop your files here")),
        button(tr("Choose files"), id="upload-choose", **data(action="chooseFiles")),
        html.Span(
            tr(
                "Tables: CSV, Excel or ods. Shapes: GeoJSON, GeoPackage, shapefile, File Geodatabase "
                "(zipped), KML, TopoJSON or GeoParquet. Streets: an OpenStreetMap extract (.osm.pbf)."
            ),
            className="help",
        ),
    ]
    return html.Div(
        [html.Div(zone, id="upload-drop", **texts), html.P([tr("Templates:"), *links], className="help row")],
        className="stack",
    )


def _introduction(uploads: list[Component]) -> Component:
    lines = [
        html.H3(tr("What you need")),
        html.P(
            tr(
                "A file that says where people live: shapes of areas, or a table with longitude and "
                "latitude. "
                "The numbers of people can be in the same file, or in a table with the same ids."
            )
        ),
        html.P(
            tr(
                "If you have them, add the existing practices, who uses which today, population projections, "
                "travel times, and parks or woods to leave out."
            )
        ),
        html.P(
            tr(
                "Branch surgeries and plots for new centres can be added too. Where a file has postcodes "
                "and no coordinates, add a file of postcodes, of up to {most:,} MB, such as Code-Point Open "
                "or the ONS Postcode Directory.",
                most=MAX_POSTCODE_MEGABYTES,
            )
        ),
        streets.introduction(),
        html.P(
            tr(
                "Up to {units:,} units, and {most} MB a file. Only this browser lists your region, but "
                "anyone "
                "who has a link to it can open it.",
                units=MAX_UNITS,
                most=MAX_MEGABYTES,
            ),
            className="help",
        ),
    ]
    if uploads:
        lines += [html.H3(tr("Your regions")), *uploads]
    return html.Div(lines, id="upload-introduction", className="stack")


def _uploads(entries: list[RegionEntry], shown: str) -> list[Component]:
    """Regions that were stored under one name are numbered, oldest first."""
    rows: list[Component] = []
    names = [entry.name for entry in entries]
    for position, entry in enumerate(entries):
        name = entry.name
        if names.count(name) > 1:
            name = tr("{name}, upload {number}", name=name, number=names[: position + 1].count(name))
        question = tr("Delete {name} and all its plans? Links to them will stop working.", name=name)
        label = html.A(name, href=write_link(View(entry.id, language=current())).removeprefix("/"))
        mark = [html.Span(tr("(open now)"), className="help")] if entry.id == shown else []
        delete = button(
            tr("Delete"), "small", **data(action="deleteRegion", value=entry.id, question=question)
        )
        rows.append(html.Div([html.Span([label, " ", *mark]), delete], className="row spread upload-own"))
    return rows


def register(app: Dash, planner: Planner) -> None:
    routes.register(app, planner)
    streets.register(app, planner)
    explore.register(app, planner)
    _register_review(app, planner)
    _register_delete(app, planner)
    app.clientside_callback(
        ClientsideFunction("upload", "explore"),
        Input("upload-explore", "n_clicks"),
        State("upload-state", "data"),
        *(State(controls, "value") for controls in (_CONTROLS, _FACTORS, _NAME)),
        prevent_initial_call=True,
    )


def _register_review(app: Dash, planner: Planner) -> None:
    @app.callback(
        [Output(f"upload-{area}", "children") for area in AREAS],
        Output("upload-state", "data"),
        Output("upload-summary", "children"),
        Output("upload-explore", "disabled"),
        Output("upload-alert", "children"),
        Input("upload-event", "data"),
        Input(_CONTROLS, "value"),
        State("upload-state", "data"),
        State(_FACTORS, "value"),
        State(_NAME, "value"),
        running=[(Output("upload-summary", "className"), "stack reading", "stack")],
        prevent_initial_call=True,
    )
    def review(event: dict[str, Any] | None, _: Any, stored: Any, *__: Any) -> tuple[Any, ...]:
        before = OnScreen.model_validate(stored or {})
        values = values_of([*ctx.inputs_list[1], *chain(*ctx.states_list[1:])])
        news = event if event and event["id"] != before.event else {}
        if not (news or values):
            raise PreventUpdate
        pending, refused = with_edits(before, values)
        faults = [*news.get("faults", ()), *refused.values()]
        if "removed" in news:
            pending = pending.without_file(news["removed"])
        try:
            pending = pending.with_files(news.get("arrived", {}))
        except InputError as error:
            faults += error.messages
        pending = pending.following(planner)
        draft, set_aside = pending.review(planner) if pending.files else (None, [])
        areas, after = redraw(before, values, Edited(pending, refused), draft)
        after.event = news.get("id", before.event)
        waiting = bool(draft and draft.report.waiting)
        streets.follow(pending.files, waiting)
        ready = bool(draft and draft.region) and not (waiting or refused)
        alert = notice(faults, "error") if faults else _set_aside(set_aside) or _reminder(draft)
        return *areas, after.model_dump(mode="json"), summary(draft) if draft else None, not ready, alert

    app.clientside_callback(
        ClientsideFunction("upload", "reveal"), Input("upload-state", "data"), prevent_initial_call=True
    )


def _set_aside(choices: list[tuple[Message, str]]) -> Component | None:
    lines = [
        tr(
            "{field}: your choice, {value}, is not in the files any more, and was set aside.",
            field=label,
            value=value,
        )
        for label, value in choices
    ]
    return notice(lines, "warning") if lines else None


def _reminder(draft: Draft | None) -> Component | None:
    """On a laptop the income factors are out of sight."""
    if draft and draft.region and draft.region.groups:
        return html.Span(tr("The income factors are at the end of the form."), className="help")
    return None


def _register_delete(app: Dash, planner: Planner) -> None:
    @app.callback(Output("upload-deleted", "data"), Input("upload-delete", "data"), prevent_initial_call=True)
    def delete(region_id: str) -> str:
        planner.delete_upload(region_id, owner_id())
        return region_id

    app.clientside_callback(
        ClientsideFunction("upload", "deleted"),
        Input("upload-deleted", "data"),
        State(state.REGION, "data"),
        prevent_initial_call=True,
    )
