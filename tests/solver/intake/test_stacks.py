"""Several files of one kind: councils' boundaries, sheets for each sex, and lookups that name the areas."""

import numpy as np
import pyproj
import pytest
import shapely

from tests.uploads import (
    UNITS,
    draft_of,
    faults_of,
    geojson,
    gis_files,
    notes_of,
    region_of,
    square,
    workbook,
)


def council(columns, people=True, code="code", first=100):
    return geojson(
        *(
            (square(k), {code: f"E0100{first + k}"} | ({"population": 1000 + k} if people else {}))
            for k in columns
        )
    )


def people_by_id(region):
    return dict(zip(region.ids, region.columns["population"].tolist(), strict=True))


BOTH = {f"E0100{100 + k}": 1000 + k for k in range(8)}
WEST, EAST = range(4), range(4, 8)


def table(columns, header="area,population"):
    return header + "\n" + "".join(f"E0100{100 + k},{1000 + k}\n" for k in columns)


@pytest.mark.parametrize("east", ["east", "New Forest", "Merkez"])
def test_neighbouring_councils_make_one_region(east):
    region = region_of({"west.geojson": council(WEST), f"{east}.geojson": council(EAST, code="LSOA21CD")})
    assert people_by_id(region) == BOTH
    assert region.name == f"west + {east}"


@pytest.mark.parametrize(
    "people",
    [{"people.csv": table(range(20))}, {"a.csv": table(WEST), "b.csv": table(EAST, "Geography,Residents")}],
)
def test_councils_take_their_people_from_one_table_or_one_each(people):
    shapes = {"west.geojson": council(WEST, False), "east.geojson": council(EAST, False)}
    assert people_by_id(region_of(shapes | people)) == BOTH


def test_each_council_keeps_its_coordinate_system(tmp_path):
    to_metres = pyproj.Transformer.from_crs(4326, 32635, always_xy=True).transform
    shapes = [shapely.transform(square(k), to_metres, interleaved=False) for k in EAST]
    columns = {"code": list(BOTH)[4:], "population": list(BOTH.values())[4:]}
    files = {"west.geojson": council(WEST)} | gis_files(
        tmp_path, "east.shp", shapes, columns, crs="EPSG:32635"
    )
    middles = pytest.approx([29.005 + 0.01 * k for k in range(8)], abs=1e-4)
    assert sorted(region_of(files).lon) == middles
    del files["east.prj"]
    roles = {"west.geojson": "units", "east.shp": "units"}
    assert "east.shp has coordinates such as" in faults_of(files, roles=roles)
    assert sorted(region_of(files, roles=roles, crs="32635").lon) == middles


def test_an_area_in_both_councils_files_counts_once():
    region = region_of({"west.geojson": council(range(5)), "east.geojson": council(EAST)})
    assert people_by_id(region) == BOTH
    assert "rows east:1 (E0100104) are areas that an earlier file has too" in notes_of(region)


def test_councils_that_number_their_areas_alike_keep_them_apart():
    files = {
        f"{name}.geojson": geojson(*((square(k), {"id": k % 4 + 1, "population": 1000 + k}) for k in columns))
        for name, columns in {"west": WEST, "east": EAST}.items()
    }
    people = people_by_id(region_of(files))
    assert (len(people), people["west / 1"], people["east / 1"]) == (8, 1000, 1004)


@pytest.mark.parametrize("first", [100, 500])
def test_two_files_of_the_same_ground_are_alternatives(first):
    assert "fit equally well" in faults_of(
        {"a.geojson": council(WEST), "b.geojson": council(WEST, first=first)}
    )


@pytest.mark.parametrize(("layer", "role"), [("libraries", None), ("gp_sites", "practices")])
def test_a_layer_of_points_is_taken_for_practices_only_if_something_says_so(layer, role, tmp_path):
    shapes = [square(k) for k in WEST]
    gis_files(tmp_path, "town.gpkg", shapes, {"population": [900] * 4}, layer="zones", crs="EPSG:4326")
    points = [shape.centroid for shape in shapes[:2]]
    files = gis_files(
        tmp_path, "town.gpkg", points, {"name": ["Ash", "Elm"]}, layer=layer, crs="EPSG:4326", append=True
    )
    draft = draft_of(files)
    assert draft.roles[f"town.gpkg: {layer}"] == role
    assert draft.report.unsettled == (() if role else ("roles",))


def test_a_fault_names_the_council_and_its_row():
    east = council(EAST).replace("1006", '"*"')
    assert "rows east:3 (E0100106)" in faults_of({"west.geojson": council(WEST), "east.geojson": east})


SHAPES = {"areas.geojson": council(WEST, False)}


