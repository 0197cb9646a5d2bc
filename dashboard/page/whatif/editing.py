"""From a button's request to the view that answers it."""

from dataclasses import replace
from typing import Any

from dash import Dash, Input, State, set_props

from dashboard.charts.shading import PROVISION, shaded_layers
from dashboard.language import render, tr
from dashboard.link import LAYERS
from dashboard.page.common import state
from dashboard.page.common.widgets import show_dialog
from dashboard.page.whatif.boxes import EDITS, Boxes
from dashboard.page.whatif.current import Current
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.messages import say
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.edits import WhatIf
from solver.studies.whatif.from_plan import edited_scenario

REQUEST = "whatif-request"
DIALOG = "whatif"
RATES_DIALOG = "whatif-rates"
PLACES = "whatif-places"
SOURCE = "whatif-source"


def view_changes(current: Current, given: dict[str, Any]) -> dict[str, Any]:
    """`given` holds what the button and its row's boxes say. Raises InputError with the cure."""
    match given["question"]:
        case "rates":
            boxes = Boxes(current.problem, WhatIf(), True, given)
            return {"rates": boxes.rates().to_dict(), "longest_list": boxes.longest_list()}
        case "withdraw":
            return _withdrawing(current, given["position"])
        case "option":
            whatif, position = current.whatif, given["position"]
            edit = whatif.edits[position]
            return current.showing(
                whatif.swapping(position, type(edit)(**edit.model_dump() | given["option"]))
            )
        case "source":
            return _with_a_plan(current, replace(current.whatif, source=given["to"]))
        case "plain":
            return current.showing(current.stored)
    return _adding(current.begun(), given)


def _adding(current: Current, given: dict[str, Any]) -> dict[str, Any]:
    so_far, region = current.whatif, current.region
    so_far = replace(so_far, source=given.get("source") or current.next_source)
    fractions = current.scenario.part_time or (
        so_far.starts_today(region) and bool((region.system.gps % 1).any())
    )
    boxes = Boxes(current.problem, so_far, fractions, given)
    edits = EDITS[given["question"]](boxes)
    # "This very plan" is the one on screen.
    if given.get("study") == "growth" and not current.has_edits and current.shown:
        so_far = replace(so_far, source="plan")
    # A ranking waits behind the choice that is made from it. Other studies have had their say.
    if so_far.study and so_far.study.name in ("provision", "growth") and not so_far.study.plots:
        so_far = so_far.swapping(len(so_far.edits) - 1)
    whatif = _without_what_is_undone(so_far.adding(*edits), so_far)
    if (
        whatif.edits
        and whatif.edits[-1] is edits[-1]
        and len(whatif.edits) - 1 in current.work_out(whatif).idle
    ):
        raise InputError(say("That does not fit the other edits of this what-if. Withdraw one first."))
    changes = _with_a_plan(current, whatif)
    if isinstance(edits[-1], kinds.Homes):
        changes["period"] = len(edits[-1].homes) - 1
    if "longest_list" in given:
        changes["longest_list"] = boxes.longest_list()
    return changes


def _without_what_is_undone(whatif: WhatIf, so_far: WhatIf) -> WhatIf:
    """Letting go of a site that an edit kept open or ruled out only withdraws that edit."""
    last = whatif.edits[-1]
    is_release = isinstance(last, kinds.SiteRule) and last.rule == "free"
    return (
        whatif.swapping(len(so_far.edits) - 1)
        if is_release and len(whatif.edits) == len(so_far.edits)
        else whatif
    )


def _with_a_plan(current: Current, whatif: WhatIf) -> dict[str, Any]:
    if whatif.study and not whatif.starts_today(current.region) and not current.base_plan:
        raise InputError(say("This question starts from a plan. Ask again when these settings have one."))
    return current.showing(whatif)


def _withdrawing(current: Current, position: int) -> dict[str, Any]:
    left = current.whatif.swapping(position)
    if current.has_edits or not left.edits:
        return current.showing(left)
    scenario = edited_scenario(current.region, current.baseline, None, left.edits)
    return {"scenario": scenario, "against": current.view.against}


def _is_about_provision(whatif: WhatIf) -> bool:
    """That study colours the map for as long as it is on show."""
    return whatif.study is not None and whatif.study.name == "provision"


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Input(REQUEST, "data"),
        State(state.VISITOR, "data"),
        State(PLACES, "value", allow_optional=True),
        State(SOURCE, "value", allow_optional=True),
        prevent_initial_call=True,
    )
    def edit(request: dict[str, Any], visitor: str, places: list[str] | None, source: str | None) -> None:
        current = Current.of(planner, visitor, request)
        try:
            changes = view_changes(current, {"places": places, "source": source} | request["given"])
        except InputError as error:
            return state.toast(" ".join(map(render, error.messages)))
        if "rates" in changes:
            show_dialog(RATES_DIALOG, False)
            return state.open_view(**changes)
        whatif = kinds.read_edits(changes.get("edits"), current.region)
        if current.starts_today and not whatif.may_start_today(current.region):
            state.toast(tr("This edit is for the solver, so the what-if now starts from the plan."))
        if _is_about_provision(whatif):
            changes["layer"] = request["layer"] if _is_about_provision(current.stored) else PROVISION
        elif _is_about_provision(current.stored) and request["layer"] in shaded_layers(current.region):
            changes["layer"] = LAYERS[0]
        # The dialog would hide the answer, and so would a card and its catchment.
        show_dialog(DIALOG, False)
        set_props(state.FOCUS, {"data": None})
        return state.open_view(**changes)
