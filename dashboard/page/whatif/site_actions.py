"""What may be asked of a place, on its card."""

from typing import Any
from uuid import uuid4

import numpy as np
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.common.widgets import aria, button, data
from dashboard.page.whatif import questions
from dashboard.page.whatif.forms import ask, box, housing, question
from dashboard.service.planner import Planner
from dashboard.service.store.records import settings_id
from dashboard.statistics.wording import distance_text, site_name
from solver.plan import Plan
from solver.problem import Problem
from solver.scenario import Scenario

_NEAREST = 12


def stores() -> list[Component]:
    return [dcc.Store("site-actions-due"), dcc.Store("site-actions-drawn")]


def site_questions(problem: Problem, plan: Plan | None, unit: int) -> list[Component]:
    site = problem.region.ids[unit]
    staffing = [own.gps[own.centres == unit] for own in plan.periods] if plan else []
    gps = next((int(own[0]) for own in staffing if len(own)), None)
    rows = [_locks(problem, unit)]
    if gps:
        closing = [
            ask(tr("Close it"), "close", site=site, replaced=False),
            ask(tr("Replace it"), "close", site=site, replaced=True),
        ]
        fixing = [box(tr("Its GPs"), "gps", gps), ask(tr("Fix"), "staff", site=site)]
        rows = [question("close", *closing), question("staff", *fixing), *rows]
    elif plan and problem.capacity[:, unit].any():
        rows.insert(0, question("open", ask(tr("Add a practice here"), "open", site=site)))
    if plan and problem.people[:, unit].any():
        rows.append(_sending(problem, plan, unit))
    if problem.people[:, unit].any() or not problem.region.todays_centres[unit]:
        rows.append(question("move_in", *housing(problem, site=site)))
    return [html.H4(tr("What if…")), *rows]


def _locks(problem: Problem, unit: int) -> Component:
    site, scenario = problem.region.ids[unit], problem.scenario
    room = scenario.capacities.get(site, int(problem.capacity[:, unit].max()))

    def lock(label: str, action: str, locked: bool) -> Component:
        pressed = aria(pressed=str(locked).lower())
        return button(label, "small", id=f"wish-{action}", **pressed, **data(action=action, value=site))

    def resize(sign: str, label: str, gps: int) -> Component:
        unusable = gps < 0 or site in scenario.never_open
        action = data(action="setCapacity", value=f"{gps} {site}")
        return button(sign, "small", disabled=unusable, **aria(label=label), **action)

    locks = [
        lock(tr("Keep open"), "keepOpen", site in scenario.keep_open),
        lock(tr("Rule out"), "ruleOut", site in scenario.never_open),
    ]
    capacity = [
        html.Span(tr("Room for GPs")),
        resize("−", tr("Room for one GP fewer"), int(room) - 1),
        html.Strong(room, id="site-room"),
        resize("+", tr("Room for one GP more"), int(room) + 1),
    ]
    return html.Div(
        [html.Div(locks, className="row"), html.Div(capacity, className="row")], className="stack"
    )


def _sending(problem: Problem, plan: Plan, unit: int) -> Component:
    region, site = problem.region, problem.region.ids[unit]
    centres = np.unique(np.concatenate([period.centres for period in plan.periods]))
    far = problem.distances.block(np.array([unit]), centres)[0]
    choices = [
        html.Option(
            f"{site_name(region, centres[k])}, {distance_text(far[k], problem.distances.measure)}",
            value=region.ids[centres[k]],
        )
        for k in np.argsort(far, kind="stable")[:_NEAREST]
        if np.isfinite(far[k])
    ]
    buttons = [ask(tr("Send this area"), "send", site=site)]
    if len(questions.neighbourhood(problem, [region.names[unit]])) > 1:
        buttons.append(ask(tr("All of {name}", name=region.names[unit]), "send", site=site, whole=True))
    chooser = html.Label(
        [tr("Its people go to"), html.Select(choices, name="centre")], className="field whole"
    )
    return question("send", chooser, *buttons)


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("site-actions", "children"),
        Output("site-actions-drawn", "data"),
        Input("site-actions-due", "data"),
        State(state.FOCUS, "data"),
        State(state.SHOWN, "data"),
        State(state.SCENARIO, "data"),
        State(state.REGION, "data"),
        State("site-actions-drawn", "data"),
        prevent_initial_call=True,
    )
    def draw(_due: Any, site: str | None, shown: Any, settings: Any, region_key: str, drawn: Any) -> Any:
        problem = planner.problem(region_key, Scenario.from_dict(settings))
        if planner.view_only or site not in problem.region.index:
            return None, None
        kept = planner.plan(shown["plan"]) if shown else None
        rows = site_questions(problem, kept.plan if kept else None, problem.region.index[site])
        # Better plans keep arriving, and must not wipe out what is being typed.
        if (version := settings_id(repr(rows))) == drawn:
            return no_update
        return html.Div(rows, id=uuid4().hex, className="stack"), version
