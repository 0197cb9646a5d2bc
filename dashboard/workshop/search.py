"""Finding a neighbourhood or a unit, to see its centres in each period."""

import math
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.figures.wording import distance_text, period_name, site_name
from dashboard.language import number, tr
from dashboard.panels import state
from dashboard.panels.widgets import dialog, dialog_button, notice, table
from dashboard.planner import KeptPlan, Planner
from dashboard.workshop.plans import Shown, shown_plan
from dashboard.workshop.views.places import Place, Service, find_places, middle_unit, services
from dashboard.workshop.widgets import action, field, place_button, scrolling, today_note
from solver.analysis.snapshot import Snapshot, all_periods, snapshot
from solver.errors import InputError

DIALOG = "search"
MOST_MATCHES = 8
MOST_CENTRES = 40


def search_button() -> Component:
    return dialog_button(DIALOG, tr("Find a place"), "small", id="search-button")


def search_dialog() -> Component:
    box = dcc.Input(id="search-text", type="text", debounce=0.25, autoComplete="off", maxLength=200)
    body = [
        field(tr("A neighbourhood's name, or a unit's id"), box),
        html.Div(id="search-found", className="part"),
    ]
    return dialog(DIALOG, tr("Find a place"), html.Div(body, className="stack"))


def _found(kept: KeptPlan, query: str, period: int) -> list[Any]:
    region = kept.problem.region
    places = find_places(region, query)
    if not places:
        return [html.P(tr("No place has such a name or id."), className="muted", role="status")]
    place = places[0]
    # A neighbourhood's own units would crowd out other neighbourhoods.
    within = {unit for area in places if len(area.units) > 1 for unit in area.units}
    others = [own for own in places[1:] if len(own.units) > 1 or own.units[0] not in within][:MOST_MATCHES]
    spot = {"unit": region.ids[middle_unit(region, place)], "period": period}
    heading = [html.H3(place.name, role="status"), action(tr("Show on the map"), "showUnit", spot)]
    also = [
        html.Span(tr("Or:"), className="muted"),
        *(action(own.name, "search", own.name) for own in others),
    ]
    states = [snapshot(kept.problem, kept.plan, own) for own in all_periods(kept.problem)]
    return [
        html.Div(also, className="row") if others else None,
        html.Div(heading, className="row spread"),
        *_centres(states, place, period),
    ]


def _centres(states: list[Snapshot], place: Place, period: int) -> list[Component]:
    """A row for each centre and a column for each period, so that a change stands out."""
    region, found = states[0].problem.region, [services(own, place) for own in states]
    served = [{own.centre: own for own in column} for column in found]
    everyone = sorted((own for column in found for own in column), key=lambda own: -own.people)
    centres = list(dict.fromkeys(own.centre for own in everyone))
    if not centres:
        return [html.P(tr("Nobody here has a centre."), className="muted")]
    rows = []
    for centre in centres[:MOST_CENTRES]:
        open_in = [own.period for own, column in zip(states, served, strict=True) if centre in column]
        link = place_button(
            site_name(region, centre), region.ids[centre], period if period in open_in else open_in[0]
        )
        rows.append([link, *(_served(column.get(centre), region.distances.measure) for column in served)])
    note = tr("How many of its people go to each centre, and how far.")
    if len(centres) > len(rows):
        note += " " + tr("The largest {count} of {all:,} centres.", count=len(rows), all=len(centres))
    headings = [tr("Centre"), *(period_name(own.period) for own in states)]
    return [
        html.P(note, className="help"),
        scrolling(table(headings, rows), place.name),
        *today_note(*states),
    ]


def _served(service: Service | None, measure: str) -> Any:
    if not service:
        return "–"
    far = distance_text(service.distance, measure) if math.isfinite(service.distance) else ""
    return [number(service.people), " ", html.Small(far, className="muted")]


def register(app: Dash, planner: Planner) -> None:
    @app.callback(
        Output("search-found", "children"),
        Input(f"{DIALOG}-open", "data"),
        Input("search-text", "value"),
        State(state.SHOWN, "data"),
        State(state.PERIOD, "data"),
        prevent_initial_call=True,
    )
    def search(showing: bool, query: str | None, shown: Shown, period: int) -> Any:
        if not showing:
            return no_update
        if not query or not query.strip():
            return html.P(tr("See which centres its people go to, in each period."), className="muted")
        try:
            return _found(shown_plan(planner, shown), query, period)
        except InputError as error:
            return notice(error.messages)
