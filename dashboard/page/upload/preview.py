"""What was read, at a glance: a small map, the totals, and what is wrong or was repaired."""

import base64
import math

import numpy as np
import shapely
from dash import html
from dash.development.base_component import Component

from dashboard.language import number, tr
from dashboard.page.common.notes import folded_notes
from dashboard.page.common.widgets import figure, notice
from solver.arrays import Floats
from solver.intake.draft import Draft
from solver.intake.reading import Report
from solver.region.region import Region
from solver.region.starting import starting_scenario

_SIZE = 600
_MOST_OUTLINES = 8_000
_SHADES = ("#dcedef", "#aed5da", "#76b4be", "#3d8d9b", "#0b6a78")
_NOBODY, _PRACTICE = "#e4e6e8", "#c8501e"
_KM_A_DEGREE = 111.2


def summary(draft: Draft) -> list[Component]:
    region = draft.region
    if region is None:
        found = [html.H3(tr("Before you can go on")), notice(draft.report.faults, "error")]
    else:
        found = [_totals(region), _map(region)]
    if draft.report.joined:
        found += [html.H3(tr("Check the join")), _joined_rows(draft.report)]
    if notes := region.notes if region else draft.report.notes:
        found += [
            html.H3(tr("What was assumed or repaired")),
            html.Div(folded_notes(notes), className="notice info"),
        ]
    return found


def _joined_rows(report: Report) -> Component:
    head = html.Tr([html.Th(text, scope="col") for text in (*report.joined_files, tr("Row"), tr("People"))])
    rows = [
        html.Tr([html.Td(text) for text in (row.area, row.found, str(row.row), number(row.people))])
        for row in report.joined
    ]
    return html.Table([html.Thead(head), html.Tbody(rows)], id="upload-joined")


def _totals(region: Region) -> Component:
    start = starting_scenario(region)
    plots = int((region.flags(start.candidates) & (region.most_people == 0)).sum())
    figures = [
        figure(number(region.columns["population"].sum()), tr("People")),
        figure(number(region.area_count - plots), tr("Units")),
        figure(number(len(region.groups)), tr("Groups")),
    ]
    sites = {tr("Practices"): len(region.practices), tr("Branches"): len(region.branches), tr("Plots"): plots}
    figures += [figure(number(count), label) for label, count in sites.items() if count]
    for period in range(1, len(start.periods)):
        label = tr("People in period {period}", period=period + 1)
        if period < len(region.period_names):
            label = tr("People in {year}", year=region.period_names[period])
        figures.append(figure(number(region.column("population", period).sum()), label))
    return html.Div(figures, className="figures", id="upload-totals")


def _map(region: Region) -> Component:
    points = shapely.points(region.lon, region.lat)
    outlined = region.shapes is not None and len(region) <= _MOST_OUTLINES
    shapes = np.array(region.shapes if outlined else [None] * len(region), dtype=object)
    west, south, east, north = shapely.total_bounds([*shapes, *points])
    squeeze = math.cos(math.radians((south + north) / 2))
    width, height = (east - west) * squeeze, north - south
    scale = _SIZE / max(width, height, 1e-6)
    drawn = shapely.transform(
        np.where(shapely.is_missing(shapes), points, shapes),
        lambda xy: (xy - (west, north)) * (squeeze * scale, -scale),
    )
    picture = _svg(region, shapely.simplify(drawn, 0.4), width * scale, height * scale)
    caption = tr(
        "{width:,.1f} km by {height:,.1f} km, around latitude {lat:.2f} and longitude {lon:.2f}. Darker "
        "means more crowded.",
        width=width * _KM_A_DEGREE,
        height=height * _KM_A_DEGREE,
        lat=(south + north) / 2,
        lon=(west + east) / 2,
    )
    if region.practice_sites.any():
        caption += " " + tr("Orange dots are practices.")
    if region.branches:
        caption += " " + tr("The small ones are branches.")
    source = "data:image/svg+xml;base64," + base64.b64encode(picture.encode()).decode()
    image = html.Img(src=source, alt=tr("A map of the region"), id="upload-map")
    return html.Figure([image, html.Figcaption(caption, className="help")])


def _svg(region: Region, drawn: np.ndarray, width: float, height: float) -> str:
    """It holds numbers only, never the user's text."""
    people, area = region.columns["population"], shapely.area(drawn)
    colours = _shades(people / np.where(area > 0, area, 1))
    radius = min(max(0.3 * _SIZE / math.sqrt(len(region)), 1), 12)
    dots = region.practice_sites * np.where(region.flags(region.branches), 3.5, 6)
    marks = [
        f'<circle cx="{shape.x:.1f}" cy="{shape.y:.1f}" r="{dot:g}" fill="{_PRACTICE}" stroke-width="1.5"/>'
        if dot
        else _mark(shape, colour, radius)
        for shape, colour, dot in zip(drawn, colours, dots, strict=True)
    ]
    box = f"-15 -15 {width + 30:.0f} {height + 30:.0f}"
    style = 'stroke="#fff" stroke-width="0.4" fill-rule="evenodd"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" {style}>{"".join(marks)}</svg>'


def _shades(crowding: Floats) -> list[str]:
    # To two figures, or areas that are equally crowded would differ by their rounding errors.
    crowding = np.array([float(f"{value:.2g}") for value in crowding])
    steps = np.quantile(crowding[crowding > 0], np.arange(1, len(_SHADES)) / len(_SHADES))
    return [
        _SHADES[k] if value else _NOBODY
        for value, k in zip(crowding, np.searchsorted(steps, crowding, "right"), strict=True)
    ]


def _mark(shape: shapely.Geometry, colour: str, radius: float) -> str:
    if shape.geom_type == "Point":
        return f'<circle cx="{shape.x:.1f}" cy="{shape.y:.1f}" r="{radius:.1f}" fill="{colour}"/>'
    rings = shapely.get_rings(shapely.get_parts(shape))
    path = "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring.coords) + "Z" for ring in rings)
    return f'<path d="{path}" fill="{colour}"/>'
