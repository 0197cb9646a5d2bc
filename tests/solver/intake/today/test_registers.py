"""Registers as they are published: with closed practices, many columns, and the whole country."""

import pytest

from tests.uploads import UNITS, draft_of, faults_of, notes_of, region_of

PLACES = ["29.012,41.013", "29.034,41.019", "29.02,41.015", "32.85,39.93"]


def register(headers, *cells):
    """P1 to P3 lie in the region, and P4 far from it."""
    rows = [f"P{k},{place},{more}" for k, (place, more) in enumerate(zip(PLACES, cells, strict=False), 1)]
    return {"u.csv": UNITS, "practices.csv": "\n".join([f"code,lon,lat,{headers}", *rows])}


@pytest.mark.parametrize(
    ("header", "wanted", "unwanted"),
    [
        ("Status", "Active", "Dormant"),
        ("Status Code", "A", "C"),
        ("Close Date", "", "20190331"),
        ("Prescribing Setting", "4", "25"),
        ("Tür", "Aile Sağlığı Merkezi", "Eczane"),
        ("remark", "", "closed 2019"),
        ("EffectiveTo", "", "2019-03-31"),
        ("valid_until", "9999-12-31", "2019-03-31"),
        ("État", "ouvert", "fermé"),
    ],
)
def test_closed_practices_and_other_services_are_asked_about(header, wanted, unwanted):
    files = register(header, wanted, wanted, unwanted)
    assert f"{header} is “{wanted}” (2), “{unwanted}” (1)" in faults_of(files)
    assert list(region_of(files, practice_rows={header: [wanted]}).practices) == ["P1", "P2"]
    assert len(region_of(files, practice_rows={header: [wanted, unwanted]}).practices) == 3


@pytest.mark.parametrize(
    "files",
    [
        register("Status", "Active", "Active", "Active", "Closed"),
        register("contract type", "GMS", "PMS", "GMS"),
        register("address", "Hospital Road", "Hospital Road", "Quay"),
        register("name", "Old Hospital Surgery", "Quay", "Quay"),
        register("name", "Quay Medical and Dental Centre", "Elm Close", "Ash"),
    ],
)
def test_nothing_is_asked_where_the_regions_own_rows_are_all_practices(files):
    assert len(region_of(files).practices) == 3


@pytest.mark.parametrize("name", ["Quay Surgery (CLOSED)", "Quay Pharmacy", "Moda Eczanesi"])
def test_a_name_that_says_closed_or_another_service_is_asked_about(name):
    files = register("name", "West", "East", name)
    assert f"by their names, {name} may be closed" in faults_of(files)
    assert list(region_of(files, practice_rows={"(name)": [""]}).practices) == ["P1", "P2"]
    every = draft_of(files).report.questions["practice_rows"].by_column
    assert len(region_of(files, practice_rows=every).practices) == 3


def test_a_status_counts_in_any_case():
    files = register("Status", "Active", "ACTIVE.", "Closed")
    assert list(region_of(files, practice_rows={"Status": ["Active"]}).practices) == ["P1", "P2"]


def test_a_status_settles_the_closing_dates_and_a_closed_practice_needs_no_place():
    files = register("Status,CloseDate", "Active,", "Active,", "Closed,2017-10-31")
    files["practices.csv"] += "\nP9,,,Closed,2001-01-01"
    assert list(draft_of(files).report.questions["practice_rows"].by_column) == ["Status"]
    assert list(region_of(files, practice_rows={"status": ["active"]}).practices) == ["P1", "P2"]


def test_of_many_columns_the_total_list_is_taken_and_the_gps_are_asked_for():
    headers = "ALL_PATIENTS,MALE_PATIENTS,PATIENTS_0TO4,GP_HEADS,GP_FTE,QUALIFIED_GP_FTE"
    files = register(headers, "900,440,50,4,3.5,2.5", "700,350,40,2,1.5,1")
    assert "which of GP_FTE, QUALIFIED_GP_FTE holds each practice's GPs" in faults_of(files)
    region = region_of(files, practice_gps="QUALIFIED_GP_FTE")
    assert (region.list_sizes, region.practices) == ({"P1": 900, "P2": 700}, {"P1": 2.5, "P2": 1})
    assert region_of(files, practice_gps="").practices == {"P1": None, "P2": None}


