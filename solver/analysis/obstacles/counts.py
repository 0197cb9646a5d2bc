"""Obstacles that show in the numbers of centres, GPs and locks alone."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from solver.analysis.obstacles.reach import roomiest_first
from solver.analysis.obstacles.thresholds import rounded_up
from solver.analysis.score import SHARE_TOLERANCE
from solver.arrays import Flags
from solver.messages import Message, listing, say
from solver.problem import Problem, build_problem


def lock_obstacles(problem: Problem) -> Iterator[Message]:
    def named(sites: Flags) -> str:
        return listing(problem.region.ids[site] for site in np.flatnonzero(sites))

    kept = problem.keep_open
    ruled_out = np.zeros(problem.size, dtype=bool)
    ruled_out[[problem.region.index[site] for site in problem.scenario.never_open]] = True
    if (kept & ruled_out).any():
        yield say(
            "{sites} cannot be both kept open and ruled out. Lift one of the two locks.",
            sites=named(kept & ruled_out),
        )
    for period in problem.periods:
        if (full := kept & ~ruled_out & (problem.capacity[period] == 0)).any():
            yield say(
                "Period {period}: there is no room for a GP at {sites}, which must stay open. "
                "Raise the capacity there, or lift the lock.",
                period=period + 1,
                sites=named(full),
            )
        if kept.sum() > problem.districts(period):
            yield say(
                "Period {period}: {kept:,} sites must stay open ({sites}), but the number of centres is "
                "{districts:,}. Use at least {kept:,} centres, or lift {excess:,} of the locks.",
                period=period + 1,
                kept=kept.sum(),
                sites=named(kept),
                districts=problem.districts(period),
                excess=kept.sum() - problem.districts(period),
            )


def staffing_obstacles(problem: Problem) -> Iterator[Message]:
    for period in problem.periods:
        districts, gps = problem.districts(period), problem.gps(period)
        sites = np.count_nonzero(problem.capacity[period])
        counts = {"period": period + 1, "districts": districts, "gps": gps, "sites": sites}
        if gps < districts:
            yield say(
                "Period {period}: {districts:,} centres need at least {districts:,} GPs, not {gps:,}. "
                "Add GPs, or lower the number of centres to {gps:,}.",
                **counts,
            )
        if sites == 0:
            yield say("Period {period}: no site may host a centre. Give some sites room for GPs.", **counts)
        elif sites < districts:
            yield say(
                "Period {period}: {districts:,} centres need as many sites, but the region allows {sites:,}. "
                "Lower the number of centres to {sites:,}, or allow more sites.",
                **counts,
            )
        elif problem.keep_open.sum() <= districts:
            yield from _crowding(problem, period)


def change_obstacles(problem: Problem) -> Iterator[Message]:
    """A centre that opens or closes gains or loses at least one GP's patients, at most γ of each unit."""
    cap = problem.scenario.max_change
    for period in problem.periods[1:] if cap is not None else ():
        before, after = problem.districts(period - 1), problem.districts(period)
        staffed = period if after > before else period - 1
        people = problem.people[staffed]
        capped = people[problem.carried_over(period)].sum()
        needed = problem.people_per_gp(staffed) - (people.sum() - capped)
        if after != before and capped > 0 and needed / capped > (cap or 0) + SHARE_TOLERANCE:
            yield say(
                "Period {period}: going from {before:,} centres to {after:,} moves at least {people:,.0f} "
                "people, which a change cap of {cap:g} forbids. It must be at least {least:g}.",
                period=period + 1,
                before=before,
                after=after,
                people=needed,
                cap=cap,
                least=rounded_up(needed / capped),
            )


def _crowding(problem: Problem, period: int) -> Iterator[Message]:
    districts, gps = problem.districts(period), problem.gps(period)
    room = roomiest_first(problem, problem.capacity[period]).cumsum()
    if room[districts - 1] >= gps:
        return
    yield say(
        "Period {period}: {districts:,} centres have room for {room:,} GPs at most, not {gps:,}: "
        "{excess:,} too many. Lower the number of GPs to {room:,}.",
        period=period + 1,
        districts=districts,
        room=room[districts - 1],
        gps=gps,
        excess=gps - room[districts - 1],
    )
    if room[-1] >= gps:
        yield say("Or raise the number of centres to {enough:,}.", enough=np.searchsorted(room, gps) + 1)
    if enough := _least_capacity(problem, period):
        yield say("Or allow {enough:,} GPs a centre.", enough=enough)


def _least_capacity(problem: Problem, period: int) -> int | None:
    """The smallest `max_gps_per_centre` that holds the period's GPs, if any does."""
    gps = problem.gps(period)
    unlimited = build_problem(problem.region, problem.scenario.changed(max_gps_per_centre=gps))
    now, most = problem.capacity[period], unlimited.capacity[period]

    def holds(capacity: int) -> bool:
        room = roomiest_first(problem, np.where(most > now, capacity, now))
        return bool(room[: problem.districts(period)].sum() >= gps)

    least = bisect_left(range(gps + 1), True, key=holds)
    return least if least <= gps else None
