"""Reading an extract as a stream, and keeping only what lies in a box.

Nodes and ways are read in passes of their own, because Overpass writes the ways first.
"""

import math
import tempfile
from array import array
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import IdFilter, KeyFilter, TagFilter

from solver.arrays import Floats, Ints
from solver.errors import InputError
from solver.intake.streets import rules
from solver.intake.streets.download import check_current, format_of
from solver.intake.streets.limits import check_extract_size, check_points
from solver.intake.streets.plane import NOWHERE, Box
from solver.intake.streets.rules import Tags
from solver.messages import Message, say

# Is told what is being done, and how much of the work is behind, from 0 to 1.
Report = Callable[[Message, float], None]

_KEYS = rules.KEYS | {"name", "natural", "waterway", "place", "population"}
_WATER = (("natural", "water"), ("waterway", "riverbank"))
_OTHER_WAYS = (("route", "ferry"), ("man_made", "pier"), ("natural", "coastline"))
_RIVERS = (("waterway", "river"), ("waterway", "canal"))
_RELATIONS = (*_WATER, ("route", "ferry"), ("highway", "pedestrian"), ("highway", "footway"))
_BESIDE_A_ROUTE = ("platform", "stop")
# The nodes of a larger extract are indexed on disk, at 16 bytes each.
_MOST_BYTES_IN_MEMORY = 50_000_000
_WAYS_A_REPORT = 5_000
_NO_TAGS: Tags = {}


class Relation(NamedTuple):
    """`members` are positions among the extract's ways. It is not whole if the file lacks some."""

    tags: Tags
    members: list[int]
    is_whole: bool


class Node(NamedTuple):
    lon: float
    lat: float
    tags: Tags


@dataclass(frozen=True, eq=False)
class Extract:
    """Way k has the points from `start[k]` to `start[k + 1]`. Those that the file lacks are NaN.

    Ways with the same tags share one mapping. A relation's members are there again, with no tags.
    `nodes` are the barriers and places, by id. `covers` is the box of the whole file.
    """

    name: str
    start: Ints
    node: Ints
    lon: Floats
    lat: Floats
    tags: list[Tags]
    relations: list[Relation]
    nodes: dict[int, Node]
    covers: Box

    def span(self, way: int) -> Ints:
        return np.arange(self.start[way], self.start[way + 1])

    @cached_property
    def steps(self) -> tuple[Ints, Ints]:
        """Each straight piece between two known points: the position of the first, and its way."""
        way = np.repeat(np.arange(len(self.tags)), np.diff(self.start))
        known = np.isfinite(self.lon)
        first = np.flatnonzero((way[:-1] == way[1:]) & known[:-1] & known[1:] & (np.diff(self.node) != 0))
        return first, way[first]


def read_extract(path: Path, name: str, box: Box, report: Report) -> Extract:
    """`name` is what the user calls the file. Raises InputError."""
    try:
        check_extract_size(name, path.stat().st_size)
        # An absolute path, which osmium cannot take for a web address.
        file = osmium.io.File(str(path.resolve()), format_of(path, name))
        check_current(file, name)
        with _index_for(path) as index:
            return _Reader(file, name, box, index, report).read()
    except OSError as error:
        raise InputError(
            say("{file} cannot be opened ({why}). Check its path.", file=name, why=error.strerror)
        ) from None
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(
            say(
                "{file} is damaged or incomplete ({why}). Download it again.", file=name, why=str(error)[:120]
            )
        ) from None


@contextmanager
def _index_for(path: Path) -> Iterator[str]:
    """How osmium is to hold every node's location."""
    if path.stat().st_size <= _MOST_BYTES_IN_MEMORY:
        yield "sparse_mem_array"
        return
    with tempfile.TemporaryDirectory(prefix="gp-districts-", ignore_cleanup_errors=True) as folder:
        yield "sparse_mem_array" if "," in folder else f"sparse_file_array,{Path(folder, 'nodes')}"


