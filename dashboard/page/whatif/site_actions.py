"""What may be asked of a place, on its card."""

from typing import Any
from uuid import uuid4

import numpy as np
from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common import state
from dashboard.page.whatif.current import Current
from dashboard.page.whatif.forms import ask, box, chooser, housing, question
from dashboard.service.planner import Planner
from dashboard.service.store.records import settings_id
from dashboard.statistics.wording import distance_text, site_name
from solver.arrays import Floats, Ints
from solver.diagnosis.names import shown_name
from solver.plan import Plan
from solver.problem import Problem
from solver.studies.provision import known_room
from solver.studies.whatif.edits import Study, neighbourhood

_NEAREST = 12
_NEW_GPS = 2


def stores() -> list[Component]:
    return [dcc.Store("site-actions-due"), dcc.Store("site-actions-drawn")]


def site_questions(current: Current, unit: int) -> list[Component]:
    """Where there is a today, what only the solver can answer is folded away."""
    problem, region, kept = current.problem, current.region, current.kept(current.shown)
    site, has_today = region.ids[unit], region.today is not None
    planned = _planned_gps(problem, kept.plan if kept else None)
    gps = _todays_gps(problem) if has_today and not current.has_edits else planned
    practices = np.flatnonzero(problem.open_today & (gps > 0))
    others = practices[practices != unit]
    rows: list[Component] = []
    if gps[unit]:
        fixing = box(tr("Its GPs"), "gps", round(gps[unit], 1)), ask(tr("Fix"), "staff", site=site)
        rows += [question("close", ask(tr("Close it"), "close", site=site)), question("staff", *fixing)]
        if unit in practices and len(others):
            rows.append(_merging(problem, unit, others))
    elif problem.system.open_branches[unit]:
        rows.append(question("close", ask(tr("Close this branch"), "close", site=site)))
    elif not (has_today and (region.todays_centres[unit] or region.system.parent[unit] >= 0)):
        rows += _opening(current, unit, others)
    solving = [_site_rules(problem, unit)]
    if planned[unit]:
        closing = [] if gps[unit] else [ask(tr("Close it"), "close", site=site, source="plan")]
        solving.insert(0, question("replace", *closing, ask(tr("Replace it"), "replace", site=site)))
    if problem.people[:, unit].any() and planned.any():
        solving.append(_sending(problem, unit, np.flatnonzero(planned)))
    if problem.people[:, unit].any() or not (gps[unit] or problem.system.parent[unit] >= 0):
        rows.append(question("homes", *housing(problem, has_today, site=site)))
    if problem.system.parent[unit] < 0:
        rows.append(_room(problem, unit))
        folded = html.Details(
            [html.Summary(tr("Ask the solver, from the plan")), *solving], className="stack"
        )
        rows += [folded] if has_today else solving
    return [html.H4(tr("What if…")), *rows] if rows else []


def _todays_gps(problem: Problem) -> Floats:
    return np.where(problem.system.gps > 0, problem.system.gps, 1) * problem.open_today


def _planned_gps(problem: Problem, plan: Plan | None) -> Floats:
    """By site, in the first period in which it is open."""
    gps = np.zeros(problem.size)
    for districts in reversed(plan.periods if plan else ()):
        gps[districts.centres] = districts.gps
    return gps


def _nearest(problem: Problem, unit: int, sites: Ints) -> list[tuple[str, str]]:
    region, lines = problem.region, problem.distances
    far = lines.block(np.array([unit]), sites)[0]
    return [
        (region.ids[sites[k]], f"{site_name(region, sites[k])}, {distance_text(far[k], lines.measure)}")
        if np.isfinite(far[k])
        else (region.ids[sites[k]], site_name(region, sites[k]))
        for k in np.argsort(far, kind="stable")[:_NEAREST]
    ]


def _merging(problem: Problem, unit: int, others: Ints) -> Component:
    site = problem.region.ids[unit]
    return question(
        "merge",
        chooser(tr("It merges into"), "practice", _nearest(problem, unit, others)),
        ask(tr("Keep both sites"), "merge", site=site, both_sites=True),
        ask(tr("Close this site"), "merge", site=site, both_sites=False),
    )


def _opening(current: Current, unit: int, practices: Ints) -> list[Component]:
    problem, site = current.problem, current.region.ids[unit]
    is_plot = any(site in edit.plots for edit in current.stored.edits if isinstance(edit, Study))
    buttons = [ask(tr("Add a practice here"), "open", site=site)]
    if site not in problem.scenario.candidates:
        buttons.append(ask(tr("Rank it as a plot"), "study", pressed=is_plot, study="plots", plot=site))
    rows = [question("open", box(tr("A new practice's GPs"), "gps", _NEW_GPS), *buttons)]
    if len(practices):
        owner = chooser(tr("A branch of"), "practice", _nearest(problem, unit, practices))
        rows.append(question("branch", owner, ask(tr("Open a branch here"), "branch", site=site)))
    return rows


def _room(problem: Problem, unit: int) -> Component:
    room = known_room(problem)[unit]
    entry = box(tr("Room for GPs"), "gps", None if np.isnan(room) else room)
    return question(
        "room", entry, ask(tr("Set"), "room", spoken=tr("Set its room"), site=problem.region.ids[unit])
    )


def _site_rules(problem: Problem, unit: int) -> Component:
    site = problem.region.ids[unit]

    def toggle(label: str, rule: str) -> Component:
        holds = site in getattr(problem.scenario, rule)
        return ask(label, "site", pressed=holds, site=site, rule="free" if holds else rule)

    return question("site", toggle(tr("Keep open"), "keep_open"), toggle(tr("Rule out"), "never_open"))


def _sending(problem: Problem, unit: int, centres: Ints) -> Component:
    region, site = problem.region, problem.region.ids[unit]
    buttons = [ask(tr("Send this area"), "send", site=site)]
    if len(neighbourhood(region, [region.names[unit]])) > 1:
        everyone = tr("All of {name}", name=shown_name(region.names[unit]))
        buttons.append(ask(everyone, "send", site=site, whole=True))
    return question(
        "send", chooser(tr("Its people go to"), "practice", _nearest(problem, unit, centres)), *buttons
    )


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("site-actions", "children"),
        Output("site-actions-drawn", "data"),
        Input("site-actions-due", "data"),
        State(state.FOCUS, "data"),
        State(state.VISITOR, "data"),
        State("site-actions-drawn", "data"),
        prevent_initial_call=True,
    )
    def draw(due: dict[str, Any], site: str | None, visitor: str, drawn: Any) -> Any:
        current = Current.of(planner, visitor, due)
        if planner.view_only or site not in current.region.index:
            return None, None
        rows = site_questions(current, current.region.index[site])
        # Better plans keep arriving, and must not wipe out what is being typed.
        if (version := settings_id(repr(rows))) == drawn:
            return no_update
        return html.Div(rows, id=uuid4().hex, className="stack"), version
