"""The part of a region that a map opens on."""

import numpy as np
import shapely

from solver.arrays import Floats
from solver.region.region import Region

# Ground is all but empty at this share of the density that the middle resident lives at.
_THIN = 0.1
_MOST_LEFT_OUT = 0.05
_MARGIN = 0.03
# To leave out any ground, the map must come at least this much closer in one direction.
_LEAST_GAIN = 1.2


def inhabited_bounds(region: Region, areas: np.ndarray) -> Floats:
    """West, south, east and north of where people live, in any period, with every one of today's centres.

    Thinly settled ground at the edge, such as moorland, is left out, up to a twentieth of the people.
    """
    points = shapely.points(region.lon, region.lat)
    whole = shapely.total_bounds(np.concatenate([areas, points]))
    people, size = region.most_people, np.nan_to_num(shapely.area(areas))
    density = np.divide(people, size, out=np.where(people > 0, np.inf, 0.0), where=size > 0)
    order = np.argsort(density, kind="stable")
    passed = np.cumsum(people[order]) / max(people.sum(), 1e-9)
    usual = density[order[min(int(np.searchsorted(passed, 0.5)), len(order) - 1)]]
    thin = order[(density[order] < _THIN * usual) & (passed <= _MOST_LEFT_OUT)]
    settled = np.setdiff1d(np.arange(len(region)), thin)
    lived = shapely.total_bounds(
        np.concatenate([areas[settled], points[settled], points[region.todays_centres]])
    )
    margin = _MARGIN * (lived[2:] - lived[:2])
    low, high = np.maximum(lived[:2] - margin, whole[:2]), np.minimum(lived[2:] + margin, whole[2:])
    return (
        np.concatenate([low, high]) if (whole[2:] - whole[:2] > _LEAST_GAIN * (high - low)).any() else whole
    )
