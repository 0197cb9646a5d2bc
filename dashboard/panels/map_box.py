"""A Leaflet map that paints plans. A page may hold several."""

import json
from functools import lru_cache
from typing import Any, NamedTuple

import dash_leaflet as dl
import flask
from dash import MATCH, ClientsideFunction, Dash, Input, State, dcc, html
from dash.development.base_component import Component

from dashboard.figures.areas import ground
from dashboard.language import tr
from dashboard.panels.widgets import aria, data
from dashboard.planner import Planner
from solver.errors import InputError
from solver.region.region import Region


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
        ),
    )


def register(app: Dash, planner: Planner, tiles: Tiles | None) -> None:
    app.server.config["MAP_TILES"] = tiles
    app.clientside_callback(
        ClientsideFunction("map", "paint"), Input(paint_id(MATCH), "data"), State(paint_id(MATCH), "id")
    )

    @app.server.get("/ground/<region_key>")
    def send_ground(region_key: str) -> Any:
        try:
            response = flask.Response(_ground_json(planner.region(region_key)), mimetype="application/json")
        except InputError:
            flask.abort(404)
        response.cache_control.private = response.cache_control.no_cache = True
        response.add_etag()
        return response.make_conditional(flask.request)


@lru_cache(maxsize=8)
def _ground_json(region: Region) -> str:
    return json.dumps(ground(region), separators=(",", ":"))
