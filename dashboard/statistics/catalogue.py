"""Every statistic, declared once. The tabs, the dialogs, the paper and the workbook list them from here."""

from collections.abc import Callable
from functools import lru_cache
from statistics import fmean

import numpy as np

from dashboard.language import tr
from dashboard.statistics.number_format import (
    BOUND,
    COUNT,
    FINE_SHARE,
    LENGTH,
    SHARE,
    STAFF,
    NumberFormat,
    money,
)
from dashboard.statistics.period_view import PeriodView, period_views, planned_views
from dashboard.statistics.statistic import Better, Statistic, Topic
from dashboard.statistics.wording import distance_text, is_time, round_number
from solver.analysis.access import distance_reaching, mean_to_nearest, people_past_nearest, share_within
from solver.analysis.costs import NO_RATES, Costs, Rates
from solver.analysis.districts import pieces, split_units
from solver.analysis.similarity import Change, change_between
from solver.arrays import Floats
from solver.plan import NEGLIGIBLE, Plan
from solver.problem import Problem

Solved = tuple[Problem, Plan]

STATISTICS: list[Statistic] = []

# How much longer than the way to the nearest centre a journey must be to count as well past it.
WELL_PAST = {"km": 1, "m": 1000, "mi": 0.5, "min": 5, "s": 300, "h": 0.1}


def declare(statistic: Statistic) -> Statistic:
    STATISTICS.append(statistic)
    return statistic


def statistics(
    *topics: Topic, near: float | None = None, rates: Rates = NO_RATES, baseline: Solved | None = None
) -> list[Statistic]:
    """Those on these topics, or on all, topic by topic.

    With `near`, the share of people within it is one of them, and with `rates` the costs are.
    """
    every = [*STATISTICS, *cost_statistics(rates, baseline)]
    if near is not None:
        every.insert(every.index(MEAN_JOURNEY) + 1, within(near))
    return [statistic for topic in topics or Topic for statistic in every if statistic.topic is topic]


@lru_cache(maxsize=32)
def cost_statistics(rates: Rates, baseline: Solved | None = None) -> tuple[Statistic, ...]:
    """Those that the rates allow.

    What is extra is counted from a what-if's `baseline`, else from today, else from the period before.
    """

    def extra(view: PeriodView) -> Costs:
        if baseline and view.period >= 0:
            base = planned_views(*baseline)[: view.period + 1][-1]
            return change_between(base.state, view.state).costs(rates)
        return view.yardstick_change.costs(rates) if view.yardstick_change else Costs(None, None, None)

    def cost(
        label: Callable[[], str], form: NumberFormat, read: Callable[[PeriodView], float | None]
    ) -> Statistic:
        return Statistic(lambda _: label(), form, read, Topic.COST)

    amount, listed = money(rates.currency), []
    if rates.gp_cost:
        listed += [
            cost(
                lambda: tr("GPs' yearly cost"),
                amount,
                lambda view: rates.costs(0, view.state.gps.sum()).staff,
            ),
            cost(lambda: tr("Extra cost of GPs a year"), amount, lambda view: extra(view).staff),
        ]
    if rates.space_per_patient:
        listed.append(cost(lambda: tr("Extra floor space (m²)"), COUNT, lambda view: extra(view).floor_space))
    if rates.space_per_patient and rates.cost_per_m2:
        listed.append(cost(lambda: tr("Cost of that space"), amount, lambda view: extra(view).building))
    return tuple(listed)


def usual_near(view: PeriodView) -> float:
    """A round journey that about three in four stay within, today or else in the first period."""
    first = next(iter(period_views(view.problem, view.plan).values()))
    reach = distance_reaching(first.state, 0.75) or WELL_PAST.get(view.measure, 1)
    choices = np.array([round_number(factor * reach) for factor in (1, 0.7, 1.4)])
    return float(choices[abs(share_within(first.state, choices) - 0.75).argmin()])


@lru_cache(maxsize=64)
def within(near: float) -> Statistic:
    return Statistic(
        lambda measure: tr("Within {distance}", distance=distance_text(near, measure, trimmed=True)),
        SHARE,
        lambda view: share_within(view.state, np.array([near]))[0],
        better=Better.MORE,
    )


def well_past_text(measure: str) -> str:
    return distance_text(WELL_PAST.get(measure, 1), measure, trimmed=True)


def is_weighted(problem: Problem) -> bool:
    """Whether some patients count for more than others, by their need or their group."""
    return problem.region.need is not None or bool(problem.scenario.income_factors)


