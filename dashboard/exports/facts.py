"""A plan's settings, statistics and sources in words, for the paper, the workbook and the GeoPackage."""

import re
import textwrap
from collections.abc import Iterator
from importlib.metadata import version

from dashboard.exports.export_input import ExportInput
from dashboard.language import render, tr
from dashboard.statistics.catalogue import GAP, proven_gap, statistics
from dashboard.statistics.headline import headline
from dashboard.statistics.number_format import SCORE, NumberFormat
from dashboard.statistics.places import plain
from dashboard.statistics.settings import Line, setting_lines
from dashboard.statistics.statistic import Topic
from dashboard.statistics.summary import scenario_size
from dashboard.statistics.table import Cell, Row, Table, statistic_table, text_row, value_cell
from dashboard.statistics.wording import change_name, is_time, region_name
from solver.diagnosis.names import shown_name
from solver.diagnosis.remarks import remarks
from solver.messages import listing
from solver.region.region import Region

_LONGEST_FILE_STEM, _LONGEST_NOTE = 80, 300
# Notes are stored with a region as their English templates, which is all that tells their kind.
_BEYOND_THE_REGION = re.compile(
    r"match nothing|match no id|outside it were left out|not practices of the region"
)


def outcome(export: ExportInput) -> Table:
    problem, rows = export.problem, []
    for tile in headline(problem, export.plan, proven_gap(export.plan), problem.periods[-1]):
        cell = value_cell(tile.statistic, tile.value, export.measure)
        in_words = tile.statistic is GAP and cell.text != tile.text
        rows.append(Row(tile.statistic.name(problem), [Cell(tile.text) if in_words else cell]))
    return Table(tr("Outcome"), [], rows)


def score(export: ExportInput) -> Table:
    plan = export.plan
    values = {
        tr("Compactness"): plan.criteria.compactness,
        tr("Income equity"): plan.criteria.income_equity,
        tr("Dissimilarity"): plan.criteria.dissimilarity,
        tr("Weighted sum"): plan.objective,
        tr("Lower bound"): plan.lower_bound,
    }
    rows = [Row(label, [Cell(SCORE.text(v), number=v, format=SCORE)]) for label, v in values.items()]
    return Table(tr("The model's own scores (lower is better)"), [], rows)


def periods(export: ExportInput) -> Table:
    baseline = next((option.baseline for option in export.options), None)
    listed = statistics(near=export.near_journey, rates=export.rates, baseline=baseline)
    listed, views = [each for each in listed if each.topic is not Topic.CHANGE], list(export.views.values())
    return statistic_table(tr("Each period"), ["", *(view.name for view in views)], listed, views)


def changes(export: ExportInput) -> Table:
    headings = ["", *(change_name(view.period, view.problem) for view in export.entered)]
    return statistic_table(tr("Each change of period"), headings, statistics(Topic.CHANGE), export.entered)


def settings(export: ExportInput, most: int | None = None) -> Table:
    lines = setting_lines(export.problem.reweighted(export.plan.weights), most)
    rows = [Row(line.title, [_setting(line)]) for line in lines if line.text]
    return Table(tr("Settings"), [], [text_row(tr("Region"), region_name(export.region)), *rows])


def sections(export: ExportInput) -> list[Table]:
    every = [part(export) for part in (outcome, settings, periods, changes, score)]
    return [section for section in every if section.rows]


def sources(export: ExportInput) -> list[str]:
    region = export.region
    return [
        tr("Region: {name}. Units: {count:,}.", name=region_name(region), count=region.area_count),
        *_notes(region),
        *map(render, remarks(export.problem)),
        _how_measured(export),
        *([tr("A journey ends at the practice's nearest open site.")] if region.branches else []),
        *(
            [tr("Weighted patients are people times their area's need, which is modelled.")]
            * (region.need is not None)
        ),
        tr(
            "Made with gp-districts {version}, after the model of Yanık, Kalcsics, Nickel and Bozkaya "
            "(2019), doi:10.1111/itor.12633.",
            version=version("gp-districts"),
        ),
    ]


def title(export: ExportInput) -> str:
    """The user's own, or else one that names the region and the scenario."""
    if export.title:
        return export.title
    if len(export.options) > 1:
        return tr("{region}: {count} options", region=region_name(export.region), count=len(export.options))
    name = next((shown_name(option.name) for option in export.options), "")
    return f"{region_name(export.region)}: {name or scenario_size(export.problem.scenario)}"


def file_stem(export: ExportInput) -> str:
    """The title, in letters that any disk and mail program takes."""
    return "-".join(re.findall(r"[a-z0-9]+", plain(title(export))))[:_LONGEST_FILE_STEM].strip("-")


def _notes(region: Region) -> Iterator[str]:
    """What a file held beyond the region is told in one line, and long notes on a file are cut short."""
    beyond = [note for note in region.notes if _BEYOND_THE_REGION.search(note.template)]
    for note in region.notes:
        if note not in beyond:
            yield (
                textwrap.shorten(render(note), _LONGEST_NOTE, placeholder=" …")
                if "file" in note.values
                else render(note)
            )
    if files := dict.fromkeys(note.values.get("file", "") for note in beyond):
        yield tr("Only what belongs to the region was read from {files}.", files=listing(files))


def _how_measured(export: ExportInput) -> str:
    if is_time(export.measure):
        return tr("Journeys are travel times, from where people live to their centre.")
    if export.region.travel:
        return tr("Distances come from the region's own travel matrix.")
    if export.region.spread is not None:
        return tr("Distances are straight lines, with an allowance for the size of each unit.")
    return tr("Distances are straight lines.")


def _setting(line: Line) -> Cell:
    """Other numbers, such as weights, are kept in full."""
    formats = {
        ",.0f": NumberFormat(),
        ".0%": NumberFormat(percent=True),
        ".1%": NumberFormat(1, percent=True),
    }
    return Cell(line.text, number=line.value, format=formats.get(line.spec))
