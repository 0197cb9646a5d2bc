import json
from dataclasses import replace

import pytest

from dashboard.page.downloads.loading import load_files
from dashboard.service.planner import open_planner
from solver.errors import InputError
from solver.plan_file import plan_to_dict, plan_to_json
from solver.scenario_file import scenario_to_json
from tests.plans import MIXED, plan_of
from tests.samples import four_in_a_row, problem_of, scenario_of

PROBLEM, ON_SCREEN = problem_of(four_in_a_row(), (2, 2)), scenario_of((3, 3))
PLAN = plan_of(PROBLEM, MIXED)
FILES = {
    "plan.json": plan_to_json(PLAN, PROBLEM).encode(),
    "bare.json": json.dumps(plan_to_dict(PLAN, PROBLEM.region)).encode(),
    "scenario.json": scenario_to_json(PROBLEM.scenario).encode("utf-16"),
    "foreign.json": scenario_to_json(scenario_of((2, 2), keep_open=["x9"])).encode(),
    "plan.xlsx": b"PK\x03\x04\xff\xfe",
    "plan.geojson": b'{"type": "FeatureCollection", "features": []}',
    "empty.json": b"",
}


@pytest.fixture
def planner(tmp_path):
    with open_planner(tmp_path, workers=0) as planner:
        yield planner


def load(planner, *names):
    return load_files(planner, planner.add_region(PROBLEM.region), ON_SCREEN, {n: FILES[n] for n in names})


@pytest.mark.parametrize("names", [["plan.json"], ["bare.json", "scenario.json"]])
def test_a_plan_comes_back_with_its_scenario(planner, names):
    view = load(planner, *names)
    assert view["scenario"] == PROBLEM.scenario
    assert planner.plan(view["plan"]).plan.criteria == PLAN.criteria


def test_a_plan_of_the_front_is_recognised(planner):
    region = planner.add_region(PROBLEM.region)
    known = planner.keep_front(region, PROBLEM.scenario, [replace(PLAN, lower_bound=0.01)])
    assert [load(planner, "plan.json")["plan"]] == known


def test_a_bound_comes_back_only_with_its_own_scenario(planner):
    region, proven = (
        planner.add_region(PROBLEM.region),
        plan_to_json(replace(PLAN, lower_bound=0.01), PROBLEM),
    )
    other = scenario_to_json(PROBLEM.scenario.changed(list_tolerance=0.5))
    views = [
        load_files(planner, region, ON_SCREEN, {"plan.json": proven.encode(), **more})
        for more in ({}, {"scenario.json": other.encode()})
    ]
    assert [planner.plan(view["plan"]).plan.lower_bound for view in views] == [0.01, 0]


def test_a_scenario_alone(planner):
    assert load(planner, "scenario.json") == {"scenario": PROBLEM.scenario, "plan": None}


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["bare.json"], "2 centres and 2 GPs, not 3 and 3"),
        (["foreign.json"], "x9"),
        (["plan.json", "bare.json"], "one of each"),
        (["plan.xlsx"], "plan.xlsx .* ends in plan.json"),
        (["plan.geojson"], "plan.geojson .* ends in plan.json"),
        (["empty.json"], "empty.json"),
    ],
)
def test_what_cannot_be_loaded_says_why(planner, names, cause):
    with pytest.raises(InputError, match=cause):
        load(planner, *names)
