"""Shapes and a table of people, as their publishers key them."""

import pytest

from tests.uploads import draft_of, faults_of, geojson, listed, notes_of, region_of, square, workbook

CODES = ["W0501", "W0502", "W0503", "W0504"]
NAMES = ["Çınar", "Ihlamur", "Söğüt", "Meşe"]
PEOPLE = [910, 1420, 775, 2050]
SHUFFLED = [2, 0, 3, 1]


def shapes(**columns):
    rows = zip(*columns.values(), strict=True)
    return geojson(*((square(k), dict(zip(columns, row, strict=True))) for k, row in enumerate(rows)))


def table(header, row):
    """`row` writes the line of an area, given its position in the shapes and its row's number."""
    return "\n".join([header, *(row(k, number) for number, k in enumerate(SHUFFLED, 1))]) + "\n"


def people_of(places, text, **choices):
    return listed(region_of({"a.geojson": places, "b.csv": text}, **choices))["population"]


@pytest.mark.parametrize(
    ("ours", "theirs"), [("FID", "FID"), ("OBJECTID_1", "Sıra No"), ("id", "id"), ("fid", "")]
)
@pytest.mark.parametrize("keys", [CODES, NAMES])
def test_row_numbers_give_way_to_codes_or_names(ours, theirs, keys):
    text = table(f"{theirs},area,population", lambda k, n: f"{n},{keys[k]},{PEOPLE[k]}")
    assert people_of(shapes(**{ours: [1, 2, 3, 4], "zone": keys}), text) == PEOPLE


def test_row_numbers_are_no_fallback_for_names_that_do_not_match():
    text = table("FID,area,population", lambda k, n: f"{n},Elsewhere {'abcd'[k]},{PEOPLE[k]}")
    files = {"a.geojson": shapes(FID=[1, 2, 3, 4], name=NAMES), "b.csv": text}
    assert draft_of(files).report.unsettled == ("id", "table_id")


def test_numbers_from_one_may_be_real_ids():
    text = table("ward_no,population", lambda k, n: f"{k + 1},{PEOPLE[k]}")
    assert people_of(shapes(id=[1, 2, 3, 4], name=NAMES), text) == PEOPLE


def test_two_keys_that_disagree_are_asked_about():
    places = shapes(code=CODES, name=NAMES)
    text = table("code,name,population", lambda k, n: f"{CODES[k]},{NAMES[n - 1]},{PEOPLE[k]}")
    assert "by code = code or by name = name" in faults_of({"a.geojson": places, "b.csv": text})
    assert people_of(places, text, id="code") == PEOPLE


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["3601", "3602", "3603", "3604"], "0500000US{0}"),
        (CODES, "{0} : {1}"),
        (CODES, "{1} ({0})"),
        (CODES, "ward2021:{0} : {1}"),
        (CODES, "http://example.org/id/area/{0}"),
        (NAMES, "W05{2}0 - {0}"),
        ([f"{name} Mahallesi" for name in NAMES], "{1} MH."),
        (NAMES, "Bolu(Merkez/Bolu Bel./{0} Mah.)-71{2}"),
        ([710, 711, 712, 713], "Bolu(Merkez/Bolu Bel./{1} Mah.)-{0}"),
    ],
)
def test_an_id_is_found_within_a_label(ours, theirs):
    text = table("area,population", lambda k, n: f"{theirs.format(ours[k], NAMES[k], k)},{PEOPLE[k]}")
    assert people_of(shapes(key=ours), text) == PEOPLE


def test_codes_of_another_series_do_not_match():
    text = table("area,population", lambda k, n: f"E{CODES[k][1:]},{PEOPLE[k]}")
    assert "share no column" in faults_of({"a.geojson": shapes(code=CODES), "b.csv": text})


@pytest.mark.parametrize("names", [["Yeni", "Eski", "Yeni", "Orta"], ["1", "2", "1", "2"]])
def test_ids_that_repeat_between_districts_take_the_district_too(names):
    districts = ["Batı", "Batı", "Doğu", "Doğu"]
    text = table("İLÇE,MAHALLE,NÜFUS", lambda k, n: f"{districts[k]},{names[k]},{PEOPLE[k]}")
    assert people_of(shapes(ilce=districts, mahalle=names), text) == PEOPLE


def test_a_code_in_several_columns():
    text = table("population,state,county,tract", lambda k, n: f"{PEOPLE[k]},06,01{k // 2},40{k % 2}")
    assert people_of(shapes(GEOID=[f"0601{k // 2}40{k % 2}" for k in range(4)]), text) == PEOPLE


