"""What the report's maps draw, in SVG's coordinates."""

from typing import Any

import numpy as np
import shapely

from dashboard.exports.districts import district_shapes
from dashboard.exports.report_chart import round_step
from dashboard.exports.takeaway import Takeaway
from dashboard.figures.areas import unit_areas
from dashboard.figures.colours import FILLS, centre_colours
from dashboard.figures.wording import distance_text
from dashboard.language import number, tr
from solver.analysis.similarity import Change
from solver.arrays import Floats, Ints

WIDTH = 700
_TALLEST = 640
_MARGIN = 14
_KM_PER_DEGREE = 111.2
# More numbers than this would hide the map on a sheet of A4.
_MOST_LABELS = 220
# Where each class of "who moves" ends, with shades that stay apart in greyscale.
_MOVED = {0.005: "#f4f4f2", 0.25: "#fde0c5", 0.5: "#f7b27a", 0.75: "#e2753a", 1.0: "#a8400f"}


class Maps:
    """All of a report's maps share one frame."""

    def __init__(self, takeaway: Takeaway) -> None:
        region = takeaway.region
        areas = unit_areas(region)
        points = np.column_stack([region.lon, region.lat])
        opened = np.concatenate([state.centres for state in takeaway.states])
        shown = np.vstack([shapely.get_coordinates(areas), points[opened]])
        stretch = np.array([np.cos(np.radians(region.lat.mean())), -1.0])
        low, extent = (shown * stretch).min(axis=0), np.maximum(np.ptp(shown * stretch, axis=0), 1e-4)
        zoom = float(((np.array([WIDTH, _TALLEST]) - 2 * _MARGIN) / extent).min())
        corner = np.array([(WIDTH - zoom * extent[0]) / 2, _MARGIN])

        def place(lon_lat: Floats) -> Floats:
            return (lon_lat * stretch - low) * zoom + corner

        self._takeaway, self._areas, self._points = takeaway, shapely.transform(areas, place), place(points)
        self._colours = centre_colours(takeaway.problem, takeaway.plan)
        self._districts = [district_shapes(self._areas, state) for state in takeaway.states]
        km = round_step(WIDTH / 6 / zoom * _KM_PER_DEGREE)
        self.frame = {
            "width": WIDTH,
            "height": round(zoom * extent[1]) + 2 * _MARGIN + 16,
            "land": _path(shapely.union_all(shapely.make_valid(self._areas))),
            "bar": round(km / _KM_PER_DEGREE * zoom, 1),
            "bar_label": distance_text(km, "km") if km < 1 else f"{number(km)} km",
        }

    def districts(self, period: int) -> dict[str, Any]:
        centres = self._takeaway.states[period].centres
        fills = [FILLS[colour] for colour in self._colours[period]]
        return {
            "areas": list(zip(map(_path, self._districts[period]), fills, strict=True)),
            "centres": self._points[centres].round(1).tolist(),
            "numbered": len(centres) <= _MOST_LABELS,
            "fills": fills,
        }

    def movers(self, change: Change) -> dict[str, Any]:
        shade = np.searchsorted(list(_MOVED), change.moved_share)
        counted = change.after.people * change.before.people > 0
        ends = list(_MOVED)
        labels = [tr("Nobody"), *(tr("Up to {share:.0%}", share=end) for end in ends[1:])]
        return {
            "areas": [
                (_path(shapely.union_all(shapely.make_valid(self._areas[counted & (shade == k)]))), fill)
                for k, fill in enumerate(_MOVED.values())
            ],
            "borders": "".join(map(_path, self._districts[change.after.period])),
            "opened": self._spots(change.opened),
            "closed": self._spots(change.closed),
            "stayed": self._spots(np.setdiff1d(change.after.centres, change.opened)),
            "legend": list(zip(labels, _MOVED.values(), strict=True)),
            "mark": 4 if len(change.after.centres) <= _MOST_LABELS else 2,
        }

    def _spots(self, sites: Ints) -> list[list[float]]:
        return list(self._points[sites].round(1).tolist())


def _path(shape: shapely.Geometry) -> str:
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(shapely.simplify(shape, 0.15))))
    corners = (shapely.get_coordinates(ring)[:-1] for ring in rings)
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring) + "Z" for ring in corners if len(ring))
