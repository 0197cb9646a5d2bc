"""Proofs of impossibility from who can reach which site."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from solver.analysis.obstacles.pairs import Pairs, allowed_pairs, pairs_in
from solver.analysis.score import PEOPLE_TOLERANCE, SHARE_TOLERANCE
from solver.arrays import Floats, Ints
from solver.messages import Message, listing, say
from solver.problem import Problem

# In the flow test. Whole numbers must fit 32 bits.
_PARTS = 10**9
_MOST_ARCS = 300_000


def reach_obstacle(problem: Problem) -> Message | None:
    """The first proof that holds. It names a cause, but no cure."""
    allowed = allowed_pairs(problem)
    if allowed is None:
        return None
    proofs = _unplaced_units, _too_many_hosts, _cut_off_groups, _starved_sites, _too_far_apart, _full_sites
    for period in problem.periods:
        pairs = pairs_in(problem, allowed, period)
        for proof in proofs:
            if cause := next(proof(problem, pairs, period), None):
                return cause
    return None


def roomiest_first(problem: Problem, capacity: Ints) -> Ints:
    """Capacities in the order in which sites would open to hold the most GPs."""
    return capacity[np.lexsort((-capacity, ~problem.keep_open))]


def named(problem: Problem, units: Ints) -> str:
    return listing(problem.region.ids[unit] for unit in units)


def _short_of_sites(problem: Problem, unit: Ints, most: Floats, period: int) -> Ints:
    """The units that even their best p sites cannot take whole."""
    size, centres = problem.size, problem.districts(period)
    count, placed = np.bincount(unit, minlength=size), np.bincount(unit, most, size)
    # The best p take at least p times the mean, which spares sorting for most units.
    doubtful = (placed * centres < np.maximum(count, centres)) & (problem.people[period] > 0)
    unit, most = unit[doubtful[unit]], most[doubtful[unit]]
    order = np.argsort(unit - most / 2)  # By unit, largest share first: far quicker than a lexsort.
    unit, most = unit[order], most[order]
    best = np.arange(len(unit)) - np.searchsorted(unit, unit) < centres
    return np.flatnonzero(doubtful & (np.bincount(unit, most * best, size) < 1 - SHARE_TOLERANCE))


def _unplaced_units(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    if len(short := _short_of_sites(problem, pairs.unit, pairs.most, period)):
        yield say(
            "Period {period}: the sites within reach of {units} cannot take all the people there.",
            period=period + 1,
            units=named(problem, short),
        )


def _too_many_hosts(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    away = pairs.unit != pairs.site
    hosts = _short_of_sites(problem, pairs.unit[away], pairs.most[away], period)
    hosts = np.union1d(hosts, np.flatnonzero(problem.keep_open))
    if len(hosts) > problem.districts(period):
        yield say(
            "Period {period}: {count:,} units must each host a centre ({units}), being too far from other "
            "sites or kept open, but the number of centres is {districts:,}.",
            period=period + 1,
            count=len(hosts),
            units=named(problem, hosts),
            districts=problem.districts(period),
        )


def _cut_off_groups(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """Units that share no site with the rest must fill a whole number of GPs' lists."""
    size, people, workload = problem.size, problem.people[period], problem.people_per_gp(period)
    links = sparse.coo_array((pairs.most, (pairs.unit, size + pairs.site)), shape=(2 * size, 2 * size))
    group = connected_components(links, directed=False)[1][:size]
    heads = np.bincount(group, people)
    lists = np.round(heads / workload)
    uneven = np.flatnonzero(abs(heads - lists * workload) > PEOPLE_TOLERANCE)
    if len(uneven):
        smallest = uneven[heads[uneven].argmin()]
        yield say(
            "Period {period}: the {people:,.0f} people of {units} share no site with anyone else, and cannot "
            "be divided among GPs who have {workload:,.1f} each.",
            period=period + 1,
            people=heads[smallest],
            units=named(problem, np.flatnonzero((group == smallest) & (people > 0))),
            workload=workload,
        )


