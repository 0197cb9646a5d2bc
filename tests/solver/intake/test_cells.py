from dataclasses import replace

import numpy as np
import pytest
import shapely

from solver.intake.choices import Choices
from solver.intake.geometry.cells import cut_into_cells
from solver.intake.reading import Reading
from solver.region.periods import suffixed_columns
from tests.uploads import UNITS, faults_of, geojson, notes_of, region_of, square, squares

AREAS = {"a.geojson": squares(1001, 9003, 0, young=[700, 9000, 0], old=[301, 3, 0], max_gps=[2, None, 0])}


def by_area(region, column):
    return [
        suffixed_columns(region)[column][[unit.startswith(area) for unit in region.ids]].sum()
        for area in "ABC"
    ]


@pytest.mark.parametrize("equal_people", [False, True])
def test_every_total_is_kept_exactly_in_whole_people(equal_people):
    later = {"p.csv": "id,population_p2\nA,2002\nB,9003\n"}
    region = region_of(AREAS | later, cells=60, equal_people=equal_people)
    assert len(region) == pytest.approx(60, rel=0.15)
    assert by_area(region, "population") == [1001, 9003, 0]
    assert by_area(region, "old") == [301, 3, 0]
    assert by_area(region, "old_p2") == [602, 3, 0]
    assert (region.columns["young"] + region.columns["old"] == region.columns["population"]).all()
    assert (region.columns["young"] % 1 == 0).all()
    assert region.columns["max_gps"][0] == 2
    assert shapely.area(region.shapes).sum() == pytest.approx(3e-4)
    assert shapely.contains_xy(region.shapes, region.lon, region.lat).all()
    assert "Modelled cells" in notes_of(region)


def test_people_are_spread_by_area_and_slivers_merged():
    disc = shapely.Point(29, 41).buffer(0.02)
    region = region_of({"a.geojson": geojson((disc, {"population": 1_000_000}))}, cells=200)
    area, people = shapely.area(region.shapes), region.columns["population"]
    assert people == pytest.approx(1_000_000 * area / disc.area, rel=1e-3)
    assert area.min() >= 0.29 * np.median(area)


def test_cells_of_equal_population():
    people = region_of(AREAS, cells=21, equal_people=True).columns["population"]
    assert people[:-1] == pytest.approx(500, abs=2)


def test_nobody_is_put_in_a_park():
    park = shapely.box(29.0, 41.005, 29.02, 41.02)
    region = region_of(AREAS | {"parks.geojson": geojson((park, {}))}, cells=30)
    assert by_area(region, "population") == [1001, 9003, 0]
    assert shapely.area(shapely.intersection(region.shapes, park)).sum() == pytest.approx(0, abs=1e-15)


def test_a_park_over_a_whole_area_loses_nobody():
    region = region_of(AREAS | {"woods.geojson": geojson((square(0), {}))}, cells=30)
    assert by_area(region, "population")[0] == 1001
    assert "A have people but lie wholly in uninhabited areas" in notes_of(region)


def test_points_cannot_be_cut():
    assert "Only polygons" in faults_of({"u.csv": UNITS}, cells=10)


def test_a_hairline_shape_is_refused_rather_than_cut_for_ever():
    hair = shapely.Polygon([(20, 40), (30, 50), (30, 50.000001)])
    files = {"a.geojson": geojson((hair, {"population": 5}))}
    assert "too thin" in faults_of(files, cells=1000)


def test_cells_take_their_areas_need_and_share_its_variants():
    variants = {"high": np.array([[1001.0, 9003, 0]])}
    areas = replace(region_of(AREAS), need=np.array([1.5, 0.9, 1]), variants=variants)
    cells, parent = cut_into_cells(Reading(Choices(cells=20)), areas, ())
    assert cells.need.tolist() == areas.need[parent].tolist()
    assert np.bincount(parent, cells.variants["high"][0]).tolist() == [1001, 9003, 0]
