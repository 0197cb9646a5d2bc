"""Rules on what may change from today, and from one period to the next."""

import math
from collections.abc import Iterator

import numpy as np

from solver.messages import Message, listing, repair, say
from solver.problem import Problem
from solver.rules.amounts import GP_TOLERANCE, SHARE_TOLERANCE, departures, share_changes, staff_before
from solver.rules.rule import BOTH, LINEAR, Ladder, Periods, Rule

_TENTHS_UP_TO = 10


def _relocation_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    cap = problem.scenario.max_relocations or 0
    before = periods[period - 1].centres if period else np.flatnonzero(problem.open_today)
    closed, opened = (
        np.setdiff1d(before, periods[period].centres),
        np.setdiff1d(periods[period].centres, before),
    )
    if (moved := min(len(closed), len(opened))) > cap:
        yield say(
            "Period {period}: the number of centres that move is {moved:,}, but at most {cap:,} may. "
            "Closed: {closed}. Opened: {opened}.",
            period=period + 1,
            moved=moved,
            cap=cap,
            closed=listing(problem.region.ids[site] for site in closed),
            opened=listing(problem.region.ids[site] for site in opened),
        )


def _change_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    cap = problem.scenario.max_change
    if cap is None or period == 0:
        return
    change = share_changes(problem, periods, period)
    for k in np.flatnonzero(abs(change.data) > cap + SHARE_TOLERANCE):
        yield say(
            "Period {period}: the share of {unit} at {centre} changes by {change:.3f}, more than {cap:g}.",
            period=period + 1,
            unit=problem.region.ids[change.row[k]],
            centre=problem.region.ids[change.col[k]],
            change=abs(change.data[k]),
            cap=cap,
        )


def _restaffing_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    districts, most = periods[period], problem.gps_may_move(period) or 0
    taken = np.fmax(staff_before(problem, periods, period)[districts.centres] - districts.gps, 0)
    if taken.sum() > most + GP_TOLERANCE:
        yield say(
            "Period {period}: {taken:,.2f} GPs are taken from centres that stay open, but at most "
            "{most:,.2f} may be: {centres}.",
            period=period + 1,
            taken=taken.sum(),
            most=most,
            centres=listing(problem.region.ids[site] for site in districts.centres[taken > 0]),
        )


def _swapping_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    districts, left = periods[period], departures(problem, periods, period)
    is_open = np.isin(np.arange(problem.size), districts.centres)
    opened, shares = is_open & np.isnan(staff_before(problem, periods, period)), districts.shares
    leaving = np.bincount(left.row, left.data * is_open[left.col], problem.size)
    joining = np.bincount(shares.unit, shares.share * opened[shares.centre], problem.size)
    for unit in np.flatnonzero(leaving > joining + SHARE_TOLERANCE):
        yield say(
            "Period {period}: people of {unit} change between centres that stay open.",
            period=period + 1,
            unit=problem.region.ids[unit],
        )


def _more_relocations(problem: Problem) -> list[Message]:
    most = max(period.districts for period in problem.scenario.periods)
    return [
        repair(say("It works with “Centres that may move” at {moves:,}.", moves=moves), max_relocations=moves)
        for moves in range((problem.scenario.max_relocations or 0) + 1, most + 1)
    ]


def _larger_changes(problem: Problem) -> list[Message]:
    return [
        repair(say("It works with a change cap of {cap:.0%}.", cap=cap), max_change=cap)
        for cap in (percent / 100 for percent in range(101))
        if cap > (problem.scenario.max_change or 0)
    ]


def _more_restaffing(problem: Problem) -> list[Message]:
    most = max(problem.system.gps.sum(), *(period.gps for period in problem.scenario.periods))
    tenths = [tenth / 10 for tenth in range(10 * _TENTHS_UP_TO)] if problem.scenario.part_time else []
    return [
        repair(say("It works with “GPs who may move” at {gps:g}.", gps=gps), max_gps_moved=gps)
        for gps in sorted({*tenths, *range(math.ceil(most) + 1)})
        if gps > (problem.scenario.max_gps_moved or 0)
    ]


def _patients_free(problem: Problem) -> list[Message]:
    return [repair(say("It works if patients may change centre."), patients_stay=False)]


RULES = [
    Rule(
        name="relocations",
        settings=("max_relocations",),
        in_force=lambda problem: problem.scenario.max_relocations is not None,
        check=_relocation_faults,
        ties_periods=True,
        survives_even_growth=True,
        easings=(Ladder(_more_relocations),),
        searches=BOTH,
    ),
    Rule(
        name="change_cap",
        settings=("max_change",),
        in_force=lambda problem: problem.scenario.max_change not in (None, 1) and len(problem.periods) > 1,
        check=_change_faults,
        ties_periods=True,
        survives_even_growth=True,
        easings=(Ladder(_larger_changes),),
        searches=BOTH,
    ),
    Rule(
        name="gps_stay",
        settings=("max_gps_moved",),
        in_force=lambda problem: problem.scenario.max_gps_moved is not None,
        check=_restaffing_faults,
        ties_periods=True,
        survives_even_growth=True,
        easings=(Ladder(_more_restaffing),),
        searches=LINEAR,
    ),
    Rule(
        name="patients_stay",
        settings=("patients_stay",),
        in_force=lambda problem: problem.scenario.patients_stay,
        check=_swapping_faults,
        ties_periods=True,
        survives_even_growth=True,
        easings=(Ladder(_patients_free),),
        searches=LINEAR,
    ),
]
