"""Tables as people save them give the same region as the clean one, or a message with the cause."""

import unicodedata

import pytest

from tests.uploads import UNITS, draft_of, faults_of, listed, notes_of, region_of, workbook, zipped

HEADER, BODY = UNITS.split("\n", 1)
ROWS = [line.split(",") for line in UNITS.splitlines()]
TYPED = [ROWS[0], *([*row[:2], *map(float, row[2:])] for row in ROWS[1:])]
GERMAN = UNITS.replace(",", ";").replace(".", ",")


def with_thousands(text, mark):
    for count in ("13400", "12000", "1200", "1000", "2500", "2000", "1400"):
        text = text.replace(count, count[:-3] + mark + count[-3:])
    return text


SAVED_AS = {
    "byte-order mark": UNITS.encode("utf-8-sig"),
    "UTF-16 with tabs": UNITS.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": UNITS.encode("utf-16-le"),
    "Turkish Windows": UNITS.encode("cp1254"),
    "one stray byte": UNITS.encode().replace("Gö".encode(), b"G\xf6"),
    "separate accents": unicodedata.normalize("NFD", UNITS),
    "old Mac line ends": UNITS.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "thousands points": with_thousands(GERMAN, "."),
    "thousands spaces": with_thousands(GERMAN, "\u00a0"),
    "thousands commas": with_thousands(UNITS.replace(",", "\t"), ","),
    "stray spaces and quotes": "\n".join(" , ".join(f'"{cell} "' for cell in row) for row in ROWS),
    "Turkish headers": "KOD,Adı,BOYLAM,ENLEM,NÜFUS,young,old\n" + BODY,
    "German headers": "Schlüssel,Bezeichnung,Länge,Breite,Einwohner 2023,young,old\n" + BODY,
    "title rows": "People by area\nExported,2024\n\n" + UNITS,
    "separator line": "sep=;\n" + GERMAN,
    "row of units": f"{HEADER}\n,,deg,deg,people,people,people\n{BODY}",
    "empty rows": UNITS.replace("\n", ",\n,,,,,,,\n\n"),
    "totals and a footnote": UNITS + "Toplam,,,,17100,15000,2100\nSource: the census\n",
    "totals first": f"{HEADER}\n,Total,,,17100,15000,2100\n{BODY}",
    "columns reversed": "\n".join(",".join(row[::-1]) for row in ROWS),
}


def assert_clean(region):
    assert region.ids == ("01", "02", "03")
    assert region.names == ("Kadıköy", "Şifa Mah", "Göztepe")
    assert (region.lon.tolist(), region.lat.tolist()) == ([29.011, 29.02, 29.035], [41.0125, 41.015, 41.02])
    assert listed(region) == {
        "population": [1200, 2500, 13400],
        "young": [1000, 2000, 12000],
        "old": [200, 500, 1400],
    }


@pytest.mark.parametrize("saved", SAVED_AS.values(), ids=SAVED_AS)
def test_a_saved_table_reads_as_the_clean_one(saved):
    assert_clean(region_of({"units.CSV": saved}))


def test_what_was_skipped_or_assumed_is_listed():
    notes = notes_of(
        region_of({"u.csv": ("A title\n" + UNITS + "Total,,,,17100,15000,2100").encode("cp1254")})
    )
    assert "(rows 1, 6)" in notes
    assert "read as cp1254" in notes


def test_another_code_page_can_be_chosen():
    saved = "id,name,lon,lat,population\n1,Łódź,19.4,51.7,5\n2,Płock,19.7,52.5,5\n".encode("cp1250")
    assert region_of({"u.csv": saved}, encoding="cp1250").names == ("Łódź", "Płock")


def test_a_number_that_could_be_thousands_is_asked_about():
    files = {"u.csv": "id,lon,lat,population\na,29.1,41.1,1.200\nb,29.2,41.2,2.500\n"}
    assert "row 2 has 1.200 under population" in faults_of(files)
    assert draft_of(files).report.unsettled == ("decimal",)
    assert listed(region_of(files, decimal="comma"))["population"] == [1200, 2500]
    assert listed(region_of(files, decimal="point"))["population"] == [1.2, 2.5]


def test_one_clear_number_settles_the_others():
    files = {"u.csv": "id,lon,lat,population\na,29.1,41.1,1.200\nb,29.2,41.2,2.5\n"}
    assert listed(region_of(files))["population"] == [1.2, 2.5]


def test_metres_with_thousands_points_are_not_taken_for_decimals():
    files = {"u.csv": "id;x;y;population\na;390.000;5.820.000;5\nb;391.000;5.821.000;5\n"}
    assert region_of(files, crs="25833").lon[0] == pytest.approx(13.379, abs=1e-3)


def test_two_rows_of_headings_are_joined():
    saved = "id,lon,lat,Total,Male,,Female,\n,,,,young,old,young,old\n"
    saved += "a,29.1,41.1,10,1,2,3,4\nb,29.2,41.1,4,1,1,1,1"
    assert region_of({"u.csv": saved}).groups == ("Male young", "Male old", "Female young", "Female old")


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("", "u.csv is empty"),
        (HEADER, "no table with a header and rows"),
        (UNITS.replace("Şifa Mah", "Şifa, Mah"), "rows 3 have more values than the header"),
        (UNITS.replace("Şifa", '"Şifa'), "row 3 has a double quote"),
        (UNITS.replace("young", "population"), "which column holds the number of people"),
        ("<html><body>Not found</body></html>", "not a table of text"),
    ],
)
def test_a_broken_table_names_the_cause(saved, cause):
    assert cause in faults_of({"u.csv": saved})


def test_a_workbook_with_notes_titles_and_numbers_as_text():
    rows = [["People by area"], [], *([None, *row] for row in TYPED)]
    rows[3][5] = "1,200"
    assert_clean(region_of({"u.xlsx": workbook({"Notes": [["From the census"]], "Data": rows})}))


def test_an_id_padded_by_its_format_keeps_its_zeros():
    def pad(book):
        for cell in book["Data"]["A"][1:]:
            cell.value, cell.number_format = int(cell.value), "00"

    assert_clean(region_of({"u.xlsx": workbook({"Data": TYPED}, pad)}))


def test_sheets_of_one_workbook_take_different_roles():
    practices = [["id", "lon", "lat"], ["P1", 29.02, 41.015]]
    region = region_of({"town.xlsx": workbook({"Practices": practices, "Areas": TYPED})})
    assert (region.name, region.ids) == ("town", ("01", "02", "03", "P1"))


def test_a_zip_is_read_without_its_clutter():
    clutter = {"__MACOSX/._u.csv": b"\0\5", "readme.txt": "Hello", "inner.zip": zipped({"data/u.csv": UNITS})}
    assert_clean(region_of({"all.zip": zipped(clutter)}))


def test_a_packed_file_without_a_table_is_only_noted():
    region = region_of({"all.zip": zipped({"u.csv": UNITS, "notes.xlsx": workbook({"A": [["Read me"]]})})})
    assert "notes.xlsx holds no table" in notes_of(region)


def test_a_zipped_text_is_the_table_if_there_is_no_other():
    region = region_of({"a.zip": zipped({"areas.txt": UNITS, "README.txt": "Field,Width\nid,2\nname,40\n"})})
    assert region.columns["population"].tolist() == [1200, 2500, 13400]
    beside = region_of({"a.zip": zipped({"areas.csv": UNITS, "more.txt": UNITS})})
    assert "more.txt was taken for a read-me" in notes_of(beside)
