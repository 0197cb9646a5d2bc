"""Which practice could close with least harm? An estimate ranks them all, and the likeliest are solved."""

from typing import Any, NamedTuple

import numpy as np
from dash import Dash, Input, Output, State, ctx, dcc, html
from dash.development.base_component import Component

from dashboard.language import number, render, tr
from dashboard.page.common import state
from dashboard.page.common.widgets import button, notice, table
from dashboard.page.whatif import questions
from dashboard.page.whatif.asking import DIALOG, plan_for
from dashboard.page.whatif.forms import ask
from dashboard.service.planner import FrontView, KeptPlan, Planner
from dashboard.statistics.catalogue import INCOME, MEAN_JOURNEY, MOVERS
from dashboard.statistics.period_view import planned_sides, sides
from dashboard.statistics.statistic import ABSENT, Statistic
from dashboard.statistics.wording import site_name
from solver.analysis.snapshot import TODAY
from solver.errors import InputError
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import Scenario, Weights

SOLVED = 8
_SLOT = "closures"
_POLL_MS = 1000


class Closure(NamedTuple):
    """`extra_journey` is per person of the region, and `harm` is in the plan's own score.

    `patients` are today's, if it has any: a plan evens lists out, and planners know a practice by its own.
    """

    site: int
    patients: float
    extra_journey: float
    harm: float


def estimates(problem: Problem, plan: Plan) -> list[Closure]:
    """Least harm first, if each centre's patients simply went to their nearest other one."""
    patients, journeys, harm = np.zeros((3, problem.size))
    planned, weights = planned_sides(problem, plan), problem.weights
    for side in planned:
        now, everyone = side.state, side.state.people.sum()
        for site in now.centres:
            own, others = now.centre == site, now.centres[now.centres != site]
            instead = problem.distances.block(now.unit[own], others).min(axis=1, initial=np.inf)
            extra = now.heads[own] @ (instead - now.distance[own])
            patients[site] = max(patients[site], now.heads[own].sum())
            journeys[site] += extra / everyone / len(planned)
            harm[site] += (
                weights.compactness * extra / problem.travel_norm(side.period)
                if np.isfinite(extra)
                else np.inf
            )
            if side.period == 0 and problem.region.today is not None:
                harm[site] += weights.similarity * 2 * now.heads[own].sum() / everyone
    if today := sides(problem, plan).get(TODAY):
        patients[today.state.centres] = today.lists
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
    figures, measure = _weighed(problem, kept.plan), problem.distances.measure
    rows = [
        _row(problem, own, _outcome(planner, figures, kept, view, problem.weights)) for own, view in solved
    ]
    labels, busy = [figure.label(measure) for figure in figures], sum(view.busy for view in views)
    headings = [tr("Practice to close"), tr("Its patients"), *labels]
    if busy:
        note = tr("Early figures. Solving: {done} of {all} done", done=len(views) - busy, all=len(views))
    else:
        note = tr(
            "Least harm first, by your weights. Each is solved with all the other centres kept. "
            "The figures are against the plan on screen, which may already move some of its patients. "
            "A name opens its plan."
        )
    parts = [html.P(note, className="help", role="status"), table(headings, rows)]
    if rest := [_row(problem, own, [_estimate(problem, own)]) for own in ranked[SOLVED:]]:
        summary = html.Summary(tr("The other {count:,}, by an estimate", count=len(rest)))
        how = html.P(tr("As if their patients all went to the nearest other centre."), className="help")
        parts.append(html.Details([summary, how, table(headings[:3], rest)]))
    return parts, bool(busy)


def _weighed(problem: Problem, plan: Plan) -> list[Statistic]:
    """The figures that decide the order."""
    others = {MOVERS: problem.weights.similarity, INCOME: problem.weights.income_equity}
    known = [
        figure for figure, weight in others.items() if weight and figure.overall(problem, plan) is not None
    ]
    return [MEAN_JOURNEY, *known]


def _outcome(
    planner: Planner, figures: list[Statistic], before: KeptPlan, view: FrontView, weights: Weights
) -> list[Any]:
    best = view.best(weights)
    after = planner.plan(best.id) if best else None
    if after is None:
        reason = " ".join(map(render, view.messages[:1]))
        return [
            html.Span("…" if view.busy else tr("Has no plan"), title=reason),
            *[ABSENT] * len(figures[1:]),
        ]
    measure = before.problem.distances.measure
    return [
        figure.step(
            figure.overall(before.problem, before.plan), figure.overall(after.problem, after.plan), measure
        )
        or tr("as before")
        for figure in figures
    ]


def _estimate(problem: Problem, closure: Closure) -> str:
    if not np.isfinite(closure.extra_journey):
        return tr("Has no plan")
    size = MEAN_JOURNEY.text(abs(closure.extra_journey), problem.distances.measure)
    return f"≈ {'−' if closure.extra_journey < 0 else '+'}{size}"


def _row(problem: Problem, closure: Closure, steps: list[Any]) -> list[Any]:
    name, site = site_name(problem.region, closure.site), problem.region.ids[closure.site]
    return [ask(name, "close", "link", site=site, replaced=False), number(closure.patients), *steps]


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
