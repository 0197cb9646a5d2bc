"""The settings and outcomes of plans, as rows that can stand side by side."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dashboard.figures.measures import gap_text, measures
from dashboard.figures.summary import by_period
from dashboard.figures.wording import distance_text, group_name, site_name
from dashboard.language import number, tr
from solver.analysis.access import access
from solver.analysis.outcomes import outcomes
from solver.analysis.similarity import period_changes
from solver.analysis.snapshot import snapshot
from solver.messages import listing
from solver.plan import Plan
from solver.problem import Problem

ABSENT = "–"


class Amount(NamedTuple):
    """A value of which less is better. Only amounts in the same `measure` compare."""

    value: float
    measure: str
    words: Callable[[float], str]
    step_words: Callable[[float], str] | None = None


class Cell(NamedTuple):
    """`differs` and `step` are against the first plan of the row."""

    text: str
    differs: bool = False
    step: str = ""
    best: bool = False


@dataclass(frozen=True)
class Row:
    label: str
    cells: list[Cell]

    @property
    def differs(self) -> bool:
        return any(cell.differs for cell in self.cells)


def outcome_rows(plans: Sequence[tuple[Problem, Plan]]) -> list[Row]:
    columns = [_amounts(problem, plan) for problem, plan in plans]
    rows = [Row(label, amount_cells([column[label] for column in columns])) for label in columns[0]]
    gaps = [
        "≤ " + gap_text(plan.gap) if plan.lower_bound or not plan.gap else tr("Not proven")
        for _, plan in plans
    ]
    return [*_filled(rows), Row(tr("From the best possible"), [Cell(gap) for gap in gaps])]


def setting_rows(problems: Sequence[Problem]) -> list[Row]:
    columns = [_settings(problem) for problem in problems]
    rows = [
        Row(label, [Cell(column[label] or ABSENT, column[label] != first) for column in columns])
        for label, first in columns[0].items()
    ]
    return _filled(rows)


def amount_cells(amounts: Sequence[Amount | None]) -> list[Cell]:
    """Amounts that read the same count as the same, so that no mark is left unexplained."""
    known, first = [amount for amount in amounts if amount], amounts[0]
    texts = [amount.words(amount.value) if amount else ABSENT for amount in amounts]
    comparable = len({amount.measure for amount in known}) == 1
    contested = comparable and len(set(texts) - {ABSENT}) > 1
    least = min(known, key=lambda amount: amount.value) if contested else None
    cells = []
    for amount, text in zip(amounts, texts, strict=True):
        step = ""
        if amount and first and comparable and text != texts[0]:
            words = amount.step_words or amount.words
            size = words(abs(amount.value - first.value))
            step = "" if size == words(0) else ("+" if amount.value > first.value else "−") + size
        cells.append(Cell(text, text != texts[0], step, bool(least and text == least.words(least.value))))
    return cells


def distance_amount(value: float, measure: str) -> Amount:
    return Amount(value, measure, lambda length: distance_text(length, measure))


def count_amount(value: float) -> Amount:
    return Amount(value, "", number)


def percent_amount(value: float) -> Amount:
    return Amount(
        value,
        "%",
        lambda percent: number(percent / 100, ".2%"),
        lambda step: tr("{points:.2f} points", points=step),
    )


def _amounts(problem: Problem, plan: Plan) -> dict[str, Amount | None]:
    measure, result = problem.distances.measure, outcomes(problem, plan)
    reach = [access(snapshot(problem, plan, period)) for period in problem.periods]
    changes, limited = period_changes(problem, plan), problem.scenario.distance_limit is not None
    beyond = max(period.people_beyond for period in reach)
    distance, income, movers = measures(measure)
    closed = sum(len(change.closed) for change in changes)
    return {
        distance.name: distance_amount(result.mean_distance, measure),
        income.name: percent_amount(result.income_deviation),
        movers.name: count_amount(result.movers) if changes else None,
        tr("Centres closed"): count_amount(closed) if changes else None,
        tr("Longest distance"): distance_amount(max(period.longest_distance for period in reach), measure),
        tr("Most people beyond the limit"): count_amount(beyond) if limited else None,
    }


def _settings(problem: Problem) -> dict[str, str]:
    scenario, region, periods = problem.scenario, problem.region, problem.periods
    weights, cap = scenario.weights, scenario.max_change

    def site(unit: str) -> str:
        return site_name(region, region.index[unit])

    return {
        tr("Region"): region.name,
        tr("Centres"): by_period([problem.districts(period) for period in periods]),
        tr("GPs"): by_period([problem.gps(period) for period in periods]),
        tr("People"): by_period(problem.people.sum(axis=1).tolist()),
        tr("People per GP"): by_period([problem.people_per_gp(period) for period in periods]),
        tr("Distance limit"): _limit(problem),
        tr("Room at a centre"): number(scenario.max_gps_per_centre),
        tr("Weights: journeys, incomes, changes"): " · ".join(number(w, ".3g") for w in weights.as_tuple()),
        tr("Change cap"): "" if cap is None else number(cap, ".0%"),
        tr("Kept open"): listing(map(site, sorted(scenario.keep_open))),
        tr("Ruled out"): listing(map(site, sorted(scenario.never_open))),
        tr("Capacities set"): listing(f"{site(s)}: {gps}" for s, gps in sorted(scenario.capacities.items())),
        tr("Growth by age group"): " → ".join(
            _factors(period.growth) or ABSENT for period in scenario.periods
        )
        if any(period.growth for period in scenario.periods)
        else "",
        tr("Income factors"): _factors(scenario.income_factors or {}),
    }


def _limit(problem: Problem) -> str:
    if problem.scenario.distance_limit is None:
        return ""
    limit = distance_text(problem.scenario.distance_limit, problem.distances.measure)
    return tr("{distance}, for everyone", distance=limit) if problem.scenario.hard_distance_limit else limit


def _factors(factors: dict[str, float]) -> str:
    return "; ".join(f"{group_name(group)} ×{number(factor, 'g')}" for group, factor in factors.items())


def _filled(rows: list[Row]) -> list[Row]:
    return [row for row in rows if any(cell.text != ABSENT for cell in row.cells)]
