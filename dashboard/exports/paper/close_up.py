"""The map of a decision: the practices that it affects, by name, and where people change centre."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import shapely

from dashboard.charts import colours
from dashboard.charts.areas import has_shapes, places, unit_areas
from dashboard.charts.framing import inhabited_bounds
from dashboard.charts.legend import mover_labels
from dashboard.charts.style import ACCENT, GREY, HIGHLIGHT, INK, MUTED
from dashboard.exports.districts import district_shapes
from dashboard.exports.paper.front_chart import round_step
from dashboard.exports.paper.maps import KM_PER_DEGREE, MOST_LABELS, WIDTH, spread
from dashboard.exports.paper.sketch import Sketch, Stroke, Words
from dashboard.language import number, tr
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.growth import housing
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.wording import distance_text, site_name
from solver.arrays import Floats
from solver.diagnosis.names import shown_name
from solver.errors import InputError
from solver.region.base_map import CREDIT, degrees
from solver.region.region import Region

_HEIGHT, _LINE = 430, 17
_MOST_NAMED, _MOST_PLACES, _LONGEST_LABEL = 14, 8, 34
_LEAST_KM = 3
# No font is at hand to measure with, so this is a wide letter's width for each unit of its size.
_LETTER = 0.64
_CIRCLE = np.column_stack([turn(np.linspace(0, 2 * np.pi, 20, endpoint=False)) for turn in (np.cos, np.sin)])
_SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]], dtype=float)
_CROSS = np.array([[-1, -1], [1, 1], [0, 0], [1, -1], [-1, 1]], dtype=float)


class _Sheet:
    """A frame around some points, and what has been drawn on it so far."""

    def __init__(self, region: Region, around: Floats, margin: float) -> None:
        self.region, self.strokes, self.words = region, list[Stroke](), list[Words]()
        self._stretch = np.array([np.cos(np.radians(around[:, 1].mean())), -1.0])
        flat, size = around * self._stretch, np.array([WIDTH, _HEIGHT])
        extent = np.maximum(np.ptp(flat, axis=0) * (1 + margin), _LEAST_KM / KM_PER_DEGREE)
        self._zoom = float((size / extent).min())
        self._corner = size / 2 - self._zoom * (flat.min(axis=0) + flat.max(axis=0)) / 2
        self._frame, self._taken = shapely.box(0, 0, WIDTH, _HEIGHT), list[shapely.Geometry]()
        self.points = self.place(np.column_stack([region.lon, region.lat]))
        self.areas = shapely.transform(unit_areas(region), self.place)
        self._key_at, self._credit = np.array([0.0, _HEIGHT + 12]), ""

    def place(self, lon_lat: Floats) -> Floats:
        return np.asarray(lon_lat * self._stretch * self._zoom + self._corner)

    def in_sight(self, sites: Sequence[int] | np.ndarray) -> list[int]:
        return [int(site) for site in sites if shapely.contains_xy(self._frame, *self.points[site])]

    def paint(self, areas: np.ndarray, fills: Sequence[str], border: str) -> None:
        """The largest first, so that an area within another needs no hole."""
        seen = np.flatnonzero(shapely.intersects(shapely.envelope(areas), self._frame))
        cut = shapely.intersection(shapely.make_valid(areas[seen]), self._frame)
        parts, owner = shapely.get_parts(shapely.simplify(cut, 0.3), return_index=True)
        for at in np.argsort(-shapely.area(shapely.envelope(parts)), kind="stable"):
            if isinstance(parts[at], shapely.Polygon) and parts[at].area > 0:
                outline = shapely.get_coordinates(parts[at].exterior)
                self.strokes.append(Stroke(outline, fills[seen[owner[at]]], border, 0.35))

    def streets(self) -> None:
        # A damaged base map must not cost the paper. The screen says what is wrong with it.
        with suppress(InputError):
            base_map = self.region.base_map
            level = base_map.level_for(1000 * KM_PER_DEGREE / self._zoom) if base_map else None
            for kind, paths in level.lines.items() if level else ():
                lines = np.array(
                    [shapely.LineString(self.place(degrees(path))) for path in paths], dtype=object
                )
                colour = "#9dbfd6" if kind in ("shore", "river") else "#a9afb6"
                for line in shapely.get_parts(shapely.clip_by_rect(lines, *self._frame.bounds)):
                    points = shapely.get_coordinates(line.simplify(0.3))
                    self.strokes.append(Stroke(points, None, colour, 0.4 if kind == "minor" else 0.9))
                self._credit = CREDIT

    def mark(self, kind: str, at: Floats, size: float = 1) -> None:
        self.strokes += {
            "opens": [Stroke(at + 6 * size * _CIRCLE, INK, "white")],
            "closes": [Stroke(at + 5 * _CROSS, None, "white", 5), Stroke(at + 5 * _CROSS, None, INK, 2.5)],
            "affected": [Stroke(at + 5 * size * _CIRCLE, ACCENT, "white")],
            "branch": [Stroke(at + 3 * _SQUARE, ACCENT, "white")],
            "other": [Stroke(at + 2.5 * _CIRCLE, "white", MUTED)],
            "numbered": [Stroke(at + 7.5 * _CIRCLE, "white", INK, 0.8)],
            "homes": [Stroke(at + 4.5 * _SQUARE, HIGHLIGHT, "white")],
        }.get(kind) or [Stroke(at + 5 * _SQUARE, kind, GREY, 0.5)]
        if size == 1 and kind != "other":
            self._taken.append(shapely.box(*(at - 6), *(at + 6)))

    def name(self, text: str, at: Floats, bold: bool = True) -> None:
        """In the nearest free place, with a line to it if that is far. A place's name may be left out."""
        text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
        size = 9.5 if bold else 9
        width = _LETTER * size * len(text)
        spots = [(x, y) for y in (0, -13, 13, -26, 26, -39, 39, -52, 52, -65, 65) for x in (9, -9 - width)]
        for x, y in at + (spots if bold else [(-width / 2, 0)]):
            box = shapely.box(x, y - 6, x + width, y + 6)
            if self._frame.contains(box) and not shapely.intersects(self._taken, box).any():
                self._taken.append(box if bold else box.buffer(14))
                start = x if x > at[0] else x + width
                self.words.append(
                    Words(text, start, y, size, bold, "start" if x > at[0] else "end", INK if bold else MUTED)
                )
                if abs(y - at[1]) > 1:
                    self.strokes.append(Stroke(np.array([at, [start, y]]), None, INK, 0.5))
                return

    def key(self, kind: str, text: str) -> None:
        width = 30 + 0.55 * 10 * len(text)
        if self._key_at[0] + width > WIDTH:
            self._key_at = np.array([0, self._key_at[1] + _LINE])
        x, y = self._key_at
        self.mark(kind, np.array([x + 7, y]))
        self.words.append(Words(text, x + 17, y))
        self._key_at = np.array([x + width, y])

    def finished(self, title: str, note: str) -> Sketch:
        km, y = round_step(WIDTH / 8 / self._zoom * KM_PER_DEGREE), self._key_at[1] + _LINE
        bar = km / KM_PER_DEGREE * self._zoom
        self.strokes.append(Stroke(np.array([[1, y - 3], [1, y + 2], [bar, y + 2], [bar, y - 3]]), None, INK))
        self.strokes.append(Stroke(shapely.get_coordinates(self._frame.buffer(-0.5).envelope), None, GREY))
        self.words.append(Words(distance_text(km, "km", trimmed=True), bar + 6, y))
        drawn = "" if has_shapes(self.region) else tr("Areas are drawn around the file's points") + "."
        notes = " ".join(filter(None, [note, drawn, self._credit]))
        return Sketch(title, WIDTH, round(y) + 10, self.strokes, self.words, notes)


