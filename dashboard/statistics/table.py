"""The one model of a table for people to read. The page, the paper and the workbook each draw it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dashboard.statistics.number_format import NumberFormat
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import ABSENT, Better, Statistic, readings
from solver.problem import Problem


class Cell(NamedTuple):
    """`differs`, `step` and `verdict` are against the first cell of the row.

    A workbook keeps `number` as a number, shown in its `format` if it has one. A list sorts by it.
    """

    text: str
    differs: bool = False
    step: str = ""
    best: bool = False
    verdict: int = 0
    number: float | None = None
    format: NumberFormat | None = None


class Row(NamedTuple):
    """`site` is the id of the unit that the row is about, so that its label can find it on the map."""

    label: str
    cells: Sequence[Cell]
    site: str = ""

    @property
    def differs(self) -> bool:
        return any(cell.differs for cell in self.cells)

    def without_gains(self) -> "Row":
        """Its steps stay, but none is coloured as a gain."""
        return self._replace(cells=[cell._replace(verdict=min(cell.verdict, 0)) for cell in self.cells])

    @property
    def texts(self) -> list[str]:
        return [self.label, *(cell.text for cell in self.cells)]


class Table(NamedTuple):
    """The first heading is that of the rows' labels. A plain list of labels and values has none."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Row]
    note: str = ""


def text_row(label: str, *texts: str, site: str = "") -> Row:
    return Row(label, [Cell(text) for text in texts], site)


def value_cell(statistic: Statistic, value: float | None, measure: str = "") -> Cell:
    return Cell(statistic.text(value, measure), number=value, format=statistic.format)


def statistic_table(
    title: str,
    headings: Sequence[str],
    statistics: Iterable[Statistic],
    views: Sequence[PeriodView],
    marked: bool = False,
) -> Table:
    """A column for each view, without the statistics that none of them has. `marked` adds the steps."""
    problems = [view.problem for view in views]
    rows = [
        compared_row(statistic, values, problems, mark_best=False)
        if marked
        else Row(statistic.name(problems[0]), [value_cell(statistic, v, views[0].measure) for v in values])
        for statistic, values in readings(statistics, views).items()
    ]
    return Table(title, headings, rows)


def compared_row(
    statistic: Statistic, values: Sequence[float | None], problems: Sequence[Problem], mark_best: bool = True
) -> Row:
    """Values that read the same count as the same, so that no mark is left unexplained."""
    measures = [problem.distances.measure for problem in problems]
    cells = [value_cell(statistic, value, measure) for value, measure in zip(values, measures, strict=True)]
    texts = [cell.text for cell in cells]
    known = {at: value for at, value in enumerate(values) if value is not None}
    bases = [(statistic.basis(problems[at]), statistic.format.length and measures[at]) for at in known]
    comparable = all(basis == bases[0] for basis in bases)
    best = None
    if mark_best and comparable and statistic.better is not Better.NEITHER and len(set(texts) - {ABSENT}) > 1:
        best = texts[max(known, key=lambda at: statistic.better.value * known[at])]
    first = values[0] if comparable else None
    marked = [
        cell._replace(
            differs=cell.text != texts[0],
            step=statistic.step(first, cell.number, measures[0]),
            best=cell.text == best,
            verdict=statistic.verdict(first, cell.number, measures[0]),
        )
        for cell in cells
    ]
    return Row(statistic.name(problems[0]), marked)


def filled(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if any(cell.text != ABSENT for cell in row.cells)]
