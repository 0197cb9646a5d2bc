"""What may be asked of a place, on its card."""

from dash import html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.panels.widgets import aria, button, data
from solver.problem import Problem


def site_actions(problem: Problem, unit: int) -> Component:
    site, scenario = problem.region.ids[unit], problem.scenario
    room = int(problem.capacity[:, unit].max())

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
        resize("−", tr("Room for one GP fewer"), room - 1),
        html.Strong(room, id="site-room"),
        resize("+", tr("Room for one GP more"), room + 1),
    ]
    return html.Div(
        [html.Div(locks, className="row"), html.Div(capacity, className="row")], className="stack"
    )
