"""Proofs of impossibility from who can reach which site."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from solver.analysis.score import PEOPLE_TOLERANCE, SHARE_TOLERANCE
from solver.arrays import Flags, Floats, Ints
from solver.diagnosis.obstacles.cover import too_few_to_cover
from solver.diagnosis.obstacles.pairs import Pairs, allowed_pairs, pairs_in, room_for_people
from solver.diagnosis.obstacles.sites import best_sites, called, free_new_sites, left_of_today, named, posts
from solver.messages import Message, say
from solver.problem import Problem
from solver.rules import kept_by

# In the flow test. Whole numbers must fit 32 bits.
_PARTS = 10**9
_MOST_ARCS = 300_000


def reach_obstacle(problem: Problem) -> Message | None:
    """The first proof that holds."""
    allowed = allowed_pairs(problem)
    if allowed is None:
        return None
    # These two count whole GPs who all have the same band of lists, as the fast engine does.
    by_whole_lists = [_cut_off_groups, _starved_sites] if kept_by(problem, "fast") else []
    proofs = [_unplaced_units, _too_many_hosts, *by_whole_lists, _too_far_apart, _full_sites]
    for period in problem.periods:
        pairs = pairs_in(problem, allowed, period)
        for proof in [*proofs, too_few_to_cover]:
            if cause := next(proof(problem, pairs, period), None):
                return cause
    return None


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
            period=called(problem, period),
            units=named(problem, short),
        )


def _too_many_hosts(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    away = pairs.unit != pairs.site
    hosts = _short_of_sites(problem, pairs.unit[away], pairs.most[away], period)
    hosts = np.union1d(hosts, np.flatnonzero(problem.must_open(period)))
    if len(hosts) > problem.districts(period):
        yield say(
            "Period {period}: {count:,} units must each host a centre ({units}), for want of another "
            "choice, but the number of centres is {districts:,}.",
            period=called(problem, period),
            count=len(hosts),
            units=named(problem, hosts),
            districts=problem.districts(period),
        )


def _cut_off_groups(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """Units that share no site with the rest must fill a whole number of GPs' lists."""
    size, people = problem.size, problem.people[period]
    shortest, longest = problem.shortest_list(period), problem.longest_list(period)
    links = sparse.coo_array((pairs.most, (pairs.unit, size + pairs.site)), shape=(2 * size, 2 * size))
    count, labels = connected_components(links, directed=False)
    group, heads = labels[:size], np.bincount(labels[:size], people, count)
    least = np.full(count, problem.least_gps.max())
    np.minimum.at(least, labels[size:], problem.least_gps)
    fewest = np.maximum(np.ceil((heads - PEOPLE_TOLERANCE) / longest), least) * (heads > 0)
    most = np.floor((heads + PEOPLE_TOLERANCE) / shortest) * (heads > 0)
    if len(uneven := np.flatnonzero(fewest > most)):
        smallest = uneven[heads[uneven].argmin()]
        units = named(problem, np.flatnonzero((group == smallest) & (people > 0)))
        facts = {"period": called(problem, period), "people": heads[smallest], "units": units}
        if most[smallest] < least[smallest] > 1:
            yield say(
                "Period {period}: the {people:,.0f} people of {units} share no site with anyone else, and "
                "are too few for a centre of {least:,} GPs.",
                least=posts(least[smallest]),
                **facts,
            )
        elif shortest < longest:
            yield say(
                "Period {period}: the {people:,.0f} people of {units} share no site with anyone else, and "
                "cannot be divided among GPs who have {shortest:,.0f} to {longest:,.0f} each.",
                shortest=shortest,
                longest=longest,
                **facts,
            )
        else:
            yield say(
                "Period {period}: the {people:,.0f} people of {units} share no site with anyone else, and "
                "cannot be divided among GPs who have {workload:,.1f} each.",
                workload=longest,
                **facts,
            )
    elif not fewest.sum() <= problem.gps(period) <= most.sum():
        yield say(
            "Period {period}: the region falls into {parts:,} parts that share no site. Together they need "
            "{fewest:,.0f} to {most:,.0f} GPs, not {gps:,}.",
            period=called(problem, period),
            parts=np.count_nonzero(heads),
            fewest=fewest.sum(),
            most=most.sum(),
            gps=problem.gps(period),
        )


