"""The dialogs of questions and of rates. Questions about one place are on its card."""

from typing import Any
from uuid import uuid4

import numpy as np
from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.link import View
from dashboard.page.common import state
from dashboard.page.common.widgets import dialog, dialog_button, switch
from dashboard.page.whatif.boxes import rate_names
from dashboard.page.whatif.current import Current
from dashboard.page.whatif.editing import DIALOG, PLACES, RATES_DIALOG, SOURCE
from dashboard.page.whatif.forms import ask, box, chooser, housing, question
from dashboard.service.planner import Planner
from dashboard.statistics.settings import unit_name
from dashboard.statistics.whatif.studies import usual_limit
from dashboard.statistics.wording import site_name
from solver.problem import Problem
from solver.scenario import SETTINGS
from solver.setting import Declared
from solver.studies.growth import is_projected

# The second is for a scenario that has the first.
_WORTH_TRYING = {
    "list_tolerance": (0.1, 0.2),
    "min_gps_per_centre": (2, 3),
    "max_relocations": (2, 0),
    "one_piece": (True, False),
}


def menu_button(page: state.Page) -> Component:
    return dialog_button(DIALOG, tr("What if…"), id="whatif-button", hidden=page.view_only)


def rates_button(kind: str = "small") -> Component:
    return dialog_button(RATES_DIALOG, tr("Rates and longest list"), kind)


def sources() -> dict[str, str]:
    return {"today": tr("From today"), "plan": tr("From the plan")}


def layout() -> list[Component]:
    return [
        dialog(DIALOG, tr("What if…"), html.Div(id="whatif-questions")),
        dialog(RATES_DIALOG, tr("Rates and longest list"), html.Div(id="whatif-rates-form")),
    ]


def questions(current: Current) -> list[Component]:
    problem, region = current.problem, current.region
    has_today = region.today is not None
    source = current.next_source if current.stored.may_start_today(region) else "plan"
    limit = current.view.longest_list or usual_limit(problem.people_per_gp(0))
    growth = [] if is_projected(problem) else [box(tr("Growth a year"), "growth", 1, "%")]
    placing = [box(tr("Its GPs"), "gps", 2), ask(tr("Rank the places"), "study", study="plots")]
    testing = [
        *growth,
        box(tr("Longest list"), "longest_list", limit),
        ask(tr("Test it"), "study", study="growth"),
    ]
    solving = [
        _part(tr("…we add practices and keep the rest?"), _adding()),
        _part(tr("…the rules were different?"), *_rules(problem)),
    ]
    start = [
        switch(SOURCE, sources(), source, tr("Where the what-if starts")),
        html.Span(tr("From today, nothing changes but what you ask."), className="help"),
    ]
    return [
        html.Div([*start * has_today, rates_button()], className="row whatif-start"),
        _part(
            tr("Where is provision worst?"),
            question("provision", ask(tr("Show it"), "study", study="provision")),
        ),
        _part(
            tr("…we pay for more GPs?"),
            question("gps", box(tr("More GPs"), "gps", 8), ask(tr("Place the GPs"), "gps")),
        ),
        _part(tr("…a practice or a branch closes?"), question("close", *_closing(current))),
        _part(tr("…a new practice opens?"), question("plots", *placing)),
        _part(
            tr("…homes are built?"), question("homes", _neighbourhoods(problem), *housing(problem, has_today))
        ),
        _part(tr("…growth is lower or higher?"), question("growth", *testing)),
        html.P(
            tr("Click a practice on the map to merge it, or an area for a branch, a plot or homes."),
            className="muted",
        ),
        html.Details(
            [html.Summary(tr("Ask the solver, from the plan")), *solving],
            open=not has_today,
            className="stack",
        ),
    ]


def _part(title: str, *content: Component) -> Component:
    return html.Section([html.H3(title), html.Div(content, className="stack")])


def _adding() -> Component:
    boxes = box(tr("New practices"), "count", 2), box(tr("More GPs"), "gps", 0)
    return question("add", *boxes, ask(tr("Place them"), "add"))