def per_gp_name(problem: Problem) -> str:
    return tr("Weighted patients per GP") if is_weighted(problem) else tr("People per GP")


def _knows_todays_gps(problem: Problem) -> bool:
    return problem.region.today is not None and any(problem.region.practices.values())


def income_tells(problem: Problem) -> bool:
    """Equal lists of patients who earn alike give 0 in any plan, which is news only beside today's."""
    return problem.income_matters or _knows_todays_gps(problem)


def _people_per_gp(view: PeriodView) -> float | None:
    known = np.isfinite(view.state.gps)
    return view.state.lists[known].sum() / view.state.gps[known].sum() if known.any() else None


def _list_end(view: PeriodView, end: Callable[[Floats], float]) -> float | None:
    """Where all lists are equal, and today's unknown, it would only repeat the people per GP."""
    scenario = view.problem.scenario
    may_differ = scenario.list_tolerance or scenario.patients_stay or _knows_todays_gps(view.problem)
    return end(view.districts.people_per_gp) if may_differ and _people_per_gp(view) else None


def _list_spread(view: PeriodView) -> float | None:
    mean = _people_per_gp(view)
    return np.nanmax(abs(view.state.lists / view.state.gps / mean - 1)) if mean else None


def _with_limit(read: Callable[[PeriodView], float]) -> Callable[[PeriodView], float | None]:
    return lambda view: read(view) if view.problem.scenario.distance_limit else None


def _of_change(read: Callable[[Change], float]) -> Callable[[PeriodView], float | None]:
    return lambda view: read(view.change) if view.change else None


def _has_branches(problem: Problem) -> bool:
    return bool(problem.region.branches or problem.scenario.branch_of)


def _with_need(read: Callable[[PeriodView], float]) -> Callable[[PeriodView], float | None]:
    return lambda view: read(view) if view.problem.region.need is not None and _people_per_gp(view) else None


def _of_branches(read: Callable[[Change], float]) -> Callable[[PeriodView], float | None]:
    return lambda view: read(view.change) if view.change and _has_branches(view.problem) else None


def proven_gap(plan: Plan) -> float | None:
    return plan.gap if plan.lower_bound > 0 or plan.objective <= NEGLIGIBLE else None


PEOPLE = declare(
    Statistic(lambda _: tr("People"), COUNT, lambda view: view.state.people.sum(), Topic.SIZE, Better.NEITHER)
)
OUTSIDE = declare(
    Statistic(
        lambda _: tr("Patients who live outside the region"),
        COUNT,
        lambda view: view.state.outside.sum() if view.problem.region.outside_patients else None,
        Topic.SIZE,
        Better.NEITHER,
    )
)
CENTRES = declare(
    Statistic(
        lambda _: tr("Centres"), COUNT, lambda view: len(view.state.centres), Topic.SIZE, Better.NEITHER
    )
)
BRANCHES = declare(
    Statistic(
        lambda _: tr("Branches"),
        COUNT,
        lambda view: len(view.state.branches) if _has_branches(view.problem) else None,
        Topic.SIZE,
        Better.NEITHER,
    )
)
GPS = declare(
    Statistic(lambda _: tr("GPs"), STAFF, lambda view: view.state.gps.sum(), Topic.SIZE, Better.NEITHER)
)
PEOPLE_PER_GP = declare(Statistic(lambda _: tr("People per GP"), COUNT, _people_per_gp, Topic.SIZE))

MEAN_JOURNEY = declare(
    Statistic(
        lambda measure: tr("Mean travel time") if is_time(measure) else tr("Mean distance"),
        LENGTH,
        lambda view: view.access.mean_distance,
        over_periods=fmean,
    )
)
TO_NEAREST = declare(
    Statistic(
        lambda _: tr("Mean journey to the nearest surgery"),
        LENGTH,
        lambda view: mean_to_nearest(view.state),
        over_periods=fmean,
    )
)
HALF_WITHIN = declare(
    Statistic(lambda _: tr("Half live within"), LENGTH, lambda view: distance_reaching(view.state, 0.5))
)
MOST_WITHIN = declare(
    Statistic(lambda _: tr("9 in 10 live within"), LENGTH, lambda view: distance_reaching(view.state, 0.9))
)
LONGEST_JOURNEY = declare(
    Statistic(
        lambda measure: tr("Longest travel time") if is_time(measure) else tr("Longest distance"),
        LENGTH,
        lambda view: view.access.longest_distance,
    )
)
PAST_NEAREST = declare(
    Statistic(
        lambda measure: tr(
            "People who go over {distance} past their nearest centre",
            distance=well_past_text(measure),
        ),
        COUNT,
        lambda view: people_past_nearest(view.state, WELL_PAST.get(view.measure, 1)),
        basis=lambda problem: problem.distances.measure,
    )
)
BEYOND_LIMIT = declare(
    Statistic(
        lambda _: tr("People beyond the limit"),
        COUNT,
        _with_limit(lambda view: view.access.people_beyond),
        basis=lambda problem: problem.scenario.distance_limit,
    )
)

