"""A centre's patients and GPs, today and in each period, for its card and for Find a place."""

from collections.abc import Sequence

import numpy as np
from dash import html
from dash.development.base_component import Component

from dashboard.language import number, render, tr
from dashboard.statistics.period_view import PeriodView
from solver.analysis.snapshot import TODAY
from solver.region.modelled_today import modelled_note


def row_of(view: PeriodView, site: int) -> int | None:
    """Its place among the period's centres, if it is open."""
    rows = np.flatnonzero(view.state.centres == site)
    return int(rows[0]) if len(rows) else None


def is_centre(views: Sequence[PeriodView], site: int) -> bool:
    """Today, or in any period."""
    return views[0].problem.region.todays_centres[site] or any(site in view.state.centres for view in views)


def centre_lists(views: Sequence[PeriodView], site: int) -> Component:
    headings = ["", tr("Patients"), tr("GPs"), tr("Per GP")]
    head = html.Tr([html.Th(text, scope="col") if text else html.Td() for text in headings])
    rows, was_open = [], bool(views[0].problem.region.todays_centres[site])
    for view in views:
        row = row_of(view, site)
        shut = html.Td(_why_absent(view, site, was_open), colSpan=3)
        cells = [shut] if row is None else list(map(html.Td, _figures(view, row)))
        rows.append(html.Tr([html.Th(view.name, scope="row"), *cells]))
        was_open |= row is not None
    return html.Div(html.Table([html.Thead(head), html.Tbody(rows)], className="table"), className="lists")


def list_notes(views: Sequence[PeriodView], site: int) -> list[Component]:
    """What today's list rests on, since a practice knows its own size."""
    today, region = views[0], views[0].problem.region
    if today.period != TODAY or (row := row_of(today, site)) is None:
        return []
    notes = [render(note)] if (note := modelled_note(region)) else []
    if today.state.modelled_gps[row]:
        notes.append(tr("The data does not give its GPs, so they are modelled from its list."))
    if outside := round(region.system.outside[site]):
        notes.append(tr("{count:,} of its patients live outside the region.", count=outside))
    registered = region.list_sizes.get(region.ids[site])
    if registered and round(registered) != today.lists[row]:
        notes.append(
            tr(
                "Patients are counted from the region's residents. Its own list has {count:,.0f}.",
                count=registered,
            )
        )
    return [html.P(note, className="help") for note in notes]


def _why_absent(view: PeriodView, site: int, was_open: bool) -> str:
    if view.state.system.open_branches[site]:
        return tr("Branch")
    return tr("Closed") if was_open else tr("Not open")


def _figures(view: PeriodView, row: int) -> list[str]:
    patients, gps = view.lists[row], float(view.state.gps[row])
    if not gps > 0:
        return [number(patients), "–", "–"]
    staff = number(round(gps, 1), ",g")
    if view.state.modelled_gps[row]:
        staff = tr("{gps} (modelled)", gps=staff)
    return [number(patients), staff, number(view.districts.people_per_gp[row])]
