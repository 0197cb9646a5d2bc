"""Rules on who may go to which centre."""

import math
from collections.abc import Iterator

import numpy as np

from solver.messages import Message, listing, repair, say
from solver.problem import Problem
from solver.rules.amounts import SHARE_TOLERANCE
from solver.rules.pieces import strays
from solver.rules.rule import BOTH, Entries, Ladder, Periods, Rule, always

# Longer limits are tried in two digits, up to so many powers of ten above the planner's own.
_DECADES = 3


def _assignment_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    ids, lived_in = problem.region.ids, problem.people[period] > 0
    assigned = periods[period].shares.assigned(problem.size)
    for unit in np.flatnonzero(lived_in & ~(abs(assigned - 1) <= SHARE_TOLERANCE)):
        yield say(
            "Period {period}: the shares of {unit} add up to {total:.6f}, not 1.",
            period=period + 1,
            unit=ids[unit],
            total=assigned[unit],
        )
    pairs = periods[period].shares.matrix(problem.size).tocoo()
    units, sites, shares = pairs.row.astype(np.int64), pairs.col.astype(np.int64), pairs.data
    allowed = problem.allowed_share(units, sites)
    closed = ~np.isin(sites, periods[period].centres)
    too_far = (allowed == 0) | (shares > allowed + SHARE_TOLERANCE)
    for k in np.flatnonzero(lived_in[units] & (shares != 0) & (closed | too_far | (shares < 0))):
        pair = {"period": period + 1, "unit": ids[units[k]], "centre": ids[sites[k]]}
        if shares[k] < 0:
            yield say("Period {period}: the share of {unit} at {centre} is negative.", **pair)
        elif closed[k]:
            yield say("Period {period}: {unit} goes to {centre}, which is not open.", **pair)
        else:
            yield say("Period {period}: {unit} is too far from {centre} for its share there.", **pair)


def _hand_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    ids, shares, units = problem.region.ids, periods[period].shares, problem.assigned_units(period)
    there = np.bincount(
        shares.unit, shares.share * (problem.assigned[shares.unit] == shares.centre), problem.size
    )
    for unit in units[there[units] < 1 - SHARE_TOLERANCE]:
        yield say(
            "Period {period}: all of {unit} must go to {centre}.",
            period=period + 1,
            unit=ids[unit],
            centre=ids[problem.assigned[unit]],
        )


def _piece_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    ids, shares = problem.region.ids, periods[period].shares
    apart = strays(problem, period, shares)
    for centre in np.unique(shares.centre[apart]):
        yield say(
            "Period {period}: the district of {centre} is not in one piece. Cut off from the rest: {units}.",
            period=period + 1,
            centre=ids[centre],
            units=listing(ids[unit] for unit in np.unique(shares.unit[apart & (shares.centre == centre)])),
        )


def _longer_limits(problem: Problem) -> list[Message]:
    limit, measure = problem.scenario.distance_limit, problem.distances.measure
    if limit is None:
        return []
    first = math.floor(math.log10(limit)) - 1
    short_to_type = (
        float(f"{digits}e{first + power}") for power in range(_DECADES) for digits in range(10, 100)
    )
    limits = [
        repair(
            say("It works with a distance limit of {limit:g} {measure}.", limit=longer, measure=measure),
            distance_limit=longer,
        )
        for longer in short_to_type
        if limit < longer <= 1e12
    ]
    return [*limits, repair(say("It works with no distance limit."), distance_limit=None)]


def _today_allowed(problem: Problem) -> list[Message]:
    if problem.scenario.from_today or problem.system.shares is None:
        return []
    return [repair(say("It works if today's lists and journeys are allowed as they are."), from_today=True)]


def _soft_limit(problem: Problem) -> list[Message]:
    if problem.scenario.distance_limit is None or not problem.scenario.hard_distance_limit:
        return []
    return [repair(say("It works if a few people may go beyond the limit."), hard_distance_limit=False)]


def _several_pieces(problem: Problem) -> list[Message]:
    return [repair(say("It works if districts may be in several pieces."), one_piece=False)]


RULES = [
    Rule(
        name="everyone_within_reach",
        settings=("distance_limit", "hard_distance_limit"),
        in_force=always,
        check=_assignment_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(Ladder(_today_allowed), Ladder(_longer_limits), Ladder(_soft_limit)),
        searches=BOTH,
    ),
    Rule(
        name="assigned_by_hand",
        settings=("assign",),
        in_force=lambda problem: bool(problem.scenario.assign),
        check=_hand_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(
            Entries("assign", lambda names: say("It works without assigning {names} by hand.", names=names)),
        ),
        searches=BOTH,
    ),
    Rule(
        name="one_piece",
        settings=("one_piece",),
        in_force=lambda problem: problem.scenario.one_piece,
        check=_piece_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(Ladder(_several_pieces),),
        searches=BOTH,
    ),
]
