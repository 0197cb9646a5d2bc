"""Obstacles that show in the numbers of centres and GPs alone."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from solver.analysis.score import GP_TOLERANCE, PEOPLE_TOLERANCE, SHARE_TOLERANCE
from solver.diagnosis.obstacles.locks import room_without_least
from solver.diagnosis.obstacles.sites import assigned_people, best_sites
from solver.diagnosis.obstacles.thresholds import rounded_up
from solver.messages import Message, say
from solver.problem import Problem


def staffing_obstacles(problem: Problem) -> Iterator[Message]:
    for period in problem.periods:
        districts, gps = problem.districts(period), problem.gps(period)
        sites = np.count_nonzero(problem.capacity[period])
        counts = {"period": period + 1, "districts": districts, "gps": gps, "sites": sites}
        if gps < districts and not problem.scenario.part_time:
            yield say(
                "Period {period}: {districts:,} centres need at least {districts:,} GPs, not {gps:,}. "
                "Add GPs, or lower the number of centres to {gps:,}.",
                **counts,
            )
        if sites < districts and (small := np.count_nonzero(room_without_least(problem, period)) - sites):
            yield say(
                "Period {period}: {districts:,} centres need as many sites, but only {sites:,} have room for "
                "their least number of GPs, and {small:,} do not. Raise the capacity, or lower the least.",
                small=small,
                **counts,
            )
        elif sites == 0:
            yield say("Period {period}: no site may host a centre. Give some sites room for GPs.", **counts)
        elif sites < districts:
            yield say(
                "Period {period}: {districts:,} centres need as many sites, but the region allows {sites:,}. "
                "Lower the number of centres to {sites:,}, or allow more sites.",
                **counts,
            )
        elif len(best_sites(problem, period, problem.capacity[period])) == districts:
            yield from _understaffing(problem, period)
            yield from _crowding(problem, period)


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
                "people, which a change cap of {cap:g} forbids. It must be at least {least:g}.",
                period=period + 1,
                before=before,
                after=after,
                people=needed,
                cap=cap,
                least=rounded_up(needed / capped),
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
            "GPs, not {gps:,}. Raise the number of GPs to {needed:,}.",
            period=period + 1,
            districts=problem.districts(period),
            needed=needed,
            gps=problem.gps(period),
        )


def _crowding(problem: Problem, period: int) -> Iterator[Message]:
    districts, gps, room = problem.districts(period), problem.gps(period), _most_gps(problem, period)
    if room >= gps - GP_TOLERANCE:
        return
    yield say(
        "Period {period}: {districts:,} centres have room for {room:,} GPs at most, not {gps:,}: "
        "{excess:,} too many. Lower the number of GPs to {room:,}.",
        period=period + 1,
        districts=districts,
        room=room,
        gps=gps,
        excess=gps - room,
    )

    def least_that_holds(values: range, changed: Callable[[int], Problem]) -> int | None:
        at = bisect_left(values, True, key=lambda value: _most_gps(changed(value), period) >= gps)
        return values[at] if at < len(values) else None

    if enough := least_that_holds(
        range(districts + 1, int(gps) + 1), lambda p: _with_centres(problem, period, p)
    ):
        yield say("Or raise the number of centres to {enough:,}.", enough=enough)
    if enough := least_that_holds(
        range(1, int(gps) + 1), lambda most: problem.changed(max_gps_per_centre=most)
    ):
        yield say("Or allow {enough:,} GPs a centre.", enough=enough)


def _most_gps(problem: Problem, period: int) -> float:
    return problem.capacity[period, best_sites(problem, period, problem.capacity[period])].sum().round(6)


def _with_centres(problem: Problem, period: int, centres: int) -> Problem:
    periods = list(problem.scenario.periods)
    periods[period] = periods[period].model_copy(update={"districts": centres})
    return replace(problem, scenario=problem.scenario.model_copy(update={"periods": tuple(periods)}))
