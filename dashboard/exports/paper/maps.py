"""What the paper's maps of the whole region draw, in SVG's coordinates, for templates/report_maps.html."""

from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from dashboard.charts import colours
from dashboard.charts.areas import has_shapes, unit_areas
from dashboard.charts.framing import inhabited_bounds
from dashboard.charts.legend import mover_labels
from dashboard.exports.districts import district_shapes
from dashboard.exports.export_input import ExportInput
from dashboard.exports.paper.base_map import base_paths, labels_for, names
from dashboard.exports.paper.front_chart import round_step
from dashboard.language import number, tr
from dashboard.statistics.growth import growing_units, housing
from dashboard.statistics.period_view import period_views
from dashboard.statistics.wording import distance_text
from solver.analysis.similarity import Change
from solver.analysis.snapshot import TODAY
from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.region.base_map import CREDIT, CREDIT_LINK

WIDTH = 700
_TALLEST = 640
_LOWEST = 470
# What a page leaves for a map and the rows of its table, and the height of a row. Two rows lie side by side.
_MAP_AND_ROWS = 810
_ROW = 16
_MARGIN = 14
_SCALE_BAR = 16
KM_PER_DEGREE = 111.2
# More numbers than this would hide the map on a sheet of A4.
MOST_LABELS = 220
_LABEL_WIDTH = 15.5
_MARK_WIDTH = 10
_SPREADING_ROUNDS = 30
_HAIRLINE = 0.2


