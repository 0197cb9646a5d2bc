"""Every setting reaches every place. These tests walk the fields, so a new one is tested unasked."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import BaseModel

import dashboard
import solver
from dashboard.commands.grid import scenario_grid
from dashboard.language import speaking
from dashboard.link import View, read_link, write_link
from dashboard.service.store.fronts import front_key
from dashboard.statistics.settings import setting_lines
from dashboard.statistics.summary import scenario_summary, scenario_titles, title_beside
from solver.problem import build_problem
from solver.scenario import SETTINGS, Period, Scenario, Weights
from solver.scenario_file import read_scenario, scenario_to_json
from solver.setting import declared_on
from tests.samples import four_in_a_row, problem_of, scenario_of

BASE = scenario_of((2, 4), (2, 4))
FIELDS = [
    name
    for model in (Scenario, Period, Weights)
    for name in model.model_fields
    if name not in ("weights", "periods")
]


def another_value(declared):
    number = declared.allowed[0] + 5 if declared.whole else 0.35
    if declared.shape == "choice":
        return next(option for option in declared.setting.words if option != declared.default)
    if declared.shape == "records":
        fields = declared.item.model_fields.items()
        return [{name: "u1" if field.annotation is str else 2 for name, field in fields}]
    if declared.shape == "table":
        rows = ["u1"] if declared.setting.place == "sites" else ["young", "old"]
        return dict.fromkeys(rows, "u2" if declared.item is str else number)
    return {"ids": ["u1"], "flag": True, "number": number}[declared.shape]


def with_another(name):
    settings = BASE.to_dict()
    holders = {"period": settings["periods"][1], "weights": settings["weights"]}
    holders.get(SETTINGS[name].setting.place, settings)[name] = another_value(SETTINGS[name])
    return Scenario.from_dict(settings)


@pytest.mark.parametrize("name", FIELDS)
def test_a_field_passes_through_a_link_a_file_and_the_stores_key(name, tmp_path):
    scenario = with_another(name)
    assert scenario != BASE
    assert read_link(write_link(View(scenario=scenario))).scenario == scenario
    (tmp_path / "s.json").write_text(scenario_to_json(scenario), encoding="utf-8")
    assert read_scenario(tmp_path / "s.json") == scenario
    assert (front_key("r", scenario) == front_key("r", BASE)) == (name in Weights.model_fields)


@pytest.mark.parametrize("name", [name for name in FIELDS if SETTINGS[name].setting.control])
def test_a_field_has_its_own_line_and_tells_titles_apart(name):
    problems = [build_problem(four_in_a_row(), scenario) for scenario in (BASE, with_another(name))]
    before, after = map(setting_lines, problems)
    changed = {new.name for old, new in zip(before, after, strict=True) if old != new}
    assert {name} <= changed <= {name, "population"}
    first, second = scenario_titles(problems)
    assert (second == f"{first} (2)") == (name in Weights.model_fields)


@pytest.mark.parametrize(
    "name",
    [
        name
        for name in FIELDS
        if name not in Weights.model_fields and SETTINGS[name].shape in ("number", "flag")
    ],
)
def test_a_single_value_can_be_varied(name):
    key = f"{name}.2" if name in Period.model_fields else name
    grid = scenario_grid(BASE, [f"{key}={another_value(SETTINGS[name])}"])
    assert list(grid.values()) == [with_another(name)]


def test_settings_at_their_defaults_leave_the_released_keys():
    later = {"districts": 5, "gps": 8, "growth": {"old": 1.1, "young": 1}, "population": 9000}
    locks = {"keep_open": ["u2", "u1"], "never_open": ["u3"], "capacities": {"u4": 2}}
    full = scenario_of((4, 7), later, max_change=0, distance_limit=2, hard_distance_limit=True, **locks)
    for scenario, released in (
        (scenario_of((4, 7)), "274361a5844979373f697080"),
        (full, "5b1507732c30ba9ae71c34a6"),
    ):
        spelt_out = Scenario.from_dict(scenario.model_dump())
        assert front_key("r", spelt_out, 1) == f"front/r/{released}/1"


def test_the_order_of_lists_is_no_part_of_a_scenario():
    homes = [{"unit": unit, "people": 10, "period": 1} for unit in ("u1", "u2")]
    first, second = (
        BASE.changed(developments=homes[::way], keep_open=["u1", "u2"][::way]) for way in (1, -1)
    )
    assert first.canonical() == second.canonical()


def test_no_two_settings_share_a_key_in_links():
    keys = [
        (declared.setting.link, declared.shape == "table")
        for declared in SETTINGS.values()
        if declared.setting.place != "weights"
    ]
    assert len(set(keys)) == len(keys)


def test_a_field_without_its_declaration_is_refused():
    class Careless(BaseModel):
        parking: int = 0

    with pytest.raises(TypeError, match=r"Careless\.parking"):
        list(declared_on(Careless))


def test_settings_in_words():
    homes = [{"unit": "u1", "people": 6000, "period": 2}]
    rules = {"list_tolerance": 0.125, "max_relocations": 0, "assign": {"u0": "u2"}, "developments": homes}
    problem = problem_of(four_in_a_row(), (2, 4), (3, 4), keep_open=["u2", "u0", "u1"], **rules)
    lines = {line.title: line.text for line in setting_lines(problem, most=2)}
    assert lines.items() >= {
        ("Centres (p)", "2 → 3"),
        ("Population (B)", "400 → 6,400"),
        ("Lists may differ by (τ)", "12.5%"),
        ("Centres that may move (K)", "0"),
        ("Kept open", "u0; u1 (+1)"),
        ("Sent to a chosen centre", "u0 → u2"),
        ("New housing", "u1: +6,000 from period 2"),
        ("Every district in one piece", ""),
    }
    with speaking("tr"):
        assert ("Listeler arası fark", "%12,5") in [
            (line.label, line.text) for line in setting_lines(problem)
        ]


def test_titles_name_only_what_differs():
    main, other = (problem_of(four_in_a_row(), (2, 4), keep_open=sites) for sites in (["u0", "u1"], ["u0"]))
    assert scenario_summary(main.scenario, "km") == "2 centres · 4 GPs · Kept open: 2"
    assert scenario_titles([main, other]) == ["2 centres · 4 GPs · Kept open: u1", "2 centres · 4 GPs"]
    assert title_beside(other, main) == "2 centres · 4 GPs · without Kept open: u1"


TRIAL = """
    parking: Annotated[int, Field(ge=0, le=50), Setting(say("Parking places"), "park", "beyond")] = 0
    roof: Annotated[
        Literal["flat", "steep"],
        Setting(say("Roof"), "roof", "beyond", words={"flat": say("Flat"), "steep": say("Steep")}),
    ] = "flat"
