"""The report: one HTML file that needs nothing else and prints on A4."""

from functools import cache
from typing import Any

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from dashboard.exports import facts
from dashboard.exports.report_chart import front_charts
from dashboard.exports.report_maps import WIDTH, Maps
from dashboard.exports.takeaway import Takeaway
from dashboard.figures import style
from dashboard.figures.summary import scenario_summary
from dashboard.figures.wording import distance_text, period_name, site_name
from dashboard.language import number, tr
from solver.analysis.districts import district_table

_FLOWS_SHOWN = 10
# A longer link would give a code too fine to scan from paper.
_LONGEST_CODED_LINK = 900


def report(takeaway: Takeaway) -> bytes:
    maps = Maps(takeaway)
    link = takeaway.link if takeaway.link.startswith(("http://", "https://")) else ""
    coded = link and len(link.encode()) <= _LONGEST_CODED_LINK
    page = _template().render(
        language=takeaway.language,
        style=style,
        words=_words(),
        title=facts.title(takeaway),
        region=takeaway.region.name,
        summary=scenario_summary(takeaway.problem.scenario, takeaway.region.distances.measure),
        headline=facts.headline(takeaway),
        statistics=[each for each in (facts.periods(takeaway), facts.changes(takeaway)) if each.rows],
        settings=facts.settings(takeaway),
        score=facts.score(takeaway),
        sources=facts.sources(takeaway),
        charts=front_charts(takeaway, WIDTH),
        frame=maps.frame,
        periods=[_period(takeaway, maps, period) for period in takeaway.problem.periods],
        changes=[_change(takeaway, maps, step) for step in range(len(takeaway.changes))],
        link=link,
        code=segno.make_qr(link, error="L").svg_data_uri(border=2) if coded else "",
    )
    return page.encode()


@cache
def _template() -> Template:
    loader = PackageLoader("dashboard.exports", "templates")
    settings = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return settings.get_template("report.html")


def _period(takeaway: Takeaway, maps: Maps, period: int) -> dict[str, Any]:
    table, state = district_table(takeaway.problem, takeaway.plan, period), takeaway.states[period]
    rows = [
        (
            site_name(takeaway.region, centre),
            number(table.gps[k]),
            number(takeaway.heads[period][state.centre == centre].sum()),
            number(round(table.income_vs_mean[k] / 100, 3) + 0.0, "+.1%"),
            distance_text(table.mean_distance[k], takeaway.problem.distances.measure),
        )
        for k, centre in enumerate(table.centres)
    ]
    return {"name": period_name(period), "map": maps.districts(period), "rows": rows}


def _change(takeaway: Takeaway, maps: Maps, step: int) -> dict[str, Any]:
    change, region = takeaway.changes[step], takeaway.region
    flows = list(zip(change.flows.source, change.flows.target, takeaway.movers[step], strict=True))
    rows = [
        (site_name(region, source), site_name(region, target), number(people))
        for source, target, people in flows[:_FLOWS_SHOWN]
        if people
    ]
    return {"name": facts.change_name(change), "map": maps.movers(change), "rows": rows}


def _words() -> dict[str, Any]:
    return {
        "gap": tr(
            "The gap is a guarantee: under these settings and weights, no plan can score better than "
            "this one by more than that."
        ),
        "front": tr("This plan among the alternatives"),
        "front_note": tr(
            "Each dot is a plan for other weights; the large one is this plan. Lower and further left is "
            "better. Hollow dots are beaten by another plan on every count."
        ),
        "districts": tr("Districts"),
        "map_note": tr(
            "Each mark is a centre, numbered as in the table where there is room. A unit that is split "
            "between centres has the colour of its main one. Nobody lives in the grey areas."
        ),
        "district_headings": [tr("Centre"), tr("GPs"), tr("People"), tr("Income"), tr("Distance")],
        "table_note": tr(
            "Income is per GP, against the mean. Distance is the mean for the centre's patients."
        ),
        "movers": tr("Who changes centre"),
        "movers_note": tr(
            "The share of each unit's people who change centre, with the new district borders."
        ),
        "opened": tr("Centre opens"),
        "closed": tr("Centre closes"),
        "stayed": tr("Centre stays"),
        "flows": tr("The largest moves"),
        "flow_headings": [tr("Old centre name"), tr("New centre name"), tr("People")],
        "sources": tr("Data and method"),
        "link": tr("Open this plan in the dashboard"),
    }
