"""Rules on how many centres and GPs there are, and how many a centre has."""

import math
from collections.abc import Iterator
from functools import partial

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
    count = max(period[name] for period in periods)
    span = max(period["gps"] for period in periods) if way > 0 else count - 1
    fine = name == "gps" and problem.scenario.part_time
    sizes = [*(tenth / 10 for tenth in range(1, 10) if fine), *range(1, math.ceil(span) + 1)]
    if way > 0:
        sizes += [math.ceil(span) * 2**power for power in range(1, 4)]
    steps = []
    for size in sizes:
        changed = [
            period | {name: max(round(period[name] + way * size, 6), 1)}
            if only in (None, position)
            else period
            for position, period in enumerate(periods)
        ]
        counts = " / ".join(f"{period[name]:g}" for period in changed)
        if name == "gps":
            steps.append(
                repair(say("It works with the number of GPs at {count}.", count=counts), periods=changed)
            )
        else:
            steps.append(
                repair(say("It works with the number of centres at {count}.", count=counts), periods=changed)
            )
    return steps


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
            Ladder(partial(_other_counts, name, way, only))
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
