import json

import numpy as np
import pytest
import shapely

from dashboard.charts.areas import ground, unit_areas
from tests.samples import four_in_a_row, region_at, scattered


@pytest.mark.parametrize(
    "region",
    [
        scattered(300),
        four_in_a_row(),
        region_at([29], [41], [5], [5]),
        region_at([29, 29.01], [41, 41], [5, 5], [5, 5]),
        region_at([29, 29.001, 29.002, 29.001, 30], [41, 41.001, 41, 41.002, 42], [5] * 5, [5] * 5),
    ],
    ids=["town", "line", "one", "two", "island"],
)
def test_each_point_gets_the_ground_around_it_and_no_others(region):
    areas = unit_areas(region)
    assert shapely.contains_xy(areas, region.lon, region.lat).all()
    assert shapely.area(areas).sum() == pytest.approx(shapely.union_all(areas).area)


def test_a_practice_gets_no_ground_and_units_at_one_spot_share_theirs():
    region = region_at([0, 0.01, 0.01, 0.005], [0, 0, 0, 0.001], [9, 9, 9, 0], [0] * 4)
    rings = ground(region)["rings"]
    assert rings[1] == rings[2] != []
    assert rings[3] == []


def test_a_hole_turns_the_other_way_so_that_the_canvas_leaves_it_open():
    corners = [(0, 0), (0, 3), (3, 3), (3, 0)]
    with_hole = shapely.Polygon(corners, [[(1, 1), (1, 2), (2, 2), (2, 1)]])
    region = region_at([0.5, 1.5], [0.5, 1.5], [9, 0], [0, 0], shapes=(with_hole, None))
    rings = json.loads(json.dumps(ground(region)))["rings"]
    assert [shapely.LinearRing(np.reshape(ring, (-1, 2))).is_ccw for ring in rings[0]] == [True, False]
