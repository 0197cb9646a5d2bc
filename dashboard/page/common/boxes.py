"""Boxes for the two numbers that change what is said about plans, and never a plan."""

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.typed import number_text
from dashboard.statistics.measures import measures
from solver.studies.front.suggestion import MOST_MOVED

MOVED_BOX = "most-moved"
_LONGEST_NEAR = 10**6


def moved_box(page: state.Page) -> Component:
    """The limit on the suggested plan, where the region has a today to move people from."""
    value = MOST_MOVED if page.view.most_moved is None else page.view.most_moved
    facts = {
        "part": "most_moved",
        "scale": 100,
        "range": [0, 100],
        "usual": MOST_MOVED,
        "cure": tr("Give the share of people who may move: a number from 0 to 100."),
    }
    before, _, after = tr("Suggest a plan that moves at most {box}% of the people", box="\n").partition("\n")
    parts = [
        html.Span(before),
        *_box(MOVED_BOX, 100 * value, facts, number_text(100 * MOST_MOVED)),
        html.Span(after),
    ]
    return html.Label(parts, className="inline-box", hidden=page.region.today is None)


def near_box(id: str, page: state.Page) -> Component:
    """Left empty, the journey is `usual_near`, which the box's placeholder should then give."""
    journey = measures(page.region.distances.measure)[0]
    facts = {
        "part": "near",
        "scale": journey.scale,
        "range": [1e-3, _LONGEST_NEAR],
        "usual": None,
        "cure": tr("Say what counts as near: a number above 0, up to {most:,}.", most=_LONGEST_NEAR),
    }
    box = _box(id, page.view.near and page.view.near * journey.scale, facts)
    return html.Label(
        [html.Span(tr("Near means within")), *box, html.Span(journey.unit)], className="inline-box"
    )


def near_placeholder(near: float, measure: str) -> str:
    return number_text(near * measures(measure)[0].scale)


def bind_box(app: Dash, id: str, store: str) -> None:
    """Keep a box and a part of the view in step."""
    app.clientside_callback(
        ClientsideFunction("figures", "box"),
        Output(id, "value"),
        Input(id, "value"),
        Input(store, "data"),
        State(f"{id}-facts", "data"),
        prevent_initial_call=True,
    )


def _box(id: str, value: float | None, facts: dict[str, object], placeholder: str = "") -> list[Component]:
    text = "" if value is None else number_text(value)
    box = dcc.Input(text, id=id, type="text", debounce=0.6, autoComplete="off", placeholder=placeholder)
    return [box, dcc.Store(f"{id}-facts", data=facts | {"id": id})]
