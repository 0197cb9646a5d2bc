"""The scenarios that this browser has shown lately."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.figures.measures import measures
from dashboard.figures.wording import distance_text
from dashboard.language import tr
from dashboard.planner import KeptPlan, Planner
from dashboard.workshop.plans import recent_plans, same_settings, summary
from dashboard.workshop.views.facts import setting_rows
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
        details += _other_differences(kept, main)
    words = html.Div([html.Div(title), html.Small(" · ".join(details), className="muted")])
    return html.Li([words, html.Div(actions, className="row")])


def _other_differences(kept: KeptPlan, main: KeptPlan) -> list[str]:
    """What sets it apart from the scenario on the map, beyond what its title says."""
    told = (
        tr("Centres"),
        tr("GPs"),
        tr("People per GP"),
        tr("Distance limit"),
        tr("Weights: journeys, incomes, changes"),
    )
    rows = setting_rows([main.problem, kept.problem])
    return [f"{row.label}: {row.cells[1].text}" for row in rows if row.differs and row.label not in told]
