"""The dialog "Your own region": its layout, and the wiring of its callbacks."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.widgets import button, data, dialog, dialog_button, notice
from dashboard.page.upload import form, routes, streets
from dashboard.page.upload.preview import summary
from dashboard.page.upload.review import AREAS, OnScreen, key_of, redraw, with_edits
from dashboard.server.owner import owner_id
from dashboard.service.planner import Planner, RegionEntry
from solver.errors import InputError
from solver.intake.choices import SECTIONS
from solver.intake.draft import Draft
from solver.intake.files.limits import MAX_BYTES, MAX_MEGABYTES, MAX_UNITS
from solver.region.starting import starting_scenario

_CONTROLS = form.control_id(ALL, ALL)
_FACTORS = form.factor_id(ALL)


def parts(planner: Planner, page: state.Page) -> state.Parts:
    if page.view_only:
        return state.Parts()
    own = [entry for entry in planner.regions(owner_id()) if entry.uploaded]
    steps = [_drop_zone(), _area("files", "row"), _area("roles", "upload-fields")]
    steps += [_area(section.key) for section in SECTIONS if section.key != "repairs"]
    found = [_area("repairs"), html.Div(id="upload-summary", className="stack"), _introduction(own)]
    explore = button(tr("Explore this region"), "primary", id="upload-explore", disabled=True)
    body = [
        # What was found may hold nothing to focus, and the keyboard must still scroll it.
        html.Div(
            [html.Div([*steps, _area("factors")]), html.Div(found, tabIndex=0)], className="upload-columns"
        ),
        html.Div(
            [html.Div(id="upload-alert"), streets.layout(), _area("name", ""), explore],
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
        "today.csv": tr("today's patients"),
        "projections.csv": tr("projections"),
        "travel-times.csv": tr("travel times"),
    }
    links = [html.A(text, href=f"upload/templates/{name}", download=name) for name, text in templates.items()]
    # assets/upload.js fills in {file}.
    texts = data(
        most=str(MAX_BYTES),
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


def _introduction(own: list[RegionEntry]) -> Component:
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
    if own:
        lines += [html.H3(tr("Your regions")), *map(_own_region, own)]
    return html.Div(lines, id="upload-introduction", className="stack")


def _own_region(entry: RegionEntry) -> Component:
    question = tr("Delete {name} and all its plans? Links to them will stop working.", name=entry.name)
    delete = button(tr("Delete"), "small", **data(action="deleteRegion", value=entry.id, question=question))
    return html.Div([html.Span(entry.name), delete], className="row spread upload-own")


def register(app: Dash, planner: Planner) -> None:
    routes.register(app, planner)
    streets.register(app, planner)
    _register_review(app, planner)
    _register_explore(app, planner)
    _register_delete(app, planner)


def _register_review(app: Dash, planner: Planner) -> None:
    @app.callback(
        [Output(f"upload-{area}", "children") for area in AREAS],
        Output("upload-state", "data"),
        Output("upload-summary", "children"),
        Output("upload-explore", "disabled"),
        Output("upload-alert", "children"),
        Input("upload-event", "data"),
        Input(_CONTROLS, "value"),
        State(_FACTORS, "value"),
        State("upload-state", "data"),
        running=[(Output("upload-summary", "className"), "stack reading", "stack")],
        prevent_initial_call=True,
    )
    def review(event: dict[str, Any] | None, _: Any, __: Any, stored: Any) -> tuple[Any, ...]:
        before, values = OnScreen.model_validate(stored or {}), _values(ctx.inputs_list[1])
        news = event if event and event["id"] != before.event else {}
        try:
            pending = with_edits(before, values).with_files(news.get("arrived", {}))
        except InputError as error:
            return *[no_update] * (len(AREAS) + 2), True, notice(error.messages, "error")
        if "removed" in news:
            pending = pending.without_file(news["removed"])
        if not (news or values):
            raise PreventUpdate
        pending = pending.following(planner, before.roles)
        draft = pending.draft(planner) if pending.files else None
        areas, after = redraw(before, values, pending, draft, _typed(ctx.states_list[0]))
        after.event = news.get("id", before.event)
        waiting = bool(draft and draft.reading.waiting)
        streets.follow(pending.files, waiting)
        ready = bool(draft and draft.region) and not waiting
        alert = notice(news["faults"], "error") if news.get("faults") else _reminder(draft)
        return *areas, after.model_dump(mode="json"), summary(draft) if draft else None, not ready, alert

    app.clientside_callback(
        ClientsideFunction("upload", "reveal"), Input("upload-state", "data"), prevent_initial_call=True
    )


def _reminder(draft: Draft | None) -> Component | None:
    """On a laptop the income factors are out of sight."""
    if draft and draft.region and draft.region.groups:
        return html.Span(tr("The income factors are at the end of the form."), className="help")
    return None


def _register_explore(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("upload-alert", "children", allow_duplicate=True),
        Input("upload-explore", "n_clicks"),
        State(_CONTROLS, "value"),
        State(_FACTORS, "value"),
        State({"upload-name": ALL}, "value"),
        State("upload-state", "data"),
        running=[(Output("upload-explore", "className"), "button primary reading", "button primary")],
        prevent_initial_call=True,
    )
    def explore(_: int, __: Any, ___: Any, names: list[str | None], stored: Any) -> Component | None:
        try:
            factors = form.factors_from(_typed(ctx.states_list[1]))
            pending = with_edits(OnScreen.model_validate(stored), _values(ctx.states_list[0]))
            draft = pending.with_choices(
                {"income_factors": factors, "region_name": next(iter(names), None)}
            ).draft(planner)
            if draft.region is None or draft.reading.waiting:
                return notice(draft.reading.faults, "error")
            region_id = planner.add_upload(draft.region, starting_scenario(draft.region), owner_id())
            state.open_view(region=region_id, tab=None)
        except InputError as error:
            return notice(error.messages, "error")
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


def _values(controls: list[dict[str, Any]]) -> dict[str, Any]:
    return {key_of(control["id"]): control.get("value") for control in controls}


def _typed(factors: list[dict[str, Any]]) -> dict[str, str]:
    return {factor["id"]["upload-factor"]: factor.get("value") or "" for factor in factors}
