"""The base map, from the ways of an extract."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple, cast, get_args

import numpy as np
import shapely

from solver.arrays import Floats
from solver.intake.streets.extract import Extract, is_river, is_water
from solver.intake.streets.outlines import enclosed, lines_of
from solver.intake.streets.plane import Box, Plane
from solver.intake.streets.rules import Tags
from solver.region.base_map import STEPS_A_DEGREE, BaseMap, Label, LabelKind, Level, LineKind, Path


class _Detail(NamedTuple):
    """A level is for pixels of at least `metres`. Its lines stray by at most `tolerance` metres."""

    metres: float
    tolerance: float


_DETAILS = (_Detail(60, 30), _Detail(10, 6), _Detail(0, 1.5))
# What a road is drawn and named as, and from which level on.
_ROADS: dict[str, tuple[LineKind, int]] = {
    **dict.fromkeys(["motorway", "trunk"], ("motorway", 0)),
    **dict.fromkeys(["motorway_link", "trunk_link"], ("motorway", 2)),
    "primary": ("main", 0),
    "secondary": ("main", 1),
    "tertiary": ("minor", 1),
    **dict.fromkeys(["primary_link", "secondary_link", "tertiary_link", "unclassified"], ("minor", 2)),
    **dict.fromkeys(["residential", "living_street", "road", "pedestrian"], ("minor", 2)),
}
_PLACES: dict[str, tuple[LabelKind, int]] = {
    "city": ("city", 0),
    "town": ("town", 0),
    **dict.fromkeys(["borough", "suburb", "village"], ("suburb", 0)),
    **dict.fromkeys(["quarter", "neighbourhood", "hamlet"], ("neighbourhood", 1)),
}
# What a browser draws without delay. A level over it loses its shortest minor streets first.
_MOST_POINTS = 500_000
_MOST_LABELS = 20_000
_SHORTEST_NAMED_METRES = 100
_METRES_BETWEEN_NAMES = 1_000


def draw(extract: Extract, plane: Plane, points: Floats, box: Box) -> BaseMap:
    """`points` are the extract's, in metres."""
    frame = _frame(plane, box)
    ways: dict[tuple[LineKind, int], list[int]] = defaultdict(list)
    for way, tags in enumerate(extract.tags):
        if style := _style(tags):
            ways[style].append(way)
    lines = {style: lines_of(extract, points, members) for style, members in ways.items()}
    lakes, shores = _lakes(extract, points)
    coast = lines.get(("shore", 0), np.empty(0, dtype=object))
    sea = _sea(coast, _frame(plane, box.shared(extract.covers))) if box.meets(extract.covers) else []
    water = _parts(shapely.intersection(np.array([*lakes, *sea], dtype=object), frame), "Polygon")
    lines["shore", 0] = np.concatenate([coast, *shores])
    places, streets = list(_place_labels(extract, box)), _street_labels(extract, plane, points, frame)

    levels = []
    for level, detail in enumerate(_DETAILS):
        drawn = {}
        for kind in get_args(LineKind):
            if shown := [
                found for (other, first), found in lines.items() if other == kind and first <= level
            ]:
                drawn[kind] = shapely.simplify(_merged(np.concatenate(shown), frame), detail.tolerance)
        labels = [label for first, label in places if first <= level]
        labels += streets if level == len(_DETAILS) - 1 else []
        levels.append(
            Level(
                metres=detail.metres,
                water=_water(plane, water, detail.tolerance),
                lines={
                    kind: _paths(plane, kept) for kind, kept in _within_budget(drawn).items() if len(kept)
                },
                labels=labels[:_MOST_LABELS],
            )
        )
    return BaseMap.of(levels)


def _style(tags: Tags) -> tuple[LineKind, int] | None:
    if tags.get("natural") == "coastline":
        return "shore", 0
    if tags.get("area") == "yes" or (tags.get("tunnel") == "yes" and "highway" not in tags):
        return None
    if is_river(tags):
        return "river", 0
    if tags.get("railway") in ("rail", "light_rail", "narrow_gauge", "subway") and "service" not in tags:
        return "rail", 0
    return _ROADS.get(tags.get("highway", ""))


def _frame(plane: Plane, box: Box) -> shapely.Geometry:
    outline = shapely.box(*box).segmentize(max(box.east - box.west, box.north - box.south, 1e-6) / 20)
    return shapely.make_valid(shapely.transform(outline, lambda points: plane.metres(*points.T)))


def _parts(shapes: np.ndarray, kind: str) -> np.ndarray:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    return parts[
        (shapely.get_type_id(parts) == shapely.GeometryType[kind.upper()]) & ~shapely.is_empty(parts)
    ]


def _merged(lines: np.ndarray, frame: shapely.Geometry) -> np.ndarray:
    """Cut at the frame, and joined end to end: mappers split a street wherever a tag changes."""
    shapely.prepare(frame)
    inside = shapely.contains(frame, lines)
    lines = np.append(lines[inside], _parts(shapely.intersection(lines[~inside], frame), "LineString"))
    return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines))) if len(lines) else lines


