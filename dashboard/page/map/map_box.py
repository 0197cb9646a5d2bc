"""A Leaflet map that paints plans. A page may hold several."""

from typing import Any, NamedTuple
from uuid import uuid4

import dash_leaflet as dl
import flask
from dash import MATCH, ClientsideFunction, Dash, Input, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common.widgets import aria, data
from dashboard.page.map import painting
from dashboard.service.planner import Planner

# Part of each painting's address, so that no browser keeps one from before an upgrade.
_EDITION = uuid4().hex[:8]


class Tiles(NamedTuple):
    """A base map: the template of its addresses, and its attribution as HTML."""

    url: str
    attribution: str


def paint_id(name: Any) -> dict[str, Any]:
    """The store that takes what `figures.paint.paint` returns."""
    return {"paint": name}


def map_box(name: str, group: str | None = None, region_key: str = "") -> Component:
    """Fills its parent. Maps of one group move in step. `region_key` shows bare ground before any plan."""
    tiles = flask.current_app.config.get("MAP_TILES") if flask.has_app_context() else None
    controls: list[Component] = [dl.ScaleControl(position="bottomright", imperial=False)]
    if tiles:
        controls.append(dl.TileLayer(url=tiles.url, attribution=tiles.attribution, className="base-tiles"))
    leaflet = dl.MapContainer(
        controls,
        center=[0, 0],
        zoom=2,
        zoomSnap=0,
        maxZoom=18,
        zoomControl=False,
        zoomAnimation=False,
        trackResize=False,
        trackViewport=False,
        attributionControl=bool(tiles),
        className="leaflet",
    )
    return html.Div(
        [leaflet, dcc.Store(paint_id(name))],
        className="map-box tiled" if tiles else "map-box",
        role="group",
        **aria(label=tr("Map of the districts")),
        **data(
            map=name,
            group=group or "",
            region=region_key,
            closer=tr("Zoom in"),
            farther=tr("Zoom out"),
            whole=tr("Show the whole region"),
            inhabited=tr("Show where people live"),
            edition=_EDITION,
        ),
    )


def register(app: Dash, planner: Planner, tiles: Tiles | None) -> None:
    app.server.config["MAP_TILES"] = tiles
    app.clientside_callback(
        ClientsideFunction("map", "paint"), Input(paint_id(MATCH), "data"), State(paint_id(MATCH), "id")
    )
    painting.register(app.server, planner)
