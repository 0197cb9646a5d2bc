"""Which units lie next to each other."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.spatial import Delaunay, KDTree

from solver.arrays import Flags, Floats, Ints
from solver.region.region import Region

# Borders drawn apart by up to this share of a shape's width still meet.
SLACK = 0.03
# Points farther apart than this many times the spacing around either of them have a gap between them.
REACH = 2.0

_known: WeakKeyDictionary[Region, sparse.csr_array] = WeakKeyDictionary()


def neighbours(region: Region) -> sparse.csr_array:
    """A symmetric matrix of flags, worked out once a region. Touching at a corner counts."""
    if region not in _known:
        points, shapes = _flattened(region)
        if shapes is not None:
            _known[region] = _linking(_touching(shapes, points), len(region))
        else:
            _known[region] = _facing(points)
    return _known[region]


def bridges(region: Region, links: sparse.csr_array, among: Flags) -> sparse.csr_array:
    """The shortest links that join the separate groups of these units into one."""
    units = np.flatnonzero(among)
    count, group = connected_components(links[units][:, units], directed=False)
    if count < 2:
        return sparse.csr_array(links.shape, dtype=bool)
    points, shapes = _flattened(region)
    places, one, place = np.unique(points[units], axis=0, return_index=True, return_inverse=True)
    # The nearest two points of different groups are always an edge of the triangulation.
    ends = np.hstack([one[_triangulated(places, frame=4)], [np.arange(len(units)), one[place]]])
    ends = ends[:, group[ends[0]] != group[ends[1]]]
    land = shapely.points(points)
    if shapes is not None:
        land = np.where(shapely.is_missing(shapes), land, shapes)
    ends = ends[:, np.argsort(shapely.distance(*land[units[ends]]), kind="stable")]
    sides, shortest = np.unique(np.sort(group[ends], axis=0), axis=1, return_index=True)
    tree = minimum_spanning_tree(sparse.csr_array((shortest + 1, tuple(sides)), shape=(count, count)))
    return _linking(units[ends[:, tree.data.astype(int) - 1]], len(region))


def _flattened(region: Region) -> tuple[Floats, np.ndarray | None]:
    """The points and any shapes, with a step east as long on the ground as a step north."""
    stretch = np.array([np.cos(np.radians(region.lat.mean())), 1.0])
    points = np.column_stack([region.lon, region.lat]) * stretch
    if not region.shapes or all(shape is None for shape in region.shapes):
        return points, None
    return points, shapely.transform(np.array(region.shapes, dtype=object), lambda xy: xy * stretch)


def _touching(shapes: np.ndarray, points: Floats) -> Ints:
    """Shapes that meet, and each unit without a shape with the shape that it is nearest to."""
    tree, bare = shapely.STRtree(shapes), np.flatnonzero(shapely.is_missing(shapes))
    slack = SLACK * np.sqrt(np.nan_to_num(shapely.area(shapes)))
    first, second = tree.query(shapes, predicate="dwithin", distance=slack)
    # A large shape's slack could reach across a small one, so both sides must find each other.
    mutual = np.isin(first * len(shapes) + second, second * len(shapes) + first)
    guest, host = tree.query_nearest(shapely.points(points[bare]))
    return np.hstack([[first[mutual], second[mutual]], [bare[guest], host]])


def _facing(points: Floats) -> sparse.csr_array:
    """Points whose Voronoi cells meet, unless a gap lies between them. Equal points count as one."""
    places, place = np.unique(points, axis=0, return_inverse=True)
    count = len(places)
    near = sparse.eye_array(count, format="csr")
    if count > 1:
        edges, places = _triangulated(places, frame=2), _scaled(places)
        spacing = KDTree(places).query(places, k=min(4, count))[0][:, -1]
        length = np.linalg.norm(places[edges[0]] - places[edges[1]], axis=1)
        near = near + _linking(edges[:, length <= REACH * spacing[edges].max(axis=0)], count)
    return _linking(np.array(near[place][:, place].nonzero()), len(points))


def _triangulated(places: Floats, frame: float) -> Ints:
    """Delaunay's edges between distinct places, inside a square `frame` times their width from the middle.

    The frame lets points in a straight line be triangulated. A tight one cuts slivers along the hull.
    """
    square = frame * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    corners = Delaunay(np.vstack([_scaled(places), square])).simplices
    edges = np.vstack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
    return edges[:, (edges < len(places)).all(axis=0)]


def _scaled(places: Floats) -> Floats:
    return (places - places.mean(axis=0)) / (np.ptp(places, axis=0).max() or 1.0)


def _linking(pairs: Ints, size: int) -> sparse.csr_array:
    first, second = pairs[:, pairs[0] != pairs[1]]
    links = sparse.csr_array((np.ones(len(first), dtype=bool), (first, second)), shape=(size, size))
    return links + links.T
