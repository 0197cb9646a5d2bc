"""The stores that hold what a page shows, and the one way to change it.

The browser owns the view (assets/page.js). Callbacks read these stores, and never write them.
"""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from dash import dcc, set_props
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

SHOWN = "shown"  # region, scenario and plan of the plan on the map; None before the first
OVERLAY = "front-overlay"  # other scenarios to draw on the front: [{"label": …, "scenario": …}]
FOCUS = "focus"  # the id of the unit whose details are open, or None
REQUEST = "view-request"

_PARTS = (REGION, SCENARIO, PLAN, PERIOD, LAYER, TAB, SHORTLIST, COMPARE)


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


def stores(view: View) -> list[Component]:
    parts = view.to_dict()
    return [
        dcc.Store(VIEW, data=parts),
        *(dcc.Store(store, data=parts[store.removeprefix("view-")]) for store in _PARTS),
        *(dcc.Store(store) for store in (SHOWN, OVERLAY, FOCUS, REQUEST)),
    ]


def open_view(**changes: Any) -> None:
    """From any callback: change some fields of the page's View.

    A new scenario lets go of the selected plan, and a new region of the scenario, unless given too.
    """
    if isinstance(changes.get("scenario"), Scenario):
        changes["scenario"] = changes["scenario"].to_dict()
    set_props(REQUEST, {"data": {"changes": changes, "id": uuid4().hex}})


def focus_on(unit: str) -> None:
    """From any callback: bring a unit into sight on the map, with its centres in each period."""
    set_props(FOCUS, {"data": unit})
