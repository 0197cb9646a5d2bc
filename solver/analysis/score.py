"""The one place where plans are scored and checked against the model's rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.analysis.pieces import strays
from solver.arrays import Floats
from solver.messages import Message, listing, say
from solver.plan import Criteria, Districts, Plan
from solver.problem import Problem

SHARE_TOLERANCE = 1e-5
PEOPLE_TOLERANCE = 0.1


@dataclass(frozen=True)
class Assessment:
    criteria: Criteria
    broken_rules: tuple[Message, ...]


def assess(problem: Problem, periods: Sequence[Districts]) -> Assessment:
    """Score any plan that has the problem's number of periods, and list the rules that it breaks."""
    totals = np.zeros(3)
    broken: list[Message] = []
    for period, districts in zip(problem.periods, periods, strict=True):
        people = problem.people[period]
        change = share_changes(problem, periods, period)
        totals += [
            travelled(problem, districts, period) / problem.travel_norm(period),
            abs(income_excess(problem, districts, period)).sum() / problem.income[period].sum(),
            abs(change.data) @ people[change.row] / people.sum(),
        ]
        broken += _staffing_faults(problem, districts, period)
        broken += _assignment_faults(problem, districts, period)
        broken += _hand_faults(problem, districts, period)
        broken += _piece_faults(problem, districts, period)
        broken += _relocation_faults(problem, periods, period)
        broken += _change_faults(problem, change, period)
    return Assessment(Criteria(*totals.tolist()), tuple(broken))


def certify(
    problem: Problem, periods: Sequence[Districts], lower_bound: float, prices: Floats | None = None
) -> Plan:
    """Turn an engine's answer into a Plan. A broken rule or a false bound is the engine's bug."""
    assessment = assess(problem, periods)
    if assessment.broken_rules:
        raise RuntimeError(f"The engine's plan breaks a rule: {assessment.broken_rules[0]}")
    objective = assessment.criteria.weighted(problem.weights)
    if lower_bound > objective * (1 + 1e-5) + 1e-6 * sum(problem.weights.as_tuple()):
        raise RuntimeError(f"The engine's bound {lower_bound} is above its plan's score {objective}")
    bound = min(max(float(lower_bound), 0.0), objective)
    return Plan(tuple(periods), problem.weights, assessment.criteria, bound, prices)


def is_reweighted(problem: Problem, plan: Plan) -> bool:
    """Whether the plan was made for other weights, and keeps all of the problem's rules."""
    if not any(plan.weights.as_tuple()) or plan.weights == problem.weights:
        return False
    return len(plan.periods) == len(problem.periods) and not assess(problem, plan.periods).broken_rules


def travelled(problem: Problem, districts: Districts, period: int) -> float:
    """Person-kilometres, or the matrix's own measure."""
    shares = districts.shares
    people = shares.share * problem.people[period, shares.unit]
    used = people != 0
    return float(people[used] @ problem.distances.between(shares.unit[used], shares.centre[used]))


def by_centre(districts: Districts, amount: Floats) -> Floats:
    """Add up an amount per unit, such as people or income, at each centre."""
    shares = districts.shares
    by_site = np.bincount(shares.centre, shares.share * amount[shares.unit], len(amount))
    return by_site[districts.centres].astype(float)


def income_excess(problem: Problem, districts: Districts, period: int) -> Floats:
    """Each centre's income less its GPs' even share."""
    return by_centre(districts, problem.income[period]) - districts.gps * problem.income_per_gp(period)


def share_changes(problem: Problem, periods: Sequence[Districts], period: int) -> sparse.coo_array:
    """x_ijt − x_ij,t−1 by unit (row) and site (column), for the units whose change counts."""
    before = periods[period - 1].shares if period > 0 else problem.region.today
    if before is None:
        return sparse.coo_array((problem.size, problem.size))
    change = periods[period].shares.matrix(problem.size) - before.matrix(problem.size)
    return (sparse.diags_array(problem.carried_over(period).astype(float)) @ change).tocoo()


