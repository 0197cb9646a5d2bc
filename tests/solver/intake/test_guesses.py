"""Which column is the population, which are groups, and what else is worth a word."""

import pytest

from tests.uploads import draft_of, faults_of, listed, notes_of, region_of


def with_columns(headers, *rows):
    lines = (f"u{k},29.0{k},41,{row}" for k, row in enumerate(rows))
    return {"u.csv": "\n".join([f"id,lon,lat,{headers}", *lines])}


@pytest.mark.parametrize(
    "header",
    [
        "All usual residents",
        "Residence type: Total; measures: Value",
        "Mid-2022 population estimate",
        "TOT_POP",
        "POP20",
        "TOT_P_2021",
        "Mahalle Nüfusu (2023)",
        "Kişi Sayısı",
        "Einwohner insgesamt",
        "Bevölkerung am 31.12.2023",
    ],
)
def test_the_usual_names_of_a_population(header):
    assert listed(region_of(with_columns(f"rooms,{header}", "7,500", "9,800")))["population"] == [500, 800]


@pytest.mark.parametrize(
    "headers",
    [
        "Total,Owned",
        "Total households,Vacant",
        "Pop 2011,Pop 2021",
        "Population density,Age",
        "Population 65+,Hane",
    ],
)
def test_what_may_not_be_the_people_is_asked_about(headers):
    assert draft_of(with_columns(headers, "400,300", "500,200")).report.unsettled == ("population",)


def test_ages_that_count_everyone_need_no_total():
    region = region_of(with_columns("Under 18,18 to 64,65 and over", "100,400,90", "200,500,70"))
    assert listed(region)["population"] == [590, 770]


@pytest.mark.parametrize(
    ("headers", "rows", "groups"),
    [
        ("SHOP01_20,SHOP21_99", ("3,40", "5,21"), ()),
        ("0-17,18+", ("20,80", "35,65"), ()),
        ("0-17,% 0-17,18+,% 18+", ("100,20,400,80", "280,35,520,65"), ("0-17", "18+")),
        ("a,b,c,young,old", ("500,0,0,100,400", "700,90,30,300,500"), ("young", "old")),
    ],
)
def test_only_counts_of_people_are_groups(headers, rows, groups):
    assert (
        region_of(with_columns(f"population,{headers}", f"500,{rows[0]}", f"800,{rows[1]}")).groups == groups
    )


SINGLE_YEARS = with_columns(
    "population," + ",".join(f"{sex}{age}" for sex in "MF" for age in range(91)),
    *(f"{182 * n}," + ",".join([str(n)] * 182) for n in (1, 2)),
)


def test_single_years_go_into_bands():
    assert draft_of(SINGLE_YEARS).report.questions["age_bands"].recommendation
    columns = listed(region_of(SINGLE_YEARS, age_bands="0-4, 5-64, 65+"))
    assert columns.pop("population") == [182, 364]
    assert columns == {
        f"{sex}_{ages}": [n, 2 * n] for sex in "mf" for ages, n in (("0_4", 5), ("5_64", 60), ("65_plus", 26))
    }


def test_a_band_cannot_cut_a_group():
    files = with_columns("population,0-4,5-64,65+", "60,10,20,30", "70,10,20,40")
    assert "The groups start at: 0, 5, 65" in faults_of(files, age_bands="0,18,65")


def test_a_range_takes_one_income_factor():
    factors = region_of(SINGLE_YEARS, income_factors={"0..1": 1.6, "F89..F90": 2}).start.income_factors
    unusual = {group: factor for group, factor in factors.items() if factor != 1}
    assert unusual == {"M0": 1.6, "M1": 1.6, "F0": 1.6, "F1": 1.6, "F89": 2, "F90": 2}


def test_a_point_far_from_the_others_is_named_with_its_people():
    files = with_columns("population", 10, 20, 35, 1400)
    assert notes_of(region_of(files)) == ""
    notes = notes_of(region_of({"u.csv": files["u.csv"].replace("29.03,41", "41,29.03")}))
    assert "rows 5 (u3) lie far from all the others" in notes
    assert "people: 1,400" in notes


def test_rows_without_a_place_are_reported_in_people():
    files = {"u.csv": with_columns("population", 10, 25, 1400)["u.csv"].replace("29.02,41", ",")}
    assert "those rows hold 1,400 people" in notes_of(region_of(files, skip_unmatched=True))
