"""A region's notes on screen. A long one shows its beginning, and unfolds."""

import textwrap
from collections.abc import Iterable

from dash import html
from dash.development.base_component import Component

from dashboard.language import render
from solver.messages import Message

_SHOWN_WHOLE = 260
_BEGINNING = 140


def folded_notes(notes: Iterable[Message]) -> list[Component]:
    return [_folded(render(note)) for note in notes]


def _folded(text: str) -> Component:
    if len(text) <= _SHOWN_WHOLE:
        return html.P(text)
    beginning = textwrap.wrap(text, _BEGINNING, break_on_hyphens=False)[0]
    return html.Details([html.Summary(f"{beginning} …"), html.P(f"… {text[len(beginning) :].lstrip()}")])
