"""What a statistic is. catalogue.py declares them all."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum

from dashboard.statistics.number_format import NumberFormat
from dashboard.statistics.period_view import PeriodView, planned_views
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
    COST = 5


class Better(Enum):
    LESS = -1
    NEITHER = 0
    MORE = 1


@dataclass(frozen=True, eq=False)
class Statistic:
    """One number about a period of a plan, or about today.

    `label` is given the region's measure, such as km or min. `read` gives None or NaN where the number
    is unknown or tells nothing. `over_periods` makes one value of a whole plan's; by default the worst
    period counts. Values compete for "best" only among problems with the same `basis`. `with_need` is its
    label in a region whose income is weighted patients.
    """

    label: Callable[[str], str]
    format: NumberFormat
    read: Callable[[PeriodView], float | None]
    topic: Topic = Topic.JOURNEYS
    better: Better = Better.LESS
    over_periods: Callable[[Sequence[float]], float] | None = None
    basis: Callable[[Problem], object] = lambda _: None
    with_need: Callable[[], str] | None = None

    def name(self, problem: Problem) -> str:
        if self.with_need and problem.region.need is not None:
            return self.with_need()
        return self.label(problem.distances.measure)

    def of(self, view: PeriodView) -> float | None:
        if self not in view.values:
            value = self.read(view)
            view.values[self] = None if value is None or math.isnan(value) else float(value)
        return view.values[self]

    def overall(self, problem: Problem, plan: Plan) -> float | None:
        known = [value for view in planned_views(problem, plan) if (value := self.of(view)) is not None]
        worst = min if self.better is Better.MORE else max
        return (self.over_periods or worst)(known) if known else None

    def text(self, value: float | None, measure: str = "") -> str:
        return ABSENT if value is None or math.isnan(value) else self.format.text(value, measure)

    def text_of(self, view: PeriodView) -> str:
        return self.text(self.of(view), view.measure)

    def step(self, before: float | None, after: float | None, measure: str = "") -> str:
        """Empty where either is unknown, or the two read alike."""
        return "" if before is None or after is None else self.format.step(before, after, measure)

    def verdict(self, before: float | None, after: float | None, measure: str = "") -> int:
        """1 for a gain, −1 for a loss, and 0 for a step that is neither or too small to show."""
        if before is None or after is None or not self.step(before, after, measure):
            return 0
        return self.better.value * (1 if after > before else -1)


def readings(
    statistics: Iterable[Statistic], columns: Sequence[PeriodView]
) -> dict[Statistic, list[float | None]]:
    """Each statistic's value in each view, without those that have none."""
    table = {statistic: [statistic.of(view) for view in columns] for statistic in statistics}
    return {
        statistic: values for statistic, values in table.items() if any(value is not None for value in values)
    }
