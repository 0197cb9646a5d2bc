"""Asks the planner for the page's scenario, chooses the plan to show, and says how solving stands.

Each answer says when to ask again, so a slow server is never sent a second question meanwhile.
"""

import time
from dataclasses import replace
from typing import Any, NamedTuple
from uuid import uuid4

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common import state
from dashboard.page.common.choosing import best_plan, named_plan
from dashboard.page.common.widgets import aria, button, data
from dashboard.service.planner import FrontView, KeptPlan, Planner
from dashboard.service.store.records import settings_id
from solver.messages import settings_in
from solver.region.read import DEMOS
from solver.scenario import Scenario
from solver.studies.front.points import within_limits

# A change that follows another this soon is part of a run, such as arrow presses, whose end is waited for.
_RUN_SECONDS, _PAUSE_MS = 0.7, 300
# A page waits for this share of the time that the solve has taken so far, so a quick one is seen at once.
_POLL_SHARE, _QUICKEST_POLL_MS = 1 / 8, 100
_FIRST_PLAN_POLL_MS = 250
_POLL_MS = 800
# Pages that already show a plan share about 15 polls a second. The slowest must not count as closed.
_MS_FOR_EACH_IN_CROWD, _SLOWEST_POLL_MS = 65, 7000
# Those without a plan ask more often, but not so often as to take the processor from its solve.
_FIRST_PLAN_HASTE, _SLOWEST_FIRST_PLAN_POLL_MS = 4, 1500
# Drawing a front for each new plan would take more processor time than finding the plans.
_REDRAW_SECONDS = 2
_MOST_OVERLAYS = 3
_MOST_ORIGINS = 30
_TROUBLE = ("impossible", "none_found", "failed", "refused")


class Question(NamedTuple):
    settings: dict[str, Any]
    plan_id: str | None
    limits: list[float | None]
    overlays: list[dict[str, Any]] | None
    region: str
    visitor: str
    asked: dict[str, Any] | None
    shown: dict[str, Any] | None = None
    most_moved: float | None = None
    stopped: bool = False

    def noted(self, name: str, default: Any = None) -> Any:
        """What the last answer left for the next."""
        return (self.asked or {}).get(name, default)

    @property
    def origins(self) -> dict[str, str | None]:
        """For the settings that this page has shown, the plan that it had before them."""
        return self.noted("origins", {})

    @property
    def near(self) -> str | None:
        """The plan to follow on from. Going back to earlier settings brings back the plan that they had."""
        if (seen := settings_id(self.settings)) in self.origins:
            return self.origins[seen]
        if self.shown and not _same_but_for_weights(self.shown["scenario"], self.settings):
            return self.shown["plan"]
        return None

    @property
    def last_settings(self) -> dict[str, Any] | None:
        """What the planner was last asked to solve."""
        return self.asked and self.asked["scenario"]

    @property
    def same_front(self) -> bool:
        """Whether nothing but weights has moved since then."""
        return self.last_settings is not None and _same_but_for_weights(self.last_settings, self.settings)

    @property
    def reweighted(self) -> bool:
        """Whether they have moved, and not by the choice of a known plan."""
        return self.same_front and self.last_settings != self.settings and not self.plan_id


def _same_but_for_weights(first: dict[str, Any], second: dict[str, Any]) -> bool:
    return first | {"weights": second["weights"]} == second


def layout(page: state.Page) -> Component:
    bar = [
        html.Span(tr("Opening…"), id="status-text", role="status"),
        html.Progress(id="progress", max="1", hidden=True, **aria(label=tr("Progress of solving"))),
        button(tr("Stop"), "small", id="stop", hidden=True, **data(action="stop")),
        button(tr("Continue"), "small", id="resume", hidden=True, **data(action="resume")),
    ]
    if page.region_key in DEMOS:
        note = (
            tr("Demo: real totals, modelled cells, ages and practices")
            if page.region.practices
            else tr("Demo: real totals, modelled cells and ages")
        )
        bar.append(html.Span(note, id="demo-note", className="help"))
    stores = [dcc.Store(name) for name in ("poll", "asked", "status")]
    return html.Div(
        [html.Div(bar, id="status-bar"), html.Div(id="status-messages", role="alert"), *stores], id="solving"
    )