"""
VISIT_EVERY_PLACE = """
from dashboard import link
from dashboard.page.scenario import controls
from dashboard.commands.grid import scenario_grid
from dashboard.exports import facts
from dashboard.exports.export_input import ExportInput
from dashboard.statistics.settings import setting_lines
from dashboard.language import speaking
from dashboard.service.store.fronts import front_key
from dashboard.statistics.shortlist_tables import setting_rows
from solver.studies import sweeps
from tests.plans import PAIRS, plan_of
from tests.samples import four_in_a_row, problem_of

plain, trial = (problem_of(four_in_a_row(), (2, 2), **more) for more in ({}, {"parking": 7}))
address = link.write_link(link.View(scenario=trial.scenario))
assert "park=7" in address and link.read_link(address).scenario == trial.scenario
assert front_key("r", plain.scenario) != front_key("r", trial.scenario)
assert scenario_grid(plain.scenario, ["parking=7"]) == {"parking=7": trial.scenario}
assert "parking" in sweeps.SETTINGS
assert sweeps.swept_scenario(plain, sweeps.suggested_sweep(plain, "parking", 0), 7) == trial.scenario
steep = plain.scenario.changed(roof="steep")
address = link.write_link(link.View(scenario=steep))
assert "v=3" in address and "roof=steep" in address and link.read_link(address).scenario == steep
with speaking("tr"):
    beyond = controls.overall_controls(plain.region, plain.scenario, "beyond")
    assert ("Otopark yeri", (0, 50)) in [(control.label, control.allowed) for control in beyond]
    assert ("choice", {"flat": "Flat", "steep": "Dik"}) in [(each.kind, each.words) for each in beyond]
    assert ("Otopark yeri", "7") in [(line.label, line.text) for line in setting_lines(trial)]
    assert "Otopark yeri" in [row.label for row in setting_rows([trial])]
    export = ExportInput(trial, plan_of(trial, PAIRS))
    assert "Otopark yeri" in repr(facts.sections(export))
"""


def test_one_declaration_and_its_turkish_reach_every_place(tmp_path):
    for package in (solver, dashboard):
        shutil.copytree(Path(package.__file__).parent, tmp_path / package.__name__)
    (tmp_path / "tests").symlink_to(Path(__file__).parents[1], target_is_directory=True)
    source = tmp_path / "solver/scenario.py"
    code = source.read_text(encoding="utf-8").replace(
        "    weights: Weights\n", "    weights: Weights\n" + TRIAL
    )
    source.write_text(code.replace("from typing import ", "from typing import Literal, "), encoding="utf-8")
    (tmp_path / "dashboard/locales/tr/trial.po").write_text(
        'msgid "Parking places"\nmsgstr "Otopark yeri"\n\nmsgid "Steep"\nmsgstr "Dik"\n'
    )
    subprocess.run([sys.executable, "-c", VISIT_EVERY_PLACE], cwd=tmp_path, check=True)
