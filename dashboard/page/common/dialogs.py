"""Pieces of layout that the workshop's dialogs share. assets/workshop.js runs their actions."""

import json
from collections.abc import Sequence
from typing import Any

from dash import Dash, Input, Output, dcc, html
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common.widgets import aria, button, data, graph
from dashboard.service.planner import KeptPlan, Pin
from dashboard.statistics.table import Cell, Row, Table
from solver.analysis.snapshot import TODAY, Snapshot
from solver.region.modelled_today import modelled_note
from solver.scenario import Scenario

RECENT = "recent-scenarios-v1"  # lasts in the browser: [{"settings": …, "plan": id}], newest first
PAPER = "paper"  # the dialog that writes a board paper
ADDRESS = "dashboard-address"  # as the browser sees it, which a proxy hides from the server


def refresh_while_open(app: Dash, due: str, gate: str, opened_by: Any, *stores: str) -> None:
    """Fire the store `due` when `gate` or any of `stores` changes, but only while `gate` holds `opened_by`.

    The browser decides, so that what is not in sight costs the server no request.
    """
    app.clientside_callback(
        f"(gate) => gate === {json.dumps(opened_by)} ? Date.now() : dash_clientside.no_update",
        Output(due, "data"),
        [Input(store, "data") for store in (gate, *stores)],
        prevent_initial_call=True,
    )


def action(
    label: Any, name: str, value: Any, kind: str = "small", about: str = "", **props: Any
) -> Component:
    """A button that runs `gp.actions[name]`. `about` tells equal labels apart for screen readers."""
    named = aria(label=f"{label}: {about}") if about else {}
    return button(label, kind, **data(action=name, value=json.dumps(value)), **named, **props)


def plan_view(region_id: str, scenario: Scenario, plan_id: str, **more: Any) -> dict[str, Any]:
    """What the action `openPlan` takes."""
    return {"region": region_id, "scenario": scenario.to_dict(), "plan": plan_id, **more}


def open_button(kept: KeptPlan, about: str, pin: Pin | None = None) -> Component:
    """A pinned what-if opens with its edits and its baseline. Any other plan opens with none."""
    pin = pin or Pin(kept.id, "")
    what_if = {
        "edits": pin.edits,
        "baseline": pin.baseline and pin.baseline.to_dict(),
        "against": pin.against,
    }
    view = plan_view(kept.region_id, kept.scenario, kept.id, **what_if)
    return action(tr("Open"), "openPlan", view, about=about)


def overlay_button(kept: KeptPlan, label: str, about: str = "") -> Component:
    return action(label, "overlay", kept.id, about=about)


def place_button(label: str, unit_id: str, period: int) -> Component:
    """Reads as a link, and shows the unit on the main map."""
    return action(label, "showUnit", {"unit": unit_id, "period": period}, "link")


def field(label: Any, control: Component, kind: str = "") -> Component:
    return html.Label([html.Span(label), control], className=f"field entry {kind}".strip())


def plan_picker(id: str, label: str) -> Component:
    picker = dcc.Dropdown(id=id, clearable=False, searchable=False, placeholder="")
    return html.Div([html.Label(label, htmlFor=id), picker], className="field picker")


def section(title: str, *children: Any, note: str = "") -> Component:
    heading = [html.H3(title), html.P(note, className="help")] if note else [html.H3(title)]
    return html.Section([*heading, *children], className="part")


def folded(title: str, *children: Any) -> Component:
    return html.Details([html.Summary(title), *children])


def today_note(*states: Snapshot | None) -> list[Component]:
    """Says so where figures rest on a "today" that is only modelled."""
    today = next((state for state in states if state and state.period == TODAY), None)
    note = today and modelled_note(today.problem.region)
    return [html.P(render(note), className="help")] if note else []


def chart(id: Any, figure: dict[str, Any], label: str, kind: str = "") -> Component:
    """Made only when there is a figure, since an empty chart would slow the page's start."""
    return html.Div(graph(id, figure=figure), className=f"plot {kind}", role="img", **aria(label=label))


def scrolling(content: Component, label: str, kind: str = "") -> Component:
    return html.Div(content, className=f"scrolls {kind}", role="region", tabIndex=0, **aria(label=label))


def table_view(table: Table) -> Component:
    """With its note, but not its title. A row that is about a site finds it on the map."""
    head = html.Thead(html.Tr([html.Th(heading, scope="col") for heading in table.headings]))
    body = html.Table([head, html.Tbody(list(map(_row, table.rows)))], className="table")
    parts = [scrolling(body, table.title or table.headings[0])] if table.rows else []
    return html.Div(
        [*parts, *([html.P(table.note, className="help")] if table.note else [])], className="part"
    )


def side_by_side(heads: Sequence[Any], tables: Sequence[Table]) -> Component:
    """A column for each plan, under `heads`, and each table's rows under its title."""
    corner = html.Th(html.Span(tr("Figure"), className="visually-hidden"), scope="col")
    bodies = []
    for title, _, rows, _ in tables:
        heading = [html.Tr(html.Th(title, scope="rowgroup", colSpan=len(heads) + 1), className="group")]
        if rows:
            bodies.append(html.Tbody([*(heading if title else []), *map(_row, rows)]))
    head = html.Thead(html.Tr([corner, *(html.Th(head, scope="col") for head in heads)]))
    return html.Table([head, *bodies], className="table side-by-side")


def verdict_text(text: str, verdict: int) -> Component:
    return html.Span(text, className={1: "gain", -1: "loss"}.get(verdict, ""))


def _row(row: Row) -> Component:
    label = button(row.label, "link", **data(action="focus", value=row.site)) if row.site else row.label
    return html.Tr([html.Th(label, scope="row"), *map(_cell, row.cells)])


def _cell(cell: Cell) -> Component:
    text = verdict_text(cell.text, cell.verdict) if cell.verdict and not cell.step else cell.text
    parts: list[Any] = [
        html.Mark(text) if cell.differs else text,
        *([" ", html.Small(verdict_text(cell.step, cell.verdict))] if cell.step else []),
        *([" ", html.Span(tr("best"), className="badge")] if cell.best else []),
    ]
    return html.Td(parts)