def _starved_sites(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """A site can employ only as many GPs as the people within its reach can give their shortest lists."""
    workload, districts = problem.shortest_list(period), problem.districts(period)
    nearby = np.bincount(pairs.site, pairs.most * problem.people[period, pairs.unit], problem.size)
    staff = np.minimum((nearby + PEOPLE_TOLERANCE) // workload, problem.capacity[period]).astype(np.int64)
    staff[staff < problem.least_gps] = 0
    chosen = best_sites(problem, period, np.minimum(staff, 1))
    if len(starved := np.flatnonzero(problem.must_open(period) & (staff == 0))):
        yield say(
            "Period {period}: {sites} must stay open, but too few people can get there: the smallest centre "
            "allowed needs {people:,.0f}.",
            period=called(problem, period),
            sites=named(problem, starved),
            people=workload * problem.least_gps[starved].min(),
        )
    if (sites := np.count_nonzero(staff[chosen])) < districts:
        yield say(
            "Period {period}: only {sites:,} of the {districts:,} centres can have enough people within "
            "reach, at {workload:,.0f} or more for each GP.",
            period=called(problem, period),
            sites=sites,
            districts=districts,
            workload=workload,
        )
    if (room := staff[best_sites(problem, period, staff)].sum()) < problem.gps(period):
        yield say(
            "Period {period}: the people within reach of the centres fill the lists of {room:,} GPs at "
            "most, not {gps:,}.",
            period=called(problem, period),
            room=posts(room),
            gps=problem.gps(period),
        )


def _too_far_apart(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """Units of which no two share a site need a centre each, besides those that must open elsewhere."""
    must = problem.must_open(period)
    apart = _sharing_no_site(problem, pairs, must)
    if (needed := len(apart) + must.sum()) > problem.districts(period):
        yield say(
            "Period {period}: {units} are too far apart to share a centre, so at least {needed:,} centres "
            "are needed, not {districts:,}.",
            period=called(problem, period),
            units=named(problem, apart),
            needed=needed,
            districts=problem.districts(period),
        )
    if left_of_today(problem, period):
        apart = _sharing_no_site(problem, pairs, must | problem.open_today)
        if len(apart) > free_new_sites(problem, period):
            yield say(
                "Period {period}: {units} can reach none of today's centres and need {needed:,} new ones, "
                "but “Centres that may move” leaves {left:,}.",
                period=called(problem, period),
                units=named(problem, apart),
                needed=len(apart),
                left=free_new_sites(problem, period),
            )


def _sharing_no_site(problem: Problem, pairs: Pairs, given: Flags) -> Ints:
    """Units of which none reaches a given site, and no two reach the same one."""
    sites_of = sparse.csr_array((pairs.most, (pairs.unit, pairs.site)), shape=(problem.size, problem.size))
    choices = np.diff(sites_of.indptr)
    taken, apart = given.copy(), []
    for unit in np.argsort(choices, kind="stable")[np.count_nonzero(choices == 0) :]:
        sites = sites_of.indices[sites_of.indptr[unit] : sites_of.indptr[unit + 1]]
        if not taken[sites].any():
            taken[sites] = True
            apart.append(unit)
    return np.array(apart, dtype=np.int64)


def _full_sites(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    """Even with every site open and fully staffed, some people may not fit: a maximum flow tells."""
    size, people = problem.size, problem.people[period]
    room = room_for_people(problem, period)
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
            period=called(problem, period),
            units=named(problem, np.sort(stuck[stuck < size])),
            people=np.ceil(left_over - PEOPLE_TOLERANCE),
        )
