"""The Dash application: it puts the panels on one page and registers their callbacks."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from pathlib import Path

import flask
from dash import ClientsideFunction, Dash, Input, State, html
from dash.development.base_component import Component

from dashboard.compression import compress_answers
from dashboard.page import header, share, upload, workshop
from dashboard.page.common import notices, state
from dashboard.page.common.opening import open_page
from dashboard.page.front import chart as front
from dashboard.page.map import map_box, plan, site_card
from dashboard.page.map.map_box import Tiles
from dashboard.page.scenario import settings, solving
from dashboard.page.tabs import statistics
from dashboard.page.whatif import card as whatif
from dashboard.response_cache import keep_callbacks, keep_layouts, let_browsers_keep_assets
from dashboard.server.owner import owner_id
from dashboard.service.planner import Planner

_PACKAGE = Path(__file__).resolve().parent
ASSETS = _PACKAGE / "_assets" if (_PACKAGE / "_assets").is_dir() else _PACKAGE.parent / "assets"


# Packages that add to the page. Each has `parts(planner, page)` and `register(app, planner)`.
EXTENSIONS = (upload, workshop)


def create_app(planner: Planner, prefix: str = "/", tiles: Tiles | None = None) -> Dash:
    """`prefix` is the path under which a proxy shows the dashboard. Its own routes stay at the root."""
    app = Dash(
        __name__,
        title="GP districts",
        update_title=None,
        assets_folder=str(ASSETS),
        requests_pathname_prefix=prefix,
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        on_error=notices.report,
    )
    compress_answers(app.server)
    app.index_string = app.index_string.replace("{%favicon%}", _icon(app))
    app.layout = html.Div()  # Dash wants one. Each page's own is served by `keep_layouts`.
    _register_page(app)
    header.register(app)
    map_box.register(app, planner, tiles)
    for panel in (solving, settings, front, plan, site_card, whatif, statistics, share, *EXTENSIONS):
        panel.register(app, planner)
    keep_callbacks(app, (state.SHOWN, state.FRONT), others=("address.data",))
    keep_layouts(app, partial(_layout, planner), state.VISITOR, partial(_regions_at_hand, planner))
    let_browsers_keep_assets(app.server)
    return app


def _icon(app: Dash) -> str:
    return f'<link rel="icon" href="{app.get_asset_url("icon.svg")}">'


def _regions_at_hand(planner: Planner) -> Hashable:
    """A kept layout must not outlive a change to the visitor's list, or the deletion of its own region."""
    return *planner.regions(owner_id()), planner.is_stored(flask.request.args.get("region", ""))


def _layout(planner: Planner) -> Component:
    """assets/page.js adds the page's link to the request for its layout."""
    page, faults = open_page(planner, flask.request.query_string.decode(errors="replace"))
    added = state.Parts.joined([extension.parts(planner, page) for extension in EXTENSIONS])
    tabs = [*statistics.own_tabs(), *added.tabs]
    if page.view.tab not in [tab.key for tab in tabs]:
        page = replace(page, view=replace(page.view, tab=_first_tab(page)))
    start = planner.starting_scenario(page.region_key)
    results = [
        whatif.layout(start),
        front.layout(page),
        statistics.layout(page, tabs),
        plan.layout(page, added),
    ]
    return html.Div(
        [
            header.layout(page, planner.regions(owner_id()), added),
            settings.layout(planner, page),
            html.Main(
                [
                    notices.layout(faults),
                    solving.layout(page),
                    html.Div(results, id="results"),
                ]
            ),
            share.layout(),
            *added.hidden,
            *state.stores(page.view),
        ],
        id="page",
    )


def _first_tab(page: state.Page) -> str:
    return "similarity" if len(page.scenario.periods) > 1 or page.region.today else "access"


def _register_page(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("view", "start"), Input("page", "id"), State(state.VIEW, "data")
    )
    for namespace, store in (
        ("view", state.REQUEST),
        ("dialogs", state.DIALOG_REQUEST),
        ("page", state.TOAST),
    ):
        app.clientside_callback(
            ClientsideFunction(namespace, "request"), Input(store, "data"), prevent_initial_call=True
        )
