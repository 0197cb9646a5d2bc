"""A unit's spread, against the radii of gyration in any table of mechanics."""

import math

import numpy as np
import pytest
import shapely

from tests.uploads import UNITS, draft_of, faults_of, geojson, region_of, square, squares

KM = 1 / 110.947  # In degrees, near enough both ways at the equator.


def test_a_square_and_a_ring():
    ring = shapely.Point(0.2, 0).buffer(2 * KM, 64).difference(shapely.Point(0.2, 0).buffer(KM, 64))
    shapes = (square(0, side=3 * KM, origin=(0.1, 0)), ring, shapely.Point(0.15, 0))
    region = region_of({"a.geojson": geojson(*((shape, {"population": 9}) for shape in shapes))}, spread=True)
    assert region.spread == pytest.approx([3 / math.sqrt(6), math.sqrt(5 / 2), 0], rel=1e-3)
    assert region.distances.between(np.array([0]), np.array([0])) == region.spread[0]


@pytest.mark.parametrize(("people", "recommended"), [(4_000, True), (200, False)])
def test_it_is_recommended_where_a_centre_serves_few_areas(people, recommended):
    draft = draft_of({"a.geojson": squares(people, people + 1)})
    assert (draft.region.spread, bool(draft.report.questions["spread"].recommendation)) == (
        None,
        recommended,
    )


def test_points_have_none():
    assert "Only polygons have a spread" in faults_of({"u.csv": UNITS}, spread=True)
