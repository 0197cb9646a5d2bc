"""Pieces of layout that the workshop's dialogs share. assets/workshop.js runs their actions."""

import json
from collections.abc import Sequence
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common.widgets import aria, button, data, graph
from dashboard.service.planner import KeptPlan
from dashboard.statistics.facts import Cell, Row
from solver.analysis.snapshot import TODAY, Snapshot
from solver.region.modelled_today import modelled_note
from solver.scenario import Scenario

RECENT = "recent-scenarios-v1"  # lasts in the browser: [{"settings": …, "plan": id}], newest first
ADDRESS = "dashboard-address"  # as the browser sees it, which a proxy hides from the server


def action(
    label: Any, name: str, value: Any, kind: str = "small", about: str = "", **props: Any
) -> Component:
    """A button that runs `gp.actions[name]`. `about` tells equal labels apart for screen readers."""
    named = aria(label=f"{label}: {about}") if about else {}
    return button(label, kind, **data(action=name, value=json.dumps(value)), **named, **props)


def plan_view(region_id: str, scenario: Scenario, plan_id: str, **more: Any) -> dict[str, Any]:
    """What the action `openPlan` takes."""
    return {"region": region_id, "scenario": scenario.to_dict(), "plan": plan_id, **more}


def open_button(kept: KeptPlan, about: str) -> Component:
    return action(tr("Open"), "openPlan", plan_view(kept.region_id, kept.scenario, kept.id), about=about)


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
    note = next((modelled_note(own.problem.region) for own in states if own and own.period == TODAY), None)
    return [html.P(render(note), className="help")] if note else []


def chart(id: Any, figure: dict[str, Any], label: str, kind: str = "") -> Component:
    """Made only when there is a figure, since an empty chart would slow the page's start."""
    return html.Div(graph(id, figure=figure), className=f"plot {kind}", role="img", **aria(label=label))


def scrolling(content: Component, label: str, kind: str = "") -> Component:
    return html.Div(content, className=f"scrolls {kind}", role="region", tabIndex=0, **aria(label=label))


def side_by_side(heads: Sequence[Any], groups: dict[str, list[Row]]) -> Component:
    """A column for each plan, and rows under their groups' titles."""
    corner = html.Th(html.Span(tr("Figure"), className="visually-hidden"), scope="col")
    bodies = []
    for title, rows in groups.items():
        heading = [html.Tr(html.Th(title, scope="rowgroup", colSpan=len(heads) + 1), className="group")]
        lines = [html.Tr([html.Th(row.label, scope="row"), *map(_cell, row.cells)]) for row in rows]
        if lines:
            bodies.append(html.Tbody(heading + lines if title else lines))
    head = html.Thead(html.Tr([corner, *(html.Th(head, scope="col") for head in heads)]))
    return html.Table([head, *bodies], className="table side-by-side")


def _cell(cell: Cell) -> Component:
    parts: list[Any] = [
        html.Mark(cell.text) if cell.differs else cell.text,
        *([" ", html.Small(cell.step)] if cell.step else []),
        *([" ", html.Span(tr("best"), className="badge")] if cell.best else []),
    ]
    return html.Td(parts)