SHORTEST_LIST = declare(
    Statistic(
        lambda _: tr("Shortest list per GP"),
        COUNT,
        lambda view: _list_end(view, np.nanmin),
        Topic.WORKLOAD,
        Better.NEITHER,
        over_periods=min,
    )
)
LONGEST_LIST = declare(
    Statistic(
        lambda _: tr("Longest list per GP"), COUNT, lambda view: _list_end(view, np.nanmax), Topic.WORKLOAD
    )
)
LIST_SPREAD = declare(
    Statistic(lambda _: tr("Most that a list differs from the mean"), SHARE, _list_spread, Topic.WORKLOAD)
)
WEIGHTED_PER_GP = declare(
    Statistic(
        lambda _: tr("Weighted patients per GP"),
        COUNT,
        _with_need(lambda view: view.state.earnings.sum() / view.state.gps.sum()),
        Topic.WORKLOAD,
    )
)
MOST_WEIGHTED = declare(
    Statistic(
        lambda _: tr("Most weighted patients per GP"),
        COUNT,
        _with_need(lambda view: np.nanmax(view.districts.income_per_gp)),
        Topic.WORKLOAD,
    )
)
INCOME = declare(
    Statistic(
        lambda _: tr("Income deviation"),
        FINE_SHARE,
        lambda view: view.income_deviation / 100 if income_tells(view.problem) else None,
        Topic.WORKLOAD,
        over_periods=fmean,
        basis=lambda problem: problem.scenario.income_factors or None,
        with_need=lambda: tr("Weighted patient deviation"),
    )
)

SPLIT_UNITS = declare(
    Statistic(
        lambda _: tr("Units split between centres"),
        COUNT,
        lambda view: len(split_units(view.state)),
        Topic.SHAPE,
    )
)
IN_PIECES = declare(
    Statistic(
        lambda _: tr("Districts in several pieces"),
        COUNT,
        lambda view: (pieces(view.state) > 1).sum(),
        Topic.SHAPE,
    )
)
ROUTES = declare(
    Statistic(
        lambda _: tr("Area-to-centre routes in use"),
        COUNT,
        lambda view: view.access.assignments,
        Topic.SHAPE,
        Better.NEITHER,
    )
)
ROUTES_BEYOND = declare(
    Statistic(
        lambda _: tr("Routes longer than the limit"),
        COUNT,
        _with_limit(lambda view: view.access.assignments_beyond),
        Topic.SHAPE,
        Better.NEITHER,
    )
)

MOVERS = declare(
    Statistic(
        lambda _: tr("People who change centre"),
        COUNT,
        _of_change(lambda change: change.shown_movers),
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
MERGED = declare(
    Statistic(
        lambda _: tr("Practices merged into another"),
        COUNT,
        _of_branches(lambda change: len(change.merged)),
        Topic.CHANGE,
        Better.NEITHER,
        over_periods=sum,
    )
)
BRANCHES_OPENED = declare(
    Statistic(
        lambda _: tr("Branches opened"),
        COUNT,
        _of_branches(lambda change: len(change.branches_opened)),
        Topic.CHANGE,
        Better.NEITHER,
        over_periods=sum,
    )
)
BRANCHES_CLOSED = declare(
    Statistic(
        lambda _: tr("Branches closed"),
        COUNT,
        _of_branches(lambda change: len(change.branches_closed)),
        Topic.CHANGE,
        Better.LESS,
        over_periods=sum,
    )
)
GPS_GAINED = declare(
    Statistic(
        lambda _: tr("GPs gained"),
        STAFF,
        _of_change(lambda change: change.gps_gained),
        Topic.CHANGE,
        Better.NEITHER,
        over_periods=sum,
    )
)
GPS_LOST = declare(
    Statistic(
        lambda _: tr("GPs lost"),
        STAFF,
        _of_change(lambda change: change.gps_lost),
        Topic.CHANGE,
        Better.LESS,
        over_periods=sum,
    )
)

# It is a whole plan's, so no table of periods lists it.
GAP = Statistic(
    lambda _: tr("From the best possible"), BOUND, lambda view: proven_gap(view.plan), better=Better.NEITHER
)