def _closing(current: Current) -> list[Component]:
    problem, region, kept = current.problem, current.region, current.kept(current.shown)
    is_open = problem.open_today | (problem.system.open_branches & problem.open_today[problem.system.parent])
    if region.today is None:
        is_open = np.isin(np.arange(problem.size), kept.plan.periods[0].centres if kept else [])
    choices = sorted(
        ((region.ids[site], site_name(region, site)) for site in np.flatnonzero(is_open)),
        key=lambda pair: pair[1],
    )
    ranking = ask(tr("Rank them all"), "study", study="closures")
    return [chooser(tr("The one that closes"), "site", choices), ask(tr("Close it"), "close"), ranking]


def _neighbourhoods(problem: Problem) -> Component:
    region = problem.region
    names = sorted(
        {region.names[unit] or region.ids[unit] for unit in problem.people.sum(axis=0).nonzero()[0]}
    )
    words = {"search": tr("Search"), "select_all": tr("Choose all"), "deselect_all": tr("Choose none")}
    words |= {
        "no_options_found": tr("Nothing found"),
        "selected_count": tr("{count} chosen", count="{num_selected}"),
    }
    labels: Any = words | {"clear_search": tr("Clear"), "clear_selection": tr("Clear")}
    places = dcc.Dropdown(
        names,
        id=PLACES,
        multi=True,
        closeOnSelect=True,
        placeholder=tr("Choose neighbourhoods"),
        labels=labels,
    )
    label = html.Label(tr("Choose neighbourhoods"), htmlFor=PLACES, className="visually-hidden")
    return html.Div([label, places], className="whole")


def _rules(problem: Problem) -> list[Component]:
    return [
        html.Div(
            [_rule(SETTINGS[name], problem) for name in _WORTH_TRYING], id="whatif-rules", className="stack"
        )
    ]


def _rule(declared: Declared, problem: Problem) -> Component:
    name, label = declared.name, render(declared.setting.label)
    value = next(each for each in _WORTH_TRYING[name] if each != getattr(problem.scenario, name))
    if declared.shape == "flag":
        verb = tr("Try it") if value else tr("Lift it")
        turn = ask(verb, "rule", spoken=f"{verb}: {label}", rule=name, value=value)
        return question(name, html.Span(label, className="asks"), turn)
    entry = box(
        label, "value", round(value * declared.scale, 9), unit_name(declared, problem.distances.measure)
    )
    return question(name, entry, ask(tr("Try it"), "rule", spoken=f"{tr('Try it')}: {label}", rule=name))


def _rates(view: View) -> Component:
    units = {"space_per_patient": "m²"}
    rates = [
        box(label, name, getattr(view.rates, name), units.get(name, " "))
        for name, label in rate_names().items()
    ]
    about = tr(
        "Floor space and costs come only from the rates that you give here. "
        "The link keeps them. Any box may stay empty."
    )
    return question(
        "rates",
        html.P(about, className="help whole"),
        box(tr("Longest list"), "longest_list", view.longest_list, tr("per GP")),
        *rates,
        box(tr("Currency"), "currency", view.rates.currency, " "),
        ask(tr("Use these"), "rates", "primary"),
    )


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("whatif-questions", "children"),
        Input(f"{DIALOG}-open", "data"),
        Input(state.LONGEST_LIST, "data"),
        State(state.VIEW, "data"),
        State(state.SHOWN, "data"),
        State(state.VISITOR, "data"),
        prevent_initial_call=True,
    )
    def fill(showing: bool, longest: float | None, view: dict[str, Any], shown: Any, visitor: str) -> Any:
        if not showing:
            return None
        current = Current.of(
            planner, visitor, {"view": view | {"longest_list": longest}, "plan": shown and shown["plan"]}
        )
        return html.Div(questions(current), id=uuid4().hex, className="questions")

    @app.callback(
        Output("whatif-rates-form", "children"),
        Input(f"{RATES_DIALOG}-open", "data"),
        State(state.VIEW, "data"),
        prevent_initial_call=True,
    )
    def fill_rates(showing: bool, view: dict[str, Any]) -> Any:
        return _rates(View.from_dict(view)) if showing else None
