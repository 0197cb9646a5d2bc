"""The main network of streets, with every unit joined to it, as a graph to search."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from solver.arrays import Flags, Floats, Ints
from solver.intake.streets.segments import Segments

# Streets this near the units' box count towards which network is the main one.
_NEARBY_METRES = 500


@dataclass(frozen=True, eq=False)
class Network:
    """Every unit can reach every other. It leaves from vertex `origin` and is reached at vertex `target`.

    `inward` has each arc turned round, so that one search from a site gives everyone's way to it.
    `leg` is each unit's distance from its street, in metres.
    """

    inward: sparse.csr_array
    origin: Ints
    target: Ints
    leg: Floats

    def minutes_to(self, sites: Ints, limit: float = np.inf) -> Floats:
        """On the streets alone: a row for each site and a column for each unit, infinite past `limit`."""
        return dijkstra(self.inward, indices=self.target[sites], limit=limit)[:, self.origin]

    def nearest(self, sites: Ints) -> tuple[Ints, Floats]:
        """For each unit, the nearest of `sites` and the minutes on the streets to it."""
        vertices, first = np.unique(self.target[sites], return_index=True)
        minutes, _, source = dijkstra(self.inward, indices=vertices, min_only=True, return_predecessors=True)
        return sites[first[np.searchsorted(vertices, source[self.origin])]], minutes[self.origin]


def build_network(segments: Segments, vertices: Floats, units: Floats) -> Network | None:
    """None if no street can be travelled there and back."""
    low, high = units.min(axis=0) - _NEARBY_METRES, units.max(axis=0) + _NEARBY_METRES
    ends = vertices[segments.tail], vertices[segments.head]
    nearby = ((np.maximum(*ends) >= low) & (np.minimum(*ends) <= high)).all(axis=1)
    # The largest within the region, or an island would be joined to a mainland in the margin.
    worth = np.linalg.norm(ends[0] - ends[1], axis=1) * np.where(nearby & segments.joinable, 1, 1e-6)
    main = _largest_part(segments, worth, len(vertices))
    if not main.any():
        return None
    segments = _with_enclaves(segments.only(main), worth[main], len(vertices))
    segments, joins, leg = _joined(segments, vertices, units)
    return _searchable(_contracted(segments, joins), joins, leg)


def _arcs(segments: Segments) -> tuple[Ints, Ints, Floats, Flags]:
    tail, head = np.append(segments.tail, segments.head), np.append(segments.head, segments.tail)
    minutes, local = segments.minutes.T.ravel(), np.tile(segments.local, 2)
    kept = np.isfinite(minutes) & (tail != head)
    return tail[kept], head[kept], minutes[kept], local[kept]


def _largest_part(segments: Segments, worth: Floats, size: int) -> Flags:
    """The segments of the strongly connected component that is worth most."""
    tail, head, *_ = _arcs(segments)
    graph = sparse.csr_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(size, size))
    part = connected_components(graph, connection="strong")[1]
    inner = part[segments.tail] == part[segments.head]
    if not inner.any():
        return inner
    return inner & (
        part[segments.tail] == np.bincount(part[segments.tail[inner]], worth[inner] + 1e-9).argmax()
    )


def _with_enclaves(segments: Segments, worth: Floats, size: int) -> Segments:
    """Streets that can be reached only over local ones are local too."""
    if not segments.local.any():
        return segments
    local, public = segments.local.copy(), ~segments.local
    local[public] = ~_largest_part(segments.only(public), worth[public], size)
    return segments._replace(local=local)


def _joined(segments: Segments, vertices: Floats, units: Floats) -> tuple[Segments, Ints, Floats]:
    """Cut the nearest segment where each unit meets it. Gives its vertex, and its distance from it."""
    offered = np.flatnonzero(segments.joinable | ~segments.joinable.any())
    cut = offered[_nearest_lines(vertices[segments.tail[offered]], vertices[segments.head[offered]], units)]
    tail, along = vertices[segments.tail[cut]], vertices[segments.head[cut]] - vertices[segments.tail[cut]]
    share = np.clip(((units - tail) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12), 0, 1)
    leg = np.linalg.norm(tail + share[:, None] * along - units, axis=1)

    # On a one-way street, a unit at a junction must be able to leave by any of its arms.
    metres = np.linalg.norm(along, axis=1)
    at_tail, at_head = share * metres < 0.05, (1 - share) * metres < 0.05
    joins = np.where(at_tail, segments.tail[cut], segments.head[cut])
    inside = ~(at_tail | at_head)
    cuts, number = np.unique(np.column_stack([cut, share])[inside], axis=0, return_inverse=True)
    joins[inside] = len(vertices) + number

    count = len(segments.tail)
    parent, begins = (
        np.append(np.arange(count), cuts[:, 0].astype(int)),
        np.append(np.zeros(count), cuts[:, 1]),
    )
    tails = np.append(segments.tail, len(vertices) + np.arange(len(cuts)))
    order = np.lexsort((begins, parent))
    parent, begins, tails = parent[order], begins[order], tails[order]
    is_last = np.append(parent[1:] != parent[:-1], True)
    pieces = segments.only(parent)
    heads = np.where(is_last, pieces.head, np.roll(tails, -1))
    part = np.where(is_last, 1, np.roll(begins, -1)) - begins
    return pieces._replace(tail=tails, head=heads, minutes=pieces.minutes * part[:, None]), joins, leg


def _nearest_lines(tails: Floats, heads: Floats, units: Floats) -> Ints:
    """In batches, since a line takes some 400 bytes as a shape."""
    best, least, points = np.zeros(len(units), dtype=int), np.full(len(units), np.inf), shapely.points(units)
    for first in range(0, len(tails), batch := 250_000):
        lines = shapely.linestrings(np.stack([tails[first : first + batch], heads[first : first + batch]], 1))
        (unit, line), metres = shapely.STRtree(lines).query_nearest(
            points, return_distance=True, all_matches=False
        )
        nearer = metres < least[unit]
        best[unit[nearer]], least[unit[nearer]] = first + line[nearer], metres[nearer]
    return best


def _contracted(segments: Segments, kept: Ints) -> Segments:
    """One segment for each run between junctions. Most of a street's points only bend it."""
    is_bend = np.bincount(np.append(segments.tail, segments.head)) == 2
    is_bend[kept] = False
    follows = (segments.tail[1:] == segments.head[:-1]) & (segments.local[1:] == segments.local[:-1])
    starts = np.flatnonzero(np.append(True, ~(follows & is_bend[segments.tail[1:]])))
    ends = np.append(starts[1:], len(segments.tail)) - 1
    minutes = np.add.reduceat(segments.minutes, starts)
    return segments.only(starts)._replace(head=segments.head[ends], minutes=minutes)


