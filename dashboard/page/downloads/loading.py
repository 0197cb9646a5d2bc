"""Scenario and plan files, as the command line writes them, back into the dashboard."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.service.planner import Planner
from solver.analysis.score import SHARE_TOLERANCE
from solver.errors import InputError
from solver.json_file import parse_json
from solver.messages import say
from solver.plan import Districts, Plan
from solver.plan_file import load_plan, proven_bound, scenario_in
from solver.scenario import Scenario

LARGEST_FILE = 50_000_000
TOO_LARGE = say("The file is over {most} MB. Choose a plan or scenario file.", most=LARGEST_FILE // 10**6)
# How a workbook or Word file and a GeoPackage begin.
_OTHER_EXPORTS = (b"PK\x03\x04", b"SQLite format")
_OTHER_NAME = re.compile(r"\.(csv|html)$", re.IGNORECASE)


def load_files(
    planner: Planner, region_id: str, scenario: Scenario, files: Mapping[str, bytes]
) -> dict[str, Any]:
    """The changes to the view that show a scenario, a plan or both. Raises InputError.

    A plan that comes alone is checked against the scenario in its file, or else the one on the screen.
    """
    if any(len(content) > LARGEST_FILE for content in files.values()):
        raise InputError(TOO_LARGE)
    for name, content in files.items():
        if (
            content.startswith(_OTHER_EXPORTS)
            or _OTHER_NAME.search(name)
            or b'"FeatureCollection"' in content[:200]
        ):
            raise InputError(
                say(
                    "{name} is for reading or mapping, and cannot be loaded. Choose the plan file, "
                    "whose name ends in plan.json. Take away makes one.",
                    name=name,
                )
            )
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
    plan = replace(plan, lower_bound=min(proven_bound(parsed[plans[0]], problem), plan.objective))
    known = _on_the_front(planner, region_id, scenario, plan)
    return {"scenario": scenario, "plan": known or planner.keep_plan(region_id, scenario, plan)}


def _on_the_front(planner: Planner, region_id: str, scenario: Scenario, plan: Plan) -> str | None:
    """The id that this very plan already has, and under which it may be pinned or suggested."""
    front = planner.peek(region_id, scenario)
    for candidate in (*front.points, *front.solves):
        if np.allclose(candidate.criteria, plan.criteria, rtol=1e-6) and (kept := planner.plan(candidate.id)):
            pairs = zip(kept.plan.periods, plan.periods, strict=True)
            if all(_is_same(*pair, kept.problem.size) for pair in pairs):
                return kept.id
    return None


def _is_same(first: Districts, second: Districts, size: int) -> bool:
    staff = [np.bincount(districts.centres, districts.gps, size) for districts in (first, second)]
    shift = first.shares.matrix(size) - second.shares.matrix(size)
    return np.allclose(staff[0], staff[1]) and abs(shift).max() < SHARE_TOLERANCE


def _is_plan(content: Any) -> bool:
    match content:
        case {"periods": [{"assignments": _} | {"centres": dict()}, *_]} | {"format": _}:
            return True
    return False