class _Reader:
    def __init__(self, file: osmium.io.File, name: str, box: Box, index: str, report: Report) -> None:
        self._file, self._name, self._box, self._report = file, name, box, report
        self._index = osmium.index.create_map(index)
        self._locations = osmium.NodeLocationsForWays(self._index)
        self._locations.ignore_errors()
        self._outlines = osmium.geom.WKBFactory()
        self._start, self._node, self._lon, self._lat = array("q", [0]), array("q"), array("d"), array("d")
        self._tags: list[Tags] = []
        self._known_tags: dict[tuple[tuple[str, str], ...], Tags] = {}

    def read(self) -> Extract:
        self._report(say("Reading the extract"), 0)
        nodes, relations = self._nodes_and_relations()
        covers = self._ways()
        kept = self._members(relations) if relations else []
        with osmium.io.Reader(self._file, osmium.osm.NOTHING) as reader:
            stated = reader.header().box()
        if stated.valid() and covers != NOWHERE:
            covers = Box(
                stated.bottom_left.lon, stated.bottom_left.lat, stated.top_right.lon, stated.top_right.lat
            )
        start, node, lon, lat = map(np.asarray, (self._start, self._node, self._lon, self._lat))
        return Extract(self._name, start, node, lon, lat, self._tags, kept, nodes, covers)

    def _stream(self, kinds: Any, *handlers: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._file, kinds) as reader:
            yield from osmium.OsmFileIterator(reader, *handlers)

    def _nodes_and_relations(self) -> tuple[dict[int, Node], list[tuple[Tags, list[int]]]]:
        nodes, relations = {}, []
        filters = KeyFilter("barrier", "place"), TagFilter(*_RELATIONS)
        filters[0].enable_for(osmium.osm.NODE)
        filters[1].enable_for(osmium.osm.RELATION)
        for item in self._stream(osmium.osm.NODE | osmium.osm.RELATION, self._locations, *filters):
            if item.is_relation():
                ways = [
                    member.ref
                    for member in item.members
                    if member.type == "w" and not member.role.startswith(_BESIDE_A_ROUTE)
                ]
                relations.append((self._tags_of(item), list(dict.fromkeys(ways))))
            elif (at := item.location).valid() and self._box.holds(at.lon, at.lat):
                nodes[item.id] = Node(at.lon, at.lat, self._tags_of(item))
        return nodes, relations

    def _ways(self) -> Box:
        """Gives the box around all of them, kept or not."""
        covers = NOWHERE
        keys = KeyFilter("highway", "railway", "route", "man_made", "natural", "waterway")
        for count, way in enumerate(self._stream(osmium.osm.WAY, keys, self._locations)):
            if count % _WAYS_A_REPORT == 0:
                # How many there are is not known until the end.
                done = 0.25 + 0.5 * count / (count + 500_000)
                self._report(say("Reading the extract: {count:,} ways so far", count=count), done)
            tags = way.tags
            if "highway" in tags or "railway" in tags or _has_any(tags, (*_WATER, *_RIVERS, *_OTHER_WAYS)):
                bounds = self._bounds(way)
                covers = covers.joined(bounds)
                if bounds.meets(self._box):
                    self._keep(way, self._tags_of(way))
        return covers

    def _members(self, relations: list[tuple[Tags, list[int]]]) -> list[Relation]:
        """A lake may reach far beyond the box, and is whole only with all its shores."""
        self._report(say("Reading squares, ferries and water"), 0.8)
        bounds = {way.id: self._bounds(way) for way in self._ways_among(relations)}
        near = [(tags, ways) for tags, ways in relations if _union(ways, bounds).meets(self._box)]
        position = {way.id: self._keep(way, _NO_TAGS) for way in self._ways_among(near)}
        return [
            Relation(tags, [position[way] for way in ways if way in position], position.keys() >= set(ways))
            for tags, ways in near
        ]

    def _ways_among(self, relations: list[tuple[Tags, list[int]]]) -> Iterator[Any]:
        wanted = {way for _, ways in relations for way in ways}
        if wanted:
            # osmium's sets take no negative id, and grow with the largest.
            filters = [IdFilter(wanted)] if min(wanted) > 0 and max(wanted) < 2**34 else []
            yield from (
                way for way in self._stream(osmium.osm.WAY, *filters, self._locations) if way.id in wanted
            )

    def _tags_of(self, item: Any) -> Tags:
        pairs = tuple((key, value) for key, value in item.tags if key in _KEYS)
        if pairs not in self._known_tags:
            self._known_tags[pairs] = dict(pairs)
        return self._known_tags[pairs]

    def _bounds(self, way: Any) -> Box:
        try:
            # Many times faster than visiting the nodes. Nine bytes of WKB come before the points.
            points = array("d", bytes.fromhex(self._outlines.create_linestring(way))[9:])
        except (RuntimeError, osmium.InvalidLocationError):
            points = array("d", (x for node in way.nodes for x in self._place(node) if not math.isnan(x)))
        lon, lat = points[::2], points[1::2]
        return Box(min(lon), min(lat), max(lon), max(lat)) if points else NOWHERE

    def _keep(self, way: Any, tags: Tags) -> int:
        for node in way.nodes:
            lon, lat = self._place(node)
            self._node.append(node.ref)
            self._lon.append(lon)
            self._lat.append(lat)
        check_points(self._name, len(self._node))
        self._start.append(len(self._node))
        self._tags.append(tags)
        return len(self._tags) - 1

    def _place(self, node: Any) -> tuple[float, float]:
        if (at := node.location).valid():
            return at.lon, at.lat
        return self._new_nodes.get(node.ref, (math.nan, math.nan)) if node.ref < 0 else (math.nan, math.nan)

    @cached_property
    def _new_nodes(self) -> dict[int, tuple[float, float]]:
        """Editors give negative ids to what was drawn but not published, such as a planned bridge."""
        nodes = (node for node in self._stream(osmium.osm.NODE) if node.id < 0 and node.location.valid())
        return {node.id: (node.location.lon, node.location.lat) for node in nodes}


def is_water(tags: Tags) -> bool:
    return _has_any(tags, _WATER)


def is_river(tags: Tags) -> bool:
    return _has_any(tags, _RIVERS)


def _has_any(tags: Tags, pairs: tuple[tuple[str, str], ...]) -> bool:
    return any(tags.get(key) == value for key, value in pairs)


def _union(ways: list[int], bounds: dict[int, Box]) -> Box:
    whole = NOWHERE
    for way in ways:
        whole = whole.joined(bounds.get(way, NOWHERE))
    return whole
