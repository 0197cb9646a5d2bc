import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.page.upload.templates import TEMPLATES
from solver.errors import InputError
from solver.region.read import read_region
from solver.region.stored import fingerprint, region_from_bytes, region_to_bytes
from solver.scenario_file import read_scenario
from tests.uploads import UNITS, geojson, listed, region_of, square, squares, workbook


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (TEMPLATES | {"town.csv": UNITS, "areas.geojson": squares(1001, 2002)}).items():
        Path(name).write_text(text, encoding="utf-8")
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


WHOLE = f"prepare {' '.join(TEMPLATES)} --keep-open --income-factor age_0_4=1.6 --region-name Town --out"


@pytest.mark.parametrize("out", ["out/town.csv", "out/town.geojson"])
def test_everything_is_carried_on_to_the_other_commands(run, out):
    assert run(f"{WHOLE} {out}").exit_code == 0
    region = read_region(out)
    made = region_of(TEMPLATES, keep_open=True, income_factors={"age_0_4": 1.6})
    assert fingerprint(region) == fingerprint(made)
    assert (region.name, region.travel.measure, region.notes) == ("Town", "min", made.notes)
    assert region.start == made.start == read_scenario("out/town.scenario.json")
    assert (region.start.keep_open, len(region.start.periods)) == (("P1", "P2"), 2)
    assert region.today.share.max() == 1 > region.today.share.min() == 2100 / 5100


def test_a_prepared_region_is_solved_against_today(run):
    run(f"{WHOLE} out/town.csv")
    assert run("solve out/town.csv --engine exact --out plan.json").exit_code == 0
    plan = json.loads(Path("plan.json").read_text())
    assert set(plan["periods"][0]["centres"]) == {"P1", "P2"}
    assert plan["criteria"]["dissimilarity"] > 0


def test_a_grid_with_an_island_is_solved_and_the_island_mentioned(run):
    places = {"a": (0, 0), "b": (1, 0), "c": (0, 1), "d": (1, 1), "isle": (5, 0)}
    features = ((square(*place), {"id": unit, "population": 1000}) for unit, place in places.items())
    Path("coast.geojson").write_text(geojson(*features))
    done = run("solve coast.geojson --out plan.json")
    assert done.exit_code == 0
    assert "region: isle" in done.stderr


def test_a_prepared_region_can_be_uploaded(run):
    run(f"{WHOLE} out/town.csv")
    uploaded = region_of({path.name: path.read_bytes() for path in Path("out").iterdir()})
    assert fingerprint(uploaded) == fingerprint(read_region("out/town.csv"))
    assert uploaded.start == read_region("out/town.csv").start


def test_cells_keep_their_shapes_points_and_label(run):
    done = run("prepare areas.geojson --cells 20 --out cells.geojson")
    region, made = read_region("cells.geojson"), region_of({"areas.geojson": squares(1001, 2002)}, cells=20)
    assert "3,003 people" in done.stderr
    assert fingerprint(region) == fingerprint(made)
    assert all(ours.equals(theirs) for ours, theirs in zip(region.shapes, made.shapes, strict=True))
    assert "Modelled cells" in str(region.notes[0])


def test_what_is_written_cannot_be_misread(run):
    rows = [
        ["id", "name", "lon", "lat", "population"],
        ["a", "'=1+1", 29.1, 41, 1.234],
        ["b", "x, y", 29.2, 41, 5],
    ]
    Path("u.xlsx").write_bytes(workbook({"Data": rows}))
    run("prepare u.xlsx --out u.csv")
    assert ",'=1+1," in Path("u.csv").read_text()
    assert (read_region("u.csv").names, listed(read_region("u.csv"))) == (
        ("=1+1", "x, y"),
        {"population": [1.234, 5]},
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("town.csv --population folk --out o.csv", "Options that may settle this: --population"),
        ("town.csv --out town.csv", "overwrite"),
        ("town.csv --out o.shp", "must end in .csv"),
        ("town.csv --income-factor old --out o.csv", "GROUP=FACTOR"),
        ("town.csv --income-factor babies=2 --out o.csv", "the groups are: young, old"),
        ("town.csv --layer none --out o.csv", "sheets and layers are: town.csv"),
        ("town.csv --today today.csv --out o.csv", "rows 2 (A1)"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(run, line, cause):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = run(f"prepare {line}")
    assert (done.exit_code, cause in done.stderr) == (2, True), done.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 3}, "newer"),
        ({"distances": "../travel-times.csv"}, "damaged at distances"),
        ({"today": [["A9", "P1", 1]]}, "names A9"),
    ],
)
def test_a_changed_companion_is_checked(run, change, cause):
    run(f"{WHOLE} out/town.csv")
    about = Path("out/town.csv.about.json")
    about.write_text(json.dumps(json.loads(about.read_bytes()) | change))
    with pytest.raises(InputError, match=cause):
        read_region("out/town.csv")


