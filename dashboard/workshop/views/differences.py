"""How one plan or period differs from another, in plain words and in rows."""

from typing import NamedTuple

from dashboard.figures.differences import distance_phrase, income_phrase
from dashboard.figures.measures import measures
from dashboard.language import tr
from dashboard.workshop.views.facts import (
    Amount,
    Row,
    amount_cells,
    count_amount,
    distance_amount,
    percent_amount,
)
from solver.analysis.access import access
from solver.analysis.score import income_excess
from solver.analysis.similarity import Change
from solver.analysis.snapshot import TODAY, Snapshot, snapshot
from solver.plan import Plan
from solver.problem import Problem


class Side(NamedTuple):
    """One period of a plan, or today's system."""

    problem: Problem
    plan: Plan
    period: int

    @property
    def state(self) -> Snapshot:
        return snapshot(*self)

    @property
    def income_deviation(self) -> float | None:
        """In %. Unknown for today, whose GPs are not part of the data."""
        if self.period == TODAY:
            return None
        excess = income_excess(self.problem, self.plan.periods[self.period], self.period)
        return float(100 * abs(excess).sum() / self.problem.income[self.period].sum())


def side_differences(first: Side, second: Side) -> list[str]:
    step = access(second.state).mean_distance - access(first.state).mean_distance
    phrases = [distance_phrase(step, first.problem.distances.measure)]
    before, after = first.income_deviation, second.income_deviation
    return phrases if before is None or after is None else [*phrases, income_phrase(before, after)]


def change_phrases(change: Change) -> list[str]:
    if round(change.movers) == 0:
        moving = tr("everyone has the same centre")
    else:
        moving = tr(
            "{people:,.0f} people ({share:.1%}) have a different centre",
            people=change.movers,
            share=1 - change.share_staying,
        )
    if len(change.opened) == len(change.closed) == 0:
        return [moving, tr("the same centres are open")]
    sites = tr(
        "centres: {opened:,} new, {closed:,} gone", opened=len(change.opened), closed=len(change.closed)
    )
    return [moving, sites]


def side_rows(first: Side, second: Side) -> list[Row]:
    columns = [_amounts(side) for side in (first, second)]
    rows = [Row(label, amount_cells([column[label] for column in columns])) for label in columns[0]]
    # Fewer people, centres or GPs are not better, and the steps say the rest.
    return [Row(row.label, [cell._replace(best=False) for cell in row.cells]) for row in rows]


def _amounts(side: Side) -> dict[str, Amount | None]:
    problem, state, planned = side.problem, side.state, side.period != TODAY
    reach, measure, deviation = access(state), problem.distances.measure, side.income_deviation
    limited = problem.scenario.distance_limit is not None
    return {
        tr("People"): count_amount(state.people.sum()),
        tr("Centres"): count_amount(len(state.centres)),
        tr("GPs"): count_amount(problem.gps(side.period)) if planned else None,
        tr("People per GP"): count_amount(problem.people_per_gp(side.period)) if planned else None,
        measures(measure)[0].name: distance_amount(reach.mean_distance, measure),
        tr("Longest distance"): distance_amount(reach.longest_distance, measure),
        tr("People beyond the limit"): count_amount(reach.people_beyond) if limited else None,
        tr("Income deviation"): None if deviation is None else percent_amount(deviation),
    }
