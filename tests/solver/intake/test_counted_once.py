"""Long tables, totals among their parts and areas in pieces: everyone counts once, or it is asked."""

from itertools import product

import pytest

from tests.uploads import draft_of, faults_of, geojson, listed, notes_of, region_of, square

AREAS = geojson(*((square(k), {"code": f"Z{k}"}) for k in range(3)))
SEXES = {"Male": [0], "Female": [1], "Persons": [0, 1]}
AGES = {"0-17": [0], "18-64": [1], "65 and over": [2], "18+": [1, 2], "All ages": [0, 1, 2]}


def count(area, sexes=(0, 1), ages=(0, 1, 2), year=2024):
    return sum(100 * area + 31 * sex + 7 * age**2 + year - 2000 for sex in sexes for age in ages)


def long_table(years=(2024,), sexes=SEXES, ages=AGES, located=False):
    rows = [
        f"{n},Z{area},{year},{sex},{age},{count(area, SEXES[sex], AGES[age], year)}"
        + f",29.0{area},41" * located
        for n, (year, area, sex, age) in enumerate(product(years, range(3), sexes, ages), 1)
    ]
    return "\n".join(["FID,area,year,sex,age,value" + ",lon,lat" * located, *rows])


def files_with(**layout):
    return {"t.csv": long_table(**layout)} | ({} if layout.get("located") else {"a.geojson": AREAS})


@pytest.mark.parametrize("located", [False, True])
def test_ages_and_sexes_become_groups_without_their_totals(located):
    region = region_of(files_with(located=located))
    assert region.ids == ("Z0", "Z1", "Z2")
    assert region.groups == ("f_0_17", "f_18_64", "f_65_plus", "m_0_17", "m_18_64", "m_65_plus")
    assert listed(region)["population"] == [count(area) for area in range(3)]
    assert listed(region)["f_65_plus"] == [count(area, [1], [2]) for area in range(3)]


def test_parts_that_leave_some_out_give_way_to_their_total():
    region = region_of(files_with(sexes=["Female", "Persons"], ages=["0-17", "All ages"]))
    assert listed(region) == {"population": [count(area) for area in range(3)]}


@pytest.mark.parametrize("located", [False, True])
def test_a_year_must_be_chosen(located):
    files = files_with(years=(2023, 2024), located=located)
    assert "differ in year: 2023, 2024" in faults_of(files)
    region = region_of(files, rows={"year": ["2023"], "Sex": ["persons"]})
    assert listed(region)["population"] == [count(area, year=2023) for area in range(3)]
    assert region.groups == ("age_0_17", "age_18_64", "age_65_plus")


@pytest.mark.parametrize(
    "rows", [{"year": ["2023,2024"]}, {"sex": ["Male", "Persons"]}, {"age": ["0-17", "18-64", "18+"]}]
)
def test_a_choice_that_counts_people_twice_is_refused(rows):
    assert "more than once" in faults_of(files_with(years=(2023, 2024)), rows={"year": ["2024"]} | rows)


def test_row_numbers_as_ids_do_not_multiply_the_people():
    assert len(region_of(files_with(located=True), id="FID")) == 3


def test_of_several_variables_the_population_is_taken():
    rows = [
        f"Z{k},{name},{size * (k + 1)}" for k in range(3) for name, size in (("Homes", 40), ("Residents", 90))
    ]
    files = {"a.geojson": AREAS, "t.csv": "\n".join(["code,variable,value", *rows])}
    assert listed(region_of(files)) == {"population": [90, 180, 270]}
    assert "differ in variable" in faults_of(files | {"t.csv": files["t.csv"].replace("Residents", "Bikes")})


def test_rows_for_each_sex_with_a_column_for_each_age():
    rows = [f"Z{k},{sex},{10 + k + n},{50 - n}" for k in range(3) for n, sex in enumerate(("Erkek", "Kadın"))]
    region = region_of({"a.geojson": AREAS, "t.csv": "\n".join(["kod,cinsiyet,0-14,15+", *rows])})
    assert listed(region) == {"population": [120, 122, 124], "0-14": [21, 23, 25], "15+": [99, 99, 99]}


