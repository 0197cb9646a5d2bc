"""The settings and outcomes of plans, as rows that can stand side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dashboard.language import tr
from dashboard.statistics.catalogue import (
    GAP,
    INCOME,
    MEAN_JOURNEY,
    MOVERS,
    PEOPLE_PER_GP,
    figures,
    usual_near,
)
from dashboard.statistics.headline import gap_figure_text
from dashboard.statistics.period_view import sides
from dashboard.statistics.settings import setting_lines
from dashboard.statistics.statistic import ABSENT, Better, Statistic, Topic
from dashboard.statistics.wording import region_name
from solver.plan import Plan
from solver.problem import Problem


class Cell(NamedTuple):
    """`differs` and `step` are against the first plan of the row."""

    text: str
    differs: bool = False
    step: str = ""
    best: bool = False


@dataclass(frozen=True)
class Row:
    label: str
    cells: list[Cell]

    @property
    def differs(self) -> bool:
        return any(cell.differs for cell in self.cells)


def outcome_rows(plans: Sequence[tuple[Problem, Plan]], near: float | None = None) -> list[Row]:
    """Each plan over all its periods. The three criteria lead."""
    problems, first = [problem for problem, _ in plans], sides(*plans[0])[0]
    # One plan's "within 500 m" is no figure of a plan whose journeys are in minutes.
    alike = len({problem.distances.measure for problem in problems}) == 1
    near = (near or usual_near(first)) if alike else None
    rest = figures(Topic.CHANGE, Topic.JOURNEYS, Topic.WORKLOAD, Topic.SHAPE, near=near)
    rows = [
        figure_row(figure, [figure.overall(*plan) for plan in plans], problems)
        for figure in dict.fromkeys([MEAN_JOURNEY, INCOME, MOVERS, PEOPLE_PER_GP, *rest])
    ]
    gaps = [Cell(gap_figure_text(GAP.overall(*plan))) for plan in plans]
    return [*_filled(rows), Row(GAP.label(first.measure), gaps)]


def setting_rows(problems: Sequence[Problem]) -> list[Row]:
    """Long lists of sites are cut short, so the whole lists decide what differs."""
    regions = [region_name(problem.region) for problem in problems]
    rows = [Row(tr("Region"), [Cell(name, name != regions[0]) for name in regions])]
    shown, whole = (zip(*(setting_lines(own, most) for own in problems), strict=True) for most in (8, None))
    for lines, full in zip(shown, whole, strict=True):
        differs = [line.text != full[0].text for line in full]
        rows.append(Row(lines[0].label, list(map(Cell, [line.text or ABSENT for line in lines], differs))))
    return _filled(rows)


def figure_row(
    figure: Statistic, values: Sequence[float | None], problems: Sequence[Problem], mark_best: bool = True
) -> Row:
    """Values that read the same count as the same, so that no mark is left unexplained."""
    measures = [problem.distances.measure for problem in problems]
    texts = [figure.text(value, measure) for value, measure in zip(values, measures, strict=True)]
    known = {at: value for at, value in enumerate(values) if value is not None}
    bases = [(figure.basis(problems[at]), figure.unit.length and measures[at]) for at in known]
    comparable = all(basis == bases[0] for basis in bases)
    best = None
    if mark_best and comparable and figure.better is not Better.NEITHER and len(set(texts) - {ABSENT}) > 1:
        best = texts[max(known, key=lambda at: figure.better.value * known[at])]
    steps = [figure.step(values[0], value, measures[0]) if comparable else "" for value in values]
    cells = [
        Cell(text, text != texts[0], step, text == best) for text, step in zip(texts, steps, strict=True)
    ]
    return Row(figure.label(measures[0]), cells)


def _filled(rows: list[Row]) -> list[Row]:
    return [row for row in rows if any(cell.text != ABSENT for cell in row.cells)]