def test_a_name_that_another_town_has_too():
    text = table("town,name,population", lambda k, n: f"Ours,{NAMES[k]},{PEOPLE[k]}") + "Other,Meşe,99\n"
    assert people_of(shapes(name=NAMES), text) == PEOPLE


def test_the_rest_of_a_national_table_is_passed_over_and_counted():
    text = table("code,population", lambda k, n: f"{CODES[k]},{PEOPLE[k]}") + "W0601,1000\nW0602,234\n"
    region = region_of({"a.geojson": shapes(code=CODES), "b.csv": text})
    assert listed(region)["population"] == PEOPLE
    assert "those rows hold 1,234 people" in notes_of(region)


def test_ids_that_a_spreadsheet_has_rounded_are_called_that():
    text = table("code,population", lambda k, n: f"4.81135E+10,{PEOPLE[k]}")
    files = {"a.geojson": shapes(code=[f"4811350010{k}" for k in range(4)]), "b.csv": text}
    assert "rounded the ids in code to such as 4.81135E+10" in faults_of(files)


def test_the_draft_shows_some_joined_rows():
    text = table("area,population", lambda k, n: f"{CODES[k].lower()},{PEOPLE[k]}")
    joined = draft_of({"a.geojson": shapes(code=CODES, name=NAMES), "b.csv": text}).report.joined
    assert joined[0] == ("W0501 · Çınar", "w0501", 3, 910)


def test_sheets_that_fit_alike_are_asked_about():
    sheets = {"Notes": [["Note", "Text"], [1, "Made up"]]} | {
        str(year): [["year", "code", "All ages"], *([year, code, year] for code in CODES)]
        for year in (2023, 2024)
    }
    files = {"a.geojson": shapes(code=CODES), "b.xlsx": workbook(sheets)}
    assert "b.xlsx: 2023, b.xlsx: 2024 fit equally well" in faults_of(files)
    assert listed(region_of(files, roles={"b.xlsx: 2023": "table"})) == {"population": [2023] * 4}


def test_a_sheet_with_both_sexes_rivals_one_with_a_total():
    sheets = {
        "2011": [["code", "Population"], *([code, 90] for code in CODES)],
        "2021": [["code", "Males", "Females"], *([code, 50, 60] for code in CODES)],
    }
    assert "fit equally well" in faults_of({"a.geojson": shapes(code=CODES), "b.xlsx": workbook(sheets)})


def test_codes_and_names_without_a_heading():
    header = "Bevölkerung nach Geschlecht;;;;\n;;Geschlecht;;\n;;Insgesamt;männlich;weiblich"
    text = table(header, lambda k, n: f"{CODES[k]};{NAMES[k]};{PEOPLE[k]};{PEOPLE[k] - 400};400")
    assert people_of(shapes(code=CODES), text) == PEOPLE


def test_further_tables_may_use_any_key_of_the_units():
    files = {
        "a.geojson": shapes(id=[1, 2, 3, 4], code=CODES, name=NAMES, population=PEOPLE, income=[5, 9, 7, 8]),
        "need.csv": table("id,code,score", lambda k, n: f"{n},{CODES[k]},{'' if k == 3 else k - 0.5}"),
        "practices.csv": "code,name,lon,lat\nP1,West,29.005,41.005\nP2,East,29.035,41.005\n",
        "today.csv": table("FID,area,surgery", lambda k, n: f"{n},{NAMES[k]},{'West' if k < 2 else 'East'}"),
    }
    region = region_of(files)
    assert region.indicators["income"][:4].tolist() == [5, 9, 7, 8]
    assert str(region.indicators["score"].tolist()) == "[-0.5, 0.5, 1.5, nan, nan, nan]"
    assert "score is not known in rows 4 (W0504)" in notes_of(region)
    assert [region.ids[site] for site in region.today.centre] == ["P1", "P1", "P2", "P2"]


def test_labels_of_a_whole_province_beside_the_names_of_one_district():
    text = table("yer,nüfus", lambda k, n: f"Bolu(Merkez/Bolu Bel./{NAMES[k]} Mah.)-71{k},{PEOPLE[k]}")
    text += "Bolu(Gerede/Gerede Bel./Meşe Mah.)-800,5\nBolu(Gerede/Gerede Bel./Kavak Mah.)-801,6\n"
    assert people_of(shapes(name=NAMES), text) == PEOPLE
    files = {"a.geojson": shapes(name=["Kavak", *NAMES[:3]]), "b.csv": text}
    assert "rows 7 (Kavak) were matched by name, but their (ilçe) is not Merkez" in notes_of(region_of(files))
