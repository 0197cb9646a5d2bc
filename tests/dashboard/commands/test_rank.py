import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

from dashboard.cli import main
from solver.scenario_file import scenario_to_json
from tests.plans import STEP
from tests.surgeries import valley_scenario, write_valley


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_valley(tmp_path)
    (tmp_path / "plots.json").write_text(
        scenario_to_json(valley_scenario(candidates=["plot", "west", "east"]))
    )
    return lambda line: CliRunner().invoke(main, ["rank", *line.split()], catch_exceptions=False)


def test_closures_are_written_best_first_with_the_costs_that_have_rates(run):
    assert run("valley.csv --what closures --out ranks.csv --space-per-patient 0.1").exit_code == 0
    ranks = pd.read_csv("ranks.csv")
    assert (ranks.id.tolist(), ranks.people.tolist()) == (["B", "A", "C"], [3700, 3002, 1298])
    assert ranks.access_change.iloc[-1] == approx(5.5 * STEP * 998 / 1298, rel=1e-4)
    assert (ranks.floor_space[0], "building_cost" in ranks) == (370, False)


def test_sites_are_the_scenarios_candidates(run):
    told = run("valley.csv --scenario plots.json --what sites --gps 2 --out ranks.csv")
    ranks = pd.read_csv("ranks.csv")
    assert (ranks.id.tolist(), ranks.people.tolist()) == (["west", "east", "plot"], [2000, 1000, 0])
    assert ranks.access_change.tolist() == approx([-STEP, -STEP / 2, 0], rel=1e-4)
    assert "The best pair: west and east." in told.stdout


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        ("tuzla --what closures --out ranks.csv", "no practices today"),
        ("valley.csv --what sites --gps nan --out ranks.csv", "above 0"),
        ("valley.csv --what closures --out valley.csv", "one of the input files"),
    ],
)
def test_bad_input_is_named(run, line, cure):
    told = run(line)
    assert (told.exit_code, cure in told.stderr) == (2, True)
