"""Registered patients, branches, plots, need, and a start from today."""

import json

import numpy as np
import pytest

from solver.analysis.score import assess
from solver.errors import InputError
from solver.intake.write import region_files
from solver.plan import Districts
from solver.problem import build_problem
from solver.region.elsewhere import mostly_elsewhere, share_elsewhere
from solver.region.read import read_region
from solver.region.stored import fingerprint
from tests.uploads import draft_of, faults_of, geojson, notes_of, region_of, square, squares

PRACTICES = """\
code,lon,lat,patients,weighted_patients,gp_fte
P1,29.004,41.005,1650,1980,1.5
P2,29.024,41.005,1400,1260,0.6
"""
FILES = {
    "areas.geojson": squares(
        1000, 2000, 1000, age_0_4=(100, 100, 0), age_5_64=(700, 1500, 500), age_65_plus=(200, 400, 500)
    ),
    "practices.csv": PRACTICES,
    "today.csv": "unit,practice,patients\nA,P1,1100\nB,P1,500\nB,P2,1300\nB,X,200\n"
    "C,P2,100\nC,X,900\nZ,P1,20\n",
}
BRANCHES = {"branches.csv": "branch,lon,lat,parent\nB1,29.015,41.005,P1\nB2,29.016,41.006,X\n"}
PLOTS = {"plots.csv": "name,lon,lat\nQuay,29.01,41.002\nMars,35,39\n"}
ALL = {"registered": True, "from_today": True, "practice_weighted": "weighted_patients"}


def lists_of(region):
    return region.system.patients[region.system.centres]


@pytest.mark.parametrize("cells", [None, 20])
def test_with_registered_patients_every_list_is_the_published_one(cells):
    region = region_of(FILES, registered=True, cells=cells)
    assert lists_of(region) == pytest.approx([1650, 1400])
    assert region.outside_patients == {"P1": 50}
    assert sum(region.columns[group] for group in region.groups) == pytest.approx(
        region.columns["population"]
    )


def test_patients_have_the_residents_mix_and_those_elsewhere_are_counted():
    region = region_of(FILES, registered=True)
    assert region.columns["age_65_plus"][:3].tolist() == [220, 360, 50]
    assert share_elsewhere(region)[:3].tolist() == [0, 0.1, 0.9]
    assert np.flatnonzero(mostly_elsewhere(region)).tolist() == [2]
    assert "4,000 residents, and 1,100 are registered elsewhere" in notes_of(region)


def test_without_list_sizes_the_registrations_give_the_outside_patients():
    assert region_of(FILES, registered=True, practice_patients="").outside_patients == {"P1": 20}


def test_patients_grow_as_the_residents_do():
    files = FILES | {"projections.csv": "unit,period,population\nA,2,1500\nB,2,2000\nC,2,2000\n"}
    assert region_of(files, registered=True).column("population", 1)[:3].tolist() == [1650, 1800, 200]


def test_registered_patients_live_at_their_areas_centroid_even_outside_it():
    ring = square(0, side=0.03).difference(square(1, 1))
    files = {
        "areas.geojson": geojson((ring, {"id": "A", "population": 1000})),
        "practices.csv": "code,lon,lat\nP1,29.004,41.005\n",
        "today.csv": "unit,practice,patients\nA,P1,1100\n",
    }
    assert (region := region_of(files, registered=True)).lon[0] == 29.015 and region.lat[0] == 41.015
    assert region_of(files).lon[0] != 29.015


def test_a_region_whose_practices_have_none_of_its_people_is_refused():
    files = FILES | {"today.csv": "unit,practice,patients\nA,X,1000\nB,X,2000\nC,X,1000\n"}
    assert "no patients at the region's" in faults_of(files, registered=True, skip_unmatched=True)


def test_registered_patients_need_counts():
    shares = {"today.csv": "unit,practice,share\nA,P1,1\nB,P1,0.5\nB,P2,0.5\nC,P2,1\n"}
    assert draft_of(FILES | shares, registered=True).report.unsettled == ("registered",)
    assert region_of(FILES | shares, as_recommended=True).columns["population"].sum() == 4000


def test_nothing_is_taken_up_unasked_but_all_is_recommended():
    draft = draft_of(FILES)
    region, questions = draft.region, draft.report.questions
    assert (region.need, region.outside_patients, region.start.from_today) == (None, {}, False)
    assert region.columns["population"].sum() == 4000
    assert {setting for setting in questions if questions[setting].recommendation} == {*ALL, "spread"}
    assert fingerprint(region_of(FILES, as_recommended=True)) == fingerprint(
        region_of(FILES, spread=True, **ALL)
    )


def test_branches_belong_to_their_practice_and_shorten_journeys():
    region = region_of(FILES | BRANCHES)
    assert region.branches == {"B1": "P1"}
    assert region.system.distances.between(np.array([1]), np.array([region.index["P1"]])) == pytest.approx(0)
    assert "B2 lie in the region, but their practices" in notes_of(region)


def test_branches_need_their_practices():
    assert "Add a file of their practices" in faults_of({"areas.geojson": FILES["areas.geojson"]} | BRANCHES)


