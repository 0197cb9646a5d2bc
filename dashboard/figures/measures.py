"""The three criteria as a chart or a sentence shows them: in plain units, or as in the paper."""

import math
from dataclasses import dataclass

from dashboard.figures.wording import distance_text, measure_name
from dashboard.language import number, tr
from solver.analysis.outcomes import Outcomes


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


def measures(measure: str) -> tuple[Measure, Measure, Measure]:
    """In the order of `Outcomes`, for distances in `measure`."""
    unit, scale = ("m", 1000.0) if measure == "km" else (measure_name(measure), 1.0)
    name = tr("Mean travel time") if measure in ("s", "min", "h") else tr("Mean distance")
    return (
        Measure(name, tr("Distance"), tr("Compactness"), tr("shortest journeys"), unit, scale),
        Measure(tr("Income deviation"), tr("Income"), tr("Income equity"), tr("most equal incomes"), "%"),
        Measure(
            tr("Patients who change centre"), tr("Changes"), tr("Dissimilarity"), tr("fewest changes"), ""
        ),
    )


def outcome_texts(outcomes: Outcomes, measure: str) -> tuple[str, str, str]:
    return (
        distance_text(outcomes.mean_distance, measure),
        number(outcomes.income_deviation / 100, ".2%"),
        number(outcomes.movers),
    )


def gap_text(gap: float) -> str:
    """Rounded up, so that what it promises stays true."""
    return number(math.ceil(1000 * gap - 1e-6) / 1000, ".1%")


def proof_text(gap: float | None) -> str:
    if gap is None:
        return tr("Not yet compared with the best possible")
    if gap < 1e-6:
        return tr("Proven the best possible for its weights")
    return tr("Proven within {gap} of the best possible", gap=gap_text(gap))
