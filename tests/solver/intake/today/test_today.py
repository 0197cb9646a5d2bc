"""Existing practices, and the current assignment."""

import numpy as np
import pytest

from solver.problem import build_problem
from solver.region.modelled_today import FITTED, NEAREST, modelled_note
from tests.uploads import PRACTICES, UNITS, faults_of, notes_of, region_of, squares

FILES = {"u.csv": UNITS, "practices.csv": PRACTICES}


def assignment(region):
    today = region.today
    return {
        (region.ids[u], region.ids[c]): s
        for u, c, s in zip(today.unit, today.centre, today.share, strict=True)
    }


def test_practices_are_extra_sites_with_nobody_in_them():
    region = region_of(FILES)
    problem = build_problem(region, region.start)
    default = region.start.max_gps_per_centre
    assert problem.people[0].tolist() == [1200, 2500, 13400, 0, 0]
    assert problem.capacity[0].tolist() == np.minimum([default] * 3 + [6, default], problem.gps(0)).tolist()
    assert not problem.keep_open.any()


def test_practices_as_the_only_sites_kept_open():
    region = region_of(FILES, only_practices=True, keep_open=True)
    problem = build_problem(region, region.start)
    assert problem.capacity[0, :3].tolist() == [0, 0, 0]
    assert (region.start.keep_open, problem.districts(0)) == (("P1", "P2"), 2)


def test_without_a_file_today_is_the_nearest_practice_and_says_so():
    region = region_of(FILES)
    assert assignment(region) == {("01", "P1"): 1, ("02", "P1"): 1, ("03", "P2"): 1}
    assert NEAREST in region.notes
    assert region.start.weights.similarity > 0


def test_nearest_follows_the_travel_times():
    region = region_of(FILES | {"travel.csv": "minutes,P1,P2\n01,5,9\n02,9,5\n03,1,\n"})
    assert assignment(region) == {("01", "P1"): 1, ("02", "P2"): 1, ("03", "P1"): 1}


def test_today_from_numbers_of_patients():
    region = region_of(FILES | {"t.csv": "unit,practice,patients\n1,P2,900\n2,P1,30\n2,p2,10\n3,P1,5\n"})
    assert assignment(region) == {("01", "P2"): 1, ("02", "P1"): 0.75, ("02", "P2"): 0.25, ("03", "P1"): 1}
    assert NEAREST not in region.notes


@pytest.mark.parametrize("form", ["{}%", "%{}"])
def test_today_from_percentages(form):
    rows = (f"{unit},{site},{form.format(n)}" for unit in "123" for site, n in (("P1", 75), ("P2", 25)))
    region = region_of(FILES | {"t.csv": "\n".join(["unit,practice,percent", *rows])})
    assert region.today.share.tolist() == [0.75, 0.25] * 3


def test_today_among_the_units_themselves():
    region = region_of({"u.csv": UNITS, "t.csv": "unit,centre\n01,02\n02,02\n03,03\n"})
    assert assignment(region) == {("01", "02"): 1, ("02", "02"): 1, ("03", "03"): 1}


def test_cells_go_where_their_area_goes():
    practices = "id,lon,lat\nP1,29.002,41.005\nP2,29.018,41.005\n"
    files = {
        "a.geojson": squares(100, 100),
        "practices.csv": practices,
        "t.csv": "unit,practice\nA,P2\nB,P1\n",
    }
    region = region_of(files, cells=12)
    assert {(unit[0], centre) for unit, centre in assignment(region)} == {("A", "P2"), ("B", "P1")}
    assert len(assignment(region)) == len(region) - 2


def test_practices_outside_are_left_out_unless_wanted():
    files = FILES | {"practices.csv": PRACTICES + "P3,Far,30.5,40.2,2\n"}
    assert "2 practices lie in the region. Those outside it were left out: Far" in notes_of(region_of(files))
    assert region_of(files, outside_practices=True).ids[-1] == "P3"
    assert "you can include them" in faults_of(files | {"t.csv": "unit,practice\n01,P1\n02,P3\n03,P3\n"})


