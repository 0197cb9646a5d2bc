"""Obstacles that show in the numbers of centres and GPs alone."""

from collections.abc import Iterator

import numpy as np

from solver.analysis.score import GP_TOLERANCE, PEOPLE_TOLERANCE, SHARE_TOLERANCE
from solver.diagnosis.obstacles.locks import room_without_least
from solver.diagnosis.obstacles.sites import assigned_people, best_sites, called, left_of_today, named, posts
from solver.messages import Message, say
from solver.problem import Problem


def staffing_obstacles(problem: Problem) -> Iterator[Message]:
    for period in problem.periods:
        districts, gps = problem.districts(period), problem.gps(period)
        sites = np.count_nonzero(problem.capacity[period])
        counts = {"period": called(problem, period), "districts": districts, "gps": gps, "sites": sites}
        if gps < districts and not problem.scenario.part_time:
            yield say(
                "Period {period}: {districts:,} centres need at least {districts:,} GPs, not {gps:,}.",
                **counts,
            )
        if sites < districts and (small := np.count_nonzero(room_without_least(problem, period)) - sites):
            yield say(
                "Period {period}: {districts:,} centres need as many sites, but only {sites:,} have room for "
                "their least number of GPs, and {small:,} do not.",
                small=small,
                **counts,
            )
        elif sites == 0:
            yield say("Period {period}: no site may host a centre.", **counts)
        elif sites < districts:
            yield say(
                "Period {period}: {districts:,} centres need as many sites, but the region allows {sites:,}.",
                **counts,
            )
        elif len(best_sites(problem, period, problem.capacity[period])) == districts:
            yield from _understaffing(problem, period)
            yield from _crowding(problem, period)


def restaffing_obstacles(problem: Problem) -> Iterator[Message]:
    """Where all of today's centres stay open, the GPs who stay put must fit into them and into the total."""
    may_move, today = problem.gps_may_move(0), problem.open_today
    if may_move is None or not (
        left_of_today(problem, 0) == today.sum() or problem.must_open(0)[today].all()
    ):
        return
    now, capacity = problem.system.gps * today, problem.capacity[0]
    if (surplus := np.maximum(now - capacity, 0)).sum() > may_move + GP_TOLERANCE:
        yield say(
            "There is less room at {sites} than for today's GPs, so {gps:g} would have to leave, but at most "
            "{most:g} may move.",
            sites=named(problem, np.flatnonzero(surplus)),
            gps=surplus.sum().round(2),
            most=round(may_move, 2),
        )
    new = np.sort(problem.least_gps[(capacity > 0) & ~today])[: max(problem.districts(0) - today.sum(), 0)]
    if len(new) and now.sum() - may_move + new.sum() > problem.gps(0) + GP_TOLERANCE:
        yield say(
            "The new centres need {needed:g} GPs, but only {free:g} are free to go there, since today's GPs "
            "stay where they are.",
            needed=new.sum().round(2),
            free=round(max(problem.gps(0) - now.sum() + may_move, 0), 2),
        )


def change_obstacles(problem: Problem) -> Iterator[Message]:
    """A centre that opens or closes gains or loses its fewest GPs' shortest lists, at most γ of each unit."""
    cap = problem.scenario.max_change
    for period in problem.periods[1:] if cap is not None else ():
        before, after = problem.districts(period - 1), problem.districts(period)
        staffed = period if after > before else period - 1
        people = problem.people[staffed]
        capped = people[problem.carried_over(period)].sum()
        fewest = problem.least_gps * problem.list_band(staffed)[0] - problem.system.outside
        needed = min(fewest[problem.capacity[staffed] > 0].tolist(), default=0) - (people.sum() - capped)
        if after != before and capped > 0 and needed / capped > (cap or 0) + SHARE_TOLERANCE:
            yield say(
                "Period {period}: going from {before:,} centres to {after:,} moves at least {people:,.0f} "
                "people, which a change cap of {cap:.0%} forbids.",
                period=called(problem, period),
                before=before,
                after=after,
                people=needed,
                cap=cap,
            )


def _understaffing(problem: Problem, period: int) -> Iterator[Message]:
    """A centre needs its least number of GPs, and enough for those who are assigned to it by hand."""
    patients = assigned_people(problem, period) + problem.system.outside
    for_patients, gps = (patients - PEOPLE_TOLERANCE) / problem.list_band(period)[1], problem.gps(period)
    part_time = problem.scenario.part_time
    least = np.maximum(
        problem.least_gps, for_patients if part_time else np.ceil(for_patients).astype(np.int64)
    )
    needed = least[best_sites(problem, period, -least)].sum().round(6)
    if needed > gps + GP_TOLERANCE and (part_time or gps >= problem.districts(period)):
        yield say(
            "Period {period}: with the fewest GPs that each may have, {districts:,} centres need {needed:,} "
            "GPs, not {gps:,}.",
            period=called(problem, period),
            districts=problem.districts(period),
            needed=posts(needed),
            gps=problem.gps(period),
        )


def _crowding(problem: Problem, period: int) -> Iterator[Message]:
    districts, gps, room = problem.districts(period), problem.gps(period), _most_gps(problem, period)
    if room >= gps - GP_TOLERANCE:
        return
    yield say(
        "Period {period}: {districts:,} centres have room for {room:,} GPs at most, not {gps:,}: "
        "{excess:,} too many.",
        period=called(problem, period),
        districts=districts,
        room=posts(room),
        gps=gps,
        excess=posts(gps - room),
    )


def _most_gps(problem: Problem, period: int) -> float:
    return problem.capacity[period, best_sites(problem, period, problem.capacity[period])].sum().round(6)
