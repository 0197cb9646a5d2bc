"""Small pieces of layout that every part of the screen shares."""

from collections.abc import Iterable, Sequence
from typing import Any
from uuid import uuid4

from dash import dcc, html, set_props
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common.state import DIALOG_REQUEST
from solver.messages import Message


def button(label: Any, kind: str = "", **props: Any) -> Component:
    """`kind` is empty, or any of primary, quiet, link and small."""
    return html.Button(label, type="button", className=f"button {kind}".strip(), **props)


def notice(messages: Iterable[Message | str], kind: str = "info") -> Component:
    """`kind` is info, warning or error."""
    lines = [html.P(render(text) if isinstance(text, Message) else text) for text in messages]
    return html.Div(lines, className=f"notice {kind}", role="alert" if kind == "error" else "status")


def figure(value: str, label: str, note: str = "", **props: Any) -> Component:
    """One number with its meaning. Put several in a Div of class `figures`."""
    parts = [html.Span(label, className="label"), html.Strong(value)]
    return html.Div([*parts, html.Small(note)] if note else parts, className="figure", **props)


def table(headings: Sequence[Any], rows: Iterable[Sequence[Any]]) -> Component:
    """The first column names the row; the others are aligned as numbers."""
    body = [html.Tr([html.Th(row[0], scope="row"), *map(html.Td, row[1:])]) for row in rows]
    head = html.Tr([html.Th(heading, scope="col") for heading in headings])
    return html.Table([html.Thead(head), html.Tbody(body)], className="table")


def options(choices: dict[Any, str]) -> Any:
    """As Dash's choosers take them. A plain dict would turn numbers into text."""
    return [{"value": key, "label": text} for key, text in choices.items()]


def switch(id: Any, choices: dict[Any, str], value: Any, label: str) -> Component:
    """A row of joined radio buttons. Its property is `value`."""
    radios = dcc.RadioItems(options(choices), value, id=id, inline=True)
    return html.Div(radios, className="switch", role="group", **aria(label=label))


def graph(id: Any, **props: Any) -> Component:
    """A Plotly chart that fills its parent, with no toolbar and no way out to the internet."""
    config: Any = {"displayModeBar": False, "showSendToCloud": False, "showTips": False}
    return dcc.Graph(id=id, config=config, responsive=True, className="graph", **props)


def popover(label: Any, children: Any, kind: str = "", **props: Any) -> Component:
    """A small button that unfolds a few more controls."""
    summary = html.Summary(label, className=f"button small {kind}".strip(), **props)
    return html.Details([summary, html.Div(children, className="popover-body stack")], className="popover")


def dialog(id: str, title: str, children: Any, wide: bool = False) -> Component:
    """A modal dialog. The store `<id>-open` says whether it is open."""
    close = button("×", "quiet close", **aria(label=tr("Close")), **data(closes=id))
    away = tr("The server does not answer. Try again when it does.")
    box = html.Dialog(
        [
            html.Div([html.H2(title), close], className="dialog-head"),
            html.Div(children, className="dialog-body", **data(away=away)),
        ],
        id=id,
        className="dialog wide" if wide else "dialog",
        **aria(label=title),
    )
    return html.Div([box, dcc.Store(f"{id}-open", data=False)])


def dialog_button(dialog_id: str, label: Any, kind: str = "", **props: Any) -> Component:
    return button(label, kind, **data(opens=dialog_id), **props)


def show_dialog(dialog_id: str, open: bool = True) -> None:
    """From any callback: open or close a dialog."""
    set_props(DIALOG_REQUEST, {"data": {"dialog": dialog_id, "open": open, "id": uuid4().hex}})


def aria(**attributes: str) -> dict[str, Any]:
    return {f"aria-{name}": value for name, value in attributes.items()}


def data(**attributes: str) -> dict[str, Any]:
    return {f"data-{name}": value for name, value in attributes.items()}
