"""Projections for larger areas. Units 01 and 02 lie in North, and 03 in South."""

import pytest

from tests.uploads import draft_of, faults_of, listed, notes_of, region_of

UNITS = """\
id,lon,lat,population,age_0_64,age_65_plus
01,29.011,41.0125,1200,1000,200
02,29.02,41.015,2500,2000,500
03,29.035,41.02,13400,12000,1400
"""
LOOKUP = "FID,zone,ward_code,ward_name\n1,03,W2,South\n2,01,W1,North\n3,02,W1,North\n4,77,W9,Elsewhere\n"
# North grows by 10% and then 20%, and South shrinks by 5% and then 10%. The wards' borders cut across units.
WIDE = "ward,2019,2020,2025,2030\nNorth,3500,4000,4400,4800\nSouth,13000,13100,12445,11790\n"
GROWN = {"population_p2": [1320, 2750, 12730], "population_p3": [1440, 3000, 12060]}
ROWS = [line.split(",") for line in WIDE.splitlines()]
CELLS = [
    (row[0], year, int(count)) for row in ROWS[1:] for year, count in zip(ROWS[0][1:], row[1:], strict=True)
]


def long(header, *rows):
    return header + "\n" + "".join(row(*cell) + "\n" for cell in CELLS for row in rows)


def files_with(text, lookup=LOOKUP):
    return {"u.csv": UNITS, "projections.csv": text, "lookup.csv": lookup}


FORMS = {
    "wide": WIDE,
    "by code": WIDE.replace("North", "W1").replace("South", "W2"),
    "with a total and other wards": WIDE + "Whole city,16500,17100,16845,16590\nEast,1,1,1,1\n",
    "worded years": WIDE.replace(",20", ",Mid-20"),
    "long": long("ward,year,people", lambda w, y, n: f"{w},{y},{n}"),
    "persons and sexes": long(
        "ward,year,sex,value",
        lambda w, y, n: f"{w},{y},Persons,{n}",
        lambda w, y, n: f"{w},{y},Males,{n - 100}",
        lambda w, y, n: f"{w},{y},Females,100",
    ),
    "sexes alone": long("ilçe,yıl,erkek,kadın", lambda w, y, n: f"{w},{y},{n - 100},100"),
    "a total among other parts": long(
        "ward,year,tenure,value", lambda w, y, n: f"{w},{y},Renting,7", lambda w, y, n: f"{w},{y},Total,{n}"
    ),
}


def assert_grown(region):
    columns = listed(region)
    assert columns["population"] == [1200, 2500, 13400]
    assert {name: pytest.approx(columns[name]) for name in GROWN} == GROWN
    assert columns["age_65_plus_p3"] == pytest.approx([240, 600, 1260])
    assert len(region.start.periods) == 3


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_each_unit_grows_as_its_area_does(text):
    region = region_of(files_with(text))
    assert_grown(region)
    assert "2020 = 1, 2025 = 2, 2030 = 3" in notes_of(region)


def test_the_area_may_be_a_column_of_the_units():
    wards = ["ward", "North", "North", "South"]
    units = "".join(f"{line},{ward}\n" for line, ward in zip(UNITS.splitlines(), wards, strict=True))
    assert_grown(region_of({"u.csv": units, "projections.csv": WIDE}))


def test_one_projection_for_the_whole_region():
    region = region_of({"u.csv": UNITS, "projections.csv": "year,people\n2020,17100\n2030,18810\n"})
    assert listed(region)["population_p2"] == pytest.approx([1320, 2750, 14740])


def test_groups_grow_as_their_own_ages_do():
    counts = {
        "0-14": (500, 500),
        "15-64": (1500, 2500),
        "65-84": (90, 150),
        "85+": (10, 50),
        "All ages": (2100, 3200),
    }
    rows = (f"{ward},{age},{a},{b}\n" for ward in ("North", "South") for age, (a, b) in counts.items())
    region = region_of(files_with("ward,age,2020,2030\n" + "".join(rows)), projection_base="2020")
    assert listed(region)["age_0_64_p2"] == [1500, 3000, 18000]
    assert listed(region)["age_65_plus_p2"] == [400, 1000, 2800]


