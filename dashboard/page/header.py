"""The top of the page: the region, the language and the presentation view."""

from dash import ClientsideFunction, Dash, Input, dcc, html
from dash.development.base_component import Component

from dashboard.language import LANGUAGES, current, render, tr
from dashboard.page import share
from dashboard.page.common import state
from dashboard.page.common.widgets import aria, button, data, options
from dashboard.page.whatif.menu import menu_button
from dashboard.service.planner import RegionEntry
from solver.region.demo_figures import LABELS


def layout(page: state.Page, regions: list[RegionEntry], added: state.Parts) -> Component:
    names = {entry.id: entry.name for entry in regions} | {page.region_key: page.region.name}
    names |= {key: render(label) for key, label in LABELS.items() if key in names}
    picker = dcc.Dropdown(options(names), page.region_key, id="region", clearable=False, searchable=False)
    present = [
        html.Span(tr("Present"), className="hide-presenting"),
        html.Span(tr("Show controls"), className="if-presenting"),
    ]
    languages = [
        button(name, "quiet", id=f"speak-{code}", lang=code, **data(action="speak", value=code))
        for code, name in LANGUAGES.items()
        if code != current()
    ]
    tools = [
        html.Div(history_buttons("-presenting"), className="if-presenting"),
        menu_button(page),
        *added.header,
        button(present, id="present", **data(action="present")),
        *share.buttons(),
    ]
    return html.Header(
        [
            html.H1(tr("GP districts")),
            html.Label(tr("Region"), htmlFor="region", className="visually-hidden"),
            html.Div(picker, id="region-picker"),
            html.Div(added.beside_region, className="row hide-presenting hide-phone"),
            html.Span(tr("View only"), className="badge", hidden=not page.view_only),
            html.Nav([*tools, *languages], className="row", **aria(label=tr("Tools"))),
        ]
    )


def history_buttons(suffix: str = "") -> list[Component]:
    labels = {"undo": "↶ " + tr("Undo"), "redo": "↷ " + tr("Redo")}
    return [
        button(label, "small quiet", id=way + suffix, disabled=True, **data(action=way, repeats=""))
        for way, label in labels.items()
    ]


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("view", "choose"), Input("region", "value"), prevent_initial_call=True
    )
