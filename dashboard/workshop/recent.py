"""The scenarios that this browser has shown lately."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.figures.measures import measures
from dashboard.figures.wording import distance_text
from dashboard.language import tr
from dashboard.planner import KeptPlan, Planner
from dashboard.workshop.plans import other_differences, recent_plans, same_settings, summary
from dashboard.workshop.widgets import open_button, overlay_button, section


def recent_list(planner: Planner, recent: Any, main: KeptPlan | None) -> Component | None:
    plans = recent_plans(planner, recent)
    if not plans:
        return None
    return section(
        tr("Recent scenarios"),
        html.Ul([_entry(kept, main) for kept in plans], className="entries"),
        note=tr("Remembered by this browser, newest first. Each opens at once."),
    )


def _entry(kept: KeptPlan, main: KeptPlan | None) -> Component:
    title = f"{kept.problem.region.name}: {summary(kept)}"
    measure = kept.problem.distances.measure
    details = [f"{measures(measure)[0].name}: {distance_text(kept.point.outcomes.mean_distance, measure)}"]
    actions = [open_button(kept, title)]
    if main and same_settings(kept, main):
        actions = [html.Span(tr("On the map"), className="badge")]
    elif main and kept.region_id == main.region_id:
        actions.insert(0, overlay_button(kept, tr("Overlay its front"), title))
        details += other_differences(kept, main)
    words = html.Div([html.Div(title), html.Small(" · ".join(details), className="muted")])
    return html.Li([words, html.Div(actions, className="row")])
