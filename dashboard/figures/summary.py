"""A scenario in one line."""

from collections.abc import Iterable

from dashboard.figures.wording import distance_text
from dashboard.language import number, tr
from solver.scenario import Scenario


def scenario_summary(scenario: Scenario, measure: str) -> str:
    """Such as: 100 → 130 centres · 150 → 195 GPs · limit 1.25 km."""
    parts = [
        tr("{counts} centres", counts=by_period([period.districts for period in scenario.periods])),
        tr("{counts} GPs", counts=by_period([period.gps for period in scenario.periods])),
    ]
    if scenario.distance_limit:
        parts.append(tr("limit {distance}", distance=distance_text(scenario.distance_limit, measure)))
    if wishes := len({*scenario.keep_open, *scenario.never_open, *scenario.capacities}):
        parts.append(tr("sites set: {count:,}", count=wishes))
    return " · ".join(parts)


def by_period(values: Iterable[float]) -> str:
    return " → ".join(number(value) for value in values)
