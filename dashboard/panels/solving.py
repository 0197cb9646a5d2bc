"""Asks the planner for the page's scenario, chooses the plan to show, and says how solving stands.

Each answer says when to ask again, so a slow server is never sent a second question meanwhile.
"""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.panels import notices, state
from dashboard.panels.widgets import aria, button, notice
from dashboard.planner import FrontView, KeptPlan, Planner
from dashboard.store.fronts import front_key
from solver.front.points import best_among, within_limits
from solver.region.read import DEMOS
from solver.scenario import Scenario

_PAUSE_MS = 450
_FIRST_PLAN_POLL_MS = 250
_POLL_MS = 800
_MOST_OVERLAYS = 3
_TROUBLE = ("impossible", "none_found", "failed", "refused")


def layout() -> Component:
    bar = [
        html.Span(tr("Opening…"), id="status-text", role="status"),
        html.Progress(id="progress", max="1", hidden=True, **aria(label=tr("Progress of solving"))),
        button(tr("Stop"), "small", id="stop", hidden=True),
        button(tr("Continue"), "small", id="resume", hidden=True),
    ]
    stores = [dcc.Store(name) for name in ("poll", "asked", "status")]
    return html.Div([html.Div(bar, id="status-bar"), html.Div(id="status-messages"), *stores], id="solving")


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("asked", "data"),
        Output(state.SHOWN, "data"),
        Output(state.FRONT, "data"),
        Output("status", "data"),
        Input(state.SCENARIO, "data"),
        Input(state.PLAN, "data"),
        Input(state.LIMITS, "data"),
        Input(state.OVERLAY, "data"),
        Input("poll", "data"),
        Input("stop", "n_clicks"),
        Input("resume", "n_clicks"),
        State(state.REGION, "data"),
        State(state.VISITOR, "data"),
        State("asked", "data"),
        State(state.SHOWN, "data"),
        State(state.FRONT, "data"),
        State("status", "data"),
    )
    def follow(*arguments: Any) -> list[Any]:
        settings, plan_id, limits, overlays, _, _, _, region, visitor, asked, *before = arguments
        scenario, pausing = Scenario.from_dict(settings), f"{state.SCENARIO}.data" in ctx.triggered_prop_ids
        if pausing:
            front, last = planner.peek(region, scenario), asked and asked["scenario"]
        else:
            last = settings
            front = _ask(planner, visitor, region, scenario, not plan_id and _reweighted(asked, settings))
        others = [
            planner.front(visitor, region, Scenario.from_dict(other["scenario"]), f"overlay{slot}")
            for slot, other in enumerate((overlays or [])[:_MOST_OVERLAYS])
        ]
        kept = _named_plan(planner, region, scenario, plan_id) or _best_plan(planner, front, scenario, limits)
        shown = {"region": kept.region_id, "scenario": settings, "plan": kept.id} if kept else before[0]
        delay = _PAUSE_MS if pausing else _next_poll([front, *others], kept)
        version = "".join(each.version for each in (front, *others)) if kept else before[1]
        status = _status(front, pausing, fresh=kept is not None)
        changed = [
            no_update if new == old else new
            for new, old in zip((shown, version, status), before, strict=True)
        ]
        if changed[-1] is not no_update and status["messages"] != (before[-1] or {}).get("messages", []):
            set_props("status-messages", {"children": _messages(front)})
        return [{"scenario": last, "delay": delay}, *changed]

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


def _reweighted(asked: dict[str, Any] | None, settings: dict[str, Any]) -> bool:
    """Whether only weights have moved since the planner was last asked."""
    last = asked and asked["scenario"]
    return bool(last) and last != settings and last | {"weights": settings["weights"]} == settings  # type: ignore[operator]


def _ask(planner: Planner, visitor: str, region: str, scenario: Scenario, refine: bool) -> FrontView:
    if "stop.n_clicks" in ctx.triggered_prop_ids:
        planner.stop(visitor)
    elif "resume.n_clicks" in ctx.triggered_prop_ids:
        planner.resume(visitor)
    return (planner.refine if refine else planner.front)(visitor, region, scenario)


def _named_plan(planner: Planner, region: str, scenario: Scenario, plan_id: str | None) -> KeptPlan | None:
    """The view's own plan. If it is gone, or another scenario's, the view lets go of it and says so."""
    if not plan_id:
        return None
    kept = planner.plan(plan_id)
    if kept is None:
        text = tr("The link's plan is no longer stored, so it is solved again from the link's settings.")
        if planner.view_only:
            text = tr("The link's plan is not stored on this server, which does not solve.")
    # A demo keeps its name when a release changes its figures, so its old plans are of another region.
    elif (kept.region_id != region and (region not in DEMOS or kept.region_id in DEMOS)) or front_key(
        "", kept.scenario
    ) != front_key("", scenario):
        text = tr("The link's plan was made for other settings. This is the best for the link's own.")
    else:
        return kept
    notices.announce(text)
    state.open_view(plan=None)
    return None


def _best_plan(planner: Planner, front: FrontView, scenario: Scenario, limits: list[Any]) -> KeptPlan | None:
    """For the weights, within the limits if any plan is."""
    if not front.points:
        return None
    allowed = within_limits([point.outcomes for point in front.points], limits)
    position = best_among(front.points, allowed if allowed.any() else ~allowed, scenario.weights)
    return planner.plan(front.points[position or 0].id)


def _next_poll(fronts: list[FrontView], kept: KeptPlan | None) -> int | None:
    if kept is None and (fronts[0].points or fronts[0].state == "solving"):
        return _FIRST_PLAN_POLL_MS
    return _POLL_MS if any(front.busy for front in fronts) else None


def _status(front: FrontView, pausing: bool, fresh: bool) -> dict[str, Any]:
    starting = pausing and front.state == "unsolved"
    return {
        "state": "starting" if starting else front.state,
        "text": tr("Starting…") if starting else _headline(front),
        "progress": round(front.progress, 2),
        "busy": front.busy or starting,
        "halted": front.state in ("stopped", "failed"),
        "fresh": fresh,
        "messages": [str(message) for message in front.messages],
    }


def _headline(front: FrontView) -> str:
    count = sum(not point.dominated for point in front.points)
    if front.place:
        return tr("Waiting for a free solver: number {place} in line", place=front.place)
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


def _messages(front: FrontView) -> Component | None:
    return notice(front.messages, "error" if front.state in _TROUBLE else "info") if front.messages else None
