"""The paper as one HTML file that needs nothing else and prints on A4."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from dashboard.charts import style
from dashboard.exports import facts
from dashboard.exports.export_input import ExportInput
from dashboard.exports.paper.blocks import DistrictMap
from dashboard.exports.paper.front_chart import front_charts
from dashboard.exports.paper.maps import WIDTH, Maps
from dashboard.exports.paper.outline import outline
from dashboard.language import tr
from dashboard.statistics.centres import centre_table


def html_paper(export: ExportInput) -> bytes:
    blocks = outline(export)
    page = _template().render(
        language=export.language,
        style=style,
        words=_words(),
        title=facts.title(export),
        blocks=[(type(block).__name__, block) for block in blocks],
        charts=front_charts(export, WIDTH) if export.points else [],
        maps=Maps(export) if any(isinstance(block, DistrictMap) for block in blocks) else None,
        centre_table=centre_table,
        narrow_annex=len(export.views) <= 2,
    )
    return page.encode(errors="replace")


@cache
def _template() -> Template:
    loader = PackageLoader("dashboard.exports", "templates")
    settings = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return settings.get_template("report.html")


def _words() -> dict[str, str]:
    return {
        "today": tr("Today"),
        "front_note": tr(
            "Each dot is a plan for other weights; the large one is this plan. Lower and further left is "
            "better. Any hollow dots are beaten by another plan on every count."
        ),
        "map_note": tr(
            "Each mark is a centre, numbered as in the table where there is room. A unit that is split "
            "between centres has the colour of its main one."
        ),
        "movers_note": tr(
            "The share of each unit's people who change centre, with the new district borders."
        ),
    }
