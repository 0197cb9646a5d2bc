"""A plan: centres, GPs and assignments for each period, with its score and how good it is proven."""

from dataclasses import dataclass
from typing import NamedTuple

from solver.arrays import Floats, Ints, Staff
from solver.scenario import Weights
from solver.shares import Shares

# Objectives are about 0.1; differences this small are the solvers' rounding.
NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False)
class Districts:
    """One period: the units that host a centre (y), their GPs (n) and who goes where (x)."""

    centres: Ints
    gps: Staff
    shares: Shares


class Criteria(NamedTuple):
    """The paper's normalised values, summed over the periods. Lower is better."""

    compactness: float
    income_equity: float
    dissimilarity: float

    def weighted(self, weights: Weights) -> float:
        return sum(weight * value for weight, value in zip(weights.as_tuple(), self, strict=True))


@dataclass(frozen=True, eq=False)
class Plan:
    """Made by `analysis.score.certify`. No plan at all scores under `lower_bound` at `weights`.

    `prices` are the fast engine's multipliers, by period and unit. They only give a later solve
    a head start.
    """

    periods: tuple[Districts, ...]
    weights: Weights
    criteria: Criteria
    lower_bound: float
    prices: Floats | None = None

    @property
    def objective(self) -> float:
        return self.criteria.weighted(self.weights)

    @property
    def gap(self) -> float:
        """The most by which the best possible plan can be better, as a share of this one's score."""
        return relative_gap(self.objective, self.lower_bound)


def relative_gap(objective: float, lower_bound: float) -> float:
    return 1 - lower_bound / objective if objective - lower_bound > NEGLIGIBLE else 0.0
