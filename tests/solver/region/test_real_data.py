"""Public data sets, as their publishers give them."""

import csv

import numpy as np
import pytest

from solver.diagnosis.obstacles import find_obstacles
from solver.problem import build_problem
from solver.region.periods import suffixed_columns
from solver.region.read import read_region
from tests.uploads import draft_of, notes_of, region_of


def files_of(*paths):
    return {path.name: path.read_bytes() for path in paths}


def assert_ready(region, people):
    problem = build_problem(region, region.start)
    assert region.columns["population"].sum() == problem.people[0].sum() == people
    assert find_obstacles(problem) == []


def test_kadikoy_in_cells_with_the_practices_inside_it(real_data):
    folder = real_data / "istanbul"
    region = region_of(files_of(folder / "kadikoy.geojson", folder / "family_health_centres.csv"), cells=750)
    assert_ready(region, 467_919)
    assert region.shapes.count(None) == region.start.periods[0].districts == 37
    assert len(region) - 37 == pytest.approx(750, rel=0.02)
    assert region.columns["population"][np.array(region.names) == "19 Mayıs"].sum() == 32_164


def test_edinburgh_with_its_groups(real_data):
    region = region_of(files_of(real_data / "uk" / "edinburgh.geojson"))
    assert_ready(region, 527_620)
    assert (len(region), len(region.groups), region.ids[0]) == (597, 14, "S01008417")


def test_sheffield_with_its_practices_as_today(real_data):
    files = files_of(real_data / "uk" / "sheffield.gpkg", real_data / "uk" / "sheffield_gp_practices.csv")
    region = region_of(files, practice_capacity="currentStaff", only_practices=True)
    assert_ready(region, 589_214)
    assert (len(region), len(region.groups), len(set(region.today.unit))) == (345 + 75, 7, 345)
    assert (region.lon.mean(), region.lat.mean()) == pytest.approx((-1.47, 53.38), abs=0.03)


def test_berlin_after_being_asked_for_its_system(real_data):
    files = files_of(*(real_data / "berlin").iterdir())
    asked = draft_of(files).report
    assert (asked.unsettled, asked.questions["crs"].suggestions) == (("crs",), ("EPSG:25833",))
    region = region_of(files, crs="25833")
    assert_ready(region, 3_748_148)
    assert (len(region), len(region.groups)) == (447, 9)
    assert (region.ids[1], region.names[1]) == ("01011102", "Großer Tiergarten")
    assert (region.lon[1], region.lat[1]) == pytest.approx((13.36, 52.515), abs=0.01)


def test_a_clean_table_is_read_number_for_number(real_data):
    path = real_data / "units" / "edinburgh-597.csv"
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    region = read_region(path)
    for name, values in {"lon": region.lon, "lat": region.lat, **suffixed_columns(region)}.items():
        assert values.tolist() == [float(row[name]) for row in rows]
    assert region.notes == ()


def test_sheffield_modelled_from_its_lists_is_close_to_its_registrations(real_data):
    files = files_of(real_data / "uk" / "sheffield.gpkg", real_data / "uk" / "sheffield_practices_fte.csv")
    real = region_of(files | files_of(real_data / "uk" / "sheffield_registrations_2022.csv"))
    assert sum(filter(None, real.practices.values())) == pytest.approx(294.4)
    assert f"{614_967 - 608_666:,} patients use practices that are not" in notes_of(real)

    def at_their_real_practice(region):
        shared = region.today.matrix(len(real)).minimum(real.today.matrix(len(real))).sum(axis=1)
        return np.average(shared, weights=real.columns["population"])

    assert at_their_real_practice(region_of(files)) == pytest.approx(0.68, abs=0.01)
    assert at_their_real_practice(region_of(files, practice_patients="")) == pytest.approx(0.37, abs=0.01)
