"""Which units lie next to each other."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from solver.arrays import Floats, Ints
from solver.region.region import Region

# Borders drawn apart by up to this share of a shape's width still meet.
SLACK = 0.03
# Points farther apart than this many times the spacing around either of them have a gap between them.
REACH = 2.0

_known: WeakKeyDictionary[Region, sparse.csr_array] = WeakKeyDictionary()


def neighbours(region: Region) -> sparse.csr_array:
    """A symmetric matrix of flags, worked out once a region. Touching at a corner counts."""
    if region not in _known:
        stretch = np.array([np.cos(np.radians(region.lat.mean())), 1.0])
        points = np.column_stack([region.lon, region.lat]) * stretch
        if region.shapes and any(shape is not None for shape in region.shapes):
            shapes = shapely.transform(np.array(region.shapes, dtype=object), lambda xy: xy * stretch)
            _known[region] = _linking(_touching(shapes, points), len(region))
        else:
            _known[region] = _facing(points)
    return _known[region]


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
        places = (places - places.mean(axis=0)) / np.ptp(places, axis=0).max()
        # The frame lets points in a straight line be triangulated, and cuts slivers along the hull.
        corners = Delaunay(np.vstack([places, [[-2, -2], [-2, 2], [2, -2], [2, 2]]])).simplices
        edges = np.vstack([corners.ravel(), np.roll(corners, 1, axis=1).ravel()])
        edges = edges[:, (edges < count).all(axis=0)]
        spacing = KDTree(places).query(places, k=min(4, count))[0][:, -1]
        length = np.linalg.norm(places[edges[0]] - places[edges[1]], axis=1)
        near = near + _linking(edges[:, length <= REACH * spacing[edges].max(axis=0)], count)
    return _linking(np.array(near[place][:, place].nonzero()), len(points))


def _linking(pairs: Ints, size: int) -> sparse.csr_array:
    first, second = pairs[:, pairs[0] != pairs[1]]
    links = sparse.csr_array((np.ones(len(first), dtype=bool), (first, second)), shape=(size, size))
    return links + links.T
