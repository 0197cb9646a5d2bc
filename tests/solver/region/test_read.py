"""REGION, as solve, front and serve take it."""

import subprocess
import sys

import numpy as np
import pytest
import shapely

from solver.errors import InputError
from solver.region.read import read_region
from solver.region.starting import starting_scenario
from solver.region.stored import fingerprint
from tests.uploads import UNITS, listed, squares


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("demo", "cells", "totals"),
    [("kadikoy", 747, (482_571, 19_256, 81_974)), ("tuzla", 472, (221_620, 18_445, 9_094))],
)
def test_a_demo_has_the_published_totals(demo, cells, totals):
    region = read_region(demo)
    assert tuple(region.columns[name].sum() for name in ("population", "age_0_4", "age_65_plus")) == totals
    assert len(region) == pytest.approx(cells, rel=0.01)
    assert shapely.contains_xy(region.shapes, region.lon, region.lat).all()
    assert "Modelled" in str(region.notes[0])


def test_the_demos_never_change_since_stored_plans_are_found_by_their_content():
    assert fingerprint(read_region("kadikoy")) == "6fa99df4555bb2ccf60cfdc00037cba1"
    assert fingerprint(read_region("tuzla")) == "7e7c6c3d7f1c350b18b2d7fed9e3d6cd"


def test_every_column_of_counts_is_kept_as_written(saved):
    text = "id,lon,lat,population,m,f,old,old_p2,max_gps,max_gps_p2\n"
    text += "a,29.1,41,10,4,6,2.5,3,,0\nb,29.2,41,5,3,3,1,2,2,1\n"
    columns = listed(read_region(saved("u.csv", text)))
    assert np.isnan(columns.pop("max_gps")[0])
    assert columns == {
        "population": [10, 5],
        "m": [4, 3],
        "f": [6, 3],
        "old": [2.5, 1],
        "old_p2": [3, 2],
        "max_gps_p2": [0, 1],
    }


def test_an_extra_column_does_not_hide_the_groups(saved):
    region = read_region(saved("a.geojson", squares(10, 20, young=[4, 5], old=[6, 15], hectares=[93, 93])))
    assert starting_scenario(region).income_factors == {"young": 1, "old": 1}


def test_ids_that_look_like_numbers_stay_text(saved):
    units = saved("u.csv", "id,lon,lat,population\n060816029.00,-122.4,37.6,5\nStore_1,-122.5,37.7,0\n")
    region = read_region(units, saved("d.csv", "unit,site,distance\n060816029.00,Store_1,671.573\n"))
    assert region.ids == ("060816029.00", "Store_1")
    assert (region.travel.distance.tolist(), region.travel.measure) == ([671.573], "km")


def test_a_matrix_goes_with_a_demo_too(saved):
    region = read_region("tuzla", saved("d.csv", "unit,site,distance\nu0001,u0002,4\n"), "min")
    assert (region.travel.measure, region.start.distance_limit) == ("min", None)


@pytest.mark.parametrize(
    ("name", "cause"), [("kadiköy", "The demos are: kadikoy, tuzla"), ("none.csv", "cannot be opened")]
)
def test_an_unknown_region_is_explained(name, cause):
    with pytest.raises(InputError, match=cause):
        read_region(name)


def test_a_file_that_needs_choices_points_to_prepare(saved):
    with pytest.raises(InputError, match="gp-districts prepare"):
        read_region(saved("u.csv", UNITS.replace("population", "folk")))


def test_a_clean_table_loads_no_gis_library(saved):
    script = (
        "import sys; from solver.region.read import read_region; read_region(sys.argv[1]);"
        "print(*sys.modules.keys() & {'shapely', 'pyproj', 'pyogrio', 'pandas', 'openpyxl'})"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, saved("u.csv", UNITS)], capture_output=True, check=True
    )
    assert done.stdout.strip() == b""
