"""Ids, coordinates, people and joins: every fault by row and id, and every repair listed."""

import pytest

from tests.uploads import UNITS, draft_of, faults_of, geojson, listed, notes_of, region_of, square

FAULTY = """\
id,lon,lat,population,age_0_64,age_65_plus
a,29.1,41.1,10,6,4
b,29.2,41.1,10,*,4
c,29.3,41.1,-99999999,6,4
d,29.4,41.1,20,6,4
e,29.5,41.1,10,6,4
"""


def shapes(*ids):
    return geojson(*((square(k), {"GEOID": unit}) for k, unit in enumerate(ids)))


def test_all_faults_are_reported_at_once():
    faults = faults_of(
        {"u.csv": "\ufeff" + FAULTY + "a,29.6,41.1,10,6,4\n,29.7,41.1,10,6,4\nh,n/a,41.1,10,6,4\n"}
    )
    for expected in (
        "rows 8 have no id",
        "rows 2 (a), 7 (a) repeat an id",
        "age_0_64 is blank, suppressed or not a count in rows 3 (b) “*”",
        "rows 4 (c) “-99999999”",
        "do not add up to the population in rows 5 (d: 10 ≠ 20)",
        "rows 9 (h) have no usable coordinates",
    ):
        assert expected in faults


def test_repairs_happen_only_when_allowed_and_are_listed():
    assert draft_of({"u.csv": FAULTY}).report.unsettled == ("suppressed_as_zero", "scale_groups")
    region = region_of({"u.csv": FAULTY}, suppressed_as_zero=True, scale_groups=True)
    assert listed(region) == {
        "population": [10, 10, 0, 20, 10],
        "age_0_64": [6, 0, 0, 12, 6],
        "age_65_plus": [4, 10, 0, 8, 4],
    }
    assert "counted as 0 in rows 3 (b)" in notes_of(region)
    assert "scaled to the population in rows 3 (b: 4 ≠ 10), 4 (c: 10 ≠ 0), 5 (d: 10 ≠ 20)" in notes_of(region)


def test_rounded_groups_are_adjusted_to_keep_the_total():
    region = region_of({"u.csv": UNITS.replace("1200,1000", "1201,1000")})
    assert listed(region)["young"][0] + listed(region)["old"][0] == listed(region)["population"][0] == 1201
    assert "by rounding" in notes_of(region)


def test_overlapping_sets_of_groups_are_kept_apart():
    files = {
        "u.csv": "id,lon,lat,total,zone,m,f,x,y2,z\n"
        "a,29.1,41.1,100,1,40,60,10,20,70\nb,29.2,41.1,50,1,30,20,5,15,30"
    }
    assert draft_of(files).report.questions["groups"].suggestions == (("m", "f"), ("x", "y2", "z"))
    assert region_of(files).groups == ("x", "y2", "z")
    assert region_of(files, groups=["M..F"]).groups == ("m", "f")
    assert "do not add up" in faults_of(files, groups=["m..z"])


def test_groups_can_stand_in_for_a_missing_population():
    files = {"u.csv": "Mahalle;Enlem;Boylam;Genç;Yaşlı\nModa;40,98;29,02;7;3\nSuadiye;40,96;29,08;5;1"}
    assert "which column holds the number of people" in faults_of(files)
    region = region_of(files, groups=["Genç", "Yaşlı"])
    assert (region.ids, listed(region)["population"]) == (("Moda", "Suadiye"), [10, 6])


def test_a_column_that_is_not_there_is_named_with_those_that_are():
    assert "no column “folk”. Its columns are: id, name" in faults_of({"u.csv": UNITS}, population="folk")


def test_swapped_coordinates_are_named():
    files = {"u.csv": "id,lon,lat,population\na,37.7,-122.4,5\nb,37.8,-122.5,5\n"}
    assert "look swapped" in faults_of(files)
    assert region_of(files, lon="lat", lat="lon").lat.tolist() == [37.7, 37.8]


def test_a_failed_address_at_zero_zero_is_not_a_place():
    assert "rows 3 (02) have no usable" in faults_of({"u.csv": UNITS.replace("29.02,41.015", "0,0")})


def test_a_join_survives_lost_leading_zeros_and_says_so():
    region = region_of({"a.geojson": shapes("01001", "01002"), "b.csv": "area,people\n1002,20\n1001,10\n"})
    assert (region.ids, listed(region)["population"]) == (("01001", "01002"), [10, 20])
    assert "such as 1002 with 01002 (2 in all)" in notes_of(region)


def test_a_join_that_could_go_two_ways_is_not_made():
    faults = faults_of({"a.geojson": shapes("01", "001", "2", "3"), "b.csv": "area,people\n1,5\n2,6\n3,7\n"})
    assert "b.csv: the ids in rows 2 (1) match nothing" in faults
    assert "a.geojson: the ids in rows 1 (01), 2 (001) match nothing" in faults


def test_a_join_by_name_ignores_turkish_case():
    files = {
        "a.geojson": shapes("Acıbadem", "İçmeler"),
        "b.csv": "MAHALLE;NÜFUS\nİÇMELER;1.250\nACIBADEM;900\n",
    }
    assert listed(region_of(files))["population"] == [900, 1250]


def test_rows_that_do_not_join_can_be_left_out():
    files = {"a.geojson": shapes("A", "B", "C"), "b.csv": "area,people\nA,5\nB,6\nZ,7\n"}
    region = region_of(files, skip_unmatched=True)
    assert region.ids == ("A", "B")
    assert "b.csv: rows 4 (Z) match nothing" in notes_of(region)
    assert "a.geojson: rows 3 (C) match nothing" in notes_of(region)


def test_a_table_that_repeats_an_area_is_not_summed_or_cut():
    files = {"a.geojson": shapes("A", "B", "C"), "b.csv": "area,people\nA,5\nB,6\nC,1\na,7\n"}
    assert "rows 2 (A), 5 (A) repeat an id" in faults_of(files)


@pytest.mark.parametrize("role", ["unused", "practices"])
def test_a_file_of_unclear_use_is_asked_about(role):
    files = {"u.csv": UNITS, "other.csv": "k,east,north\nP,29.02,41.015\n"}
    assert "not clear what is in other.csv" in faults_of(files)
    region = region_of(files, roles={"other.csv": role}, practice_lon="east", practice_lat="north")
    assert len(region) == (4 if role == "practices" else 3)


def test_columns_that_were_not_taken_as_groups_are_named():
    region = region_of({"u.csv": UNITS.replace("00\n", "\n")})
    assert region.groups == ()
    assert "young, old do not add up" in notes_of(region)
