"""Why a front may be a single plan, and the step that gives a choice."""

import json
from typing import Any, NamedTuple

from dash import html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common.widgets import button, data
from dashboard.service.planner import FrontView
from solver.problem import Problem
from solver.studies.front.weights import Aims

_ROOMY_LISTS = 0.2


class Step(NamedTuple):
    label: str
    settings: dict[str, Any]


def is_one_plan(problem: Problem, front: FrontView) -> bool:
    finished = front.state == "done" and sum(not point.dominated for point in front.points) == 1
    return finished or Aims.of(problem).plans_wanted == 1


def why_one_plan(problem: Problem) -> tuple[str, Step | None]:
    scenario = problem.scenario
    wider = Step(tr("Let lists differ by {share:.0%}", share=_ROOMY_LISTS), {"list_tolerance": _ROOMY_LISTS})
    if all(problem.districts(period) == 1 for period in problem.periods):
        return tr("With one centre, everyone goes there. Add centres for a trade-off."), None
    if scenario.patients_stay:
        reason = tr("Patients stay where they are, so there is one plan.")
        return reason, Step(tr("Let patients move"), {"patients_stay": False})
    if not problem.income_matters:
        return tr(
            "All lists are equal and every patient brings the same income, so only journeys count."
        ), wider
    reason = tr("One plan is best on every count under these rules.")
    if scenario.list_tolerance < _ROOMY_LISTS:
        return reason, wider
    if scenario.max_gps_moved is not None:
        return reason, Step(tr("Let GPs move"), {"max_gps_moved": None})
    if scenario.max_relocations is not None:
        return reason, Step(tr("Let centres move"), {"max_relocations": None})
    return reason, None


def one_plan_note(problem: Problem) -> Component:
    reason, step = why_one_plan(problem)
    taking = step and button(
        step.label, "small", **data(action="applySettings", value=json.dumps(step.settings))
    )
    return html.Div([html.Strong(reason), taking], id="one-plan", className="row")
