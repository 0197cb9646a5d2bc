"""Scenario and plan files, as the command line writes them, back into the dashboard."""

from collections.abc import Mapping
from typing import Any

from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.json_file import parse_json
from solver.messages import say
from solver.plan_file import load_plan, scenario_in
from solver.scenario import Scenario

LARGEST_FILE = 50_000_000
TOO_LARGE = say("The file is over {most} MB. Choose a plan or scenario file.", most=LARGEST_FILE // 10**6)


def load_files(
    planner: Planner, region_id: str, scenario: Scenario, files: Mapping[str, bytes]
) -> dict[str, Any]:
    """The changes to the view that show a scenario, a plan or both. Raises InputError.

    A plan that comes alone is checked against the scenario in its file, or else the one on the screen.
    """
    if any(len(content) > LARGEST_FILE for content in files.values()):
        raise InputError(TOO_LARGE)
    parsed = {name: parse_json(content, name) for name, content in files.items()}
    plans = [name for name, content in parsed.items() if _is_plan(content)]
    scenarios = [name for name in parsed if name not in plans]
    if len(plans) > 1 or len(scenarios) > 1:
        raise InputError(say("Choose one scenario file, one plan file, or one of each."))
    if scenarios:
        scenario = Scenario.from_dict(parsed[scenarios[0]], scenarios[0])
    elif plans:
        scenario = scenario_in(parsed[plans[0]], plans[0]) or scenario
    problem = planner.problem(region_id, scenario)
    if not plans:
        return {"scenario": scenario, "plan": None}
    plan = load_plan(files[plans[0]], problem, plans[0])
    return {"scenario": scenario, "plan": planner.keep_plan(region_id, scenario, plan)}


def _is_plan(content: Any) -> bool:
    match content:
        case {"periods": [{"assignments": _} | {"centres": dict()}, *_]} | {"format": _}:
            return True
    return False
