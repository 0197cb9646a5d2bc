"""A plan's settings, statistics and sources in words, for the report, the workbook and the GeoPackage."""

from collections.abc import Iterable, Sequence
from importlib.metadata import version
from typing import NamedTuple

from dashboard.exports.export_input import ExportInput
from dashboard.language import render, tr
from dashboard.statistics.catalogue import figures, proven_gap
from dashboard.statistics.headline import Tile, headline
from dashboard.statistics.number_format import SCORE, NumberFormat
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.settings import Line, setting_lines
from dashboard.statistics.statistic import Statistic, Topic, readings
from dashboard.statistics.wording import change_name, is_time, period_name, region_name
from solver.diagnosis.remarks import remarks


class Value(NamedTuple):
    """A workbook keeps `number` as a number, shown in `unit` if it has one. Others show the `text`."""

    text: str
    number: float | None = None
    unit: NumberFormat | None = None

    def __str__(self) -> str:
        return self.text


Row = tuple[str, list[Value]]


class Section(NamedTuple):
    """Labelled rows, with a value under each heading, or one value if there are no headings."""

    title: str
    headings: list[str]
    rows: list[Row]


def tiles(takeaway: ExportInput) -> list[Tile]:
    return headline(takeaway.problem, takeaway.plan, proven_gap(takeaway.plan), takeaway.problem.periods[-1])


def outcome(takeaway: ExportInput) -> Section:
    rows = [
        (tile.figure.label(takeaway.measure), [_value(tile.figure, tile.value, tile.text)])
        for tile in tiles(takeaway)
    ]
    return Section(tr("Outcome"), [], rows)


def score(takeaway: ExportInput) -> Section:
    plan = takeaway.plan
    labels = (
        tr("Compactness"),
        tr("Income equity"),
        tr("Dissimilarity"),
        tr("Weighted sum"),
        tr("Lower bound"),
    )
    values = *plan.criteria, plan.objective, plan.lower_bound
    rows = [
        (label, [Value(SCORE.text(value), value, SCORE)]) for label, value in zip(labels, values, strict=True)
    ]
    return Section(tr("The model's own scores (lower is better)"), [], rows)


def periods(takeaway: ExportInput) -> Section:
    listed = figures(Topic.SIZE, Topic.JOURNEYS, Topic.WORKLOAD, Topic.SHAPE, near=takeaway.near_journey)
    columns = list(takeaway.sides.values())
    return Section(tr("Each period"), [period_name(side.period) for side in columns], _rows(listed, columns))


def changes(takeaway: ExportInput) -> Section:
    headings = [change_name(side.period) for side in takeaway.entered]
    return Section(tr("Each change of period"), headings, _rows(figures(Topic.CHANGE), takeaway.entered))


def settings(takeaway: ExportInput) -> Section:
    lines = setting_lines(takeaway.problem.reweighted(takeaway.plan.weights), most=None)
    rows = [(line.title, [_setting(line)]) for line in lines if line.text]
    return Section(tr("Settings"), [], [(tr("Region"), [Value(region_name(takeaway.region))]), *rows])


def sections(takeaway: ExportInput) -> list[Section]:
    every = [part(takeaway) for part in (outcome, settings, periods, changes, score)]
    return [section for section in every if section.rows]


def sources(takeaway: ExportInput) -> list[str]:
    region = takeaway.region
    return [
        tr("Region: {name}. Units: {count:,}.", name=region_name(region), count=region.area_count),
        *(render(note) for note in (*region.notes, *remarks(takeaway.problem))),
        _how_measured(takeaway),
        tr(
            "Made with gp-districts {version}, after the model of Yanık, Kalcsics, Nickel and Bozkaya "
            "(2019), doi:10.1111/itor.12633.",
            version=version("gp-districts"),
        ),
    ]


def title(takeaway: ExportInput) -> str:
    return takeaway.title or tr("Family-doctor districts for {region}", region=region_name(takeaway.region))


def _how_measured(takeaway: ExportInput) -> str:
    if is_time(takeaway.measure):
        return tr("Journeys are travel times, from where people live to their centre.")
    if takeaway.region.travel:
        return tr("Distances come from the region's own travel matrix.")
    if takeaway.region.spread is not None:
        return tr("Distances are straight lines, with an allowance for the size of each unit.")
    return tr("Distances are straight lines.")


def _rows(listed: Iterable[Statistic], columns: Sequence[PeriodView]) -> list[Row]:
    return [
        (
            figure.label(columns[0].measure),
            [
                _value(figure, value, figure.text_of(side))
                for value, side in zip(values, columns, strict=True)
            ],
        )
        for figure, values in readings(listed, columns).items()
    ]


def _value(figure: Statistic, value: float | None, text: str) -> Value:
    """A length stays text, since its unit follows its size."""
    return Value(text) if value is None or figure.unit.length else Value(text, value, figure.unit)


def _setting(line: Line) -> Value:
    """Other numbers, such as weights, are kept in full."""
    units = {",.0f": NumberFormat(), ".0%": NumberFormat(percent=True), ".1%": NumberFormat(1, percent=True)}
    return Value(line.text, line.value, units.get(line.spec))
