"""The straight pieces of street that one mode may use, with the minutes that each takes."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from solver.arrays import Flags, Floats, Ints
from solver.intake.streets.extract import Extract
from solver.intake.streets.outlines import enclosed, lines_of
from solver.intake.streets.rules import Passage, Tags, Travel, duration_of, ferry_leg, is_barred, passage

# A square's crossings grow with the square of this.
_MOST_CORNERS = 40


class Segments(NamedTuple):
    """From vertex `tail` to vertex `head`. `minutes` has a column for each direction, infinite if barred.

    The pieces of one way follow each other.
    """

    tail: Ints
    head: Ints
    minutes: Floats
    joinable: Flags
    local: Flags

    def only(self, kept: np.ndarray) -> "Segments":
        return Segments(*(values[kept] for values in self))


def usable_segments(extract: Extract, points: Floats, travel: Travel) -> tuple[Segments, Floats]:
    """The segments, and where each vertex lies. `points` are the extract's, in metres."""
    tags, route_minutes = _with_relations(extract, points)
    known = {
        key: passage(way_tags, travel)
        for key, way_tags in {id(way_tags): way_tags for way_tags in tags}.items()
    }
    rules = np.array([known[id(way_tags)] for way_tags in tags], dtype=float).reshape(
        -1, len(Passage._fields)
    )
    speeds, whole_minutes, joinable, local = rules[:, :2], *rules[:, 2:].T
    whole_minutes = np.where(whole_minutes > 0, whole_minutes, route_minutes)
    usable = speeds.sum(axis=1) > 0

    first, way = extract.steps
    first, way = first[usable[way]], way[usable[way]]
    pieces = [np.column_stack([first, first + 1, way])]
    pieces += _crossings(extract, points, usable, np.unique(np.append(first, first + 1)))
    tail, head, way = np.concatenate(pieces).T

    metres = np.linalg.norm(points[tail] - points[head], axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        timed = whole_minutes[way] * metres / np.bincount(way, metres)[way]
        minutes = np.where(timed[:, None] > 0, timed[:, None], 0.06 * metres[:, None] / speeds[way])
    minutes[speeds[way] == 0] = np.inf
    vertex, places = _vertices(extract, points, np.append(tail, head), travel)
    tail, head = vertex.reshape(2, -1)
    return Segments(tail, head, minutes, joinable[way] > 0, local[way] > 0), places


def _with_relations(extract: Extract, points: Floats) -> tuple[list[Tags], Floats]:
    """The outline of a square, and the legs of a ferry route, take their relation's tags.

    Also gives each way's share of its ferry route's minutes, or 0.
    """
    tags, minutes = list(extract.tags), np.zeros(len(extract.tags))
    tagged = {_nodes_of(extract, way): way for way in range(len(tags)) if tags[way].get("route") == "ferry"}
    # Of the routes that share a leg, the shortest comes last and decides: its time is the most exact.
    for relation in sorted(extract.relations, key=lambda relation: -len(relation.members)):
        if "highway" in relation.tags:
            for way in relation.members:
                tags[way] = {**relation.tags, "area": "yes"}
        elif relation.tags.get("route") == "ferry":
            legs = [tagged.get(_nodes_of(extract, way), way) for way in relation.members]
            for way in legs:
                tags[way] = ferry_leg(tags[way], relation.tags)
            if relation.is_whole:
                for way, share in _shares_of_time(extract, points, legs, duration_of(relation.tags)):
                    minutes[way] = share
    return tags, minutes


def _shares_of_time(
    extract: Extract, points: Floats, legs: list[int], minutes: float
) -> Iterable[tuple[int, float]]:
    """What the legs that state their time leave of a route's is shared among the others by length."""
    minutes -= sum(duration_of(extract.tags[way]) for way in legs)
    untimed = [way for way in legs if not duration_of(extract.tags[way])]
    metres = np.array(
        [np.linalg.norm(np.diff(points[extract.span(way)], axis=0), axis=1).sum() for way in untimed]
    )
    is_known = minutes > 0 and 0 < metres.sum() < np.inf
    return zip(untimed, minutes * metres / metres.sum(), strict=True) if is_known else ()


def _nodes_of(extract: Extract, way: int) -> tuple[int, ...]:
    return tuple(extract.node[extract.span(way)].tolist())


def _squares(extract: Extract) -> Iterator[list[int]]:
    yield from ([way] for way, tags in enumerate(extract.tags) if tags.get("area") == "yes")
    yield from (relation.members for relation in extract.relations if "highway" in relation.tags)


def _crossings(extract: Extract, points: Floats, usable: Flags, used: Ints) -> Iterator[Ints]:
    """Straight lines over each square, between its entrances and the corners that are in the way."""
    nodes, uses = np.unique(extract.node[used], return_counts=True)
    for ways in _squares(extract):
        if not (ways and usable[ways].all()) or (area := enclosed(lines_of(extract, points, ways))).is_empty:
            continue
        at = np.concatenate([extract.span(way) for way in ways])
        at = at[used[np.searchsorted(used, at) % len(used)] == at]
        outline, first, outline_uses = np.unique(extract.node[at], return_index=True, return_counts=True)
        at, is_entrance = at[first], uses[np.searchsorted(nodes, outline)] > outline_uses
        juts_in = shapely.contains_xy(area.convex_hull.buffer(-1), *points[at].T)
        entrances = _thinned(np.sort(at[is_entrance]), _MOST_CORNERS)
        corners = np.append(entrances, _thinned(np.sort(at[juts_in & ~is_entrance]), _MOST_CORNERS // 2))
        pairs = corners[np.column_stack(np.triu_indices(len(corners), 1))]
        if len(entrances) and len(pairs):
            # A little wider, so that a line along an edge is not lost to rounding.
            shapely.prepare(room := area.buffer(0.1))
            pairs = pairs[shapely.covers(room, shapely.linestrings(points[pairs]))]
            yield np.column_stack([pairs, np.full(len(pairs), ways[0])])


def _thinned(items: Ints, most: int) -> Ints:
    return items if len(items) <= most else items[np.linspace(0, len(items) - 1, most).astype(int)]


def _vertices(extract: Extract, points: Floats, at: Ints, travel: Travel) -> tuple[Ints, Floats]:
    """A number for each end. At a barrier, each end gets its own, so that none leads to another."""
    nodes = extract.nodes.items()
    barriers = [key for key, node in nodes if "barrier" in node.tags and is_barred(node.tags, travel.mode)]
    _, first, vertex = np.unique(extract.node[at], return_index=True, return_inverse=True)
    barred = np.flatnonzero(np.isin(extract.node[at], barriers))
    vertex[barred] = len(first) + np.arange(len(barred))
    return vertex, points[at[np.append(first, barred)]]
