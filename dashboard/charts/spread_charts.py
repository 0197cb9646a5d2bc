"""How distances spread over people, and incomes over centres."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from dashboard.charts.style import ACCENT, GREY, HIGHLIGHT, MUTED, chart_layout, plotly_text
from dashboard.language import tr
from dashboard.statistics.measures import measures
from dashboard.statistics.number_format import EXCESS
from dashboard.statistics.wording import distance_text, is_time, round_number, site_name
from solver.analysis.access import distance_reaching, people_by_distance
from solver.analysis.districts import DistrictTable
from solver.analysis.snapshot import Snapshot
from solver.region.region import Region

_ABOUT_BANDS = 12


def spread_chart(states: Mapping[str, Snapshot], within: float) -> dict[str, Any]:
    """The share of people in each band of distance. A second state is drawn as an outline to compare with."""
    measure = next(iter(states.values())).problem.distances.measure
    scale, unit = measures(measure)[0].scale, plotly_text(measures(measure)[0].unit)
    # A few far-flung people would squeeze everyone else into one bar, so the last band has no end.
    reach = max(distance_reaching(state, 0.995) for state in states.values())
    width = round_number(reach / _ABOUT_BANDS or 0.1)
    edges = np.arange(int(reach / width) + 2, dtype=float) * width
    ends = [distance_text(edge, measure) for edge in edges]
    bands = [f"{start} – {end}" for start, end in pairwise(ends)] + [f"≥ {ends[-1]}"]
    looks: list[dict[str, Any]] = [
        {"type": "bar", "marker": {"color": ACCENT}, "width": 0.9 * width * scale},
        {"type": "scatter", "mode": "lines", "line": {"color": HIGHLIGHT, "shape": "hvh", "width": 2}},
    ]
    traces = []
    for (name, state), look in zip(states.items(), looks, strict=False):
        people = people_by_distance(state, edges)
        traces.append(
            {
                "name": plotly_text(name),
                "x": ((edges + width / 2) * scale).tolist(),
                "y": (100 * people / (people.sum() or 1)).tolist(),
                "hovertext": [
                    plotly_text(tr("{band}: {people:,.0f} people", band=band, people=count))
                    for band, count in zip(bands, people, strict=True)
                ],
                "hoverinfo": "text",
                **look,
            }
        )
    title = tr("Distance to the centre ({measure})", measure=unit)
    if is_time(measure):
        title = tr("Travel time to the centre ({measure})", measure=unit)
    mark = {"type": "line", "x0": within * scale, "x1": within * scale, "y0": 0, "y1": 1, "yref": "paper"}
    layout = chart_layout(
        xaxis={
            "title": {"text": title},
            "range": [0, (edges[-1] + width) * scale],
            "showgrid": False,
            "tickformat": ",~r",
        },
        yaxis={"title": {"text": tr("People (%)")}, "rangemode": "tozero"},
        shapes=[mark | {"line": {"color": MUTED, "width": 1, "dash": "dot"}}],
        showlegend=len(states) > 1,
        legend={"x": 1, "xanchor": "right", "y": 1},
    )
    return {"data": traces, "layout": layout}


def income_chart(region: Region, table: DistrictTable) -> dict[str, Any]:
    """A bar for each centre, from the lowest income or weighted patients per GP to the highest."""
    order = np.argsort(table.income_vs_mean)[: np.isfinite(table.income_vs_mean).sum()]
    percent = table.income_vs_mean[order]
    worse_off = percent < 0 if region.need is None else percent > 0
    trace = {
        "type": "bar",
        "y": percent.round(3).tolist(),
        "customdata": [region.ids[centre] for centre in table.centres[order]],
        "hovertext": [
            f"{plotly_text(site_name(region, centre))}<br><b>{EXCESS.text(value / 100)}</b>"
            for centre, value in zip(table.centres[order], percent, strict=True)
        ],
        "hoverinfo": "text",
        "marker": {"color": np.where(worse_off, HIGHLIGHT, ACCENT).tolist()},
    }
    # At least ±1%, or the solvers' rounding would look like a gulf.
    extent = 1.1 * max(float(abs(percent).max()), 1.0)
    layout = chart_layout(
        bargap=0.15 if len(percent) < 150 else 0,
        hovermode="x",
        xaxis={"title": {"text": tr("Centres, from the lowest to the highest")}, "showticklabels": False},
        yaxis={
            "title": {"text": tr("Against the mean (%)")},
            "range": [-extent, extent],
            "zeroline": True,
            "zerolinecolor": GREY,
        },
    )
    return {"data": [trace], "layout": layout}
