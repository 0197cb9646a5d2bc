"""The stores that hold what a page shows, and the one way to change it.

The browser owns the view (assets/view.js). Callbacks read these stores, and never write them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any
from uuid import uuid4

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, set_props
from dash.development.base_component import Component

from dashboard.link import View
from solver.region.region import Region
from solver.scenario import Scenario

VIEW = "view"  # View.to_dict(), whole
REGION = "view-region"  # these hold one part each, and fire only when it changes
SCENARIO = "view-scenario"
PLAN = "view-plan"
PERIOD = "view-period"
LAYER = "view-layer"
TAB = "view-tab"
SHORTLIST = "view-shortlist"
COMPARE = "view-compare"
AGAINST = "view-against"
OVERLAID = "view-overlay"
MOST_MOVED = "view-most_moved"
NEAR = "view-near"
EDITS = "view-edits"
BASELINE = "view-baseline"
RATES = "view-rates"
LONGEST_LIST = "view-longest_list"
LIMITS = "view-limits"
COLOUR = "view-colour"
UNITS = "view-units"
REACH = "view-reach"
STOPPED = "view-stopped"

SHOWN = "shown"  # region, scenario and plan of the plan on the map; None before the first
OVERLAY = "front-overlay"  # other scenarios to draw on the front: [{"label": …, "scenario": …}]
FOCUS = "focus"  # the id of the unit whose details are open, or None
FRONT = "front-version"  # changes when a front on the chart does
VISITOR = "visitor"  # this tab's name in the planner's queue
REQUEST = "view-request"
DIALOG_REQUEST = "dialog-request"
TOAST = "toast-request"


@dataclass(frozen=True)
class Page:
    """What a page opens with. Its region and language never change: it reloads instead."""

    view: View
    region_key: str
    region: Region
    scenario: Scenario
    view_only: bool


@dataclass(frozen=True)
class Tab:
    key: str
    label: str
    content: Any


@dataclass(frozen=True)
class Parts:
    """What a package adds to the page. `hidden` is for its dialogs and stores."""

    beside_region: list[Component] = field(default_factory=list)
    header: list[Component] = field(default_factory=list)
    plan_actions: list[Component] = field(default_factory=list)
    map_tools: list[Component] = field(default_factory=list)
    tabs: list[Tab] = field(default_factory=list)
    hidden: list[Component] = field(default_factory=list)

    @classmethod
    def joined(cls, several: Sequence["Parts"]) -> "Parts":
        return cls(
            *([part for parts in several for part in getattr(parts, slot.name)] for slot in fields(cls))
        )


def stores(view: View) -> list[Component]:
    parts = view.to_dict()
    return [
        dcc.Store(VIEW, data=parts),
        *(dcc.Store(f"view-{name}", data=part) for name, part in parts.items()),
        *(dcc.Store(store) for store in (SHOWN, OVERLAY, FOCUS, FRONT, REQUEST, DIALOG_REQUEST, TOAST)),
        dcc.Store(VISITOR, data=uuid4().hex),
    ]


def bind(app: Dash, switch: str) -> None:
    """Keep a switch in step with the part of the view that its id ends in, such as front-colour."""
    app.clientside_callback(
        ClientsideFunction("panels", "bind"),
        Output(switch, "value"),
        Input(switch, "value"),
        Input(f"view-{switch.rpartition('-')[2]}", "data"),
        State(switch, "id"),
        prevent_initial_call=True,
    )


def open_view(**changes: Any) -> None:
    """From any callback: change some fields of the page's View.

    A new scenario lets go of the selected plan and of the what-if (`against`, `edits` and `baseline`),
    and a new region of the scenario, unless given too.
    """
    changes = {name: part.to_dict() if isinstance(part, Scenario) else part for name, part in changes.items()}
    set_props(REQUEST, {"data": {"changes": changes, "id": uuid4().hex}})


def toast(text: str, retry: bool = False) -> None:
    """From any callback: a few words that fade by themselves. `retry` asks for the scenario again soon."""
    set_props(TOAST, {"data": {"text": text, "retry": retry, "id": uuid4().hex}})
