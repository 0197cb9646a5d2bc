"""The settings and outcomes of several plans, side by side."""

from collections.abc import Sequence

from dashboard.language import tr
from dashboard.statistics.catalogue import (
    GAP,
    INCOME,
    MEAN_JOURNEY,
    MOVERS,
    TO_NEAREST,
    Solved,
    cost_statistics,
    statistics,
    usual_near,
)
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.headline import gap_tile_text
from dashboard.statistics.period_view import period_views, planned_views
from dashboard.statistics.settings import setting_lines
from dashboard.statistics.statistic import ABSENT, Topic
from dashboard.statistics.table import Cell, Row, compared_row, filled, text_row
from dashboard.statistics.wording import region_name
from solver.analysis.costs import NO_RATES, Rates
from solver.plan import Plan
from solver.problem import Problem


def outcome_rows(
    plans: Sequence[tuple[Problem, Plan]],
    near: float | None = None,
    rates: Rates = NO_RATES,
    baselines: Sequence[Solved | None] = (),
) -> list[Row]:
    """Each plan over all its periods. The three criteria and the costs lead.

    A what-if is costed from its own baseline. Beside a closure that seems to shorten journeys, only the way
    to the nearest surgery is judged.
    """
    problems, first = [problem for problem, _ in plans], period_views(*plans[0])[0]
    # One plan's "within 500 m" is no figure of a plan whose journeys are in minutes.
    alike = len({problem.distances.measure for problem in problems}) == 1
    near = (near or usual_near(first)) if alike else None
    listed = statistics(near=near)
    costed = [cost_statistics(rates, baseline) for baseline in baselines or [None] * len(plans)]
    by_plan = dict(zip(cost_statistics(rates, None), zip(*costed, strict=True), strict=True))
    seeming = bool(seeming_gains(plans, baselines))
    unjudged = {each.name(first.problem) for each in statistics(Topic.JOURNEYS, near=near) if seeming}
    unjudged.discard(TO_NEAREST.name(first.problem))
    rows = [
        compared_row(
            statistic, [each.overall(*plan) for each, plan in zip(readers, plans, strict=True)], problems
        )
        for statistic in dict.fromkeys(
            [*[TO_NEAREST] * seeming, MEAN_JOURNEY, INCOME, MOVERS, *by_plan, *listed]
        )
        for readers in [by_plan.get(statistic, [statistic] * len(plans))]
    ]
    rows = [_unjudged(row) if row.label in unjudged else row for row in rows]
    gaps = [gap_tile_text(GAP.overall(*plan)) for plan in plans]
    return [*filled(rows), text_row(GAP.name(first.problem), *gaps)]


def seeming_gains(plans: Sequence[Solved], baselines: Sequence[Solved | None]) -> list[int]:
    """The positions of the what-ifs that only close or merge surgeries, and yet lower the mean journey."""
    return [
        at
        for at, base in enumerate(baselines)
        if base and Comparison(planned_views(*base)[0], planned_views(*plans[at])[0]).seeming_gain()
    ]


def _unjudged(row: Row) -> Row:
    return row._replace(cells=[cell._replace(best=False, verdict=0) for cell in row.cells])


def setting_rows(problems: Sequence[Problem]) -> list[Row]:
    """Long lists of sites are cut short, so the whole lists decide what differs."""
    regions = [region_name(problem.region) for problem in problems]
    rows = [Row(tr("Region"), [Cell(name, name != regions[0]) for name in regions])]
    shown, whole = (
        zip(*(setting_lines(problem, most) for problem in problems), strict=True) for most in (8, None)
    )
    for lines, full in zip(shown, whole, strict=True):
        differs = [line.text != full[0].text for line in full]
        rows.append(Row(lines[0].label, list(map(Cell, [line.text or ABSENT for line in lines], differs))))
    return filled(rows)