def _staffing_faults(problem: Problem, districts: Districts, period: int) -> Iterator[Message]:
    ids, when = problem.region.ids, period + 1
    centres, gps = len(np.unique(districts.centres)), int(districts.gps.sum())
    if (centres, gps) != (problem.districts(period), problem.gps(period)):
        yield say(
            "Period {period} has {centres:,} centres and {gps:,} GPs, not {districts:,} and {due:,}.",
            period=when,
            centres=centres,
            gps=gps,
            districts=problem.districts(period),
            due=problem.gps(period),
        )
    loads = by_centre(districts, problem.people[period])
    shortest, longest = problem.shortest_list(period), problem.longest_list(period)
    for centre, staff, load in zip(districts.centres, districts.gps, loads, strict=True):
        where = {"period": when, "centre": ids[centre]}
        least, room = problem.least_gps[centre], problem.capacity[period, centre]
        if room == 0:
            yield say("Period {period}: no centre may open at {centre}.", **where)
        elif not least <= staff <= room:
            yield say(
                "Period {period}: {centre} has {gps} GPs, not {least} to {room}.",
                gps=staff,
                least=least,
                room=room,
                **where,
            )
        if staff * shortest - PEOPLE_TOLERANCE <= load <= staff * longest + PEOPLE_TOLERANCE:
            continue
        if shortest < longest:
            yield say(
                "Period {period}: {centre} serves {people:,.1f} people, not {fewest:,.1f} to {most:,.1f}.",
                people=load,
                fewest=staff * shortest,
                most=staff * longest,
                **where,
            )
        else:
            yield say(
                "Period {period}: {centre} serves {people:,.1f} people, not {due:,.1f}.",
                people=load,
                due=staff * longest,
                **where,
            )
    for site in np.setdiff1d(np.flatnonzero(problem.keep_open), districts.centres):
        yield say("Period {period}: {centre} must stay open.", period=when, centre=ids[site])


def _assignment_faults(problem: Problem, districts: Districts, period: int) -> Iterator[Message]:
    ids, lived_in = problem.region.ids, problem.people[period] > 0
    assigned = districts.shares.assigned(problem.size)
    for unit in np.flatnonzero(lived_in & ~(abs(assigned - 1) <= SHARE_TOLERANCE)):
        yield say(
            "Period {period}: the shares of {unit} add up to {total:.6f}, not 1.",
            period=period + 1,
            unit=ids[unit],
            total=assigned[unit],
        )
    pairs = districts.shares.matrix(problem.size).tocoo()
    units, sites, shares = pairs.row.astype(np.int64), pairs.col.astype(np.int64), pairs.data
    allowed = problem.largest_share(problem.distances.between(units, sites))
    closed = ~np.isin(sites, districts.centres)
    too_far = (allowed == 0) | (shares > allowed + SHARE_TOLERANCE)
    for k in np.flatnonzero(lived_in[units] & (shares != 0) & (closed | too_far | (shares < 0))):
        pair = {"period": period + 1, "unit": ids[units[k]], "centre": ids[sites[k]]}
        if shares[k] < 0:
            yield say("Period {period}: the share of {unit} at {centre} is negative.", **pair)
        elif closed[k]:
            yield say("Period {period}: {unit} goes to {centre}, which is not open.", **pair)
        else:
            yield say("Period {period}: {unit} is too far from {centre} for its share there.", **pair)


def _hand_faults(problem: Problem, districts: Districts, period: int) -> Iterator[Message]:
    ids, shares, units = problem.region.ids, districts.shares, problem.assigned_units(period)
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


def _piece_faults(problem: Problem, districts: Districts, period: int) -> Iterator[Message]:
    if not problem.scenario.one_piece:
        return
    ids, shares = problem.region.ids, districts.shares
    apart = strays(problem, period, shares)
    for centre in np.unique(shares.centre[apart]):
        yield say(
            "Period {period}: the district of {centre} is not in one piece. Cut off from the rest: {units}.",
            period=period + 1,
            centre=ids[centre],
            units=listing(ids[unit] for unit in np.unique(shares.unit[apart & (shares.centre == centre)])),
        )


def _relocation_faults(problem: Problem, periods: Sequence[Districts], period: int) -> Iterator[Message]:
    cap = problem.scenario.max_relocations
    if cap is None:
        return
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


def _change_faults(problem: Problem, change: sparse.coo_array, period: int) -> Iterator[Message]:
    cap = problem.scenario.max_change
    if cap is None or period == 0:
        return
    for k in np.flatnonzero(abs(change.data) > cap + SHARE_TOLERANCE):
        yield say(
            "Period {period}: the share of {unit} at {centre} changes by {change:.3f}, more than {cap:g}.",
            period=period + 1,
            unit=problem.region.ids[change.row[k]],
            centre=problem.region.ids[change.col[k]],
            change=abs(change.data[k]),
            cap=cap,
        )
