import numpy as np
import pytest
from shapely import box

from solver.region.neighbours import neighbours
from tests.samples import region_at


def pairs(lon, lat, **extras):
    near = neighbours(region_at(lon, lat, np.ones(len(lon)), np.ones(len(lon)), **extras)).toarray()
    assert (near == near.T).all()
    return {tuple(pair) for pair in np.argwhere(np.triu(near)).tolist()}


def test_shapes_need_not_match_exactly():
    gap, overlap, island = box(1.01, 0, 2, 1), box(1.9, 0, 3, 1), box(3.5, 0, 4, 1)
    shapes = (box(0, 0, 1, 1), gap, overlap, island, None)
    assert pairs([0.5, 1.5, 2.5, 3.7, 0.2], [0.5] * 5, shapes=shapes) == {(0, 1), (1, 2), (0, 4)}


def test_a_large_shape_does_not_reach_across_a_small_one():
    shapes = (box(0, 0, 10, 10), box(10, 0, 10.1, 0.1), box(10.1, 0, 10.2, 0.1))
    assert pairs([5, 10.05, 10.15], [5, 0.05, 0.05], shapes=shapes) == {(0, 1), (1, 2)}


@pytest.mark.parametrize(
    ("lon", "expected"),
    [
        ([0], set()),
        ([0, 0], {(0, 1)}),
        ([0, 1, 2, 3], {(0, 1), (1, 2), (2, 3)}),
        ([0, 1, 1, 2], {(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)}),
    ],
)
def test_points_in_a_line(lon, expected):
    assert pairs(lon, [0] * len(lon)) == expected


def test_two_grids_of_points_with_water_between():
    lon, lat = (axis.ravel() / 100 for axis in np.meshgrid([0, 1, 2, 9, 10, 11], [0, 1, 2]))
    steps = {pair: 100 * np.hypot(*np.diff([lon[[*pair]], lat[[*pair]]]))[0] for pair in pairs(lon, lat)}
    assert sum(step < 1.1 for step in steps.values()) == 24
    assert max(steps.values()) < 1.5