class Maps:
    """All of a report's maps share one frame: where people live, with every centre and development."""

    def __init__(self, export: ExportInput) -> None:
        problem, region = export.problem, export.region
        self._views, self._problem, self._plan = period_views(problem, export.plan), problem, export.plan
        areas, points = unit_areas(region), np.column_stack([region.lon, region.lat])
        sites = np.unique(np.concatenate([view.state.centres for view in self._views.values()]))
        homes = [region.index[homes.unit] for homes in problem.scenario.developments]
        shown = np.vstack([inhabited_bounds(region, areas).reshape(2, 2), points[sites], points[homes]])
        stretch = np.array([np.cos(np.radians(region.lat.mean())), -1.0])
        low, extent = (shown * stretch).min(axis=0), np.maximum(np.ptp(shown * stretch, axis=0), 1e-4)
        tallest = _tallest(max(len(view.state.centres) for view in export.planned))
        zoom = float(((np.array([WIDTH, tallest]) - 2 * _MARGIN) / extent).min())
        corner = np.array([(WIDTH - zoom * extent[0]) / 2, _MARGIN])

        def place(lon_lat: Floats) -> Floats:
            return (lon_lat * stretch - low) * zoom + corner

        self._areas, self._points = shapely.transform(areas, place), place(points)
        self._districts = {
            period: district_shapes(self._areas, view.state) for period, view in self._views.items()
        }
        height = round(zoom * extent[1]) + 2 * _MARGIN
        self._place, self._sheet, level = place, shapely.box(0, 0, WIDTH, height), None
        # A damaged base map must not cost the report. The screen says what is wrong with it.
        with suppress(InputError):
            level = region.base_map.level_for(1000 * KM_PER_DEGREE / zoom) if region.base_map else None
        self._labels = labels_for(region.base_map, level) if region.base_map and level else []
        km = round_step(WIDTH / 6 / zoom * KM_PER_DEGREE)
        self.frame = {
            "width": WIDTH,
            "map_height": height,
            "height": height + _SCALE_BAR,
            "land": self._union(np.arange(len(region))),
            "bar": round(km / KM_PER_DEGREE * zoom, 1),
            "bar_label": distance_text(km, "km") if km < 1 else f"{number(km)} km",
            "base": base_paths(level, place, self._sheet) if level else None,
            "credit": f"{CREDIT}, {CREDIT_LINK.removeprefix('https://www.')}" if level else "",
        }
        self.words = {
            "opened": tr("Centre opens"),
            "closed": tr("Centre closes"),
            "stayed": tr("Centre stays"),
            "added": tr("People added"),
            "empty": tr("Nobody lives here."),
            "drawn": "" if has_shapes(region) else tr("Areas are drawn around the file's points"),
        }

    def fills(self, period: int) -> list[str]:
        """Of each of the period's centres."""
        if period == TODAY:
            return [colours.FILLS[colour] for colour in colours.own_colours(self._views[TODAY].state)]
        return [colours.FILLS[colour] for colour in colours.centre_colours(self._problem, self._plan)[period]]

    def districts(self, period: int) -> dict[str, Any]:
        """Centres open and close against the period's yardstick, as on the screen."""
        view, fills = self._views[period], self.fills(period)
        centres, before = view.state.centres, (view.yardstick or view).state.centres
        closed, numbered = np.setdiff1d(before, centres), len(centres) <= MOST_LABELS
        marks = self._points[np.concatenate([centres, closed])]
        marks = spread(marks, _LABEL_WIDTH) if numbered else marks
        return {
            "areas": list(zip(map(_path, self._districts[period]), fills, strict=True)),
            "centres": marks[: len(centres)].round(1).tolist(),
            "sites": self._spots(centres),
            "new": (~np.isin(centres, before)).tolist(),
            "closed": marks[len(centres) :].round(1).tolist(),
            "numbered": numbered,
            "fills": fills,
            "empty": bool((shapely.area(self._areas[view.state.people == 0]) > 0).any()),
            **self._notes(period, marks if numbered else marks[:0]),
        }

    def movers(self, change: Change) -> dict[str, Any]:
        shade = colours.mover_classes(change.moved_share)
        counted = change.after.people * change.before.people > 0
        is_roomy = len(change.after.centres) <= MOST_LABELS
        marks = self._points[np.concatenate([change.opened, change.closed])]
        marks = spread(marks, _MARK_WIDTH) if is_roomy else marks
        return {
            "areas": [
                (self._union(np.flatnonzero(counted & (shade == k))), fill)
                for k, fill in enumerate(colours.MOVER_FILLS)
            ],
            "borders": "".join(map(_path, self._districts[change.after.period])),
            "opened": marks[: len(change.opened)].round(1).tolist(),
            "closed": marks[len(change.opened) :].round(1).tolist(),
            "stayed": self._spots(np.setdiff1d(change.after.centres, change.opened)),
            "legend": list(zip(mover_labels(), colours.MOVER_FILLS, strict=True)),
            "mark": 4 if is_roomy else 2,
            **self._notes(change.after.period, marks if is_roomy else marks[:0]),
        }

    def _notes(self, period: int, marks: Floats) -> dict[str, Any]:
        """Where people are added, and the names that fit between the marks."""
        problem = self._problem
        return {
            "growing": self._union(growing_units(problem, period)),
            "housing": [(*self._points[unit].round(1), label) for unit, label in housing(problem, period)],
            "names": names(problem.region, self._labels, self._place, self._sheet, marks),
        }

    def _union(self, units: Ints) -> str:
        return _path(shapely.union_all(shapely.make_valid(self._areas[units])))

    def _spots(self, sites: Ints) -> list[list[float]]:
        return list(self._points[sites].round(1).tolist())


def _tallest(centres: int) -> int:
    """A map gives up a little height where its table then fits on the same page."""
    room = _MAP_AND_ROWS - _ROW * ((centres + 1) // 2)
    return min(room, _TALLEST) if room >= _LOWEST else _TALLEST


def spread(points: Floats, width: float) -> Floats:
    """Marks pushed apart until none hides another, as where two practices share a building."""
    points = points + 1e-3 * np.arange(len(points))[:, None] * [1, 0]
    for _ in range(_SPREADING_ROUNDS):
        first, second = KDTree(points).query_pairs(width - 0.1, output_type="ndarray").T
        if not len(first):
            break
        apart = points[second] - points[first]
        length = np.maximum(np.linalg.norm(apart, axis=1, keepdims=True), 1e-9)
        push = apart / length * (width - length) / 2
        np.add.at(points, second, push)
        np.add.at(points, first, -push)
    return points


def _path(shape: shapely.Geometry) -> str:
    """Neighbours' borders often fail to meet. Such cracks are closed, or each would get an outline."""
    whole = shape.buffer(_HAIRLINE, join_style="mitre").buffer(-_HAIRLINE, join_style="mitre")
    rings = shapely.get_rings(shapely.get_parts(shapely.simplify(whole, 0.15)))
    corners = (shapely.get_coordinates(ring)[:-1] for ring in rings)
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring) + "Z" for ring in corners if len(ring))