def register(app: Dash, planner: Planner) -> None:
    answers = {"shown": state.SHOWN, "version": state.FRONT, "status": "status"}

    @app.callback(
        output={
            "asked": Output("asked", "data"),
            **{name: Output(store, "data") for name, store in answers.items()},
        },
        inputs={
            "page": {
                "settings": Input(state.SCENARIO, "data"),
                "plan_id": Input(state.PLAN, "data"),
                "limits": Input(state.LIMITS, "data"),
                "overlays": Input(state.OVERLAY, "data"),
                "most_moved": Input(state.MOST_MOVED, "data"),
                "stopped": State(state.STOPPED, "data"),
                "region": State(state.REGION, "data"),
                "visitor": State(state.VISITOR, "data"),
                "asked": State("asked", "data"),
            },
            "before": {name: State(store, "data") for name, store in answers.items()},
            "_triggers": [Input("poll", "data"), Input("stop", "n_clicks"), Input("resume", "n_clicks")],
        },
    )
    def follow(page: dict[str, Any], before: dict[str, Any], _triggers: Any) -> dict[str, Any]:
        answer = before | answer_for(
            planner, Question(**page, shown=before["shown"]), set(ctx.triggered_prop_ids.values())
        )
        return {name: no_update if value == before.get(name) else value for name, value in answer.items()}

    app.clientside_callback(
        ClientsideFunction("view", "schedule"), Input("asked", "data"), prevent_initial_call=True
    )
    app.clientside_callback(
        ClientsideFunction("panels", "status"),
        Output("status-text", "children"),
        Output("progress", "value"),
        Output("progress", "hidden"),
        Output("stop", "hidden"),
        Output("resume", "hidden"),
        Input("status", "data"),
        prevent_initial_call=True,
    )


def answer_for(planner: Planner, question: Question, triggers: set[str]) -> dict[str, Any]:
    """In a run of changes each is only looked up. The last is solved if it is still there after a pause."""
    scenario, now = Scenario.from_dict(question.settings), time.time()
    changed = state.SCENARIO in triggers
    pausing = changed and now - question.noted("changed", 0) < _RUN_SECONDS
    stopped = "stop" in triggers or (question.stopped and "resume" not in triggers)
    near = None if question.plan_id else question.near
    if stopped:
        front = _stopped(planner, question, scenario, near, triggers)
    elif pausing and not question.same_front:
        front = planner.peek(question.region, scenario, near)
    else:
        front = _ask(planner, question, scenario, near, "resume" in triggers, pausing)
    since = now if changed or "resume" in triggers else question.noted("since", now)
    fronts = [front] + [
        planner.front(
            question.visitor, question.region, Scenario.from_dict(other["scenario"]), f"overlay{slot}"
        )
        for slot, other in enumerate((question.overlays or [])[:_MOST_OVERLAYS])
    ]
    kept = named_plan(planner, question.region, scenario, question.plan_id)
    kept = kept or _steady_plan(planner, front, scenario, question.limits)
    kept = kept or best_plan(planner, front, scenario.weights, question.limits)
    origins = question.origins | ({settings_id(question.settings): question.near} if kept else {})
    asked = {
        "scenario": question.last_settings if pausing else question.settings,
        "delay": _PAUSE_MS if pausing else _next_poll(fronts, kept, now - since),
        "changed": now if changed else question.noted("changed", 0),
        "since": since,
        "drawn": question.noted("drawn", 0),
        "stopped": stopped or (pausing and question.noted("stopped", False)),
        "origins": dict(list(origins.items())[-_MOST_ORIGINS:]),
        "id": uuid4().hex,
    }
    answer: dict[str, Any] = {
        "asked": asked,
        "status": _status(front, scenario, pausing, fresh=kept is not None),
    }
    if kept:
        answer["shown"] = {"region": kept.region_id, "scenario": question.settings, "plan": kept.id}
        if any(limit is not None for limit in question.limits):
            answer["shown"]["limits"] = question.limits
        filling = any(each.busy for each in fronts) and answer["shown"] == question.shown
        if not filling or now - asked["drawn"] > _REDRAW_SECONDS:
            answer["version"], asked["drawn"] = "".join(each.version for each in fronts), now
    return answer


