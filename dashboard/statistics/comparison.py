"""How one plan or period differs from another, in plain words and in rows."""

from dashboard.language import tr
from dashboard.statistics.catalogue import INCOME, MOVERS, figures, usual_near
from dashboard.statistics.differences import distance_phrase, income_phrase
from dashboard.statistics.facts import Row, figure_row
from dashboard.statistics.number_format import SHARE
from dashboard.statistics.period_view import PeriodView
from dashboard.statistics.statistic import Topic, readings
from solver.analysis.similarity import Change


def side_differences(first: PeriodView, second: PeriodView) -> list[str]:
    phrases = [distance_phrase(second.access.mean_distance - first.access.mean_distance, first.measure)]
    before, after = INCOME.of(first), INCOME.of(second)
    return phrases if before is None or after is None else [*phrases, income_phrase(before, after)]


def change_phrases(change: Change) -> list[str]:
    if round(change.movers) == 0:
        moving = tr("everyone has the same centre")
    else:
        moving = tr(
            "{people} people ({share}) have a different centre",
            people=MOVERS.text(change.movers),
            share=SHARE.text(1 - change.share_staying),
        )
    if len(change.opened) == len(change.closed) == 0:
        return [moving, tr("the same centres are open")]
    sites = tr(
        "centres: {opened:,} new, {closed:,} gone", opened=len(change.opened), closed=len(change.closed)
    )
    return [moving, sites]


def side_rows(first: PeriodView, second: PeriodView, near: float | None = None) -> list[Row]:
    """The steps say which of the two is ahead, so neither is marked best."""
    listed = figures(Topic.SIZE, Topic.JOURNEYS, Topic.WORKLOAD, Topic.SHAPE, near=near or usual_near(first))
    return [
        figure_row(figure, values, [first.problem, second.problem], mark_best=False)
        for figure, values in readings(listed, [first, second]).items()
    ]
