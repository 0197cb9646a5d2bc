"""The commands that take a region and a scenario, run as their users run them."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.commands.progress import stoppable
from dashboard.link import read_link
from dashboard.service.planner import open_planner
from solver.problem import build_problem
from solver.region.periods import suffixed_columns
from solver.region.read import read_region
from solver.scenario_file import scenario_to_json
from solver.studies.front.suggestion import suggested
from tests.enumeration import optimum
from tests.samples import scattered, scenario_of

SCENARIO = scenario_of((2, 3), distance_limit=2.5)
GIVEN = "units.csv --scenario s.json"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    region = scattered(7, seed=4)
    rows = zip(region.ids, region.lon, region.lat, *suffixed_columns(region).values(), strict=True)
    lines = ["id,lon,lat,population,young,old", *(",".join(map(str, row)) for row in rows)]
    Path("units.csv").write_text("\n".join(lines))
    Path("s.json").write_text(scenario_to_json(SCENARIO))


def run(line, code=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


def read(name):
    return json.loads(Path(name).read_text(encoding="utf-8"))


def test_solve_writes_the_best_plan_and_check_accepts_it():
    solved = run(f"solve {GIVEN} --out new/plan.json")
    truth = optimum(build_problem(read_region("units.csv"), SCENARIO))
    assert read("new/plan.json")["objective"] == pytest.approx(truth)
    assert (solved.stdout, "100%" in solved.stderr) == ("", True)
    assert f"objective     {truth:.6g}" in run(f"check {GIVEN} new/plan.json").stdout
    assert "breaks no rule" in run("check units.csv new/plan.json").stdout


def test_check_lists_broken_rules_and_tells_of_wrong_figures():
    run(f"solve {GIVEN} --out plan.json")
    plan = read("plan.json")
    unit = plan["periods"][0]["assignments"].pop()[0]
    Path("plan.json").write_text(json.dumps(plan))
    said = run(f"check {GIVEN} plan.json", 1).stderr
    assert f"the shares of {unit} add up to" in said
    assert "the file gives objective as" in said


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve units.csv --scenario gone.json --out p.json", "gone.json cannot be read"),
        (f"solve {GIVEN}", "--out"),
        (f"solve {GIVEN} --out s.json", "one of the input files"),
        (f"solve {GIVEN} --out s.json/p.json", "one of its folders is a file"),
        (f"solve {GIVEN} --out p.json --time-limit nan", "seconds above 0"),
        (f"solve {GIVEN} --export-model m.txt", "must end in .lp or .mps"),
        (f"check {GIVEN} s.json", "a plan needs centres"),
        (f"front {GIVEN} --out f --vary gps.2=3", "The settings are"),
        (f"front {GIVEN} --out f --vary gps=3,many", "Use a number"),
    ],
)
def test_bad_input_exits_with_2(line, words):
    assert words in run(line, 2).stderr
    assert read("s.json") == SCENARIO.to_dict()


@pytest.mark.parametrize("line", ["solve --out p.json", "solve --export-model m.lp", "front --out f"])
def test_an_impossible_scenario_exits_with_3(line):
    Path("s.json").write_text(scenario_to_json(scenario_of((3, 2))))
    assert "3 centres need at least 3 GPs" in run(f"{line} {GIVEN}", 3).stderr


def test_no_plan_in_time_exits_with_4_and_leaves_an_older_file():
    Path("p.json").write_text("older")
    run(f"solve {GIVEN} --out p.json --engine exact --time-limit 0.000001", 4)
    assert Path("p.json").read_text() == "older"


def test_the_model_can_be_exported_without_solving():
    run(f"solve {GIVEN} --export-model m.lp")
    assert "equal_workload" in Path("m.lp").read_text()


def test_the_first_ctrl_c_asks_to_stop_and_the_second_aborts():
    with stoppable(None) as watch:
        assert not watch.due()
        signal.raise_signal(signal.SIGINT)
        assert watch.due()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_each_plan_of_a_front_is_the_best_at_its_weights_and_its_link_opens():
    run(f"front {GIVEN} --out f --cache-dir cache")
    points = read("f/front.json")["points"]
    assert len({json.dumps(point["criteria"]) for point in points}) == len(points) > 2
    with open_planner(Path("cache"), workers=0) as planner:
        for point in points:
            plan, view = read(f"f/{point['plan']}"), read_link(point["link"])
            assert view.scenario == SCENARIO.changed(weights=point["weights"])
            assert planner.plan(view.plan).plan.criteria._asdict() == plan["criteria"]
        truth = optimum(planner.problem(view.region, view.scenario))
        assert plan["objective"] == pytest.approx(truth, rel=1e-5)
        assert planner.peek(view.region, SCENARIO).state == "done"


def test_a_grid_passes_over_impossible_scenarios():
    Path("s.json").write_text(scenario_to_json(SCENARIO.changed(income_factors=None)))
    said = run(f"front {GIVEN} --out f --vary gps=1,4 --vary distance_limit=none,9").stderr
    assert "income equity tells nothing" in said
    assert "gps=1,distance_limit=9: Period 1: 2 centres need" in said
    assert sorted(path.name for path in Path("f").iterdir()) == [
        "gps=4,distance_limit=9",
        "gps=4,distance_limit=none",
    ]
    assert sum(read("f/gps=4,distance_limit=9/plan-01.json")["periods"][0]["centres"].values()) == 4
    run(f"front {GIVEN} --out f --vary gps=1,99", 3)


def test_export_makes_every_format_from_a_fronts_plan():
    run(f"front {GIVEN} --out f")
    run(f"export {GIVEN} f/plan-02.json --out away --front f/front.json --language tr")
    assert len(list(Path("away").iterdir())) == 10
    assert read("away/plan.json") == read("f/plan-02.json")
    report = Path("away/report.html").read_text(encoding="utf-8")
    assert report.count('<circle class="other"') == len(read("f/front.json")["points"])
    run("export units.csv f/plan-02.json --out one.xlsx")
    assert openpyxl.load_workbook("one.xlsx")["Centres"].max_row == 3
    assert "Give a folder" in run("export units.csv f/plan-02.json --out one.pdf", 2).stderr
    Path("f/front.json").write_text('{"format": 2, "points": []}')
    assert "newer" in run("export units.csv f/plan-02.json --out one.html --front f/front.json", 2).stderr


def test_export_drops_a_bound_that_was_proven_for_another_scenario():
    run(f"solve {GIVEN} --out plan.json")
    Path("s.json").write_text(scenario_to_json(SCENARIO.changed(distance_limit=None)))
    run(f"export {GIVEN} plan.json --out again.json")
    assert read("again.json")["lower_bound"] == 0


def test_a_bound_holds_only_for_the_region_that_it_was_proven_for():
    header, *rows = Path("units.csv").read_text().splitlines()
    limited = [f"{header},max_gps", *(f"{row},{3 * (unit < 2)}" for unit, row in enumerate(rows))]
    Path("few.csv").write_text("\n".join(limited))
    assert "proven the best possible" in run("solve few.csv --scenario s.json --out plan.json").stderr
    assert "proven the best possible" in run("check few.csv plan.json").stdout
    checked = run("check units.csv plan.json")
    assert "proven" not in checked.stdout and "another region or scenario" in checked.stderr
    run("export units.csv plan.json --out report.html")
    assert "Proven" not in Path("report.html").read_text(encoding="utf-8")
    older = {key: value for key, value in read("plan.json").items() if key != "proven_for"}
    Path("older.json").write_text(json.dumps(older))
    run("export few.csv older.json --out again.json")
    assert read("again.json")["lower_bound"] == 0


def test_export_weighs_several_plans_against_a_baseline():
    run(f"solve {GIVEN} --out two.json")
    for name, centres in (("three", 3), ("four", 4)):
        Path("s.json").write_text(scenario_to_json(scenario_of((centres, 4))))
        run(f"solve {GIVEN} --out {name}.json")
    paper = "export units.csv three.json --option four.json --baseline two.json --out paper.html"
    run(f"{paper} --gp-cost 1000 --currency $ --date 2027-03-09 --recommendation Three.")
    page = Path("paper.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("Do nothing", "Option B: four", "$1,000", "9 March 2027", "Three.")
    )
    assert "--gp-cost" in run(f"{paper} --gp-cost nan", 2).stderr
    assert "young, old" in run(f"{paper} --fifths IMD", 2).stderr


def test_solving_does_not_load_pandas():
    script = "import sys; from dashboard.cli import main; main(standalone_mode=False); print(*sys.modules)"
    command = [sys.executable, "-c", script, *f"solve {GIVEN} --out plan.json".split()]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "solver.solve" in modules and "pandas" not in modules


def test_near_takes_a_plan_of_any_scenario_and_tells_the_difference():
    run(f"solve {GIVEN} --out plan.json")
    Path("s.json").write_text(scenario_to_json(scenario_of((2, 3), (2, 3))))
    said = run(f"solve {GIVEN} --near plan.json --out next.json").stderr
    assert "Against plan.json: 0.0% of people are reassigned" in said
    assert [each["centres"] for each in read("next.json")["periods"]] == [
        read("plan.json")["periods"][0]["centres"]
    ] * 2
    assert "one of the input files" in run(f"solve {GIVEN} --near plan.json --out plan.json", 2).stderr


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ([], "needs a list of periods"),
        ([{"centres": {}, "assignments": []}], "period 1: a plan needs assignments"),
        ([{"centres": {"x": 1}, "assignments": [["u1", "x", 1]]}], "the region has no unit x"),
        (
            [{"centres": {"u0": 1}, "assignments": [["u1", "u2", 1], ["u3", "u0", -1]]}],
            "shares of u1, u3 must",
        ),
    ],
)
def test_near_refuses_what_is_no_plan_of_the_region(periods, words):
    Path("other.json").write_text(json.dumps({"periods": periods}))
    assert words in run(f"solve {GIVEN} --near other.json --out plan.json", 2).stderr


def test_with_a_today_front_suggests_what_the_screen_does():
    today = [[f"u{unit}", f"u{unit % 2}", 1] for unit in range(7)]
    about = {
        "format": 1,
        "name": "Town",
        "start": SCENARIO.to_dict(),
        "today": today,
        "practices": {"u0": 2, "u1": 1},
    }
    Path("units.csv.about.json").write_text(json.dumps(about))
    Path("s.json").write_text(scenario_to_json(SCENARIO.changed(list_tolerance=0.2, max_relocations=0)))
    said = run(f"front {GIVEN} --out front --cache-dir cache --most-moved 0.3").stderr
    (chosen,) = [point for point in read("front/front.json")["points"] if point["elbow"]]
    assert chosen["criteria"]["dissimilarity"] / 2 <= 0.3
    assert "within the limit of 30%" in said and "Today: mean distance" in said
    view = read_link(chosen["link"])
    with open_planner("cache", workers=0) as planner:
        points = planner.peek(view.region, view.scenario).points
    assert points[suggested(points, view.most_moved)].id == view.plan
    assert "share from 0 to 1" in run(f"front {GIVEN} --out front --most-moved 10", 2).stderr