def sheet(headers, *counts):
    return [["code", *headers], *([f"E0100{100 + k}", *(count + k for count in counts)] for k in WEST)]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Males": sheet(["population"], 300), "Females": sheet(["population"], 400)},
        {"Erkek": sheet(["Erkek"], 300), "Kadın": sheet(["Kadın"], 400)},
        {"2022 Males": sheet(["All males"], 300), "2022 Females": sheet(["All females"], 400)},
        {"0-64": sheet(["population"], 300), "65+": sheet(["population"], 400)},
    ],
)
def test_sheets_that_count_everyone_together_are_added_up(sheets):
    region = region_of(SHAPES | {"people.xlsx": workbook(sheets)})
    assert region.columns["population"].tolist() == [700, 702, 704, 706]
    assert sorted(region.columns[group][0] for group in region.groups) == [300, 400]


def test_sheets_for_each_sex_keep_their_ages():
    sheets = {"Males": sheet(["M0-64", "M65+"], 300, 50), "Females": sheet(["F0-64", "F65+"], 400, 70)}
    region = region_of(SHAPES | {"people.xlsx": workbook(sheets)})
    assert {name: people[0] for name, people in region.columns.items()} == {
        "population": 820,
        "age_0_64": 700,
        "age_65_plus": 120,
    }


def test_a_sheet_of_persons_is_not_added_to_its_parts():
    sheets = {
        name: sheet(["population"], n) for name, n in {"Males": 300, "Females": 400, "Persons": 700}.items()
    }
    assert region_of(SHAPES | {"people.xlsx": workbook(sheets)}).columns["population"][0] == 700


def test_one_sex_is_not_taken_for_everyone():
    sheets = {
        f"{year} {sex}": sheet(["population"], year) for year in (2021, 2022) for sex in ("Males", "Females")
    }
    files = SHAPES | {"p.xlsx": workbook(sheets)}
    assert "both those of males and of females" in faults_of(files)
    roles = {"p.xlsx: 2022 Males": "table"}
    assert "Give p.xlsx: 2022 Females the same role" in faults_of(files, roles=roles)
    assert region_of(files, roles=roles | {"p.xlsx: 2022 Females": "table"}).columns["population"][0] == 4044
    alone = region_of(files, roles=roles | {"p.xlsx: 2022 Females": "unused"})
    assert "counts only one sex" in notes_of(alone)


@pytest.mark.parametrize("titles", [("Males", "Females"), ("0-64", "65+")])
def test_an_area_that_one_sheet_lacks_does_not_lose_those_people_in_silence(titles):
    sheets = {titles[0]: sheet(["population"], 300), titles[1]: sheet(["population"], 400)[:-1]}
    files = SHAPES | {"people.xlsx": workbook(sheets)}
    assert "for E0100103, so some of their people are missing" in faults_of(files)
    assert region_of(files, suppressed_as_zero=True).columns["population"].tolist() == [700, 702, 704, 303]


def test_numbered_sheets_are_not_ages_and_can_be_added_up():
    sheets = {"Table 2": sheet(["population"], 300), "Table 3": sheet(["population"], 400)}
    files = SHAPES | {"p.xlsx": workbook(sheets)}
    assert "if each holds only a part, all the parts" in faults_of(files)
    roles = {f"p.xlsx: {title}": "table" for title in sheets}
    assert region_of(files, roles=roles, rows={"(file)": list(sheets)}).columns["population"][0] == 700


def test_a_mended_copy_beside_the_old_file_is_told_from_an_unknown_file():
    files = SHAPES | {"people.csv": table(WEST), "people 2.csv": table(WEST)}
    assert "If it is a newer copy, remove people.csv" in faults_of(files, roles={"people.csv": "table"})


def test_shapes_may_have_the_same_columns_as_their_table():
    files = {"areas.geojson": council(WEST), "people.csv": table(WEST, "code,population")}
    assert draft_of(files, roles={"people.csv": "table"}).roles["areas.geojson"] == "units"


@pytest.mark.parametrize("header", ["no_car_pct", "NO2", "Key workers", "Long-term illness"])
def test_other_figures_are_not_taken_for_codes_or_coordinates(header):
    figures = f"area,{header}\n" + "".join(f"E0100{100 + k},{30 - 7 * k}\n" for k in WEST)
    region = region_of({"areas.geojson": council(WEST), "figures.csv": figures})
    assert region.indicators[header].tolist() == [30, 23, 16, 9]


def placed(count):
    return [
        ["id", "lon", "lat", "people"],
        *([f"U{k}", 29 + k / 100, 41 + k % 2 / 100, count + k] for k in WEST),
    ]


def test_sheets_for_each_sex_may_hold_the_places_too():
    region = region_of({"p.xlsx": workbook({"Males": placed(300), "Females": placed(400)})})
    assert region.columns["population"].tolist() == [700, 702, 704, 706]


