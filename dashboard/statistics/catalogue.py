"""Every figure, declared once. The tabs, the dialogs, the report and the workbook list them from here."""

from collections.abc import Callable
from functools import lru_cache
from statistics import fmean

import numpy as np

from dashboard.language import tr
from dashboard.statistics.number_format import BOUND, COUNT, FINE_SHARE, LENGTH, SHARE, STAFF
from dashboard.statistics.period_view import PeriodView, sides
from dashboard.statistics.statistic import Better, Statistic, Topic
from dashboard.statistics.wording import distance_text, is_time, round_number
from solver.analysis.access import distance_reaching, people_past_nearest, share_within
from solver.analysis.districts import pieces, split_units
from solver.analysis.similarity import Change
from solver.arrays import Floats
from solver.plan import NEGLIGIBLE, Plan
from solver.problem import Problem

FIGURES: list[Statistic] = []

# How much longer than the way to the nearest centre a journey must be to count as well past it.
WELL_PAST = {"km": 1, "m": 1000, "mi": 0.5, "min": 5, "s": 300, "h": 0.1}


def declare(figure: Statistic) -> Statistic:
    FIGURES.append(figure)
    return figure


def figures(*topics: Topic, near: float | None = None) -> list[Statistic]:
    """Those on these topics, topic by topic. With `near`, the share of people within it is one of them."""
    every = FIGURES.copy()
    if near is not None:
        every.insert(every.index(MEAN_JOURNEY) + 1, within(near))
    return [figure for topic in topics for figure in every if figure.topic is topic]


def usual_near(side: PeriodView) -> float:
    """A round journey that about three in four stay within, today or else in the first period."""
    first = next(iter(sides(side.problem, side.plan).values()))
    reach = distance_reaching(first.state, 0.75) or WELL_PAST.get(side.measure, 1)
    choices = np.array([round_number(factor * reach) for factor in (1, 0.7, 1.4)])
    return float(choices[abs(share_within(first.state, choices) - 0.75).argmin()])


@lru_cache(maxsize=64)
def within(near: float) -> Statistic:
    return Statistic(
        lambda measure: tr("Within {distance}", distance=distance_text(near, measure, trimmed=True)),
        SHARE,
        lambda side: share_within(side.state, np.array([near]))[0],
        better=Better.MORE,
    )


def well_past_text(measure: str) -> str:
    return distance_text(WELL_PAST.get(measure, 1), measure, trimmed=True)


def _knows_todays_gps(problem: Problem) -> bool:
    return problem.region.today is not None and any(problem.region.practices.values())


def income_tells(problem: Problem) -> bool:
    """Equal lists of patients who earn alike give 0 in any plan, which is news only beside today's."""
    return problem.income_matters or _knows_todays_gps(problem)


def _people_per_gp(side: PeriodView) -> float | None:
    known = np.isfinite(side.state.gps)
    return side.districts.people[known].sum() / side.state.gps[known].sum() if known.any() else None


def _list_end(side: PeriodView, end: Callable[[Floats], float]) -> float | None:
    """Where all lists are equal, and today's unknown, it would only repeat the people per GP."""
    may_differ = side.problem.scenario.list_tolerance or _knows_todays_gps(side.problem)
    return end(side.districts.people_per_gp) if may_differ and _people_per_gp(side) else None


def _list_spread(side: PeriodView) -> float | None:
    mean = _people_per_gp(side)
    return np.nanmax(abs(side.districts.people_per_gp / mean - 1)) if mean else None


def _with_limit(read: Callable[[PeriodView], float]) -> Callable[[PeriodView], float | None]:
    return lambda side: read(side) if side.problem.scenario.distance_limit else None


def _of_change(read: Callable[[Change], float]) -> Callable[[PeriodView], float | None]:
    return lambda side: read(side.change) if side.change else None


def proven_gap(plan: Plan) -> float | None:
    return plan.gap if plan.lower_bound > 0 or plan.objective <= NEGLIGIBLE else None


PEOPLE = declare(
    Statistic(lambda _: tr("People"), COUNT, lambda side: side.state.people.sum(), Topic.SIZE, Better.NEITHER)
)
CENTRES = declare(
    Statistic(
        lambda _: tr("Centres"), COUNT, lambda side: len(side.state.centres), Topic.SIZE, Better.NEITHER
    )
)
GPS = declare(
    Statistic(lambda _: tr("GPs"), STAFF, lambda side: side.state.gps.sum(), Topic.SIZE, Better.NEITHER)
)
PEOPLE_PER_GP = declare(Statistic(lambda _: tr("People per GP"), COUNT, _people_per_gp, Topic.SIZE))