def test_registrations_by_sex_are_not_added_to_their_total():
    pairs = [("Z0", "P1", 10, 20), ("Z0", "P2", 60, 10), ("Z1", "P2", 5, 6), ("Z2", "P1", 7, 8)]
    rows = [
        f"{area},{site},{day},{sex},{n}"
        for area, site, m, f in pairs
        for day, more in (("01JAN2024", 50), ("01JUL2024", 0))
        for sex, n in (("MALE", m + more), ("FEMALE", f), ("ALL", m + f + more))
    ]
    files = files_with() | {
        "practices.csv": "id,lon,lat\nP1,29.005,41.005\nP2,29.025,41.005\n",
        "r.csv": "\n".join(["AREA_CODE,PRACTICE_CODE,EXTRACT_DATE,SEX,NUMBER_OF_PATIENTS", *rows]),
    }
    assert draft_of(files).report.unsettled == ("today_rows",)
    assert region_of(files, today_rows={"EXTRACT_DATE": ["01JUL2024"]}).today.share.tolist() == [
        0.3,
        0.7,
        1,
        1,
    ]


def points(*rows):
    lines = (f"{unit},{name},29.0{k},41,{people}" for k, (unit, name, people) in enumerate(rows))
    return {"u.csv": "\n".join(["id,name,lon,lat,population", *lines])}


NORTH = [("a", "Ash", 110), ("b", "Birch", 275), ("c", "Cedar", 342)]
SOUTH = [("d", "Damson", 508), ("e", "Elm", 191), ("f", "Fir", 86)]


@pytest.mark.parametrize(
    "rows",
    [
        [*NORTH, ("t", "Town", 1512), *SOUTH],
        [("n", "North", 727), *NORTH, ("s", "South", 785), *SOUTH],
        [*NORTH, ("n", "North", 727), *SOUTH, ("s", "South", 785), ("t", "Town", 1512)],
        [*NORTH, ("n", "North total", 727), *SOUTH],
        [("N", "North", 727), *SOUTH, *((f"N{unit}", name, people) for unit, name, people in NORTH)],
    ],
)
def test_totals_among_their_parts_are_left_out_and_named(rows):
    region = region_of(points(*rows))
    assert sorted(region.names) == [name for _, name, _ in NORTH + SOUTH]
    assert "are totals of other rows" in notes_of(region)


def test_a_sum_that_may_be_chance_is_asked_about():
    files = points(("a", "Ash", 100), ("b", "Birch", 200), ("c", "Cedar", 300), ("d", "Damson", 600))
    assert "rows 5 (d Damson) hold the sum" in faults_of(files)
    assert [len(region_of(files, totals=choice)) for choice in ("keep", "leave-out")] == [4, 3]


@pytest.mark.parametrize(
    "rows",
    [
        [*NORTH, ("t", "Town", 1515), *SOUTH],
        [("n", "North", 725), *NORTH, ("s", "South", 786), *SOUTH],
        [*NORTH, ("n", "North total", 729), *SOUTH],
    ],
)
def test_totals_that_were_rounded_by_themselves_are_asked_about(rows):
    assert draft_of(points(*rows)).report.unsettled == ("totals",)
    assert sum(listed(region_of(points(*rows), totals="leave-out"))["population"]) == 1512


def test_an_area_in_merged_cells_gets_all_its_rows():
    text = "area,sex,people\nZ0,Male,40\n,Female,45\nZ1,Male,50\n,Female,52\nZ2,Male,7\n,Female,9\n"
    assert listed(region_of({"a.geojson": AREAS, "t.csv": text}))["population"] == [85, 102, 16]
    uneven = {"a.geojson": AREAS, "t.csv": text.replace(",Female,52\n", "")}
    assert "rows 3, 6 have no id" in faults_of(uneven, skip_unmatched=True)


def islands(*people, key="FID"):
    codes = ["K1", "K2", "K3", "K2"]
    rows = (
        {key: k + 1, "code": codes[k], "Shape_Area": k + 0.5, "population": n} for k, n in enumerate(people)
    )
    return {"a.geojson": geojson(*((square(2 * k), row) for k, row in enumerate(rows)))}


def test_an_island_that_repeats_its_area_is_part_of_it():
    region = region_of(islands(500, 700, 900, 700))
    assert (region.ids, listed(region)["population"]) == (("K1", "K2", "K3"), [500, 700, 900])
    assert region.shapes[1].area == pytest.approx(2 * square(0).area)


def test_pieces_with_ids_of_their_own_are_asked_about():
    files = islands(500, 700, 900, 700, key="id")
    assert "repeat their code and their people" in faults_of(files)
    assert [sum(listed(region_of(files, id=key))["population"]) for key in ("code", "id")] == [2100, 2800]