def test_a_note_in_a_companion_is_only_text(run):
    run(f"{WHOLE} out/town.csv")
    about = Path("out/town.csv.about.json")
    notes = [
        {"template": text, "values": {"n": 1234}} for text in ("{n:,} people", "{n.real}", "{n:9999}", "{m}")
    ]
    about.write_text(json.dumps(json.loads(about.read_bytes()) | {"notes": notes}))
    assert str(read_region("out/town.csv").notes[0]) == "1,234 people"
    assert not any("{n" in note.template for note in read_region("out/town.csv").notes[1:])


@pytest.mark.parametrize("out", ["out/town.csv", "out/town.geojson"])
def test_todays_system_spreads_and_indicators_are_carried_on(run, out):
    Path("p.csv").write_text("id,lon,lat,heads,staff\nP,29.002,41.005,900,1.4\nQ,29.018,41.005,2200,\n")
    Path("need.csv").write_text("area,score\nB,-2.5\nA,31.25\n")
    options = (
        "--practices p.csv --practice-patients heads --practice-gps staff --spread --indicators need.csv"
    )
    assert run(f"prepare areas.geojson {options} --out {out}").exit_code == 0
    assert json.loads(Path(f"{out}.about.json").read_bytes())["practices"] == {"P": 1.4, "Q": None}
    read = read_region(out)
    stored = region_from_bytes(region_to_bytes(read))
    assert fingerprint(stored) == fingerprint(read)
    assert (stored.practices, stored.list_sizes) == ({"P": 1.4, "Q": None}, {"P": 900, "Q": 2200})
    assert stored.indicators["score"][:2].tolist() == [31.25, -2.5]
    assert stored.spread == pytest.approx([0.402, 0.402, 0, 0], abs=1e-3)


def test_every_role_can_choose_its_sheet(run):
    sheets = {f"List {n}": [["id", "lon", "lat"], [f"P{n}", 29.02, 41.015]] for n in (1, 2)}
    Path("p.xlsx").write_bytes(workbook(sheets | {"Notes": [["What", "Why"], ["a", "b"]]}))
    asked = run("prepare town.csv --practices p.xlsx --out o.csv")
    assert "p.xlsx: List 1, p.xlsx: List 2 fit equally well" in asked.stderr
    assert "settle this: --practices-layer." in asked.stderr
    run("prepare town.csv --practices p.xlsx --practices-sheet 2 --out o.csv")
    assert list(read_region("o.csv").practices) == ["P2"]


def test_one_file_can_have_two_roles(run):
    assert run("prepare town.csv --practices town.csv --out o.csv").exit_code == 0
    assert len(read_region("o.csv")) == 6


def test_the_rows_that_count_are_an_option(run):
    Path("t.csv").write_text("id,year,people\nA,2023,5\nB,2023,6\nA,2024,70\nB,2024,80\n")
    assert "settle this: --rows" in run("prepare areas.geojson --table t.csv --out o.csv").stderr
    assert "150 people" in run("prepare areas.geojson --table t.csv --rows year=2024 --out o.csv").stderr


def test_options_for_today_are_named_and_used_only_when_given(run):
    files = "prepare units.csv --practices practices.csv --today today.csv"
    said = run(f"{files} --out plain.csv").stderr
    assert "Add --registered." in said and "Add --from-today." in said
    assert not read_region("plain.csv").start.from_today
    assert "Add --" not in run(f"{files} --registered --from-today --out now.csv").stderr
    assert read_region("now.csv").start.from_today


def test_files_of_practices_are_joined_and_placed_by_postcode(run):
    Path("places.csv").write_text("code,postcode\nP1,34710\nP2,34720\n")
    Path("staff.csv").write_text("old,new,gp_fte\nP2,P1,5.5\nP1,P2,6\n")
    Path("zip.csv").write_text("posta kodu,lon,lat\n34710,29.026,40.9875\n34720,29.04,40.986\n")
    line = "prepare units.csv --practices places.csv --practices staff.csv --postcodes zip.csv --out o.csv"
    assert "--practice-ids" in run(line).stderr.splitlines()[-1]
    assert run(f"{line} --practice-ids staff.csv=new").exit_code == 0
    assert read_region("o.csv").practices == {"P1": 5.5, "P2": 6}


def test_a_prepared_region_takes_branches_and_plots_and_a_start_from_today(run):
    Path("land.csv").write_text("id,lon,lat\nS1,29.03,40.99\n")
    run("prepare units.csv --practices practices.csv --today today.csv --out town2.csv")
    assert (
        run("prepare town2.csv --branches branches.csv --sites land.csv --from-today --out o.csv").exit_code
        == 0
    )
    region = read_region("o.csv")
    assert (region.branches, region.start.candidates, region.start.from_today) == (
        {"B1": "P1"},
        ("S1",),
        True,
    )
    assert region.today.share.tolist() == read_region("town2.csv").today.share.tolist()
