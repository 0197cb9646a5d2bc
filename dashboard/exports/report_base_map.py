"""The streets, water and names of a report's maps, in SVG's coordinates."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely

from dashboard.figures.areas import places
from solver.arrays import Floats
from solver.region.base_map import STEPS_A_DEGREE, Level, degrees
from solver.region.region import Region

Placing = Callable[[Floats], Floats]

_LETTER_HEIGHT = 9
# No font is at hand to measure with, so this is a wide letter's.
_LETTER_WIDTH = 5.4
_ROOM_AROUND = 22
_MOST_TRIED = 400
_SHIFTS = (0, -7, 7, -14, 14)


class Name(NamedTuple):
    text: str
    x: float
    y: float


def base_paths(level: Level, place: Placing, sheet: shapely.Polygon) -> dict[str, Any]:
    """One path for each piece of water, and one for each kind of line, from the bottom to the top."""

    def in_sight(paths: Iterable[list[int]]) -> list[shapely.LineString]:
        lines = np.array([shapely.LineString(place(degrees(path))) for path in paths], dtype=object)
        return list(shapely.simplify(lines[shapely.intersects(shapely.envelope(lines), sheet)], 0.2))

    kinds = ("shore", "river", "minor", "rail", "main", "motorway")
    return {
        "water": [path for piece in level.water if (path := _path(in_sight(piece)))],
        "lines": [(kind, _path(in_sight(level.lines[kind]))) for kind in kinds if level.lines.get(kind)],
    }


def names(
    region: Region, level: Level | None, place: Placing, sheet: shapely.Polygon, marks: Floats
) -> list[Name]:
    """Names of places, most important first, where they cover no mark and keep apart from each other."""
    known = [
        (text, x / STEPS_A_DEGREE, y / STEPS_A_DEGREE)
        for text, kind, x, y, _ in (level.labels if level else ())
        if kind != "street"
    ] or places(region)
    spots = [(text, *place(np.array([lon, lat]))) for text, lon, lat in known]
    taken = shapely.STRtree(shapely.buffer(shapely.points(marks), _LETTER_HEIGHT - 1, quad_segs=2))
    written: list[Name] = []
    rooms: list[shapely.Polygon] = []
    for text, x, y in [spot for spot in spots if shapely.contains_xy(sheet, *spot[1:])][:_MOST_TRIED]:
        across, up = _LETTER_WIDTH * len(text) / 2, _LETTER_HEIGHT / 2
        for shift in _SHIFTS:
            box = shapely.box(x - across, y + shift - up, x + across, y + shift + up)
            if sheet.contains(box) and not len(taken.query(box)) and not shapely.intersects(rooms, box).any():
                written.append(Name(text, round(x, 1), round(y + shift, 1)))
                rooms.append(box.buffer(_ROOM_AROUND, join_style="mitre"))
                break
    return written


def _path(lines: Iterable[shapely.LineString]) -> str:
    return "".join(
        "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in shapely.get_coordinates(line)) for line in lines
    )
