import json
from dataclasses import replace

import numpy as np
import pytest

from solver.errors import InputError
from solver.plan_file import load_plan, plan_from_dict, plan_to_dict, plan_to_json, scenario_in
from tests.plans import MIXED, PAIRS, plan_of
from tests.samples import four_in_a_row, problem_of

PROBLEM = problem_of(four_in_a_row(), (2, 2), (2, 2), weights=(0.4, 0.4, 0.2))
PLAN = replace(plan_of(PROBLEM, PAIRS, MIXED), lower_bound=0.5, prices=np.arange(8).reshape(2, 4) / 3)


def as_file():
    return json.loads(plan_to_json(PLAN, PROBLEM))


def test_the_file_has_the_documented_form():
    stored = as_file()
    assert (stored["format"], stored["objective"], stored["lower_bound"]) == (1, PLAN.objective, 0.5)
    assert list(stored["criteria"]) == ["compactness", "income_equity", "dissimilarity"]
    assert stored["periods"][1]["centres"] == {"u0": 1, "u2": 1}
    assert stored["periods"][1]["assignments"][1] == ["u1", "u0", 0.75]
    assert scenario_in(stored) == PROBLEM.scenario
    assert "prices" not in stored


def test_a_stored_plan_comes_back_the_same():
    stored = plan_to_dict(PLAN, PROBLEM.region, with_prices=True)
    again = plan_from_dict(json.loads(json.dumps(stored)), PROBLEM.region)
    assert plan_to_dict(again, PROBLEM.region, with_prices=True) == stored
    with pytest.raises(InputError, match="damaged"):
        plan_from_dict(stored | {"criteria": None}, PROBLEM.region)


def test_a_users_file_is_scored_afresh_and_its_bound_is_not_believed():
    plan = load_plan(json.dumps(as_file() | {"objective": 0, "criteria": {}}), PROBLEM)
    assert (plan.criteria, plan.lower_bound) == (PLAN.criteria, 0)


def test_a_plan_for_another_scenario_is_refused():
    other = problem_of(four_in_a_row(), (2, 2), (2, 2), never_open=["u2"])
    with pytest.raises(InputError, match="no centre may open at u2"):
        load_plan(json.dumps(as_file()), other)


@pytest.mark.parametrize(
    ("period", "words"),
    [
        (None, "period 2: a plan needs centres"),
        ({"centres": ["u0"], "assignments": []}, "period 2: a plan needs centres"),
        ({"centres": {"u0": 1.5}, "assignments": []}, "u0 has 1.5 GPs"),
        ({"centres": {"u0": True}, "assignments": []}, "u0 has True GPs"),
        ({"centres": {"u0": 10**30}, "assignments": []}, "u0 has 1000"),
        ({"centres": {"x": 1}, "assignments": [["y", "x", 1]]}, "no unit x, y"),
        ({"centres": {}, "assignments": [["u0", "u0", 1], ["u0", "u0"]]}, "assignment 2 is"),
        ({"centres": {}, "assignments": [["u0", "u0", float("nan")]]}, "assignment 1 is"),
        ({"centres": {}, "assignments": [[0, "u0", 1]]}, "assignment 1 is"),
        ({"centres": {}, "assignments": []}, "Period 2 has 0 centres"),
    ],
)
def test_a_bad_period_is_explained(period, words):
    stored = as_file()
    stored["periods"][1] = period
    with pytest.raises(InputError, match=words):
        load_plan(json.dumps(stored), PROBLEM)


@pytest.mark.parametrize(
    ("stored", "words"),
    [
        ([], "is not a plan"),
        ({"format": 2, "periods": []}, "made by a newer"),
        ({"format": "1", "periods": []}, "without quotes"),
        ({"periods": []}, "number of periods is 0 in plan but 2"),
    ],
)
def test_a_bad_heading_is_explained(stored, words):
    with pytest.raises(InputError, match=words):
        load_plan(json.dumps(stored), PROBLEM)
