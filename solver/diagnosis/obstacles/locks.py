"""Obstacles in what the planner has fixed: locks, assignments by hand and the cap on relocations."""

from collections.abc import Iterator

import numpy as np

from solver.analysis.score import PEOPLE_TOLERANCE, SHARE_TOLERANCE
from solver.arrays import Staff
from solver.diagnosis.obstacles.sites import (
    assigned_people,
    called,
    free_new_sites,
    left_of_today,
    named,
    posts,
    room_at_sites,
)
from solver.diagnosis.obstacles.thresholds import rounded_up
from solver.messages import Message, say
from solver.problem import Problem

# Of the sites or units that fail in the same way, and that each need their own numbers.
_MOST_TOLD = 5


def lock_obstacles(problem: Problem) -> Iterator[Message]:
    ruled_out = problem.region.flags(problem.scenario.never_open)
    if len(both := np.flatnonzero(problem.keep_open & ruled_out)):
        yield say(
            "{sites} cannot be both kept open and ruled out.",
            sites=named(problem, both),
        )
    for period in problem.periods:
        must = problem.must_open(period)
        if (shut := must & ~ruled_out & (problem.capacity[period] == 0)).any():
            room = room_without_least(problem, period)
            if len(full := np.flatnonzero(shut & problem.keep_open & (room == 0))):
                yield say(
                    "Period {period}: there is no room for a GP at {sites}, which must stay open.",
                    period=called(problem, period),
                    sites=named(problem, full),
                )
            for site in np.flatnonzero(shut & (room > 0))[:_MOST_TOLD]:
                yield say(
                    "Period {period}: {site} must be open with at least {least:,} GPs, but can have {room:,} "
                    "at most.",
                    period=called(problem, period),
                    site=named(problem, [site]),
                    least=posts(problem.least_gps[site]),
                    room=posts(room[site]),
                )
        if must.sum() > problem.districts(period):
            yield say(
                "Period {period}: {kept:,} sites must stay open ({sites}), but the number of centres is "
                "{districts:,}.",
                period=called(problem, period),
                kept=must.sum(),
                sites=named(problem, np.flatnonzero(must)),
                districts=problem.districts(period),
            )


def hand_obstacles(problem: Problem) -> Iterator[Message]:
    if not problem.scenario.assign:
        return
    yield from _too_far_by_hand(problem)
    for period in problem.periods:
        people, capacity = assigned_people(problem, period), problem.capacity[period]
        room = room_at_sites(problem, period)
        for site in np.flatnonzero(people > np.where(capacity > 0, room + PEOPLE_TOLERANCE, 0))[:_MOST_TOLD]:
            facts = {
                "period": called(problem, period),
                "site": named(problem, [site]),
                "units": named(problem, np.flatnonzero(problem.assigned == site)),
            }
            if capacity[site] == 0:
                yield say(
                    "Period {period}: no centre may open at {site}, yet {units} must go there.",
                    **facts,
                )
            else:
                yield say(
                    "Period {period}: the {people:,.0f} people of {units} must go to {site}, which holds "
                    "{room:,.0f} at most.",
                    people=people[site],
                    room=room[site],
                    **facts,
                )


def relocation_obstacles(problem: Problem) -> Iterator[Message]:
    cap, today = problem.scenario.max_relocations, problem.open_today
    for period in problem.periods if cap is not None else ():
        may, must = problem.capacity[period] > 0, problem.must_open(period)
        before = problem.capacity[period - 1] > 0 if period else today
        for earlier, kept in ((today, left_of_today(problem, period)), (before, problem.least_kept(period))):
            if (earlier & may).sum() < kept and (earlier & ~may).any():
                yield say(
                    "Period {period}: as at most {cap:,} centres may move, {kept:,} must stay where they "
                    "are, but only {able:,} can: there is too little room at {sites}.",
                    period=called(problem, period),
                    cap=cap,
                    kept=kept,
                    able=(earlier & may).sum(),
                    sites=named(problem, np.flatnonzero(earlier & ~may)),
                )
                break
        if free_new_sites(problem, period) < 0 and must.sum() <= problem.districts(period):
            yield say(
                "Period {period}: new centres must open at {sites}. As at most {cap:,} centres may move, "
                "{kept:,} of today's stay, which leaves {left:,} for new sites.",
                period=called(problem, period),
                sites=named(problem, np.flatnonzero(must & ~today)),
                cap=cap,
                kept=left_of_today(problem, period),
                left=problem.districts(period) - left_of_today(problem, period),
            )


def room_without_least(problem: Problem, period: int) -> Staff:
    """The capacities, with those of the sites that are too small for their least number of GPs."""
    if not problem.scenario.min_gps and problem.scenario.min_gps_per_centre == 1:
        return problem.capacity[period]
    return problem.changed(min_gps_per_centre=1, min_gps={}).capacity[period]


def _too_far_by_hand(problem: Problem) -> Iterator[Message]:
    units = np.flatnonzero((problem.assigned >= 0) & problem.people.any(axis=0))
    distance = problem.distances.between(units, problem.assigned[units])
    if len(unlisted := units[distance == np.inf]):
        yield say(
            "The travel matrix has no way from {units} to the centre chosen for them.",
            units=named(problem, unlisted),
        )
    allowed = problem.allowed_share(units, problem.assigned[units])
    if (beyond := np.isfinite(distance) & (allowed < 1 - SHARE_TOLERANCE)).any():
        yield say(
            "The centre chosen for {units} is beyond the distance limit of {limit:g} {measure}. "
            "It is up to {farthest:g} {measure} away.",
            units=named(problem, units[beyond]),
            limit=problem.scenario.distance_limit,
            measure=problem.distances.measure,
            farthest=rounded_up(distance[beyond].max()),
        )
