"""Proofs from who can reach which site, under the distance limit and the travel matrix."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from solver.analysis.score import PEOPLE_TOLERANCE, SHARE_TOLERANCE
from solver.arrays import Floats, Ints
from solver.messages import Message, listing, say
from solver.problem import Problem
from solver.region.distances import TravelMatrix

# With more pairs than this the proofs are skipped: they would be slow, and so loose a limit is
# seldom the obstacle.
_MOST_PAIRS = 1_500_000


class Pairs(NamedTuple):
    """Parallel arrays. `most` is the largest share of the unit that the site can take."""

    unit: Ints
    site: Ints
    most: Floats


def reach_obstacle(problem: Problem) -> Message | None:
    """The first proof that holds. It names a cause, but no cure."""
    allowed = _allowed_pairs(problem)
    if allowed is None:
        return None
    for period in problem.periods:
        pairs = _pairs_in(problem, allowed, period)
        for proof in (_unplaced_units, _too_many_hosts, _cut_off_groups, _starved_sites, _too_far_apart):
            if cause := next(proof(problem, pairs, period), None):
                return cause
    return None


def nearest_sites(problem: Problem, period: int) -> Floats:
    """How far each unit's people are from the nearest site that may open. 0 for an empty unit."""
    travel, may_open = problem.distances, problem.capacity[period] > 0
    if isinstance(travel, TravelMatrix):
        everyone = np.arange(problem.size)
        nearest = np.where(may_open, travel.between(everyone, everyone), np.inf)
        np.minimum.at(nearest, travel.unit, np.where(may_open[travel.site], travel.distance, np.inf))
    else:
        nearest = KDTree(travel.points[may_open]).query(travel.points)[0]
    return np.where(problem.people[period] > 0, nearest, 0.0)


def roomiest_first(problem: Problem, capacity: Ints) -> Ints:
    """Capacities in the order in which sites would open to hold the most GPs."""
    return capacity[np.lexsort((-capacity, ~problem.keep_open))]


def named(problem: Problem, units: Ints) -> str:
    return listing(problem.region.ids[unit] for unit in units)


def _allowed_pairs(problem: Problem) -> Pairs | None:
    travel, scenario = problem.distances, problem.scenario
    units, sites = np.flatnonzero(problem.people.any(axis=0)), np.flatnonzero(problem.capacity.any(axis=0))
    if isinstance(travel, TravelMatrix):
        if len(travel.unit) > _MOST_PAIRS:
            return None
        own = np.setdiff1d(sites, travel.unit[travel.unit == travel.site])
        unit, site = np.r_[travel.unit, own], np.r_[travel.site, own]
        distance = np.r_[travel.distance, np.zeros(len(own))]
    elif scenario.distance_limit is None:
        return None
    elif scenario.hard_distance_limit:
        homes, hosts = KDTree(travel.points[units]), KDTree(travel.points[sites])
        radius = scenario.distance_limit * (1 + 1e-9)
        if homes.count_neighbors(hosts, radius) > _MOST_PAIRS:
            return None
        near = homes.sparse_distance_matrix(hosts, radius, output_type="ndarray")
        return Pairs(units[near["i"]], sites[near["j"]], np.ones(len(near)))
    elif len(units) * len(sites) > _MOST_PAIRS or _soft_limit_is_slack(problem, travel.points):
        return None
    else:
        unit, site = np.repeat(units, len(sites)), np.tile(sites, len(units))
        distance = travel.block(units, sites).ravel()
    return Pairs(unit, site, problem.largest_share(distance))


def _soft_limit_is_slack(problem: Problem, points: Floats) -> bool:
    """Whether everyone could be shared among all centres, however far, in proportion to their GPs."""
    most = problem.largest_share(np.linalg.norm(np.ptp(points, axis=0), keepdims=True))[0]
    return all(problem.capacity[period].max() / problem.gps(period) <= most for period in problem.periods)


def _pairs_in(problem: Problem, pairs: Pairs, period: int) -> Pairs:
    people, room = problem.people[period], problem.capacity[period] * problem.people_per_gp(period)
    used = (people > 0)[pairs.unit] & (room > 0)[pairs.site] & (pairs.most > 0)
    unit, site = pairs.unit[used], pairs.site[used]
    return Pairs(unit, site, np.minimum(pairs.most[used], room[site] / people[unit]))


def _short_of_sites(problem: Problem, unit: Ints, most: Floats, period: int) -> Ints:
    """The units that even their best p sites cannot take whole."""
    size, centres = problem.size, problem.districts(period)
    count, placed = np.bincount(unit, minlength=size), np.bincount(unit, most, size)
    # The best p take at least p times the mean, which spares sorting for most units.
    doubtful = (placed * centres < np.maximum(count, centres)) & (problem.people[period] > 0)
    unit, most = unit[doubtful[unit]], most[doubtful[unit]]
    order = np.lexsort((-most, unit))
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