def _stopped(
    planner: Planner, question: Question, scenario: Scenario, near: str | None, triggers: set[str]
) -> FrontView:
    if not planner.view_only and ("stop" in triggers or not question.noted("stopped")):
        planner.stop(question.visitor)
    front = planner.peek(question.region, scenario, near)
    return replace(front, state="stopped") if front.state == "unsolved" else front


def _ask(
    planner: Planner, question: Question, scenario: Scenario, near: str | None, again: bool, pausing: bool
) -> FrontView:
    if not planner.view_only and (again or question.noted("stopped")):
        planner.resume(question.visitor)
    if question.most_moved is not None:
        planner.look_within(question.region, scenario, float(question.most_moved))
    if question.reweighted and not pausing:
        return planner.refine(question.visitor, question.region, scenario)
    return planner.front(
        question.visitor, question.region, scenario, near=near, has_plan=bool(question.plan_id)
    )


def _steady_plan(
    planner: Planner, front: FrontView, scenario: Scenario, limits: list[float | None]
) -> KeptPlan | None:
    """The view's own best plan, which follows on from the last, if it is within the visitor's limits."""
    point = front.best(scenario.weights)
    return planner.plan(point.id) if point and within_limits([point.outcomes], limits).all() else None


def _next_poll(fronts: list[FrontView], kept: KeptPlan | None, seconds: float) -> int | None:
    first_is_due = kept is None and bool(fronts[0].points or fronts[0].state in ("solving", "compiling"))
    if not first_is_due and not any(front.busy for front in fronts):
        return None
    shared = _MS_FOR_EACH_IN_CROWD * max(front.crowd for front in fronts)
    wanted = max(round(1000 * seconds * _POLL_SHARE), _QUICKEST_POLL_MS)
    if kept is None:
        alone = min(max(wanted, shared), _FIRST_PLAN_POLL_MS if first_is_due else _POLL_MS)
        return max(alone, min(shared // _FIRST_PLAN_HASTE, _SLOWEST_FIRST_PLAN_POLL_MS))
    return min(max(min(wanted, _POLL_MS), shared), _SLOWEST_POLL_MS)


def _status(front: FrontView, scenario: Scenario, pausing: bool, fresh: bool) -> dict[str, Any]:
    starting = pausing and front.state == "unsolved"
    return {
        "state": "starting" if starting else front.state,
        "text": tr("Starting…") if starting else _headline(front),
        "progress": round(front.progress, 2),
        "busy": front.busy or starting,
        "halted": front.state in ("stopped", "failed", "refused"),
        "fresh": fresh,
        "messages": [render(message) for message in front.messages if settings_in(message) is None],
        "repairs": _repairs(front, scenario),
        "trouble": front.state in _TROUBLE,
    }


def _repairs(front: FrontView, scenario: Scenario) -> list[dict[str, Any]]:
    return [
        {"text": render(message), "label": tr("Apply"), "scenario": scenario.changed(**settings).to_dict()}
        for message in front.messages
        if (settings := settings_in(message)) is not None
    ]


def _headline(front: FrontView) -> str:
    count = sum(not point.dominated for point in front.points)
    if front.trying:
        return render(front.trying)
    if front.place:
        return tr("Waiting for a free solver: number {place} in line", place=front.place)
    if front.state == "compiling" and count:
        return tr("A rough first plan. Better ones follow in about a minute, once the solver is compiled.")
    return {
        "waiting": tr("Waiting for a free solver. Plans so far: {count}", count=count),
        "compiling": tr("Compiling the solver. This takes about a minute, on the first start only."),
        "solving": tr("Solving. Plans so far: {count}", count=count) if count else tr("Solving…"),
        "done": tr("Ready: {count} plans to choose from", count=count)
        if count > 1
        else tr("Ready: one plan"),
        "stopped": tr("Stopped. Plans so far: {count}", count=count),
        "impossible": tr("No plan can meet these settings"),
        "none_found": tr("No plan was found, though one may exist"),
        "failed": tr("Solving failed"),
        "refused": tr("Not solved"),
        "unsolved": tr("Not solved"),
    }[front.state]
