"""The one thing that the screen calls to get, keep or solve anything."""

from dashboard.service.planner.library import KeptPlan
from dashboard.service.planner.limits import Limits
from dashboard.service.planner.planner import Planner, open_planner
from dashboard.service.planner.regions import RegionEntry
from dashboard.service.planner.view import FrontView, Point
from dashboard.service.store.base import Refused
from dashboard.service.store.shortlists import Pin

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
