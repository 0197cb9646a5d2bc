"""The page's link: in the address bar, on the clipboard and as a QR code."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlsplit

import segno
from dash import ClientsideFunction, Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.link import View, plans_named, write_link
from dashboard.page.common import state
from dashboard.page.common.widgets import button, data, dialog, dialog_button, notice
from dashboard.service.planner import Planner
from solver.scenario import Scenario

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def buttons() -> list[Component]:
    return [
        button(
            tr("Copy link"),
            "primary",
            id="copy-link",
            **data(
                action="copyLink",
                done=tr("The link is copied."),
                behind=tr("No link was made: the server has not yet answered for these settings. Try again."),
            ),
        ),
        dialog_button("share", tr("QR code"), "hide-phone", id="show-code"),
    ]


def layout() -> Component:
    stores = [dcc.Store("address"), dcc.Store("destination"), dcc.Store("shared")]
    return html.Div([dialog("share", tr("Open this plan on a phone"), html.Div(id="share-body")), *stores])


def link_box(address: str, id: str) -> Component:
    """A whole address as a QR code, and as text to copy."""
    parts = [_qr_code(address), html.P(address, id=id, className="link-text", tabIndex=0)]
    parts.append(button(tr("Copy link"), "primary", **data(action="copy", value=address)))
    if urlsplit(address).hostname in _LOOPBACK:
        advice = tr(
            "This address works only on this computer. For phones, serve with --host and use that address."
        )
        parts.append(notice([advice]))
    return html.Div(parts, className="link-box stack")


def _qr_code(address: str) -> Component:
    try:
        code = segno.make_qr(address, error="L")
    except segno.DataOverflowError:
        return notice([tr("This link is too long for a QR code. Copy it instead.")], "warning")
    return html.Img(
        src=code.svg_data_uri(light="white", omitsize=True), alt=tr("QR code of the link"), className="qr"
    )


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("address", "data"),
        Input(state.VIEW, "data"),
        Input(state.SHOWN, "data"),
        Input("destination", "data"),
    )
    def write_address(
        parts: dict[str, Any], shown: dict[str, Any] | None, destination: dict[str, Any] | None
    ) -> dict[str, Any]:
        """`destination` holds what differs on the page that this one is about to leave for."""
        parts = parts | (destination or {})
        view = View.from_dict(parts)
        if not view.plan and shown and Scenario.from_dict(shown["scenario"]) == view.scenario:
            view = replace(view, plan=shown["plan"])
        return {
            "link": write_link(view, planner),
            "view": parts,
            "plan": view.plan or (shown and shown["plan"]),
        }

    @app.callback(Output("share-body", "children"), Input("shared", "data"), prevent_initial_call=True)
    def share(shared: dict[str, Any]) -> Component:
        for plan in plans_named(shared["address"]):
            planner.mark_shared(plan)
        return link_box(shared["address"], "share-link")

    app.clientside_callback(
        ClientsideFunction("view", "address"), Input("address", "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("share", "opened"), Input("share-open", "data"), prevent_initial_call=True
    )
