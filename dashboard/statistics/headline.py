"""The few figures that head the map, each held against today or the period before."""

from typing import NamedTuple

from dashboard.language import tr
from dashboard.statistics import catalogue
from dashboard.statistics.centres import restaffed_count
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.measures import proof_text
from dashboard.statistics.period_view import PeriodView, period_views, planned_views
from dashboard.statistics.statistic import Statistic, readings
from dashboard.statistics.wording import change_name
from solver.analysis.snapshot import TODAY
from solver.analysis.tolerance import PROVEN_BEST
from solver.plan import Plan
from solver.problem import Problem


class Tile(NamedTuple):
    """`verdict` is that of the step in `note`, as `Statistic.verdict` gives it."""

    statistic: Statistic
    value: float | None
    text: str
    note: str = ""
    verdict: int = 0
    help: str = ""


def headline(
    problem: Problem,
    plan: Plan,
    gap: float | None,
    period: int = 0,
    baseline: tuple[Problem, Plan] | None = None,
) -> list[Tile]:
    """The whole plan's figures, which are those of its point on the front; with TODAY, today's.

    A what-if's steps are from its `baseline`, so that growth is not counted as its effect.
    """
    every = period_views(problem, plan)
    if period == TODAY:
        return _todays(every[TODAY])
    helps = {
        catalogue.MEAN_JOURNEY: tr("From home to the centre, per person, averaged over the periods."),
        catalogue.INCOME: tr("How far the average GP's income is from the mean, averaged over the periods."),
    }
    if problem.region.need is not None:
        helps[catalogue.INCOME] = tr(
            "How far the average GP's weighted patients are from the mean. Need is modelled."
        )
    view = every[period if TODAY in every else min(max(period, 1), problem.periods[-1])]
    if baseline and baseline[0].periods == problem.periods:
        compared = Comparison(planned_views(*baseline)[view.period], view)
        tiles = [_against_nothing(statistic, compared, help) for statistic, help in helps.items()]
    else:
        tiles = [_against(statistic, view, help) for statistic, help in helps.items()]
    proof = Tile(catalogue.GAP, gap, gap_tile_text(gap), help=proof_text(gap))
    return [*(tile for tile in (*tiles, _movers(problem, plan)) if tile.value is not None), proof]


def gap_tile_text(gap: float | None) -> str:
    if gap is None:
        return tr("Not proven")
    return tr("Proven best") if gap < PROVEN_BEST else catalogue.GAP.text(gap)


def _against(statistic: Statistic, view: PeriodView, help: str) -> Tile:
    value, base, measure = statistic.overall(view.problem, view.plan), view.yardstick, view.measure
    tile = Tile(statistic, value, statistic.text(value, measure), help=help)
    if base is None or (before := statistic.of(base)) is None:
        return tile
    after = value if base.period == TODAY else statistic.of(view)
    step = statistic.step(before, after, measure)
    if base.period == TODAY:
        # The first tile says what the steps are from. There is no room to repeat it.
        note = tr("{step} from today", step=step) if statistic is catalogue.MEAN_JOURNEY else step
        note = note if step else tr("as today")
    else:
        change = tr("Period {before} → {after}", before=view.period, after=view.period + 1)
        if view.problem.period_name(view.period):
            change = change_name(view.period, view.problem)
        note = f"{change}: {step or tr('same')}"
    help += f" {base.name}: {statistic.text_of(base)}."
    return _judged(
        tile._replace(note=note, help=help), statistic.verdict(before, after, measure), Comparison(base, view)
    )


def _against_nothing(statistic: Statistic, compared: Comparison, help: str) -> Tile:
    step = compared.step(statistic, overall=True)
    note = step.size or tr("same")
    if statistic is catalogue.MEAN_JOURNEY:
        note = tr("{step} vs no change", step=step.size) if step.size else tr("not affected")
    tile = Tile(
        statistic, step.after, step.text_after, note, help=f"{help} {tr('Do nothing')}: {step.text_before}."
    )
    return _judged(tile, step.verdict, compared)


def _judged(tile: Tile, verdict: int, compared: Comparison) -> Tile:
    """A closure is not shown as a gain in journeys."""
    caution = compared.seeming_gain() if tile.statistic is catalogue.MEAN_JOURNEY and verdict > 0 else []
    return tile._replace(help=" ".join([tile.help, *caution]), verdict=0 if caution else verdict)


def _movers(problem: Problem, plan: Plan) -> Tile:
    movers, opened, closed = (
        statistic.overall(problem, plan)
        for statistic in (catalogue.MOVERS, catalogue.OPENED, catalogue.CLOSED)
    )
    help = tr("Added up over the changes of period.")
    sites = {"opened": catalogue.OPENED.text(opened), "closed": catalogue.CLOSED.text(closed)}
    note = tr("Centres: {opened} opened, {closed} closed", **sites)
    restaffed = restaffed_count(view.change for view in planned_views(problem, plan))
    gained, lost = (
        statistic.text(statistic.overall(problem, plan))
        for statistic in (catalogue.GPS_GAINED, catalogue.GPS_LOST)
    )
    if restaffed or ((opened or closed) and gained != lost):
        note = tr("GPs: {gained} gained, {lost} lost", gained=gained, lost=lost)
        if opened or closed:
            note = tr(
                "Centres +{opened} −{closed} · GPs +{gained} −{lost}", **sites, gained=gained, lost=lost
            )
    if restaffed:
        help += " " + tr("Centres that gain or lose GPs: {count:,}.", count=restaffed)
    return Tile(
        catalogue.MOVERS,
        movers,
        catalogue.MOVERS.text(movers),
        note,
        help=help,
    )


def _todays(today: PeriodView) -> list[Tile]:
    known = readings(
        [catalogue.MEAN_JOURNEY, catalogue.INCOME, catalogue.CENTRES, catalogue.PEOPLE_PER_GP], [today]
    )
    notes = {catalogue.CENTRES: tr("for {people} people", people=catalogue.PEOPLE.text_of(today))}
    if outside := today.state.outside.sum():
        notes[catalogue.PEOPLE_PER_GP] = tr("with {people:,.0f} from outside", people=outside)
    return [
        Tile(statistic, value, statistic.text_of(today), notes.get(statistic, ""))
        for statistic, (value,) in known.items()
    ]
