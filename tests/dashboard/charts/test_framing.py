from dataclasses import replace

import numpy as np
import pytest

from dashboard.charts.areas import unit_areas
from dashboard.charts.framing import inhabited_bounds
from tests import practices
from tests.samples import region_at, scattered

WHOLE = [-0.08, 0, 0.08, 0.04]


def framed(region):
    return inhabited_bounds(region, unit_areas(region)).tolist()


def test_the_moor_is_left_out():
    assert framed(practices.town()) == pytest.approx([-0.0024, 0, 0.08, 0.04])


@pytest.mark.parametrize("column", ["population", "population_p2"])
def test_thin_ground_stays_where_it_holds_over_a_twentieth_of_the_people(column):
    town = practices.town()
    people = town.columns["population"].copy()
    people[practices.MOOR] = 200
    assert framed(replace(town, columns=town.columns | {column: people})) == pytest.approx(WHOLE)


def test_a_practice_on_the_moor_stays_in_sight():
    town = practices.town()
    assert framed(replace(town, lon=np.append(town.lon[:-1], -0.03)))[0] < -0.03


@pytest.mark.parametrize("region", [scattered(30, seed=3), scattered(300), region_at([29], [41], [5], [5])])
def test_a_town_without_a_moor_is_shown_whole(region):
    west, south, east, north = framed(region)
    assert ((west < region.lon) & (region.lon < east) & (south < region.lat) & (region.lat < north)).all()
