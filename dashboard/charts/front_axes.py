"""Where a plan lies on the chart of the front."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dashboard.charts.style import plotly_text
from dashboard.service.planner import Point
from dashboard.statistics.measures import Measure, measures
from solver.analysis.outcomes import criteria_per_outcome
from solver.arrays import Floats
from solver.problem import Problem
from solver.studies.front.suggestion import todays_outcomes
from solver.studies.front.weights import Aims

_ROUNDING_NOISE = 1e-6
# What fits along the height of the chart on a laptop.
_UPRIGHT_LETTERS = 32


@dataclass(frozen=True)
class Axes:
    """Which criterion goes where, as positions in `Criteria`. `colour` is None with two criteria."""

    problem: Problem
    across: int
    up: int
    colour: int | None
    normalised: bool

    @classmethod
    def of(cls, problem: Problem, colour: int, normalised: bool) -> "Axes":
        aims = Aims.of(problem)
        if not all(aims):
            return cls(problem, 0, 2 if aims.similarity else 1, None, normalised)
        across, up = (criterion for criterion in range(3) if criterion != colour)
        return cls(problem, across, up, colour, normalised)

    @property
    def measures(self) -> tuple[Measure, ...]:
        return measures(self.problem.distances.measure, weighted=self.problem.region.need is not None)

    @cached_property
    def scales(self) -> Floats:
        return np.array([measure.scale for measure in self.measures])

    def values(self, points: Sequence[Point]) -> Floats:
        rows = [point.criteria if self.normalised else point.outcomes for point in points]
        return np.array(rows, dtype=float).reshape(-1, 3) * (1 if self.normalised else self.scales)

    @cached_property
    def today(self) -> Floats | None:
        """Its three values, as if it went on through every period. Its incomes may be unknown: NaN."""
        outcomes = todays_outcomes(self.problem)
        scales = criteria_per_outcome(self.problem) if self.normalised else self.scales
        return None if outcomes is None or np.isnan(outcomes.mean_distance) else np.array(outcomes) * scales

    def place(self, points: Sequence[Point]) -> dict[str, Any]:
        values = self.values(points)
        return {"type": "scatter", "x": values[:, self.across].tolist(), "y": values[:, self.up].tolist()}

    def title(self, criterion: int) -> str:
        measure = self.measures[criterion]
        title = measure.paper_name if self.normalised else measure.title
        lines = [title] if criterion == self.across else textwrap.wrap(title, _UPRIGHT_LETTERS)
        return "<br>".join(map(plotly_text, lines))

    def ranges(self, points: Sequence[Point]) -> list[list[float]]:
        values = self.values(points)
        values = values if self.today is None else np.vstack([values, self.today])
        low, high = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
        span = np.maximum(high - low, 0.1 * high)
        span[span < _ROUNDING_NOISE] = 1
        middle = (low + high) / 2
        # More room on the low side, where the shaded area is.
        return np.column_stack([np.maximum(middle - 0.66 * span, -0.05 * span), middle + 0.6 * span]).tolist()