def test_lists_of_two_years_are_asked_for():
    files = register("patients_2022,patients_2023", "900,950", "700,720")
    assert draft_of(files).report.unsettled == ("practice_patients",)


def test_notes_keep_to_the_regions_practices():
    notes = notes_of(region_of(register("patients,gp_fte", "900,1", "700,", "500,2", "*,")))
    assert "gp_fte is not known for P2." in notes
    assert "patients is not known" not in notes


def test_files_of_places_lists_and_staff_join_on_the_code():
    files = register("name", "West", "East", "Middle") | {
        "lists.csv": "org,sex,patients\n"
        + "".join(
            f"{code},{sex},{n}\n"
            for code in ("P2", "X7", "P1", "P3")
            for sex, n in (("F", 300), ("ALL", 700))
        ),
        "staff.csv": "prac_code,gp_fte,status\np3,1,Closed\np2,2.5,Active\np1,4,Active\nx7,9,Active\n",
    }
    asked = draft_of(files)
    assert list(asked.roles.values()) == ["units", "practices", "practices", "practices"]
    assert list(asked.report.questions["practice_rows"].by_column) == ["sex", "status"]
    region = region_of(files, practice_rows={"sex": ["ALL"], "status": ["Active"]})
    assert (region.practices, region.list_sizes) == ({"P1": 4, "P2": 2.5}, {"P1": 700, "P2": 700})


def test_the_parts_of_a_practice_are_added_up_but_never_with_their_total():
    rows = [
        f"{code},{role},{fte * n},{900 * n}\n"
        for code, n in (("P1", 1), ("P2", 2))
        for role, fte in (("GP partner", 1.5), ("Salaried GP", 0.7), ("Nurse", 3), ("All", 5.2))
    ]
    files = register("name", "West", "East") | {"staff.csv": "code,role,fte,patients\n" + "".join(rows)}
    region = region_of(files, practice_rows={"role": ["GP partner", "Salaried GP"]})
    assert (region.practices, region.list_sizes) == ({"P1": 2.2, "P2": 4.4}, {"P1": 900, "P2": 1800})
    assert "repeat a practice" in faults_of(files, practice_rows={"role": ["GP partner", "All"]})


def test_a_row_for_each_gp_is_no_choice_of_rows():
    files = register("name", "West", "East") | {"gps.csv": "code,doctor\nP1,Ay\nP1,Bal\nP2,Can\nP2,Dal\n"}
    assert "Give each practice one row" in faults_of(files, roles={"gps.csv": "practices"})


def council_practices(header, lon, ids):
    rows = [f"{site},{lon + k / 500},{41.013 + k % 2 / 200},{100 * (k + 1)}" for k, site in enumerate(ids)]
    return "\n".join([header, *rows])


WESTERN = {"u.csv": UNITS, "west practices.csv": council_practices("code,lon,lat,patients", 29.012, "ABC")}
BOTH_COUNCILS = {"west practices.csv": "practices", "east practices.csv": "practices"}


def test_councils_may_name_their_practices_columns_differently():
    east = council_practices("Practice,Longitude,Latitude,List size", 29.028, "DEF")
    region = region_of(WESTERN | {"east practices.csv": east})
    assert region.list_sizes == dict(zip("ABCDEF", [100, 200, 300] * 2, strict=True))


def test_a_practice_in_both_councils_files_counts_once_and_none_is_lost():
    files = WESTERN | {"east practices.csv": council_practices("code,lon,lat,patients", 29.016, "CDE")}
    region = region_of(files, roles=BOTH_COUNCILS)
    assert list(region.practices) == list("ABCDE")
    assert "C are in an earlier file too" in notes_of(region)


def test_councils_that_number_their_practices_alike_are_not_joined():
    places = {"west practices.csv": 29.012, "east practices.csv": 29.028}
    files = {name: council_practices("no,lon,lat,patients", lon, "123") for name, lon in places.items()}
    assert sum(region_of({"u.csv": UNITS} | files).list_sizes.values()) == 1200


def test_the_same_practices_under_other_ids_are_not_counted_twice():
    files = WESTERN | {"east practices.csv": council_practices("ref,lon,lat,rating", 29.012, "XYZ")}
    assert "seems to have none of the practices" in faults_of(files, roles=BOTH_COUNCILS)