def test_two_years_of_places_are_never_put_together():
    files = {"p.xlsx": workbook({"2021": placed(300), "2022": placed(400)})}
    assert "with other people" in faults_of(files, roles={"p.xlsx: 2021": "units", "p.xlsx: 2022": "units"})


def test_two_years_are_never_added_up():
    files = SHAPES | {"p.xlsx": workbook({str(year): sheet(["population"], year) for year in (2021, 2022)})}
    assert "Choose which rows count" in faults_of(
        files, roles={"p.xlsx: 2021": "table", "p.xlsx: 2022": "table"}
    )


CODED = {
    "areas.csv": "code,name,lon,lat,population\n"
    + "".join(f"E0100{100 + k},Alton 00{k}B,29.0{k},41,{1000 + k}\n" for k in range(5))
}
WARDS = ("Mill End", "Mill End", "Quay", "Heath")
LOOKUP = "LSOA21CD,LSOA21NM,WD24CD,WD24NM,LAD24NM,ObjectId\n" + "".join(
    f"E0100{100 + k},Alton 00{k}B,E0500{len(ward)},{ward},Alton,{k + 1}\n" for k, ward in enumerate(WARDS)
)


def test_a_lookup_names_the_areas_by_ward():
    region = region_of(CODED | {"wards.csv": LOOKUP})
    assert region.names == (*WARDS, "Alton 004B")
    assert "has no WD24NM for E0100104, which keep their names" in notes_of(region)


def test_the_names_can_be_another_column_or_stay():
    files = CODED | {"wards.csv": LOOKUP}
    assert region_of(files, name_areas_by="lad24nm").names[:2] == ("Alton", "Alton")
    assert region_of(files, name_areas_by="").names[0] == "Alton 000B"
    assert "has no column “village”" in faults_of(files, name_areas_by="village")
    assert "add one" in faults_of(CODED, name_areas_by="village")


def lookup(header, *rows):
    lines = [f"E0100{100 + k},{row}" for k, row in enumerate(rows)]
    return CODED | {"lookup.csv": "\n".join([f"code,{header}", *lines])}


def test_wards_of_one_name_in_two_towns_are_told_apart():
    rows = ["Central,Alton", "Quay,Alton", "Heath,Alton", "HEATH,Bray", "Central,Bray"]
    names = region_of(lookup("ward,town", *rows)).names
    assert names == ("Central (Alton)", "Quay", "Heath", "Heath", "Central (Bray)")


def test_travel_times_may_use_the_names_that_a_lookup_replaces():
    pairs = [f"Alton 00{a}B,Alton 00{b}B,{abs(a - b)}" for a in range(5) for b in range(5)]
    files = CODED | {"wards.csv": LOOKUP, "travel.csv": "\n".join(["from,to,minutes", *pairs])}
    assert region_of(files).distances.block(np.array([0]), np.arange(5)).tolist() == [[0, 1, 2, 3, 4]]


def test_a_lookup_that_names_nothing_says_so():
    assert "no column that is clearly of place names" in notes_of(region_of(lookup("ward_code", *"AABBC")))


def test_an_area_takes_the_village_of_most_of_its_parts():
    villages = ["Ash", "Elm", "Elm"] + ["Oak"] * 12
    rows = "".join(f"E00{700 + k},E0100{100 + k // 3},{village}\n" for k, village in enumerate(villages))
    assert region_of(CODED | {"lookup.csv": "OA21CD,LSOA21CD,village\n" + rows}).names[:2] == ("Elm", "Oak")


def test_lists_and_workforce_are_further_files_of_practices():
    files = CODED | {
        "places.csv": "code,lon,lat\nY00001,29.01,41\nY00002,29.03,41\n",
        "lists.csv": "PRACTICE_CODE,NUMBER_OF_PATIENTS\nY00002,2010\nY00001,3000\nY00009,700\n",
        "staff.csv": "PRAC_CODE,TOTAL_GP_FTE\nY00001,2.5\nY00002,1.5\n",
        "by area.csv": "PRACTICE_CODE,LSOA_CODE,NUMBER_OF_PATIENTS\n"
        + "".join(f"Y0000{1 + k // 3},E0100{100 + k},{1000 + k}\n" for k in range(5)),
    }
    assert list(draft_of(files).roles.values()) == ["units", *["practices"] * 3, "today"]


def test_registrations_with_small_numbers_for_ids_are_no_file_of_practices():
    rows = "".join(f"{k % 5 + 1},{k:02},{k + 40}\n" for k in range(30, 0, -1))
    files = {"u.csv": UNITS, "p.csv": "org,lon,lat\n1,29.01,41\n2,29.03,41\n3,29.02,41\n"}
    assert draft_of(files | {"today.csv": "org,area,Patient\n" + rows}).roles["today.csv"] == "today"
    assert draft_of(files | {"t.csv": "org,area,Patient\n" + rows}).roles["t.csv"] != "practices"