def test_a_practice_may_share_an_id_with_a_unit():
    files = {
        "u.csv": UNITS,
        "practices.csv": PRACTICES.replace("P1", "03").replace("P2", "01"),
        "t.csv": "unit,practice\n01,03\n02,03\n03,01\n",
        "d.csv": "unit,site,km\n01,03,4\n02,03,5\n03,01,6\n",
    }
    region = region_of(files)
    assert set(assignment(region)) == {("01", "practice-03"), ("02", "practice-03"), ("03", "practice-01")}
    assert region.travel.between(np.array([0, 2]), np.array([3, 4])).tolist() == [4, 6]


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (
            {"practices.csv": PRACTICES.replace("lon,lat", "lat,lon")},
            "only if longitude and latitude are swapped",
        ),
        ({"practices.csv": "id,lon,lat,capacity\nP1,29.02,41.015,9000\n"}, "looks like a number of patients"),
        ({"practices.csv": PRACTICES.replace(",6", ",six")}, "not a number of GPs in rows 2 (P1) “six”"),
        ({"t.csv": "unit,practice\n01,P1\n02,P9\n03,P9\n"}, "rows 3 (P9) match nothing"),
        ({"t.csv": "unit,practice\n01,P1\n03,P1\n"}, "no rows for 02"),
    ],
)
def test_faults_are_named(more, cause):
    assert cause in faults_of(FILES | more)


def test_practices_in_one_building_share_and_an_idle_one_is_named():
    region = region_of(
        FILES | {"practices.csv": PRACTICES + "P3,Upstairs,29.034,41.019,\nP4,Idle,29.03,41.012,\n"}
    )
    assert assignment(region) == {("01", "P1"): 1, ("02", "P1"): 1, ("03", "P2"): 0.5, ("03", "P3"): 0.5}
    assert "Nobody's nearest practice: Idle" in notes_of(region)


STAFFED = (
    "id,lon,lat,patients_2022,gp_headcount,gp_fte\nP1,29.012,41.013,3000,6,5.4\nP2,29.034,41.019,1000,2,\n"
)


def lists_of(region):
    patients = region.today.share * region.columns["population"][region.today.unit]
    return np.bincount(region.today.centre, patients, len(region))[region.todays_centres]


def test_a_practice_keeps_its_list_and_its_gps():
    region = region_of(FILES | {"practices.csv": STAFFED})
    assert (region.practices, region.list_sizes) == ({"P1": 5.4, "P2": None}, {"P1": 3000, "P2": 1000})
    assert region_of(FILES | {"practices.csv": STAFFED}, practice_gps="gp_headcount").practices["P2"] == 2


def test_today_is_fitted_to_the_lists_and_says_so():
    region = region_of(FILES | {"practices.csv": STAFFED})
    assert lists_of(region) == pytest.approx([17_100 * 0.75, 17_100 * 0.25], rel=1e-3)
    assert region.today.assigned(len(region))[:3] == pytest.approx(1)
    shares = assignment(region)
    assert shares["01", "P1"] > shares["03", "P1"]
    assert modelled_note(region) == FITTED


def test_a_practice_with_no_patients_is_still_one_of_todays_centres():
    region = region_of(FILES | {"practices.csv": STAFFED + "P3,29.02,41.015,0,1,1\nP4,29.02,41.016,,1,1\n"})
    first, second, closed, unknown = lists_of(region)
    assert (first / second, closed) == (pytest.approx(3, rel=1e-3), 0)
    assert unknown > 0


@pytest.mark.parametrize(
    ("rows", "elsewhere"),
    [("01,P1,900\n01,X,250\n02,P1,50\n03,P2,70\n", 250), ("01,P1,.5\n01,X,.5\n02,P1,1\n03,P2,1\n", 600)],
)
def test_patients_of_practices_elsewhere_are_counted_and_passed_over(rows, elsewhere):
    region = region_of(FILES | {"t.csv": "unit,practice,patients\n" + rows + "99,Y,4000\n"})
    assert assignment(region) == {("01", "P1"): 1, ("02", "P1"): 1, ("03", "P2"): 1}
    assert f"{elsewhere} patients use practices that are not among the region's (X)" in notes_of(region)