def _starved_sites(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """A site can employ only as many GPs as the people within its reach can keep busy."""
    workload, districts = problem.people_per_gp(period), problem.districts(period)
    nearby = np.bincount(pairs.site, pairs.most * problem.people[period, pairs.unit], problem.size)
    staff = np.minimum((nearby + PEOPLE_TOLERANCE) // workload, problem.capacity[period]).astype(np.int64)
    facts = {"period": period + 1, "workload": workload, "districts": districts}
    if len(starved := np.flatnonzero(problem.keep_open & (staff == 0))):
        yield say(
            "Period {period}: {sites} must stay open, but fewer than one GP's {workload:,.0f} people can "
            "get there.",
            sites=named(problem, starved),
            **facts,
        )
    if (sites := np.count_nonzero(staff)) < districts:
        yield say(
            "Period {period}: the number of sites with one GP's {workload:,.0f} people within reach is "
            "{sites:,}, but the number of centres is {districts:,}.",
            sites=sites,
            **facts,
        )
    if (room := roomiest_first(problem, staff)[:districts].sum()) < problem.gps(period):
        yield say(
            "Period {period}: the people within reach of the centres fill the lists of {room:,} GPs at "
            "most, not {gps:,}.",
            room=room,
            gps=problem.gps(period),
            **facts,
        )


def _too_far_apart(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """Units of which no two share a site need a centre each, besides those kept open elsewhere."""
    sites_of = sparse.csr_array((pairs.most, (pairs.unit, pairs.site)), shape=(problem.size, problem.size))
    choices = np.diff(sites_of.indptr)
    taken, apart = problem.keep_open.copy(), []
    for unit in np.argsort(choices, kind="stable")[np.count_nonzero(choices == 0) :]:
        sites = sites_of.indices[sites_of.indptr[unit] : sites_of.indptr[unit + 1]]
        if not taken[sites].any():
            taken[sites] = True
            apart.append(unit)
    if (needed := len(apart) + problem.keep_open.sum()) > problem.districts(period):
        yield say(
            "Period {period}: {units} can share no centre with each other or use one that is kept open, so "
            "at least {needed:,} centres are needed, not {districts:,}.",
            period=period + 1,
            units=named(problem, np.array(apart)),
            needed=needed,
            districts=problem.districts(period),
        )


def _full_sites(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """Even with every site open and fully staffed, some people may not fit: a maximum flow tells."""
    size, people = problem.size, problem.people[period]
    room = problem.capacity[period] * problem.people_per_gp(period)
    if len(pairs.unit) > _MOST_ARCS or (people <= room).all():
        return
    # Rounding supply down and room up can only hide an obstacle, never invent one.
    part, everyone, source, sink = people.sum() / _PARTS, np.arange(size), 2 * size, 2 * size + 1
    supply = np.floor(people / part)
    amounts = np.r_[supply, np.ceil(pairs.most * people[pairs.unit] / part), np.ceil(room / part)]
    tails = np.r_[np.full(size, source), pairs.unit, size + everyone]
    heads = np.r_[everyone, size + pairs.site, np.full(size, sink)]
    network = sparse.csr_array((amounts.astype(np.int32), (tails, heads)), shape=(sink + 1, sink + 1))
    result = maximum_flow(network, source, sink)
    if (left_over := (supply.sum() - result.flow_value) * part) > PEOPLE_TOLERANCE:
        stuck = breadth_first_order((network - result.flow) > 0, source, return_predecessors=False)
        yield say(
            "Period {period}: the sites within reach of {units} are too small: {people:,.0f} people would be "
            "left without a GP.",
            period=period + 1,
            units=named(problem, np.sort(stuck[stuck < size])),
            people=np.ceil(left_over - PEOPLE_TOLERANCE),
        )
