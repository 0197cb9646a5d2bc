import math

import numpy as np
import pytest

from tests.uploads import PRACTICES, UNITS, faults_of, notes_of, region_of

MATRIX = [[0, 12.5, 20], [13, 0, 9], [24, 9.5, 0]]
LONG = "unit,site,minutes\n" + "".join(f"0{a + 1},0{b + 1},{MATRIX[a][b]}\n" for a, b in np.ndindex(3, 3))
WIDE = "minutes,01,02,03\n01,0,12.5,20\n02,13,0,9\n03,24,9.5,0\n"
FORMS = {
    "long": LONG,
    "wide": WIDE,
    "long, in German": LONG.replace("unit,site,minutes", "Von,Nach,Fahrzeit (Minuten)")
    .replace(",", ";")
    .replace(".", ","),
    "wide, as a spreadsheet leaves it": "Travel\ndakika;Name;3;2;1\n1;A;20;12,5;0\n2;B;9;;13\n3;C;0;9,5;24\n",
    "wide, ids last": "01,02,03,minutes\n0,12.5,20,01\n13,0,9,02\n24,9.5,0,03\n",
}


def with_matrix(text, **choices):
    return region_of({"u.csv": UNITS, "travel.csv": text}, **choices)


def matrix_of(region):
    return region.distances.block(np.arange(3), np.arange(len(region))).tolist()


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_matrix_and_its_unit(text):
    region = with_matrix(text)
    assert (matrix_of(region), region.distances.measure) == (MATRIX, "min")


def test_an_unstated_unit_is_asked_for():
    text = WIDE.replace("minutes", "")
    assert "Say which unit" in faults_of({"u.csv": UNITS, "travel.csv": text})
    assert with_matrix(text, measure="s").distances.measure == "s"


@pytest.mark.parametrize("blank", ["", "NaN"])
@pytest.mark.parametrize("text", [LONG, WIDE], ids=["long", "wide"])
def test_a_blank_cell_is_a_forbidden_pair_that_is_named(text, blank):
    region = with_matrix(text.replace("12.5", blank))
    assert matrix_of(region)[0] == [0, math.inf, 20]
    assert "(01 → 02) have no value" in notes_of(region)


def test_the_ninth_pair_is_forbidden_and_never_zero():
    region = with_matrix(LONG.replace("03,01,24\n", ""))
    assert matrix_of(region)[2] == [math.inf, 9.5, 0]
    assert "such as 03 → 01 (1 in all)" in notes_of(region)


def test_a_matrix_from_the_practices_is_turned_round():
    files = {"u.csv": UNITS, "practices.csv": PRACTICES, "travel.csv": "km,01,02,03\nP1,1,2,3\nP2,4,5,6\n"}
    region = region_of(files, only_practices=True)
    assert [row[3:] for row in matrix_of(region)] == [[1, 4], [2, 5], [3, 6]]
    assert "other way round" in notes_of(region)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LONG.replace("12.5", "-1"), "rows 3 (01 → 02) hold something other than a distance"),
        (WIDE.replace("9.5", "far"), "rows 4 (03 → 02) hold something other than a distance"),
        (LONG + "01,02,99\n", "rows 11 (01 → 02) repeat a pair"),
        (LONG + "01,77,5\n", "rows 11 (77) match nothing"),
        (WIDE.replace("02,03", "02,77"), "the columns 77 match no id"),
    ],
)
def test_faults_are_named(text, cause):
    assert cause in faults_of({"u.csv": UNITS, "travel.csv": text})
