"""What a figure is. catalogue.py declares them all."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum

from dashboard.statistics.number_format import NumberFormat
from dashboard.statistics.period_view import PeriodView, planned_sides
from solver.plan import Plan
from solver.problem import Problem

ABSENT = "–"


class Topic(IntEnum):
    """In the order in which tables list them."""

    SIZE = 0
    JOURNEYS = 1
    WORKLOAD = 2
    SHAPE = 3
    CHANGE = 4
    PROOF = 5


class Better(Enum):
    LESS = -1
    NEITHER = 0
    MORE = 1


@dataclass(frozen=True, eq=False)
class Statistic:
    """One number about a period of a plan, or about today.

    `label` is given the region's measure, such as km or min. `read` gives None or NaN where the figure
    is unknown or tells nothing. `over_periods` makes one value of a whole plan's; by default the worst
    period counts. Values compete for "best" only among problems with the same `basis`.
    """

    label: Callable[[str], str]
    unit: NumberFormat
    read: Callable[[PeriodView], float | None]
    topic: Topic = Topic.JOURNEYS
    better: Better = Better.LESS
    over_periods: Callable[[Sequence[float]], float] | None = None
    basis: Callable[[Problem], object] = lambda _: None

    def of(self, side: PeriodView) -> float | None:
        if self not in side.values:
            value = self.read(side)
            side.values[self] = None if value is None or math.isnan(value) else float(value)
        return side.values[self]

    def overall(self, problem: Problem, plan: Plan) -> float | None:
        known = [value for side in planned_sides(problem, plan) if (value := self.of(side)) is not None]
        worst = min if self.better is Better.MORE else max
        return (self.over_periods or worst)(known) if known else None

    def text(self, value: float | None, measure: str = "") -> str:
        return ABSENT if value is None or math.isnan(value) else self.unit.text(value, measure)

    def text_of(self, side: PeriodView) -> str:
        return self.text(self.of(side), side.measure)

    def step(self, before: float | None, after: float | None, measure: str = "") -> str:
        """Empty where either is unknown, or the two read alike."""
        return "" if before is None or after is None else self.unit.step(before, after, measure)

    def verdict(self, before: float | None, after: float | None, measure: str = "") -> int:
        """1 for a gain, −1 for a loss, and 0 for a step that is neither or too small to show."""
        if before is None or after is None or not self.step(before, after, measure):
            return 0
        return self.better.value * (1 if after > before else -1)


def readings(
    figures: Iterable[Statistic], columns: Sequence[PeriodView]
) -> dict[Statistic, list[float | None]]:
    """Each figure's value on each side, without the figures that have none."""
    table = {figure: [figure.of(side) for side in columns] for figure in figures}
    return {figure: values for figure, values in table.items() if any(value is not None for value in values)}
