"""The one thing that the screen calls to get, keep or solve anything."""

from dashboard.planner.library import KeptPlan
from dashboard.planner.limits import Limits
from dashboard.planner.planner import Planner, open_planner
from dashboard.planner.regions import RegionEntry
from dashboard.planner.view import FrontView, Point
from dashboard.store.base import Refused
from dashboard.store.shortlists import Pin

__all__ = [
    "FrontView",
    "KeptPlan",
    "Limits",
    "Pin",
    "Planner",
    "Point",
    "Refused",
    "RegionEntry",
    "open_planner",
]
