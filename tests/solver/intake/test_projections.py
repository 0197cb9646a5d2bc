import pytest

from solver.problem import build_problem
from tests.uploads import UNITS, faults_of, listed, notes_of, region_of

LATER = {"01": (1100, 300), "02": (2000, 600), "03": (11000, 2000)}
FORMS = {
    "long": "unit,period,group,people\n"
    + "".join(f"{unit},2,Young,{young}\n{unit},2,old,{old}\n" for unit, (young, old) in LATER.items()),
    "a column a group": "kod;yıl;young;old\n"
    + "".join(f"{int(unit)};2030;{young};{old}\n" for unit, (young, old) in LATER.items()),
    "a column a period": "id,group,2030\n"
    + "".join(f"{unit},young,{young}\n{unit},old,{old}\n" for unit, (young, old) in LATER.items()),
    "wide": "id,young_p2,OLD_P2\n"
    + "".join(f"{unit},{young},{old}\n" for unit, (young, old) in LATER.items()),
}


def with_file(text, **choices):
    return region_of({"u.csv": UNITS, "p.csv": text}, **choices)


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_second_period(text):
    columns = listed(with_file(text))
    assert columns["population"] == [1200, 2500, 13400]
    assert columns["population_p2"] == [1400, 2600, 13000]
    assert columns["old_p2"] == [300, 600, 2000]


def test_the_scenario_scales_the_projection():
    region = with_file(FORMS["long"])
    first, second = region.start.to_dict()["periods"]
    doubled = region.start.changed(periods=[first, second | {"population": 34_000}])
    assert build_problem(region, doubled).people[1].tolist() == [2800, 5200, 26000]


def test_a_total_alone_keeps_the_mix_and_a_base_year_is_period_one():
    region = with_file("id,2024,2030\n01,1200,2400\n02,2500,2500\n03,13400,0\n")
    assert listed(region)["old_p2"] == [400, 500, 0]
    assert "2024 = 1, 2030 = 2" in notes_of(region)
    assert len(region.start.periods) == 2


def test_a_unit_without_a_projection_stays_as_it_is_if_allowed():
    region = with_file("id,population_p2\n01,600\n02,5000\n", skip_unmatched=True)
    assert listed(region)["population_p2"] == [600, 5000, 13400]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,population_p2\n01,600\n02,5000\n", "no rows for 03"),
        (FORMS["long"].replace("03,", "09,"), "rows 6 (09) match nothing"),
        (FORMS["long"] + "01,2,old,5\n", "rows 3 (01), 8 (01) repeat"),
        (FORMS["long"] + "01,2,babies,5\n", "babies are not groups"),
        (FORMS["long"] + "01,soon,old,5\n", "rows 8 (soon) have no period"),
        (FORMS["long"] + "01,2,total,5\n02,2,total,2600\n03,2,total,13000\n", "(01: 1400 ≠ 5)"),
        (FORMS["wide"].replace("600", "*"), "rows 3 (02) “*”"),
        (FORMS["wide"].replace("young_p2", "young_p6"), "at most 5"),
    ],
)
def test_faults_are_named(text, cause):
    assert cause in faults_of({"u.csv": UNITS, "p.csv": text})


def test_a_period_may_be_written_in_several_ways():
    region = with_file("unit,period,people\n01,2.0,1\n02,02,2\n03,2E+00,3\n")
    assert listed(region)["population_p2"] == [1, 2, 3]


def test_a_group_without_a_projection_is_named():
    region = with_file(FORMS["wide"].replace("OLD_P2", "olds_p2"))
    assert listed(region)["old_p2"] == [200, 500, 1400]
    assert "no projection for old" in notes_of(region)