def test_branches_need_places():
    assert "or a postcode?" in faults_of(FILES | {"branches.csv": "branch,parent\nB1,P1\nB2,P2\n"})


def test_plots_become_the_candidates():
    region = region_of(FILES | PLOTS)
    assert region.start.candidates == ("Quay",)
    assert "Mars lie far outside" in notes_of(region)


@pytest.mark.parametrize("factors", [{}, {"age_65_plus": 1.6}])
def test_need_gives_each_practice_about_its_weighted_list(factors):
    region = region_of(FILES, income_factors=factors, **ALL)
    problem, today = build_problem(region, region.start), region.today
    earned = np.bincount(today.centre, today.share * problem.income[0][today.unit]) + problem.outside_income(
        0
    )
    assert earned[3:] == pytest.approx([1980, 1260], rel=0.01)
    assert "Modelled: each area's need" in notes_of(region)


def test_a_ratio_is_no_weighted_list():
    assert "not about as large as the lists" in faults_of(FILES, practice_weighted="gp_fte")


@pytest.mark.parametrize("registered", [False, True])
@pytest.mark.parametrize(
    "practices", [PRACTICES, PRACTICES.replace("0.6", ""), PRACTICES.replace("gp_fte", "gps")]
)
def test_today_itself_meets_the_start_from_today(registered, practices):
    region = region_of(
        FILES | BRANCHES | {"practices.csv": practices}, from_today=True, registered=registered
    )
    start, system = region.start, region.system
    assert (start.part_time, start.max_gps_moved, start.max_relocations) == (True, 0, 0)
    centres = np.flatnonzero(system.centres)
    today = Districts(centres, system.gps[centres], system.shares)
    assert not assess(build_problem(region, start), [today]).broken_rules


def test_whole_gps_start_whole():
    practices = PRACTICES.replace("1.5", "2").replace("0.6", "1")
    start = region_of(FILES | {"practices.csv": practices}, from_today=True).start
    assert (start.part_time, start.periods[0].gps) == (False, 3)


def test_turkiyes_official_factors_go_by_age_and_name_their_source():
    region = region_of(FILES, income_preset="turkiye-2024", income_factors={"age_0_4": 2})
    assert region.start.income_factors == {"age_0_4": 2, "age_5_64": 0.79, "age_65_plus": 1.6}
    assert "30 October 2024" in notes_of(region)
    other_ages = {"a.geojson": squares(9, 9, age_0_14=(4, 3), age_15_plus=(5, 6))}
    assert "keep the ages" in faults_of(other_ages, income_preset="turkiye-2024")


def written(region, folder, edit=lambda about: about):
    for path, text in region_files(region, folder / "town.geojson").items():
        is_about = path.name.endswith(".about.json")
        path.write_text(json.dumps(edit(json.loads(text))) if is_about else text, encoding="utf-8")
    return json.loads((folder / "town.geojson.about.json").read_text())


def test_a_prepared_region_keeps_all_of_today(tmp_path):
    projections = {"projections.csv": "unit,2025,2030\nA,1000,1500\nB,2000,2000\nC,1000,2000\n"}
    made = region_of(FILES | BRANCHES | PLOTS | projections, **ALL)
    assert written(made, tmp_path)["format"] == 2
    read = read_region(tmp_path / "town.geojson")
    assert (fingerprint(read), read.start, read.period_names) == (
        fingerprint(made),
        made.start,
        ("2025", "2030"),
    )
    assert read.notes == made.notes
    assert share_elsewhere(read).tolist() == share_elsewhere(made).tolist()


def test_the_older_format_is_written_where_it_holds_everything(tmp_path):
    assert written(region_of(FILES), tmp_path)["format"] == 1
    assert written(region_of(FILES, from_today=True), tmp_path)["format"] == 2


def test_a_prepared_region_without_a_start_opens_from_today(tmp_path):
    made = region_of(FILES, **ALL)
    written(made, tmp_path, lambda about: {key: about[key] for key in about if key != "start"})
    assert read_region(tmp_path / "town.geojson").start == made.start


@pytest.mark.parametrize(
    "change", [{"branches": {"P1": "P2"}}, {"branches": {"A": "B"}}, {"outside_patients": {"A": 5}}]
)
def test_branches_and_outside_patients_must_have_a_practice(tmp_path, change):
    written(region_of(FILES), tmp_path, lambda about: about | change)
    with pytest.raises(InputError, match=f"damaged at {next(iter(change))}"):
        read_region(tmp_path / "town.geojson")


def test_humber_from_its_published_files(real_data):
    folder = real_data / "humber"
    region = region_of(
        {path.name: path.read_bytes() for path in folder.iterdir()}, as_recommended=True, spread=False
    )
    system, people = region.system, region.columns["population"]
    assert system.patients == pytest.approx(region.by_site(region.list_sizes))
    assert (len(region.practices), len(region.branches)) == (178, 146)
    shares = system.shares
    journeys = system.distances.between(shares.unit, shares.centre)
    assert np.average(journeys, weights=shares.share * people[shares.unit]) == pytest.approx(2.44, abs=0.005)
