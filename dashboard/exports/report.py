"""The report: one HTML file that needs nothing else and prints on A4."""

from functools import cache
from typing import Any

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from dashboard.charts import style
from dashboard.exports import facts
from dashboard.exports.export_input import ExportInput
from dashboard.exports.proposal import proposal
from dashboard.exports.report_chart import front_charts
from dashboard.exports.report_maps import WIDTH, Maps
from dashboard.language import number, tr
from dashboard.statistics.catalogue import CLOSED, OPENED
from dashboard.statistics.centres import centre_columns
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.summary import scenario_summary
from dashboard.statistics.wording import change_name, period_name, region_name, site_name

_FLOWS_SHOWN = 10
# A longer link would give a code too fine to scan from paper.
_LONGEST_CODED_LINK = 900


def report(takeaway: ExportInput) -> bytes:
    maps = Maps(takeaway)
    link = takeaway.link if takeaway.link.startswith(("http://", "https://")) else ""
    coded = link and len(link.encode()) <= _LONGEST_CODED_LINK
    page = _template().render(
        language=takeaway.language,
        style=style,
        words=_words(),
        title=facts.title(takeaway),
        region=region_name(takeaway.region),
        summary=scenario_summary(takeaway.problem.scenario, takeaway.region.distances.measure),
        headline=facts.tiles(takeaway),
        measure=takeaway.measure,
        proposal=proposal(takeaway),
        statistics=[each for each in (facts.periods(takeaway), facts.changes(takeaway)) if each.rows],
        settings=facts.settings(takeaway),
        score=facts.score(takeaway),
        sources=facts.sources(takeaway),
        charts=front_charts(takeaway, WIDTH),
        maps=maps,
        periods=[_period(side, maps) for side in takeaway.planned],
        changes=[_change(side) for side in takeaway.entered if _changes_anything(side)],
        link=link,
        code=segno.make_qr(link, error="L").svg_data_uri(border=2) if coded else "",
    )
    return page.encode()


@cache
def _template() -> Template:
    loader = PackageLoader("dashboard.exports", "templates")
    settings = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return settings.get_template("report.html")


def _period(side: PeriodView, maps: Maps) -> dict[str, Any]:
    columns = centre_columns(side)
    names = [site_name(side.problem.region, centre) for centre in side.state.centres]
    return {
        "name": period_name(side.period),
        "period": side.period,
        "fills": maps.fills(side.period),
        "headings": [tr("Centre"), *(column.label for column in columns)],
        "rows": list(zip(names, *(column.texts for column in columns), strict=True)),
    }


def _changes_anything(side: PeriodView) -> bool:
    """A map on which nobody moves would be a blank page."""
    return bool(len(side.moves.people) or OPENED.of(side) or CLOSED.of(side))


def _change(side: PeriodView) -> dict[str, Any]:
    region = side.problem.region
    rows = [
        (site_name(region, source), site_name(region, target), number(people))
        for source, target, people in zip(*(column[:_FLOWS_SHOWN] for column in side.moves), strict=True)
    ]
    return {"name": change_name(side.period), "change": side.change, "rows": rows}


def _words() -> dict[str, Any]:
    return {
        "proposed": tr("What is proposed"),
        "rules": tr("It keeps to these rules:"),
        "gains": tr("What it gains"),
        "costs": tr("What it costs"),
        "gap": tr(
            "“From the best possible” is a guarantee: under these settings and weights, no plan can be "
            "better than this one by more than that."
        ),
        "overall": tr("Journeys and incomes are averaged over the periods, and changes are added up."),
        "today": tr("Today"),
        "front": tr("This plan among the alternatives"),
        "front_note": tr(
            "Each dot is a plan for other weights; the large one is this plan. Lower and further left is "
            "better. Any hollow dots are beaten by another plan on every count."
        ),
        "districts": tr("Districts"),
        "map_note": tr(
            "Each mark is a centre, numbered as in the table where there is room. A unit that is split "
            "between centres has the colour of its main one."
        ),
        "movers": tr("Who changes centre"),
        "movers_note": tr(
            "The share of each unit's people who change centre, with the new district borders."
        ),
        "flows": tr("The largest moves"),
        "flow_headings": [tr("Old centre name"), tr("New centre name"), tr("People")],
        "sources": tr("Data and method"),
        "link": tr("Open this plan in the dashboard"),
    }
