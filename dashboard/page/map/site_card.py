"""The card that opens on a click on the map: a centre's list, and where a unit's residents go."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.charts.colours import CATCHMENT_EDGES, CATCHMENT_FILLS
from dashboard.charts.paint import LEAST_SHARE_SHOWN
from dashboard.language import number, tr
from dashboard.page.common import state
from dashboard.page.common.centre_lists import centre_lists, is_centre, list_notes, row_of
from dashboard.page.common.widgets import aria, button, data
from dashboard.service.planner import Planner
from dashboard.statistics.growth import added_people, growing_units
from dashboard.statistics.period_view import PeriodView, period_views
from dashboard.statistics.wording import distance_text, site_name
from solver.region.region import Region

_MOST_CENTRES = 5


def layout() -> Component:
    """`site-actions` is filled by site_actions.py, so that its text boxes outlive each new plan."""
    parts = [html.Div(id=f"site-{part}") for part in ("head", "lists", "actions", "details")]
    card = html.Div(parts, id="site-card", hidden=True, role="region", **aria(label=tr("Details of a place")))
    return html.Div([card, dcc.Store("card-due")])


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("site-head", "children"),
        Output("site-lists", "children"),
        Output("site-details", "children"),
        Output("site-card", "hidden"),
        Input(state.FOCUS, "data"),
        Input("card-due", "data"),
        State(state.SHOWN, "data"),
        State(state.REGION, "data"),
        prevent_initial_call=True,
    )
    def describe(unit_id: str | None, _due: Any, shown: Any, region_key: str) -> tuple[Any, ...]:
        region = planner.region(region_key)
        if unit_id not in region.index:
            return None, None, None, True
        unit = region.index[unit_id]
        kept = planner.plan(shown["plan"]) if shown and shown["region"] == region_key else None
        periods = list(period_views(kept.problem, kept.plan).values()) if kept else []
        return _head(region, unit), summary(periods, unit), details(periods, unit), False

    app.clientside_callback(
        ClientsideFunction("panels", "focus"),
        Input(state.FOCUS, "data"),
        Input(state.SHOWN, "data"),
        prevent_initial_call=True,
    )
    app.clientside_callback(
        ClientsideFunction("map", "revealCard"), Input("site-card", "hidden"), prevent_initial_call=True
    )


def _head(region: Region, unit: int) -> Component:
    kinds = ((region.branches, tr("Branch")), (region.practices, tr("Practice")))
    kind: list[Any] = next(
        ([" ", html.Small(name)] for sites, name in kinds if region.ids[unit] in sites), []
    )
    close = button("×", "quiet small", **aria(label=tr("Close")), **data(action="closeCard"))
    return html.Div([html.H3([site_name(region, unit), *kind]), close], className="row spread")


def summary(periods: Sequence[PeriodView], unit: int) -> list[Component]:
    """What comes before the actions: a centre's lists, with the key to its catchment."""
    if not periods or not is_centre(periods, unit):
        return _family(periods, unit)
    edges = [number(edge, ".0%") for edge in CATCHMENT_EDGES]
    labels = [*(f"≤ {edge}" for edge in edges), f"> {edges[-1]}"]
    key = [
        html.Span(label, style={"borderColor": fill})
        for label, fill in zip(labels, CATCHMENT_FILLS, strict=True)
    ]
    return [
        centre_lists(periods, unit),
        *_family(periods, unit),
        html.P(tr("On the map, the share of residents who come here:"), className="help"),
        html.Div(key, className="catchment-key"),
    ]


def _family(periods: Sequence[PeriodView], site: int) -> list[Component]:
    """A branch's practice, or a practice's branches, as the scenario leaves them."""
    if not periods:
        return []
    region, system = periods[-1].problem.region, periods[-1].problem.system
    if system.parent[site] >= 0:
        lead, others = tr("Branch of"), [int(system.parent[site])]
    else:
        lead, others = tr("Branches"), np.flatnonzero(system.open_branches & (system.parent == site)).tolist()
    links = [
        button(site_name(region, k), "link", **data(action="focus", value=region.ids[k])) for k in others
    ]
    return [html.P([f"{lead}: ", *_listed(links)])] if links else []


def _listed(parts: list[Component]) -> list[Any]:
    return [each for part in parts for each in ("; ", part)][1:]


def details(periods: Sequence[PeriodView], unit: int) -> list[Component]:
    if not periods:
        return []
    is_lived_in = any(view.state.people[unit] for view in periods)
    parts: list[Component] = []
    for view in periods:
        lines = _as_centre(view, unit) + (_residents(view, unit) if is_lived_in else [])
        if lines:
            parts.append(html.Div([html.H4(view.name), *lines]))
    if not (is_lived_in or is_centre(periods, unit) or periods[-1].problem.system.parent[unit] >= 0):
        parts.append(html.P(tr("Nobody lives here."), className="muted"))
    return [html.Div([*parts, *list_notes(periods, unit)], className="stack")]


def _as_centre(view: PeriodView, site: int) -> list[Component]:
    row = row_of(view, site)
    if row is None or not view.lists[row]:
        return []
    journey = distance_text(view.districts.mean_distance[row], view.measure)
    sentences = [tr("Its patients travel {distance} on average.", distance=journey)]
    income = view.districts.income_vs_mean[row]
    if view.problem.income_matters and np.isfinite(income):
        sentences.append(tr("Income per GP, against the mean: {income:+z.1%}.", income=income / 100))
    return [html.P(" ".join(sentences))]


def _residents(view: PeriodView, unit: int) -> list[Component]:
    now, problem = view.state, view.problem
    rows = np.flatnonzero((now.unit == unit) & (view.heads > 0))
    if not len(rows):
        is_empty = problem.people[max(view.period, 0), unit] < 1
        return [
            html.P(tr("Nobody lives here.") if is_empty else tr("No centre is known."), className="muted")
        ]
    lines: list[Component] = []
    if unit in growing_units(problem, view.period):
        lines.append(html.P(f"{tr('People added')}: {number(added_people(problem, view.period)[unit])}"))
    lines.append(
        html.P(tr("Its {people:,.0f} residents go to:", people=view.heads[rows].sum()), className="muted")
    )
    rows = rows[np.argsort(-now.share[rows], kind="stable")]
    listed = rows[: min(_MOST_CENTRES, max((now.share[rows] >= LEAST_SHARE_SHOWN).sum(), 1))]
    for k in listed:
        far = distance_text(now.distance[k], view.measure) if np.isfinite(now.distance[k]) else ""
        site = int(now.centre[k])
        lines.append(_journey(now.share[k], site_name(problem.region, site), far))
    if len(rest := rows[len(listed) :]):
        lines.append(_journey(now.share[rest].sum(), f"{tr('other centres')} ({len(rest)})", ""))
    return lines


def _journey(share: float, centre: Any, far: str) -> Component:
    text = number(share, ".0%") if share >= LEAST_SHARE_SHOWN else "<" + number(LEAST_SHARE_SHOWN, ".0%")
    return html.P([html.Span(cell) for cell in (text, centre, far)], className="journey")