def _searchable(segments: Segments, joins: Ints, leg: Floats) -> Network:
    """Local streets are there twice, as a way out to the others and as a way in, so none is a way through."""
    tail, head, minutes, local = _arcs(segments)
    size = max(segments.tail.max(), segments.head.max()) + 1
    doubled = np.unique(np.append(tail[local], head[local]))
    out, back = size, 2 * size
    tail = np.concatenate([tail[~local], tail[local] + out, tail[local] + back, doubled + out, doubled])
    head = np.concatenate([head[~local], head[local] + out, head[local] + back, doubled, doubled + back])
    minutes = np.concatenate([minutes[~local], minutes[local], minutes[local], np.zeros(2 * len(doubled))])
    is_doubled = np.isin(joins, doubled)
    named = [tail, head, joins + out * is_doubled, joins + back * is_doubled]
    used, number = np.unique(np.concatenate(named), return_inverse=True)
    tail, head, origin, target = np.split(number, np.cumsum([len(each) for each in named[:-1]]))

    # Of two ways between the same vertices the quicker counts, where a sparse matrix would add them up.
    order = np.lexsort((minutes, tail, head))
    order = order[(np.diff(head[order], prepend=-1) != 0) | (np.diff(tail[order], prepend=-1) != 0)]
    rows = np.searchsorted(head[order], np.arange(len(used) + 1)).astype(np.int32)
    return Network(
        sparse.csr_array((minutes[order], tail[order].astype(np.int32), rows), (len(used),) * 2),
        origin,
        target,
        leg,
    )
