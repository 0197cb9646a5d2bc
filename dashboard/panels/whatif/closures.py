"""Which practice could close with least harm? An estimate ranks them all, and the likeliest are solved."""

from typing import Any, NamedTuple

import numpy as np
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from dashboard.figures.catalogue import MEAN_JOURNEY
from dashboard.figures.sides import planned_sides
from dashboard.figures.wording import site_name
from dashboard.language import number, render, tr
from dashboard.panels import state
from dashboard.panels.whatif import questions
from dashboard.panels.whatif.answer import change_in
from dashboard.panels.whatif.asking import DIALOG, plan_for
from dashboard.panels.whatif.forms import ask
from dashboard.panels.widgets import button, notice, table
from dashboard.planner import FrontView, KeptPlan, Planner
from solver.errors import InputError
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import Scenario

SOLVED = 8
_SLOT = "closures"
_POLL_MS = 1000


class Closure(NamedTuple):
    """`extra_journey` is per person of the region, and `harm` is in the plan's own score."""

    site: int
    patients: float
    extra_journey: float
    harm: float


def estimates(problem: Problem, plan: Plan) -> list[Closure]:
    """Least harm first, if each centre's patients simply went to their nearest other one."""
    patients, journeys, harm = np.zeros((3, problem.size))
    sides, weights = planned_sides(problem, plan), problem.weights
    for side in sides:
        now, everyone = side.state, side.state.people.sum()
        for site in now.centres:
            own, others = now.centre == site, now.centres[now.centres != site]
            instead = problem.distances.block(now.unit[own], others).min(axis=1, initial=np.inf)
            extra = now.heads[own] @ (instead - now.distance[own])
            patients[site] = max(patients[site], now.heads[own].sum())
            journeys[site] += extra / everyone / len(sides)
            harm[site] += (
                weights.compactness * extra / problem.travel_norm(side.period)
                if np.isfinite(extra)
                else np.inf
            )
            if side.period == 0 and problem.region.today is not None:
                harm[site] += weights.similarity * 2 * now.heads[own].sum() / everyone
    sites = np.unique(np.concatenate([period.centres for period in plan.periods])).tolist()
    return sorted(
        (Closure(site, patients[site], journeys[site], harm[site]) for site in sites),
        key=lambda own: own.harm,
    )


def layout() -> Component:
    parts = [
        html.Div(button(tr("Rank them"), "small", id="rank-closures"), className="question row"),
        html.Div(id="closures", className="stack"),
        dcc.Interval("closures-poll", _POLL_MS, disabled=True),
        dcc.Store("closures-asked"),
    ]
    return html.Div(parts, className="stack")


def _ranking(
    planner: Planner, visitor: str, region_key: str, problem: Problem, kept: KeptPlan
) -> tuple[list[Any], bool]:
    """The list, and whether some of it is still being solved."""
    ranked, ids = estimates(problem, kept.plan), problem.region.ids
    scenarios = [questions.close(problem, kept.plan, ids[own.site], False) for own in ranked[:SOLVED]]
    views = planner.sweep(visitor, region_key, scenarios, _SLOT, near=kept.id)

    def score(view: FrontView) -> tuple[float, bool]:
        best = view.best(problem.weights)
        return best.criteria.weighted(problem.weights) if best else np.inf, not view.busy

    solved = sorted(zip(ranked, views, strict=False), key=lambda pair: score(pair[1]))
    rows = [_row(problem, own, *_outcome(planner, problem, kept, view)) for own, view in solved]
    journey, busy = MEAN_JOURNEY.label(problem.distances.measure), sum(view.busy for view in views)
    headings = [tr("Practice to close"), tr("Its patients"), journey, tr("People sent elsewhere"), tr("Plan")]
    if busy:
        note = tr("Solving: {done} of {all} done", done=len(views) - busy, all=len(views))
    else:
        note = tr("Least harm first, by your weights. Each is solved with all the other centres kept.")
    parts = [html.P(note, className="help", role="status"), table(headings, rows)]
    if rest := [_row(problem, own, _estimate(problem, own), "–") for own in ranked[SOLVED:]]:
        summary = html.Summary(tr("The other {count:,}, by an estimate", count=len(rest)))
        how = html.P(tr("As if their patients all went to the nearest other centre."), className="help")
        parts.append(html.Details([summary, how, table(headings, rest)]))
    return parts, bool(busy)


def _outcome(planner: Planner, problem: Problem, before: KeptPlan, view: FrontView) -> tuple[Any, str]:
    best = view.best(problem.weights)
    after = planner.plan(best.id) if best else None
    if after is None:
        reason = " ".join(map(render, view.messages[:1]))
        return html.Span("…" if view.busy else tr("Has no plan"), title=reason), "–"
    plans = (before.problem, before.plan), (after.problem, after.plan)
    measure = problem.distances.measure
    step = MEAN_JOURNEY.step(MEAN_JOURNEY.overall(*plans[0]), MEAN_JOURNEY.overall(*plans[1]), measure)
    moved = max(change_in(*plans, period).movers for period in problem.periods)
    return step or tr("as before"), number(moved)


def _estimate(problem: Problem, closure: Closure) -> str:
    if not np.isfinite(closure.extra_journey):
        return tr("Has no plan")
    size = MEAN_JOURNEY.text(abs(closure.extra_journey), problem.distances.measure)
    return f"≈ {'−' if closure.extra_journey < 0 else '+'}{size}"


def _row(problem: Problem, closure: Closure, journey: Any, moved: str) -> list[Any]:
    name, site = site_name(problem.region, closure.site), problem.region.ids[closure.site]
    show = ask(tr("Open"), "close", spoken=f"{tr('Open')}: {name}", site=site, replaced=False)
    return [name, number(closure.patients), journey, moved, show]


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("closures", "children"),
        Output("closures-poll", "disabled"),
        Output("closures-asked", "data"),
        Input("rank-closures", "n_clicks"),
        Input("closures-poll", "n_intervals"),
        Input(f"{DIALOG}-open", "data"),
        State("closures-asked", "data"),
        State(state.SHOWN, "data"),
        State(state.SCENARIO, "data"),
        State(state.REGION, "data"),
        State(state.VISITOR, "data"),
        prevent_initial_call=True,
    )
    def rank(
        _clicks: int,
        _tick: int,
        showing: bool,
        asked: Any,
        shown: Any,
        settings: Any,
        region_key: str,
        visitor: str,
    ) -> tuple[Any, bool, Any]:
        scenario = Scenario.from_dict(settings)
        if "rank-closures.n_clicks" in ctx.triggered_prop_ids:
            planner.resume(visitor, _SLOT)
            asked = shown
            if not plan_for(planner, shown, scenario):
                wait = tr("This question starts from a plan. Ask again when these settings have one.")
                return notice([wait]), True, None
        if not showing and asked:
            planner.stop(visitor, _SLOT)  # The plan that was opened comes first.
        # A ranking is still there after opening one of its plans and undoing that.
        kept = planner.plan(asked["plan"]) if showing and plan_for(planner, asked, scenario) else None
        if kept is None:
            return None, True, asked
        if ctx.triggered_id == f"{DIALOG}-open":
            planner.resume(visitor, _SLOT)
        try:
            parts, busy = _ranking(planner, visitor, region_key, planner.problem(region_key, scenario), kept)
        except InputError as error:
            return notice(error.messages, "error"), True, None
        return parts, not busy, asked
