"""Rules on how many centres and GPs there are, and how many a centre has."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from solver.messages import Message, repair, say
from solver.problem import Problem
from solver.rules.amounts import GP_TOLERANCE
from solver.rules.rule import BOTH, LINEAR, Entries, Ladder, Periods, Rule, always, no_faults
from solver.scenario import MAX_PERIODS


def _total_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    districts = periods[period]
    centres, gps = len(np.unique(districts.centres)), districts.gps.sum().round(6)
    if centres != problem.districts(period) or not abs(gps - problem.gps(period)) <= GP_TOLERANCE:
        yield say(
            "Period {period} has {centres:,} centres and {gps:,} GPs, not {districts:,} and {due:,}.",
            period=period + 1,
            centres=centres,
            gps=gps,
            districts=problem.districts(period),
            due=problem.gps(period),
        )


def _capacity_faults(problem: Problem, periods: Periods, period: int) -> Iterator[Message]:
    centres, gps = periods[period].centres, periods[period].gps
    least, room = problem.least_gps[centres], problem.capacity[period, centres]
    fits = (least - GP_TOLERANCE <= gps) & (gps <= room + GP_TOLERANCE)
    if not problem.scenario.part_time:
        fits &= gps % 1 == 0
    for k in np.flatnonzero(~fits | (room == 0)):
        where = {"period": period + 1, "centre": problem.region.ids[centres[k]]}
        if room[k] == 0:
            yield say("Period {period}: no centre may open at {centre}.", **where)
        else:
            yield say(
                "Period {period}: {centre} has {gps} GPs, not {least} to {room}.",
                gps=gps[k].round(6),
                least=least[k],
                room=room[k],
                **where,
            )


def _more_room(problem: Problem) -> list[Message]:
    now, most = problem.scenario.max_gps_per_centre, max(period.gps for period in problem.scenario.periods)
    return [
        repair(say("It works with room for {gps:,} GPs at a centre.", gps=gps), max_gps_per_centre=gps)
        for gps in range(now + 1, math.ceil(most) + 1)
    ]


def _smaller_centres(problem: Problem) -> list[Message]:
    most = max(period.gps for period in problem.scenario.periods)
    return [
        repair(say("It works with “Smallest new centre” at {gps:,}.", gps=gps), min_gps_per_centre=gps)
        for gps in range(min(problem.scenario.min_gps_per_centre - 1, int(most)), 0, -1)
    ]


def _other_counts(name: str, way: int, only: int | None, problem: Problem) -> list[Message]:
    """Ever more, or ever fewer, centres or GPs: in one period, or else in all alike."""
    periods = problem.scenario.to_dict()["periods"]
    if only is not None and not only < len(periods) > 1:
        return []
    # A ladder ends where centres would outnumber GPs, or the search would step over all that works.
    concerned = periods if only is None else [periods[only]]
    if (name == "gps") == (way < 0):
        span = min(period["gps"] - period["districts"] for period in concerned)
    elif way < 0:
        span = min(period["districts"] for period in concerned) - 1
    else:
        span = math.inf
    fine = name == "gps" and problem.scenario.part_time
    most = math.ceil(max(period["gps"] for period in periods))
    sizes = [*(tenth / 10 for tenth in range(1, 10) if fine), *range(1, most), *(most << k for k in range(4))]
    steps = []
    for size in (size for size in sizes if size <= span):
        changed = [
            period | {name: round(period[name] + way * size, 6)} if only in (None, position) else period
            for position, period in enumerate(periods)
        ]
        steps.append(repair(_new_counts(problem, name, only, way * size, changed), periods=changed))
    return steps


def _new_counts(
    problem: Problem, name: str, only: int | None, change: float, periods: list[dict[str, Any]]
) -> Message:
    counts = [int(count) if count % 1 == 0 else count for count in (period[name] for period in periods)]
    if only is not None:
        facts = {"count": counts[only], "period": problem.period_name(only) or only + 1}
        if name == "gps":
            return say("It works with the number of GPs at {count:,} in period {period}.", **facts)
        return say("It works with the number of centres at {count:,} in period {period}.", **facts)
    if len(set(counts)) == 1:
        if name == "gps":
            return say("It works with the number of GPs at {count:,}.", count=counts[0])
        return say("It works with the number of centres at {count:,}.", count=counts[0])
    if name == "gps":
        return say("It works with the number of GPs changed by {change:+,} in every period.", change=change)
    return say("It works with the number of centres changed by {change:+,} in every period.", change=change)


def _part_time(problem: Problem) -> list[Message]:
    """Only where today's GPs are fractions: elsewhere a planner has no reason to split posts."""
    if problem.scenario.part_time or not (problem.system.gps % 1).any():
        return []
    return [repair(say("It works if GPs may work part-time."), part_time=True)]


RULES = [
    Rule(
        name="totals",
        settings=("districts", "gps"),
        in_force=always,
        check=_total_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=tuple(
            Ladder(partial(_other_counts, name, way, only), subject=name)
            for only in (*range(MAX_PERIODS), None)
            for name in ("districts", "gps")
            for way in (1, -1)
        ),
        searches=BOTH,
    ),
    Rule(
        name="capacity",
        settings=("max_gps_per_centre", "capacities", "min_gps_per_centre", "min_gps"),
        in_force=always,
        check=_capacity_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(
            Entries(
                "min_gps", lambda names: say("It works without the fewest GPs set for {names}.", names=names)
            ),
            Entries(
                "capacities", lambda names: say("It works without the room set for {names}.", names=names)
            ),
            Ladder(_smaller_centres),
            Ladder(_more_room),
            Ladder(_part_time),
        ),
        searches=BOTH,
    ),
    Rule(
        name="part_time",
        settings=("part_time",),
        in_force=lambda problem: problem.scenario.part_time,
        check=no_faults,
        ties_periods=False,
        survives_even_growth=True,
        easings=(),
        searches=LINEAR,
    ),
]
