"""How one plan's outcomes differ from another's, in plain words."""

from dashboard.language import tr
from dashboard.statistics.catalogue import CLOSED, INCOME, MEAN_JOURNEY, MOVERS
from dashboard.statistics.wording import is_time
from solver.plan import Plan
from solver.problem import Problem


def plan_differences(first: tuple[Problem, Plan], second: tuple[Problem, Plan]) -> list[str]:
    """The second plan against the first, over all their periods. Figures that tell nothing are left out."""
    journeys, movers, incomes, closed = (
        [figure.overall(*plan) for plan in (first, second)]
        for figure in (MEAN_JOURNEY, MOVERS, INCOME, CLOSED)
    )
    phrases = [distance_phrase((journeys[1] or 0) - (journeys[0] or 0), first[0].distances.measure)]
    if any(movers):
        phrases.append(_movers_phrase(round(movers[1] or 0) - round(movers[0] or 0)))
    if incomes[0] is not None and incomes[1] is not None:
        phrases.append(income_phrase(incomes[0], incomes[1]))
    if (closed[0] or 0) != (closed[1] or 0):
        after, before = closed[1] or 0, closed[0] or 0
        phrases.append(tr("centres closed: {after:,.0f}, against {before:,.0f}", after=after, before=before))
    return phrases


def distance_phrase(step: float, measure: str) -> str:
    size = MEAN_JOURNEY.text(abs(step), measure)
    if size == MEAN_JOURNEY.text(0, measure):
        return (
            tr("the same travel time on average") if is_time(measure) else tr("the same distance on average")
        )
    if step < 0:
        return tr("{distance} shorter on average", distance=size)
    return tr("{distance} longer on average", distance=size)


def _movers_phrase(step: float) -> str:
    if round(step) == 0:
        return tr("as many people change centre")
    if step < 0:
        return tr("{people:,.0f} fewer people change centre", people=-step)
    return tr("{people:,.0f} more people change centre", people=step)


def income_phrase(first: float, second: float) -> str:
    before, after = INCOME.text(first), INCOME.text(second)
    if before == after:
        return tr("incomes are as even")
    if second < first:
        return tr(
            "incomes are more even ({after} from the mean, against {before})", after=after, before=before
        )
    return tr("incomes are less even ({after} from the mean, against {before})", after=after, before=before)
