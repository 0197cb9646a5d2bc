"""The streets, water and names of a report's maps, in SVG's coordinates."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, get_args

import numpy as np
import shapely
from shapely.affinity import rotate

from dashboard.charts.areas import places
from solver.arrays import Floats
from solver.region.base_map import STEPS_A_DEGREE, BaseMap, Label, Level, LineKind, degrees
from solver.region.region import Region

Placing = Callable[[Floats], Floats]

_LETTER_HEIGHT = 9
# No font is at hand to measure with, so this is a wide letter's.
_LETTER_WIDTH = 5.4
_ROOM_AROUND = 22
_MOST_TRIED = 400
_MOST_STAND_INS = 150
_SHIFTS = (0, -7, 7, -14, 14)


class Name(NamedTuple):
    """Only a street's has an `angle`, in degrees anticlockwise."""

    text: str
    x: float
    y: float
    angle: int | None


def base_paths(level: Level, place: Placing, sheet: shapely.Polygon) -> dict[str, Any]:
    """One path for each piece of water, and one for each kind of line, from the bottom to the top."""

    def in_sight(paths: Iterable[list[int]]) -> list[shapely.LineString]:
        lines = np.array([shapely.LineString(place(degrees(path))) for path in paths], dtype=object)
        return list(shapely.simplify(lines[shapely.intersects(shapely.envelope(lines), sheet)], 0.2))

    kinds = get_args(LineKind)
    return {
        "water": [path for piece in level.water if (path := _path(in_sight(piece)))],
        "lines": [(kind, _path(in_sight(level.lines[kind]))) for kind in kinds if level.lines.get(kind)],
    }


def labels_for(base_map: BaseMap, level: Level) -> list[Label]:
    """Paper cannot be zoomed, so where an extract names no places, its main streets' names stand in."""
    return level.labels or base_map.levels[-1].labels[:_MOST_STAND_INS]


def names(
    region: Region, labels: list[Label], place: Placing, sheet: shapely.Polygon, marks: Floats
) -> list[Name]:
    """Most important first, where they cover no mark and keep apart from each other."""
    known: list[tuple[str, float, float, int | None]] = [
        (text, x / STEPS_A_DEGREE, y / STEPS_A_DEGREE, angle if kind == "street" else None)
        for text, kind, x, y, angle in labels
    ]
    if all(kind == "street" for _, kind, *_ in labels):
        known = [*((text, lon, lat, None) for text, lon, lat in places(region)), *known]
    points = place(np.array([(lon, lat) for _, lon, lat, _ in known]).reshape(-1, 2))
    taken = shapely.STRtree(shapely.buffer(shapely.points(marks), _LETTER_HEIGHT - 1, quad_segs=2))
    written: list[Name] = []
    rooms: list[shapely.Polygon] = []
    for at in np.flatnonzero(shapely.contains_xy(sheet, *points.T))[:_MOST_TRIED]:
        (text, _, _, angle), (x, y) = known[at], points[at].tolist()
        across, up = _LETTER_WIDTH * len(text) / 2, _LETTER_HEIGHT / 2
        for shift in _SHIFTS if angle is None else (0,):
            box = rotate(shapely.box(x - across, y + shift - up, x + across, y + shift + up), -(angle or 0))
            is_free = not len(taken.query(box, "intersects")) and not shapely.intersects(rooms, box).any()
            if is_free and sheet.contains(box):
                written.append(Name(text, round(x, 1), round(y + shift, 1), angle))
                rooms.append(box.buffer(_ROOM_AROUND, join_style="mitre"))
                break
    return written


def _path(lines: Iterable[shapely.LineString]) -> str:
    return "".join(
        "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in shapely.get_coordinates(line)) for line in lines
    )