def test_years_are_asked_for_where_there_are_too_many():
    years = range(2020, 2031)
    text = f"ward,{','.join(map(str, years))}\n" + "".join(
        f"{ward},{','.join(str(start + step * (year - 2020)) for year in years)}\n"
        for ward, start, step in (("North", 4000, 80), ("South", 13100, -131))
    )
    assert draft_of(files_with(text)).report.unsettled == ("projection_years",)
    assert_grown(region_of(files_with(text), projection_years=("2030", "2025")))
    assert "which years" in faults_of(files_with(text), projection_years=("2025", "2031"))


def test_the_base_year_is_asked_for_where_none_fits():
    text = "ward,2025,2030\nNorth,7400,11100\nSouth,13400,6700\n"
    assert draft_of(files_with(text)).report.unsettled == ("projection_base",)
    from_2025 = region_of(files_with(text), projection_base="2025")
    assert listed(from_2025)["population_p2"] == [1800, 3750, 6700]
    shared_out = region_of(files_with(text), projection_base="none")
    assert listed(shared_out)["population_p2"] == [2400, 5000, 13400]


def test_a_whole_areas_people_are_not_put_into_a_part_of_it():
    assert "growth be counted" in faults_of(files_with("ward,2030\nNorth,90000\nSouth,14000\n"))


def test_alternatives_are_asked_about():
    text = long(
        "ward,year,case,value", lambda w, y, n: f"{w},{y},Low,{n // 2}", lambda w, y, n: f"{w},{y},Main,{n}"
    )
    assert "several times: Low, Main" in faults_of(files_with(text))
    assert_grown(region_of(files_with(text), projection_variant="Main"))


def test_the_other_variants_are_kept_beside_the_chosen_one():
    text = long(
        "ward,year,variant,people",
        lambda w, y, n: f"{w},{y},Main,{n}",
        lambda w, y, n: f"{w},{y},High,{n * (2 if y == '2030' else 1)}",
    )
    region = region_of(files_with(text), projection_variant="Main", projection_base="2020")
    assert list(region.variants) == ["High"]
    assert region.variants["High"].tolist() == [[1200, 2500, 13400], [1320, 2750, 12730], [2880, 6000, 24120]]


def test_periods_are_named_by_their_years():
    assert region_of(files_with(WIDE), projection_base="2020").period_names == ("2020", "2025", "2030")
    later = "id,2030\n01,1300\n02,2600\n03,13500\n"
    assert region_of({"u.csv": UNITS, "projections.csv": later}).period_names == ("", "2030")
    dated = UNITS.replace("population", "Population 2021")
    assert region_of({"u.csv": dated, "projections.csv": later}).period_names == ("2021", "2030")


@pytest.mark.parametrize(
    ("text", "lookup", "cause"),
    [
        (WIDE, LOOKUP.replace("1,03,W2,South\n", ""), "03, where 13,400 people live"),
        (WIDE, LOOKUP + "5,03,W1,North\n", "North + South, where 13,400 people live"),
        (WIDE.replace("South", "Süden"), LOOKUP, "South, where 13,400 people live"),
        (WIDE + "North,1,4000,1,1\n", LOOKUP, "rows 2 (North), 4 (North) repeat"),
        (long("ward,year,sex,value", lambda w, y, n: f"{w},{y},Males,{n}"), LOOKUP, "neither everyone"),
    ],
    ids=["not in the lookup", "in two wards", "no projection", "twice", "one sex"],
)
def test_faults_are_named(text, lookup, cause):
    assert cause in faults_of(files_with(text, lookup), projection_base="2020")


def test_without_a_lookup_one_is_asked_for():
    assert "add a lookup" in faults_of({"u.csv": UNITS, "projections.csv": WIDE})


def test_small_numbers_do_not_match_an_unrelated_column():
    units = "".join(
        f"{line},{k}\n"
        for line, k in zip(UNITS.replace("\n0", "\nZ").splitlines(), ["decile", 1, 1, 2], strict=True)
    )
    text = WIDE.replace("North", "1").replace("South", "2")
    assert "add a lookup" in faults_of({"u.csv": units, "projections.csv": text})


def test_a_lookup_may_spell_an_area_in_two_cases():
    assert_grown(region_of(files_with(WIDE, LOOKUP.replace("North", "NORTH", 1))))
