"""The three criteria as a chart or a sentence shows them: in plain units, or as in the paper."""

from dataclasses import dataclass
from functools import lru_cache

from dashboard.language import current, tr
from dashboard.statistics.catalogue import GAP, INCOME, MEAN_JOURNEY, MOVERS
from dashboard.statistics.wording import is_time, measure_name
from solver.analysis.outcomes import Outcomes
from solver.analysis.tolerance import PROVEN_BEST


@dataclass(frozen=True)
class Measure:
    """An outcome times `scale` is in `unit`."""

    name: str
    short_name: str
    paper_name: str
    best_name: str
    unit: str
    scale: float = 1.0

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


def measures(measure: str, weighted: bool = False) -> tuple[Measure, Measure, Measure]:
    """In the order of `Outcomes`, for distances in `measure`. `weighted` says that the region has need."""
    return _measures(measure, weighted, current())


@lru_cache(maxsize=32)
def _measures(measure: str, weighted: bool, _language: str) -> tuple[Measure, Measure, Measure]:
    unit, scale = ("m", 1000.0) if measure == "km" else (measure_name(measure), 1.0)
    short = tr("Travel time") if is_time(measure) else tr("Distance")
    income = Measure(INCOME.label(measure), tr("Income"), tr("Income equity"), tr("most equal incomes"), "%")
    if weighted and INCOME.with_need:
        income = Measure(INCOME.with_need(), tr("Workload"), income.paper_name, tr("most even workload"), "%")
    return (
        Measure(MEAN_JOURNEY.label(measure), short, tr("Compactness"), tr("shortest journeys"), unit, scale),
        income,
        Measure(MOVERS.label(measure), tr("Changes"), tr("Dissimilarity"), tr("fewest changes"), ""),
    )


def outcome_texts(outcomes: Outcomes, measure: str) -> tuple[str, str, str]:
    return (
        MEAN_JOURNEY.text(outcomes.mean_distance, measure),
        INCOME.text(outcomes.income_deviation / 100),
        MOVERS.text(outcomes.movers),
    )


def gap_text(gap: float) -> str:
    return GAP.format.digits(gap)


def proof_text(gap: float | None) -> str:
    if gap is None:
        return tr("Not yet compared with the best possible")
    if gap < PROVEN_BEST:
        return tr("Proven the best possible for its weights")
    return tr("Proven within {gap} of the best possible", gap=gap_text(gap))