def _lakes(extract: Extract, points: Floats) -> tuple[list[shapely.Geometry], list[np.ndarray]]:
    """Those that close, and the shores of those that the extract cuts through."""
    outlines = [[way] for way, tags in enumerate(extract.tags) if is_water(tags)]
    outlines += [relation.members for relation in extract.relations if is_water(relation.tags)]
    lakes, shores = [], []
    for ways in outlines:
        if len(lines := lines_of(extract, points, ways)):
            # With an outline broken, its islands would be taken for the water.
            if shapely.multilinestrings(lines).boundary.is_empty:
                lakes.append(shapely.make_valid(enclosed(lines)))
            else:
                shores.append(lines)
    return lakes, shores


def _sea(coast: np.ndarray, frame: shapely.Geometry) -> list[shapely.Geometry]:
    """The sea is on the right of a coastline. Where the line has gaps, no side is filled."""
    if not len(coast) or frame.area == 0:
        return []
    # A little smaller, since an extract's lines may stop at their last node inside its box.
    frame = frame.buffer(-0.01 * math.sqrt(frame.area))
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all([*coast, frame.boundary])]))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]
    corners, line = shapely.get_coordinates(coast, return_index=True)
    step, middle = np.diff(corners, axis=0), (corners[1:] + corners[:-1]) / 2
    kept = (line[1:] == line[:-1]) & step.any(axis=1)
    right = 0.05 * step[kept, ::-1] * (1, -1) / np.linalg.norm(step[kept], axis=1, keepdims=True)
    wet, dry = (
        np.bincount(
            shapely.STRtree(shapely.points(middle[kept] + side)).query(faces, "contains")[0],
            minlength=len(faces),
        )
        for side in (right, -right)
    )
    return list(faces[wet > 20 * dry])


def _within_budget(lines: dict[LineKind, np.ndarray]) -> dict[LineKind, np.ndarray]:
    room, kept = _MOST_POINTS, {}
    for kind in sorted(lines, key=lambda kind: kind == "minor"):
        longest_first = lines[kind][np.argsort(-shapely.length(lines[kind]), kind="stable")]
        kept[kind] = longest_first[np.cumsum(shapely.get_num_coordinates(longest_first)) <= room]
        room -= int(shapely.get_num_coordinates(kept[kind]).sum())
    return {kind: kept[kind] for kind in lines}


def _water(plane: Plane, water: np.ndarray, tolerance: float) -> list[list[Path]]:
    shown = shapely.simplify(water[shapely.area(water) > (4 * tolerance) ** 2], tolerance)
    return [_paths(plane, shapely.get_rings(piece)) for piece in shown]


def _steps(plane: Plane, points: Floats) -> np.ndarray:
    return np.round(plane.degrees(points) * STEPS_A_DEGREE).astype(np.int64)


def _paths(plane: Plane, lines: np.ndarray) -> list[Path]:
    points, line = shapely.get_coordinates(lines, return_index=True)
    steps, first = _steps(plane, points), np.flatnonzero(np.diff(line, prepend=-1))
    changes = np.diff(steps, axis=0, prepend=0)
    changes[first] = steps[first]
    return [path.ravel().tolist() for path in np.split(changes, first[1:])]


def _place_labels(extract: Extract, box: Box) -> Iterator[tuple[int, Label]]:
    """Each with the level from which it shows."""

    def importance(tags: Tags) -> tuple[int, int]:
        people = tags.get("population", "")
        return get_args(LabelKind).index(_PLACES[tags["place"]][0]), -int(
            people[:12]
        ) if people.isdecimal() else 0

    named = (node for node in extract.nodes.values() if node.tags.get("place") in _PLACES)
    for lon, lat, tags in sorted(named, key=lambda node: importance(node.tags)):
        if tags.get("name") and box.holds(lon, lat):
            kind, level = _PLACES[tags["place"]]
            yield (
                level,
                (tags["name"][:80], kind, round(lon * STEPS_A_DEGREE), round(lat * STEPS_A_DEGREE), 0),
            )


def _street_labels(extract: Extract, plane: Plane, points: Floats, frame: shapely.Geometry) -> list[Label]:
    """The larger roads first, then the longer."""
    ways = defaultdict(list)
    for way, tags in enumerate(extract.tags):
        if tags.get("name") and tags.get("highway") in _ROADS and _style(tags):
            ways[_ROADS[tags["highway"]][1], tags["name"][:80]].append(way)
    spots = []
    for (level, name), members in ways.items():
        lines = _merged(lines_of(extract, points, members), frame)
        for line, metres in zip(lines, shapely.length(lines), strict=True):
            if metres >= _SHORTEST_NAMED_METRES:
                count = math.ceil(metres / _METRES_BETWEEN_NAMES)
                spots += [(level, -metres, name, line, metres * (k + 0.5) / count) for k in range(count)]
    if not spots:
        return []
    _, _, names, lines, along = zip(*sorted(spots, key=lambda spot: spot[:3])[:_MOST_LABELS], strict=True)
    before, at, after = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.add(along, shift)))
        for shift in (-30, 0, 30)
    )
    angles = (np.degrees(np.arctan2(*(after - before).T[::-1])).round().astype(int) + 90) % 180 - 90
    rows = zip(names, _steps(plane, at).tolist(), angles.tolist(), strict=True)
    return [cast(Label, (name, "street", x, y, angle)) for name, (x, y), angle in rows]
