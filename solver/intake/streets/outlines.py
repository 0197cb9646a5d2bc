"""An extract's ways as flat lines, and the areas that they enclose."""

from collections.abc import Sequence

import numpy as np
import shapely

from solver.arrays import Floats, Ints
from solver.intake.streets.extract import Extract


def lines_of(extract: Extract, points: Floats, ways: Sequence[int] | Ints) -> np.ndarray:
    """`points` are the extract's, in metres. A way breaks where the file lacks a node."""
    ways = np.asarray(ways, dtype=np.int64)
    sizes = extract.start[ways + 1] - extract.start[ways]
    at = np.repeat(extract.start[ways] - np.cumsum(sizes) + sizes, sizes) + np.arange(sizes.sum())
    known = np.isfinite(extract.lon[at])
    # Both terms only grow, so their sum changes at each new way and at each gap.
    run = (np.repeat(np.arange(len(ways)), sizes) + np.cumsum(~known))[known]
    long_enough = np.bincount(run)[run] > 1
    if not long_enough.any():
        return np.empty(0, dtype=object)
    number = np.unique(run[long_enough], return_inverse=True)[1]
    return shapely.linestrings(points[at[known][long_enough]], indices=number)


def enclosed(lines: np.ndarray) -> shapely.Geometry:
    """What the lines enclose, less the islands in it. Empty if they do not close."""
    return (
        shapely.build_area(shapely.node(shapely.multilinestrings(lines))) if len(lines) else shapely.Polygon()
    )