def test_pieces_with_people_of_their_own_are_added_only_when_allowed():
    files = islands(500, 700, 900, 40)
    assert draft_of(files, id="code").report.unsettled == ("repeated_rows",)
    assert listed(region_of(files, id="code", repeated_rows="add"))["population"] == [500, 740, 900]


def test_namesakes_in_two_districts_are_not_one_area():
    rows = [{"name": "Yeni", "district": district} for district in ("Batı", "Doğu")] + [
        {"name": "Eski", "district": "Batı"}
    ]
    files = {
        "a.geojson": geojson(*((square(k), row) for k, row in enumerate(rows))),
        "t.csv": "name,people\nYeni,5\nEski,6\n",
    }
    assert "rows 1 (Yeni), 2 (Yeni) repeat an id" in faults_of(files)


def test_units_with_ids_of_their_own_may_share_their_points():
    rows = [
        f"{kind}{k},{kind},29.0{k},41,{50 + k},{room}"
        for k in range(3)
        for kind, room in (("a", 0), ("b", 4))
    ]
    assert len(region_of({"u.csv": "\n".join(["id,kind,lon,lat,population,max_gps", *rows])})) == 6


def test_a_row_that_was_copied_is_asked_about():
    files = {"u.csv": "FID,code,lon,lat,population\n1,K1,29,41,5\n2,K2,29.1,41,7\n3,K2,29.1,41,7\n"}
    assert "with the same people" in faults_of(files)
    assert listed(region_of(files, repeated_rows="once"))["population"] == [5, 7]


def test_a_long_table_of_households_is_not_taken_for_people():
    files = files_with(sexes=["Male", "Female"], ages=["All ages"])
    assert draft_of(files | {"t.csv": files["t.csv"].replace("value", "households")}).report.unsettled == (
        "population",
    )


def test_one_missing_row_in_a_large_table_loses_nobody():
    rows = [
        f"Z{k},29.{k:03},41,{sex},{n}"
        for k in range(300)
        for sex, n in (("M", 40), ("F", 60), ("Total", 100))
    ]
    region = region_of({"u.csv": "\n".join(["code,lon,lat,sex,people", *rows[1:]])})
    assert listed(region) == {"population": [100] * 300}


def test_a_label_in_another_case_is_the_same_label():
    files = files_with(sexes=["Male", "Female"])
    region = region_of(files | {"t.csv": files["t.csv"].replace("Male", "MALE", 1)})
    assert listed(region) == listed(region_of(files))


def test_a_suppressed_row_is_the_only_fault():
    text = "area,sex,people\nZ0,M,*\nZ0,F,45\nZ1,M,50\nZ1,F,52\nZ2,M,7\nZ2,F,9\n"
    assert draft_of({"a.geojson": AREAS, "t.csv": text}).report.unsettled == ("suppressed_as_zero",)


@pytest.mark.parametrize(("column", "part"), [("sex", "Female"), ("age", "65+"), ("variable", "Households")])
def test_a_download_of_only_some_people_is_asked_about(column, part):
    text = f"area,{column},value\nZ0,{part},40\nZ1,{part},55\nZ2,{part},7\n"
    files = {"a.geojson": AREAS, "t.csv": text}
    assert f"every row's {column} is {part}" in faults_of(files)
    assert listed(region_of(files, population="value")) == {"population": [40, 55, 7]}
    assert listed(region_of(files | {"t.csv": text.replace(part, "Total")})) == {"population": [40, 55, 7]}


def test_one_sex_may_be_chosen():
    region = region_of(files_with(), rows={"sex": ["Female"], "age": ["All ages"]})
    assert listed(region) == {"population": [count(area, [1]) for area in range(3)]}


@pytest.mark.parametrize("ages", [["0-17", "18-64", "65 and over"], ["All ages"]])
def test_a_labels_code_is_neither_an_age_nor_an_indicator(ages):
    rows = [
        f"Z{area},{code},{age},{count(area, ages=AGES[age])}"
        for area in range(3)
        for code, age in enumerate(ages, 1)
    ]
    region = region_of({"a.geojson": AREAS, "t.csv": "\n".join(["area,Age Code,Age,Observation", *rows])})
    assert listed(region)["population"] == [count(area) for area in range(3)]
    assert not region.indicators
