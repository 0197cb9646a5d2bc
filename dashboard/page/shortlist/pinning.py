"""Pinning the plan on the map, and changing a pin's name or note."""

from dataclasses import replace
from itertools import chain, count
from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.link import View
from dashboard.page.common import state
from dashboard.page.common.dialogs import action, field
from dashboard.page.common.plans import Shown, is_current, pins_of, shown_plan, stored_plan, summary
from dashboard.page.common.widgets import button, data, dialog, notice, show_dialog
from dashboard.service.planner import KeptPlan, Pin, Planner
from dashboard.service.store.shortlists import LONGEST_NAME, LONGEST_NOTE
from dashboard.statistics.whatif.titles import title
from solver.errors import InputError
from solver.messages import say
from solver.scenario import Weights

DIALOG = "pin"


def pin_button() -> Component:
    return action(tr("Pin"), "pin", None, id="pin-button", title=tr("Add this plan to the shortlist"))


def pin_dialog() -> Component:
    name = dcc.Input(id="pin-name", type="text", maxLength=LONGEST_NAME, autoComplete="off")
    note = dcc.Textarea(id="pin-note", maxLength=LONGEST_NOTE, rows=3)
    buttons = [button(tr("Cancel"), **data(closes=DIALOG)), button(tr("Save"), "primary", id="pin-save")]
    form = [
        html.Div(id="pin-about", className="stack"),
        field(tr("Name"), name),
        field(tr("Note: who liked it, and why"), note),
        html.Div(id="pin-fault"),
        html.Div(buttons, className="row at-end"),
        dcc.Store("pin-request"),
        dcc.Store("pin-plan"),
    ]
    return dialog(DIALOG, tr("Pin to the shortlist"), html.Div(form, className="stack"))


def with_pin(pins: tuple[Pin, ...], new: Pin) -> list[Pin]:
    """A plan is pinned once: pinning it again changes its name and note, and keeps its place."""
    if not new.name:
        raise InputError(say("Give the plan a name."))
    if any(pin.name == new.name and pin.plan_id != new.plan_id for pin in pins):
        raise InputError(say("Another pinned plan is called {name}. Choose a different name.", name=new.name))
    return list(({pin.plan_id: pin for pin in pins} | {new.plan_id: new}).values())


def draft(pins: tuple[Pin, ...], plan_id: str, name: str = "") -> Pin:
    """The plan's pin, or a new one with the `name` if that is free."""
    taken = {pin.name for pin in pins}
    names = (tr("Plan {number}", number=number) for number in count(len(pins) + 1))
    blank = Pin(
        plan_id, next(each for each in chain([name[:LONGEST_NAME]], names) if each and each not in taken)
    )
    return next((pin for pin in pins if pin.plan_id == plan_id), blank)


def pin_of(pin: Pin, view: View) -> Pin:
    """With the view's what-if, if it has one."""
    if not (view.edits or view.against):
        return pin
    return replace(pin, edits=view.edits, baseline=view.baseline, against=view.against)


def as_pinned(kept: KeptPlan, pin: Pin) -> KeptPlan:
    """With the weights that were on the sliders, which need not be those that the search found it at."""
    if pin.weights is None:
        return kept
    problem = kept.problem.reweighted(pin.weights)
    return replace(kept, scenario=problem.scenario, problem=problem)


def _about(planner: Planner, kept: KeptPlan) -> list[Component]:
    about: list[Component] = [html.P(summary(kept), className="muted")]
    solves = planner.peek(kept.region_id, kept.scenario).solves
    if {solve.final for solve in solves if solve.id == kept.id} == {False}:
        about.append(notice([tr("This is an early plan. The search may still find a better one.")]))
    return about


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("pin-plan", "data"),
        Output("pin-about", "children"),
        Output("pin-name", "value"),
        Output("pin-note", "value"),
        Output("pin-fault", "children", allow_duplicate=True),
        Input("pin-request", "data"),
        State(state.SHOWN, "data"),
        State(state.VIEW, "data"),
        prevent_initial_call=True,
    )
    def begin(request: dict[str, Any], shown: Shown, parts: dict[str, Any]) -> Any:
        view = View.from_dict(parts)
        kept = stored_plan(planner, request["value"]) if request["value"] else shown_plan(planner, shown)
        of_the_view = not request["value"] and is_current(shown, view)
        name = title(kept.problem.region, view.edits) if of_the_view else ""
        pin = draft(pins_of(planner, view.shortlist), kept.id, name)
        show_dialog(DIALOG)
        on_sliders = shown["scenario"]["weights"] if shown and not request["value"] else None
        pinned = {"id": kept.id, "weights": on_sliders or (pin.weights and pin.weights.model_dump())}
        pinned["view"] = parts if of_the_view else None
        return pinned, _about(planner, kept), pin.name, pin.note, None

    @app.callback(
        Output("pin-fault", "children"),
        Input("pin-save", "n_clicks"),
        Input("pin-name", "n_submit"),
        State("pin-plan", "data"),
        State("pin-name", "value"),
        State("pin-note", "value"),
        State(state.SHORTLIST, "data"),
        prevent_initial_call=True,
    )
    def save(_: int, __: int, plan: Any, name: str, note: str, shortlist_id: str | None) -> Any:
        weights = Weights(**plan["weights"]) if plan["weights"] else None
        pins = pins_of(planner, shortlist_id)
        pin = replace(
            draft(pins, plan["id"]), name=(name or "").strip(), note=(note or "").strip(), weights=weights
        )
        if plan["view"]:
            pin = pin_of(pin, View.from_dict(plan["view"]))
        try:
            state.open_view(shortlist=planner.save_shortlist(with_pin(pins, pin)))
        except InputError as error:
            return notice(error.messages, "error")
        show_dialog(DIALOG, False)
        state.toast(tr("{name} is on the shortlist.", name=pin.name))
        return None