MEAN_JOURNEY = declare(
    Statistic(
        lambda measure: tr("Mean travel time") if is_time(measure) else tr("Mean distance"),
        LENGTH,
        lambda side: side.access.mean_distance,
        over_periods=fmean,
    )
)
HALF_WITHIN = declare(
    Statistic(lambda _: tr("Half live within"), LENGTH, lambda side: distance_reaching(side.state, 0.5))
)
MOST_WITHIN = declare(
    Statistic(lambda _: tr("9 in 10 live within"), LENGTH, lambda side: distance_reaching(side.state, 0.9))
)
LONGEST_JOURNEY = declare(
    Statistic(
        lambda measure: tr("Longest travel time") if is_time(measure) else tr("Longest distance"),
        LENGTH,
        lambda side: side.access.longest_distance,
    )
)
PAST_NEAREST = declare(
    Statistic(
        lambda measure: tr(
            "People who go over {distance} past their nearest centre",
            distance=well_past_text(measure),
        ),
        COUNT,
        lambda side: people_past_nearest(side.state, WELL_PAST.get(side.measure, 1)),
        basis=lambda problem: problem.distances.measure,
    )
)
BEYOND_LIMIT = declare(
    Statistic(
        lambda _: tr("People beyond the limit"),
        COUNT,
        _with_limit(lambda side: side.access.people_beyond),
        basis=lambda problem: problem.scenario.distance_limit,
    )
)

SHORTEST_LIST = declare(
    Statistic(
        lambda _: tr("Shortest list per GP"),
        COUNT,
        lambda side: _list_end(side, np.nanmin),
        Topic.WORKLOAD,
        Better.NEITHER,
        over_periods=min,
    )
)
LONGEST_LIST = declare(
    Statistic(
        lambda _: tr("Longest list per GP"), COUNT, lambda side: _list_end(side, np.nanmax), Topic.WORKLOAD
    )
)
LIST_SPREAD = declare(
    Statistic(lambda _: tr("Most that a list differs from the mean"), SHARE, _list_spread, Topic.WORKLOAD)
)
INCOME = declare(
    Statistic(
        lambda _: tr("Income deviation"),
        FINE_SHARE,
        lambda side: side.income_deviation / 100 if income_tells(side.problem) else None,
        Topic.WORKLOAD,
        over_periods=fmean,
        basis=lambda problem: problem.scenario.income_factors or None,
    )
)

SPLIT_UNITS = declare(
    Statistic(
        lambda _: tr("Units split between centres"),
        COUNT,
        lambda side: len(split_units(side.state)),
        Topic.SHAPE,
    )
)
IN_PIECES = declare(
    Statistic(
        lambda _: tr("Districts in several pieces"),
        COUNT,
        lambda side: (pieces(side.state) > 1).sum(),
        Topic.SHAPE,
    )
)
ROUTES = declare(
    Statistic(
        lambda _: tr("Area-to-centre routes in use"),
        COUNT,
        lambda side: side.access.assignments,
        Topic.SHAPE,
        Better.NEITHER,
    )
)
ROUTES_BEYOND = declare(
    Statistic(
        lambda _: tr("Routes longer than the limit"),
        COUNT,
        _with_limit(lambda side: side.access.assignments_beyond),
        Topic.SHAPE,
        Better.NEITHER,
    )
)

MOVERS = declare(
    Statistic(
        lambda _: tr("People who change centre"),
        COUNT,
        _of_change(lambda change: change.flows.people.sum()),
        Topic.CHANGE,
        over_periods=sum,
    )
)
STAYING = declare(
    Statistic(
        lambda _: tr("Share who keep their centre"),
        SHARE,
        _of_change(lambda change: change.share_staying),
        Topic.CHANGE,
        Better.MORE,
    )
)
OPENED = declare(
    Statistic(
        lambda _: tr("Centres opened"),
        COUNT,
        _of_change(lambda change: len(change.opened)),
        Topic.CHANGE,
        Better.NEITHER,
        over_periods=sum,
    )
)
CLOSED = declare(
    Statistic(
        lambda _: tr("Centres closed"),
        COUNT,
        _of_change(lambda change: len(change.closed)),
        Topic.CHANGE,
        over_periods=sum,
    )
)

GAP = declare(
    Statistic(
        lambda _: tr("From the best possible"),
        BOUND,
        lambda side: proven_gap(side.plan),
        Topic.PROOF,
        Better.NEITHER,
    )
)
