"""Finding a neighbourhood, a unit or a practice, to see its centres or its patients in each period."""

import math
from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, State, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.language import number, tr
from dashboard.page.common import state
from dashboard.page.common.centre_lists import centre_lists, is_centre, list_notes
from dashboard.page.common.dialogs import action, field, place_button, scrolling, today_note
from dashboard.page.common.plans import Shown, shown_plan
from dashboard.page.common.widgets import dialog, dialog_button, notice, table
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.period_view import PeriodView, period_views
from dashboard.statistics.places import Place, Service, catchment, find_places, middle_unit, services
from dashboard.statistics.wording import distance_text, site_name
from solver.errors import InputError

DIALOG = "search"
MOST_MATCHES = 8
MOST_ROWS = 40


def search_button() -> Component:
    return dialog_button(DIALOG, tr("Find a place"), "small", id="search-button")


def search_dialog() -> Component:
    box = dcc.Input(id="search-text", type="text", debounce=0.25, autoComplete="off", maxLength=200)
    body = [
        field(tr("The name or id of a neighbourhood or a practice"), box),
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
    others = [each for each in places[1:] if len(each.units) > 1 or each.units[0] not in within][
        :MOST_MATCHES
    ]
    spot = {"unit": region.ids[middle_unit(region, place)], "period": period}
    heading = [html.H3(place.name, role="status"), action(tr("Show on the map"), "showUnit", spot)]
    also = [
        html.Span(tr("Or:"), className="muted"),
        *(action(each.name, "search", each.name) for each in others),
    ]
    periods = list(period_views(kept.problem, kept.plan).values())
    return [
        html.Div(also, className="row") if others else None,
        html.Div(heading, className="row spread"),
        *about_place(periods, place, period),
    ]


def about_place(periods: list[PeriodView], place: Place, period: int) -> list[Component]:
    """A centre's lists and where its patients live, then where the place's own residents go."""
    region, site = periods[0].problem.region, place.units[0]
    parts, notes = [], today_note(periods[0].state)
    if len(place.units) == 1 and is_centre(periods, site):
        homes = [catchment(view, site) for view in periods]
        parts, notes = [centre_lists(periods, site)], list_notes(periods, site)
        if any(homes):
            parts.append(html.P(tr("Where its patients live, and how far they travel."), className="help"))
            parts += _by_period(periods, homes, tr("Place"), lambda unit: region.names[unit], period)
    centres = [services(view, place) for view in periods]
    if any(centres):
        parts.append(html.P(tr("How many of its people go to each centre, and how far."), className="help"))
        parts += _by_period(periods, centres, tr("Centre"), lambda unit: site_name(region, unit), period)
    return parts + notes if parts else [html.P(tr("Nobody lives here."), className="muted")]


def _by_period(
    periods: list[PeriodView], found: list[list[Service]], title: str, name: Callable[[int], str], period: int
) -> list[Component]:
    """A row for each unit and a column for each period, so that a change stands out."""
    region = periods[0].problem.region
    served = [{each.unit: each for each in column} for column in found]
    everyone = sorted((each for column in found for each in column), key=lambda each: -each.people)
    units = list(dict.fromkeys(each.unit for each in everyone))
    rows = []
    for unit in units[:MOST_ROWS]:
        used_in = [view.period for view, column in zip(periods, served, strict=True) if unit in column]
        link = place_button(
            name(unit) or region.ids[unit], region.ids[unit], period if period in used_in else used_in[0]
        )
        rows.append([link, *(_served(column.get(unit), region.distances.measure) for column in served)])
    parts = [scrolling(table([title, *(view.name for view in periods)], rows), title)]
    if len(units) > len(rows):
        parts.append(
            html.P(tr("The largest {count} of {all:,}.", count=len(rows), all=len(units)), className="help")
        )
    return parts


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
