"""A question as a row of boxes and buttons. assets/wishes.js sends what the row holds."""

import json
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.language import number, tr
from dashboard.page.common.widgets import aria, button, data
from dashboard.statistics.wording import round_number
from solver.problem import Problem


def question(name: str, *parts: Any) -> Component:
    return html.Div(parts, className="question row", **data(question=name))


def ask(label: str, question: str, kind: str = "small", spoken: str = "", **given: Any) -> Component:
    """`given` goes to the question along with the row's boxes. `spoken` is its name for screen readers."""
    named = aria(label=spoken) if spoken else {}
    return button(
        label, kind, **data(action="ask", value=json.dumps({"question": question, **given})), **named
    )


def box(label: str, name: str, value: float, unit: str = "") -> Component:
    entry = dcc.Input(value=number(value, ",.10g"), name=name, type="text", autoComplete="off")
    return html.Label([html.Span(label), entry, *([html.Span(unit)] if unit else [])], className="asks")


def housing(problem: Problem, **given: Any) -> list[Component]:
    """It suggests about three lists' worth, and offers a second period where there is only one."""
    people = 3 * max(round_number(problem.people_per_gp(0)), 1)
    buttons = [
        ask(tr("From period {number}", number=period), "move_in", period=period, **given)
        for period in range(1, max(len(problem.periods), 2) + 1)
    ]
    return [box(tr("People who move in"), "people", people), html.Div(buttons, className="row")]
