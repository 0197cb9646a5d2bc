"""The few figures that head the map and the report, each held against today or the period before."""

from typing import NamedTuple

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.centres import restaffed_count
from dashboard.statistics.measures import proof_text
from dashboard.statistics.period_view import PeriodView, planned_sides, sides
from dashboard.statistics.statistic import Statistic, readings
from dashboard.statistics.wording import period_name
from solver.analysis.snapshot import TODAY
from solver.plan import Plan
from solver.problem import Problem


class Tile(NamedTuple):
    """`verdict` is that of the step in `note`, as `Figure.verdict` gives it."""

    figure: Statistic
    value: float | None
    text: str
    note: str = ""
    verdict: int = 0
    help: str = ""


def headline(problem: Problem, plan: Plan, gap: float | None, period: int = 0) -> list[Tile]:
    """The whole plan's figures, which are those of its point on the front; with TODAY, today's."""
    every = sides(problem, plan)
    if period == TODAY:
        return _todays(every[TODAY])
    helps = {
        catalogue.MEAN_JOURNEY: tr("From home to the centre, per person, averaged over the periods."),
        catalogue.INCOME: tr("How far the average GP's income is from the mean, averaged over the periods."),
    }
    side = every[period if TODAY in every else min(max(period, 1), problem.periods[-1])]
    tiles = [_against(figure, side, help) for figure, help in helps.items()]
    proof = Tile(catalogue.GAP, gap, gap_figure_text(gap), help=proof_text(gap))
    return [*(tile for tile in (*tiles, _movers(problem, plan)) if tile.value is not None), proof]


def gap_figure_text(gap: float | None) -> str:
    return tr("Not proven") if gap is None else catalogue.GAP.text(gap)


def _against(figure: Statistic, side: PeriodView, help: str) -> Tile:
    value, base, measure = figure.overall(side.problem, side.plan), side.yardstick, side.measure
    tile = Tile(figure, value, figure.text(value, measure), help=help)
    if base is None or (before := figure.of(base)) is None:
        return tile
    after = value if base.period == TODAY else figure.of(side)
    step = figure.step(before, after, measure)
    if base.period == TODAY:
        # The first tile says what the steps are from. There is no room to repeat it.
        note = tr("{step} from today", step=step) if figure is catalogue.MEAN_JOURNEY else step
        note = note if step else tr("as today")
    else:
        change = tr("Period {before} → {after}", before=side.period, after=side.period + 1)
        note = f"{change}: {step or tr('same')}"
    help += f" {period_name(base.period)}: {figure.text_of(base)}."
    return tile._replace(note=note, help=help, verdict=figure.verdict(before, after, measure))


def _movers(problem: Problem, plan: Plan) -> Tile:
    movers, opened, closed = (
        figure.overall(problem, plan) for figure in (catalogue.MOVERS, catalogue.OPENED, catalogue.CLOSED)
    )
    note = tr(
        "Centres: {opened} opened, {closed} closed",
        opened=catalogue.OPENED.text(opened),
        closed=catalogue.CLOSED.text(closed),
    )
    if restaffed := restaffed_count(planned_sides(problem, plan)):
        note += ", " + tr("{count:,} restaffed", count=restaffed)
    return Tile(
        catalogue.MOVERS,
        movers,
        catalogue.MOVERS.text(movers),
        note,
        help=tr("Added up over the changes of period."),
    )


def _todays(today: PeriodView) -> list[Tile]:
    known = readings(
        [catalogue.MEAN_JOURNEY, catalogue.INCOME, catalogue.CENTRES, catalogue.PEOPLE_PER_GP], [today]
    )
    notes = {catalogue.CENTRES: tr("for {people} people", people=catalogue.PEOPLE.text_of(today))}
    return [
        Tile(figure, value, figure.text_of(today), notes.get(figure, ""))
        for figure, (value,) in known.items()
    ]