def close_up(compared: Comparison) -> Sketch:
    change, view = compared.change, compared.after
    region, marks = view.problem.region, dict(_marks(compared))
    named = [site for site in marks if site not in compared.barely_touched][:_MOST_NAMED]
    homes = housing(view.problem, view.period)
    sites = [*named, *(unit for unit, _ in homes[:_MOST_PLACES])]
    sheet = _Sheet(region, np.column_stack([region.lon[sites], region.lat[sites]]), 0.45)
    shades = colours.mover_classes(change.moved_share)
    sheet.paint(sheet.areas, [colours.MOVER_FILLS[shade] for shade in shades], GREY)
    sheet.streets()
    state = view.state
    rest = dict.fromkeys(state.centres.tolist(), "other")
    rest |= {site: "branch" for site in state.branches.tolist() if state.system.parent[site] in marks}
    kinds = {site: (rest | marks)[site] for site in sheet.in_sight([*rest, *marks])}
    spots = dict(zip(named, spread(sheet.points[named], 11), strict=True))
    for site, kind in sorted(kinds.items(), key=lambda item: item[0] in spots):
        sheet.mark(kind, spots.get(site, sheet.points[site]), 1 if site in spots else 0.6)
    for unit, _ in homes[:_MOST_PLACES]:
        sheet.mark("homes", sheet.points[unit])
    for site in named:
        sheet.name(site_name(region, site), spots[site])
    for unit, label in homes[:_MOST_PLACES]:
        sheet.name(label, sheet.points[unit])
    _name_places(sheet)
    keys = {
        "opens": tr("Opens"),
        "closes": tr("Closes"),
        "affected": tr("Practice affected"),
        "branch": tr("Its branch"),
        "other": tr("Other practice"),
        "homes": tr("People added"),
    }
    for kind, text in keys.items():
        if kind in kinds.values() or (kind == "homes" and homes):
            sheet.key(kind, text)
    if not shades.any():
        return sheet.finished(tr("Where it happens"), "")
    for fill, text in zip(colours.MOVER_FILLS, mover_labels(), strict=True):
        sheet.key(fill, text)
    return sheet.finished(
        tr("Where it happens"), tr("Shades give the share of an area's people who change centre.")
    )


