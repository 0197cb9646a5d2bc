"""The scenarios that this browser has shown lately, and one's front drawn over another's."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.language import tr
from dashboard.page.common import notices, state
from dashboard.page.common.dialogs import open_button, overlay_button, section
from dashboard.page.common.plans import recent_plans, same_settings
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.catalogue import MEAN_JOURNEY
from dashboard.statistics.summary import scenario_titles, title_beside
from solver.scenario import Scenario


def stores() -> list[Component]:
    return [dcc.Store("overlay-due")]


def recent_list(planner: Planner, recent: Any, main: KeptPlan | None) -> Component | None:
    # The browser may remember one scenario in two spellings.
    distinct: dict[tuple[str, str], KeptPlan] = {}
    for kept in recent_plans(planner, recent):
        distinct.setdefault((kept.region_id, repr(kept.scenario.canonical())), kept)
    if not (plans := list(distinct.values())):
        return None
    titles = scenario_titles([kept.problem for kept in plans])
    entries = [_entry(kept, title, main) for kept, title in zip(plans, titles, strict=True)]
    return section(
        tr("Recent scenarios"),
        html.Ul(entries, className="entries"),
        note=tr("Remembered by this browser, newest first. Each opens at once."),
    )


def _entry(kept: KeptPlan, settings: str, main: KeptPlan | None) -> Component:
    title, measure = f"{kept.problem.region.name}: {settings}", kept.problem.distances.measure
    journey = (
        f"{MEAN_JOURNEY.label(measure)}: {MEAN_JOURNEY.text(kept.point.outcomes.mean_distance, measure)}"
    )
    actions = [open_button(kept, title)]
    if main and same_settings(kept, main):
        actions = [html.Span(tr("On the map"), className="badge")]
    elif main and kept.region_id == main.region_id:
        actions.insert(0, overlay_button(kept, tr("Overlay its front"), title))
    words = html.Div([html.Div(title), html.Small(journey, className="muted")])
    return html.Li([words, html.Div(actions, className="row")])


def register(app: Dash, planner: Planner) -> None:
    app.clientside_callback(
        ClientsideFunction("view", "overlay"), Input(state.OVERLAID, "data"), Input(state.SCENARIO, "data")
    )

    @app.callback(
        Output(state.OVERLAY, "data"),
        Input("overlay-due", "data"),
        State(state.REGION, "data"),
        prevent_initial_call=True,
    )
    def overlay(due: dict[str, Any], region_key: str) -> list[dict[str, Any]]:
        if not due["overlay"]:
            return []
        kept = planner.plan(due["overlay"])
        if not kept or kept.region_id != region_key:
            notices.announce(tr("The link's other front is not stored on this server."))
            state.open_view(overlay=None)
            return []
        main = planner.problem(region_key, Scenario.from_dict(due["scenario"]))
        return [{"label": title_beside(kept.problem, main), "scenario": kept.scenario.to_dict()}]
