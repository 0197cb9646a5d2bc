"""The largest flows of people between centres, as a Sankey chart."""

from typing import Any

import numpy as np

from dashboard.charts.style import ACCENT, GREY, HIGHLIGHT, chart_layout, plotly_text
from dashboard.language import tr
from dashboard.statistics.wording import site_name
from solver.analysis.similarity import Change, Flows

MOST_FLOWS = 12


def largest_flows(change: Change) -> Flows:
    source, target, people = change.whole_flows
    return Flows(source[:MOST_FLOWS], target[:MOST_FLOWS], people[:MOST_FLOWS])


def flow_chart(change: Change) -> dict[str, Any]:
    """Centres that people leave are on the left. One that both loses and gains appears on each side."""
    region, flows = change.after.problem.region, largest_flows(change)
    sources, source = np.unique(flows.source, return_inverse=True)
    targets, target = np.unique(flows.target, return_inverse=True)
    gone, new = np.isin(sources, change.closed), np.isin(targets, change.opened)
    labels = [
        tr("{centre}, gone", centre=site_name(region, site)) if marked else site_name(region, site)
        for site, marked in zip(sources, gone, strict=True)
    ] + [
        tr("{centre}, new", centre=site_name(region, site)) if marked else site_name(region, site)
        for site, marked in zip(targets, new, strict=True)
    ]
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "textfont": {"size": 12, "shadow": "none"},
        "node": {
            "label": [plotly_text(label) for label in labels],
            "color": [*np.where(gone, HIGHLIGHT, GREY).tolist(), *np.where(new, ACCENT, GREY).tolist()],
            "thickness": 10,
            "pad": 12,
            "line": {"width": 0},
            "hoverinfo": "none",
        },
        "link": {
            "source": source.tolist(),
            "target": (target + len(sources)).tolist(),
            "value": flows.people.tolist(),
            "color": "rgba(11, 106, 120, 0.14)",
            "hovertemplate": "%{source.label} → %{target.label}<br><b>%{value:,.0f}</b><extra></extra>",
        },
    }
    return {"data": [trace], "layout": chart_layout()}
