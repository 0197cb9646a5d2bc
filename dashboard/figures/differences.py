"""How one plan's outcomes differ from another's, in plain words."""

from dashboard.figures.wording import distance_text
from dashboard.language import number, tr
from solver.analysis.outcomes import Outcomes


def outcome_differences(first: Outcomes, second: Outcomes, measure: str) -> list[str]:
    """The second plan against the first, over all their periods."""
    phrases = [distance_phrase(second.mean_distance - first.mean_distance, measure)]
    if first.movers or second.movers:
        phrases.append(_movers_phrase(second.movers - first.movers))
    return [*phrases, income_phrase(first.income_deviation, second.income_deviation)]


def distance_phrase(step: float, measure: str) -> str:
    size = distance_text(abs(step), measure)
    if size == distance_text(0, measure):
        return tr("the same distance on average")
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
    before, after = (number(percent / 100, ".2%") for percent in (first, second))
    if before == after:
        return tr("incomes are as even")
    if second < first:
        return tr(
            "incomes are more even ({after} from the mean, against {before})", after=after, before=before
        )
    return tr("incomes are less even ({after} from the mean, against {before})", after=after, before=before)
