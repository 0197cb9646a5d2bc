"""The dialog of questions about the whole region. Those about one place are on its card."""

from typing import Any

from dash import Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import render, tr
from dashboard.page.common import state
from dashboard.page.common.widgets import dialog, dialog_button
from dashboard.page.whatif import closures
from dashboard.page.whatif.asking import DIALOG, PLACES
from dashboard.page.whatif.forms import ask, box, housing, question
from dashboard.service.planner import Planner
from dashboard.statistics.settings import unit_name
from solver.problem import Problem
from solver.scenario import OVERALL, Scenario
from solver.setting import Declared

# The second is for a scenario that has the first.
_WORTH_TRYING = {"list_tolerance": (0.1, 0.2), "max_relocations": (2, 0), "min_gps_per_centre": (2, 3)}


def menu_button(page: state.Page) -> Component:
    return dialog_button(DIALOG, tr("What if…"), id="whatif-button", hidden=page.view_only)


def layout() -> Component:
    adding = question(
        "add",
        box(tr("New practices"), "count", 2),
        box(tr("More GPs"), "gps", 0),
        ask(tr("Place them"), "add"),
    )
    on_the_map = tr("Click a place on the map to close a practice, fix its GPs, or send an area to one.")
    body = [
        _part(tr("…we add practices and keep the rest?"), adding),
        _part(tr("…one practice must close: which does least harm?"), closures.layout()),
        _part(tr("…some neighbourhoods grow?"), html.Div(id="whatif-growth")),
        _part(tr("…the rules were different?"), html.Div(id="whatif-rules", className="stack")),
        html.P(on_the_map, className="muted"),
    ]
    return dialog(DIALOG, tr("What if…"), html.Div(body, className="questions"))


def _part(title: str, content: Component) -> Component:
    return html.Section([html.H3(title), content], className="stack")


def _growth(problem: Problem) -> Component:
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
    return question("move_in", html.Div([label, places], className="whole"), *housing(problem))


def _rule(own: Declared, problem: Problem) -> Component:
    label, now = render(own.setting.label), getattr(problem.scenario, own.name)
    if own.shape == "flag":
        verb = tr("Lift it") if now else tr("Try it")
        turn = ask(verb, "rule", spoken=f"{verb}: {label}", rule=own.name, value=not now)
        return question(own.name, html.Span(label, className="asks"), turn)
    value = next((each for each in _WORTH_TRYING.get(own.name, ()) if each != now), now or own.allowed[0])
    entry = box(label, "value", round(value * own.scale, 9), unit_name(own, problem.distances.measure))
    return question(
        own.name, entry, ask(tr("Try it"), "rule", spoken=f"{tr('Try it')}: {label}", rule=own.name)
    )


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("whatif-growth", "children"),
        Output("whatif-rules", "children"),
        Input(f"{DIALOG}-open", "data"),
        State(state.REGION, "data"),
        State(state.SCENARIO, "data"),
        prevent_initial_call=True,
    )
    def fill(showing: bool, region_key: str, settings: Any) -> tuple[Any, Any]:
        if not showing:
            return None, None
        problem = planner.problem(region_key, Scenario.from_dict(settings))
        rules = [own for own in OVERALL if own.setting.place == "beyond" and own.shape in ("number", "flag")]
        return _growth(problem), [_rule(own, problem) for own in rules]
