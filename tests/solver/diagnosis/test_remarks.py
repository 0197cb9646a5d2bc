from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from solver.diagnosis.remarks import remarks
from tests.samples import four_in_a_row, problem_of, region_at


def said(region, **settings):
    return " ".join(map(str, remarks(problem_of(region, (2, 2), **settings))))


def test_an_ordinary_region_needs_none():
    assert said(four_in_a_row()) == ""


def test_equity_tells_nothing_without_unequal_factors():
    assert "no income factors" in said(four_in_a_row(), income_factors=None)
    assert "same income in every unit" in said(four_in_a_row(), income_factors={"young": 2, "old": 2})


def test_an_island_is_mentioned():
    lon, lat = [0, 0.01, 0, 0.01, 0.1], [0, 0, 0.01, 0.01, 0.1]
    shapes = tuple(
        shapely.box(x - 0.005, y - 0.005, x + 0.005, y + 0.005) for x, y in zip(lon, lat, strict=True)
    )
    assert "region: u4." in said(region_at(lon, lat, [90] * 5, [5, 9, 1, 3, 7], shapes=shapes))
    assert "region: u4." in said(region_at(lon, lat, [90] * 5, [5, 9, 1, 3, 7]))


def test_a_moor_is_named_while_it_could_draw_a_new_centre():
    edges = [0, 0.01, 0.02, 0.03, 0.5]
    shapes = tuple(shapely.box(west, 0, east, 0.01) for west, east in pairwise(edges))

    def town(**extras):
        return region_at(
            [0.005, 0.015, 0.025, 0.265], [0.005] * 4, [90] * 4, [5, 9, 1, 3], shapes=shapes, **extras
        )

    assert "Very large areas: u3." in said(town())
    assert said(town(), never_open=["u3"]) == said(town(spread=np.ones(4))) == ""
    assert said(town(practices={"u0": 1, "u1": 1}), max_relocations=0) == ""


def test_places_are_called_by_name_and_id():
    names = ("", "", "", "", "Far\u202e Rock")
    region = region_at([0, 0.01, 0, 0.01, 0.1], [0, 0, 0.01, 0.01, 0.1], [90] * 5, [5, 9, 1, 3, 7])
    assert "region: Far Rock (u4)." in said(replace(region, names=names))
