"""Spreadsheets of every kind, and headers as statistics offices write them."""

from pathlib import Path

import pytest

from solver.intake.files.bundle import open_files
from solver.intake.files.table import File
from tests.formats import ods, rewritten, strict
from tests.solver.intake.files.test_tables import ROWS, TYPED, assert_clean
from tests.uploads import UNITS, draft_of, faults_of, region_of, workbook

PAGE = "".join("<tr>" + "".join(f"<td><b>{cell}</b>&nbsp;" for cell in row) for row in ROWS)
FILES = {
    "old.xls": Path(__file__).with_name("areas.xls").read_bytes(),
    "open.ods": ods([["People by area"], *TYPED]),
    "strict.xlsx": strict(workbook({"Areas": TYPED})),
    "misnamed.xls": workbook({"Areas": TYPED}),
    "page.xls": f"<html><table><tr><th colspan=7>People</th></tr>{PAGE}</table></html>",
    "text.xls": UNITS.replace(",", "\t").encode("utf-16"),
}
WITH_FORMULAS = workbook(
    {"Areas": [TYPED[0], *([*row[:4], f"=F{k}+G{k}", *row[5:]] for k, row in enumerate(TYPED[1:], 2))]}
)


def table_of(text):
    return open_files([File("t.csv", text.encode())]).tables["t.csv"]


@pytest.mark.parametrize("name", FILES)
def test_each_kind_reads_as_the_clean_table(name):
    assert_clean(region_of({name: FILES[name]}))


def test_an_escaped_line_break_is_decoded():
    assert_clean(region_of({"u.xlsx": rewritten(workbook({"A": TYPED}), ("Şifa Mah", "Şifa_x000D_\nMah"))}))


@pytest.mark.parametrize("saved", ["<v></v>", "", "<v>0</v>"])
def test_a_formula_without_a_value_is_never_counted_as_zero(saved):
    files = {"u.xlsx": rewritten(WITH_FORMULAS, ("<v />", saved))}
    assert "formula with no saved value in rows 2, 3, 4" in faults_of(files, suppressed_as_zero=True)
    assert "suppressed_as_zero" not in draft_of(files).report.unsettled


def test_a_formula_is_read_as_its_saved_value():
    values = [(f"G{k}</f><v />", f"G{k}</f><v>{row[4]}</v>") for k, row in enumerate(ROWS[1:], 2)]
    assert_clean(region_of({"u.xlsx": rewritten(WITH_FORMULAS, *values)}))


@pytest.mark.parametrize(
    "preamble",
    [
        "People\nSex   :,Total\nAge   :,All\n\n",
        "People\n\ndate,2022\npopulation,All residents\nunits,Persons\n\n",
    ],
)
def test_lines_about_a_narrow_table_are_not_its_header(preamble):
    table = table_of(preamble + "area,2022\n\nNorth,2010\nSouth,1530\nWest,870\n")
    assert table.columns == {"area": ["North", "South", "West"], "2022": ["2010", "1530", "870"]}


def test_a_second_header_in_words_labels_the_codes():
    table = table_of("GEO_ID,B1_1E,B1_1M\nGeography,Estimate!!Total,Margin!!Total\n14US01,5,1\n14US02,7,2\n")
    assert (table.columns["B1_1E"], table.labels["B1_1E"]) == (["5", "7"], "Estimate!!Total")


def test_a_first_area_without_figures_is_not_a_header():
    assert len(table_of("id,young,old\nA1,withheld,unknown\nA2,5,1\nA3,7,2\n")) == 3


def test_a_pivot_table_gets_its_headings_and_its_years():
    head = "||Sütunlar||\nSatırlar||Nüfus||\n||Erkek|Kadın|\n||||\n"
    table = table_of(head + "2023|Moda-1|5|6|\n|Fener-2|7|8|\n2024|Moda-1|6|7|\n|Fener-2|8|9|\n")
    assert list(table.columns) == ["Yıl", "(2)", "Erkek", "Kadın"]
    assert table.columns["Yıl"] == ["2023", "2023", "2024", "2024"]


@pytest.mark.parametrize("row", ["Z900{0},SURGERY {0},HIGH STREET", "West {0},29.01{0},41.02{0}"])
def test_a_table_without_a_header_keeps_its_first_row(row):
    table = table_of("\n".join(row.format(k) for k in range(1, 4)))
    assert (list(table.columns), len(table)) == (["(1)", "(2)", "(3)"], 3)
    assert "no header row" in str(table.notes[0])


@pytest.mark.parametrize("header", ["Bezirk,2025,2030", "Zone,E0101,E0102", "0,1,2"])
def test_numbers_and_codes_may_be_headers(header):
    assert list(table_of(f"{header}\nA,1200,1300\nB,1500,1600\nC,1100,1000\n").columns) == header.split(",")