def overview(view: PeriodView, title: str = "") -> Sketch:
    """The whole region's districts, numbered in the order of their table."""
    region, centres = view.problem.region, view.state.centres
    corners = inhabited_bounds(region, unit_areas(region)).reshape(2, 2)
    sheet = _Sheet(region, np.vstack([corners, np.column_stack([region.lon, region.lat])[centres]]), 0.06)
    fills = [colours.FILLS[colour] for colour in colours.centre_colours(view.problem, view.plan)[view.period]]
    sheet.paint(district_shapes(sheet.areas, view.state), fills, MUTED)
    sheet.streets()
    numbered = bool(title) and len(centres) <= MOST_LABELS
    for position, at in enumerate(
        spread(sheet.points[centres], 15.5) if numbered else sheet.points[centres], 1
    ):
        sheet.mark("numbered" if numbered else "other", at)
        if numbered:
            sheet.words.append(Words(number(position), at[0], at[1], size=7.5, bold=True, anchor="middle"))
    _name_places(sheet)
    return sheet.finished(title or tr("Districts"), "")


def _marks(compared: Comparison) -> Iterator[tuple[int, str]]:
    """Those that open or close come first, since only the first are sure of a name."""
    change = compared.change
    events = {
        **dict.fromkeys([*change.merged.tolist()], "affected"),
        **dict.fromkeys([*change.opened.tolist(), *change.branches_opened.tolist()], "opens"),
        **dict.fromkeys([*change.closed.tolist(), *change.branches_closed.tolist()], "closes"),
    }
    yield from events.items()
    yield from ((centre.site, "affected") for centre in compared.centres if centre.site not in events)


def _name_places(sheet: _Sheet) -> None:
    written = len(sheet.words)
    for text, lon, lat in places(sheet.region):
        if len(sheet.words) - written < _MOST_PLACES:
            sheet.name(shown_name(text), sheet.place(np.array([lon, lat])), bold=False)