def test_counts_of_gps_are_not_taken_for_the_ids_of_numbered_areas():
    files = register("name", "West", "East", "Middle") | {"staff.csv": "org,gp_fte\nP1,1\nP2,2\nP3,3\n"}
    assert region_of(files).practices == {"P1": 1, "P2": 2, "P3": 3}


def test_a_practice_that_a_joined_file_lacks_is_named():
    files = register("name", "West", "East", "Middle") | {"staff.csv": "code,gp_fte\nP1,4\nP3,2\n"}
    region = region_of(files)
    assert region.practices == {"P1": 4, "P2": None, "P3": 2}
    assert "staff.csv has no row for the practices P2" in notes_of(region)


def test_two_files_that_disagree_on_a_column_are_asked_about():
    files = register("patients", "900", "700") | {"later.csv": "code,patients\nP1,950\nP2,720\n"}
    roles = {"later.csv": "practices"}
    assert "which of patients, patients (later.csv)" in faults_of(files, roles=roles)
    assert region_of(files, roles=roles, practice_patients="patients (later.csv)").list_sizes["P1"] == 950


def test_a_file_of_practices_for_each_council_makes_one_register():
    files = {"u.csv": UNITS} | {f"{k}.csv": f"code,lon,lat\nP{k},{PLACES[k]}\n" for k in range(2)}
    assert list(region_of(files, roles={"0.csv": "practices", "1.csv": "practices"}).practices) == [
        "P0",
        "P1",
    ]


def test_counts_of_patients_are_never_taken_for_numbered_practices():
    elsewhere = "".join(f"{900 + k % 7},Z{k},{1 + k % 3}\n" for k in range(3000))
    files = {
        "u.csv": UNITS,
        "practices.csv": f"no,lon,lat\n1,{PLACES[0]}\n2,{PLACES[1]}\n3,{PLACES[2]}\n",
        "today.csv": f"org,area,Patient\n{elsewhere}1,01,3\n1,02,1\n2,03,2\n",
    }
    questions = draft_of(files, roles={"today.csv": "today"}).report.questions
    assert (questions["today_practice"].answer, questions["today_share"].answer) == ("org", "Patient")


WEST = "id,lon,lat,population\nA,-2.71,52.05,1500\nB,-2.70,52.06,1600\nC,-2.69,52.05,1400\n"
REGISTERED = "unit,practice,patients\nA,P1,1500\nB,P1,1000\nB,P2,600\nC,P2,1400\n"


@pytest.mark.parametrize("place", ["2.69,52.05", "52.05,-2.69"])
@pytest.mark.parametrize("more", [{}, {"today.csv": REGISTERED}])
def test_a_lost_minus_sign_or_a_swap_stops_the_reading(place, more):
    files = {"u.csv": WEST, "practices.csv": f"id,lon,lat\nP1,-2.71,52.05\nP2,{place}\n"} | more
    assert "rows 3 (P2) lie outside the region, but would lie in it" in faults_of(files)
    assert list(region_of(files, skip_unmatched=True).practices) == ["P1"]


def test_a_far_practice_stops_the_reading_only_if_most_of_its_patients_live_inside():
    files = {"u.csv": WEST, "practices.csv": "id,lon,lat\nP1,-2.71,52.05\nP2,-0.1,51.5\n"}
    assert "lie far outside the region" in faults_of(files | {"today.csv": REGISTERED + "X,P2,30\n"})
    assert list(region_of(files | {"today.csv": REGISTERED + "X,P2,9000\n"}).practices) == ["P1"]


def test_a_practice_elsewhere_needs_no_place():
    files = {"u.csv": WEST, "practices.csv": "id,lon,lat\nP1,-2.71,52.05\nP2,-2.69,52.05\nP3,,\n"}
    assert "rows 4 (P3) have no usable coordinates" in faults_of(files)
    assert "P3" not in notes_of(region_of(files | {"today.csv": REGISTERED + "X,P3,4000\n"}))


def test_an_area_with_few_of_its_people_in_the_registrations_is_named():
    files = {"u.csv": WEST, "practices.csv": "id,lon,lat\nP1,-2.71,52.05\nP2,-2.69,52.05\n"}
    files["today.csv"] = REGISTERED.replace("1400", "9")
    assert "few of the people of C at the region's practices: 9 of 1,400" in notes_of(region_of(files))
    assert "few of the people of C: 1,391 residents" in notes_of(region_of(files, registered=True))
