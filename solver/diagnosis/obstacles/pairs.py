"""Who can reach which site, under the distance limit and the travel matrix."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from solver.arrays import Floats, Ints
from solver.diagnosis.obstacles.sites import possible_sites, room_at_sites
from solver.problem import Problem
from solver.region.distances import NearestSites, StraightLines, TravelMatrix, in_blocks

# With more pairs than this the proofs are skipped: they would be slow, and so loose a limit is
# seldom the obstacle.
_MOST_PAIRS = 1_500_000


class Pairs(NamedTuple):
    """Parallel arrays. `most` is the largest share of the unit that the site can take."""

    unit: Ints
    site: Ints
    most: Floats


def nearest_sites(problem: Problem, period: int) -> Floats:
    """How far each unit's people are from the nearest site that may open.

    0 for an empty unit, and for one that may stay with today's centre whatever the limit.
    """
    travel, may_open = problem.distances, possible_sites(problem, period)
    if isinstance(travel, TravelMatrix):
        everyone = np.arange(problem.size)
        nearest = np.where(may_open, travel.between(everyone, everyone), np.inf)
        np.minimum.at(nearest, travel.unit, np.where(may_open[travel.site], travel.distance, np.inf))
    elif isinstance(travel, NearestSites):
        blocks = in_blocks(np.arange(problem.size), int(may_open.sum()))
        nearest = np.concatenate(
            [travel.block(units, np.flatnonzero(may_open)).min(axis=1) for units in blocks]
        )
    else:
        closest = np.flatnonzero(may_open)[KDTree(travel.points[may_open]).query(travel.points)[1]]
        nearest = travel.between(np.arange(problem.size), closest)
    if problem.scenario.from_today and (today := problem.system.shares):
        nearest[today.unit[may_open[today.centre]]] = 0
    return np.where(problem.people[period] > 0, nearest, 0.0)


def allowed_pairs(problem: Problem) -> Pairs | None:
    travel, scenario = problem.distances, problem.scenario
    units = np.flatnonzero(problem.people.any(axis=0))
    sites = np.flatnonzero(np.any([possible_sites(problem, period) for period in problem.periods], axis=0))
    if isinstance(travel, NearestSites) or scenario.from_today:
        if len(units) * len(sites) > _MOST_PAIRS:
            return None
        unit, site = np.repeat(units, len(sites)), np.tile(sites, len(units))
        return Pairs(unit, site, problem.allowed_share(unit, site))
    if isinstance(travel, TravelMatrix):
        if len(travel.unit) > _MOST_PAIRS:
            return None
        hosts_only = np.setdiff1d(sites, travel.unit[travel.unit == travel.site])
        unit, site = np.r_[travel.unit, hosts_only], np.r_[travel.site, hosts_only]
        distance = np.r_[travel.distance, np.zeros(len(hosts_only))]
    elif scenario.distance_limit is None:
        return None
    elif scenario.hard_distance_limit:
        homes, hosts = KDTree(travel.points[units]), KDTree(travel.points[sites])
        radius = scenario.distance_limit * (1 + 1e-9)
        if homes.count_neighbors(hosts, radius) > _MOST_PAIRS:
            return None
        near = homes.sparse_distance_matrix(hosts, radius, output_type="ndarray")
        unit, site = units[near["i"]], sites[near["j"]]
        distance = near["v"] if travel.spread is None else np.hypot(near["v"], travel.spread[unit])
        return Pairs(unit, site, (distance <= radius).astype(float))
    elif len(units) * len(sites) > _MOST_PAIRS or _soft_limit_is_slack(problem, travel):
        return None
    else:
        unit, site = np.repeat(units, len(sites)), np.tile(sites, len(units))
        distance = travel.block(units, sites).ravel()
    return Pairs(unit, site, problem.largest_share(distance))


def _soft_limit_is_slack(problem: Problem, lines: StraightLines) -> bool:
    """Whether everyone could be shared among all centres, however far, in proportion to their GPs."""
    across = np.linalg.norm(np.ptp(lines.points, axis=0), axis=0, keepdims=True)
    most = problem.largest_share(across if lines.spread is None else np.hypot(across, lines.spread.max()))[0]
    return all(problem.capacity[period].max() / problem.gps(period) <= most for period in problem.periods)


def room_for_people(problem: Problem, period: int) -> Floats:
    """The most people that each site can take."""
    return possible_sites(problem, period) * room_at_sites(problem, period)


def pairs_in(problem: Problem, pairs: Pairs, period: int) -> Pairs:
    people, room = problem.people[period], room_for_people(problem, period)
    used = (people > 0)[pairs.unit] & (room > 0)[pairs.site] & (pairs.most > 0)
    if problem.scenario.assign:
        used &= (problem.assigned[pairs.unit] < 0) | (problem.assigned[pairs.unit] == pairs.site)
    unit, site = pairs.unit[used], pairs.site[used]
    return Pairs(unit, site, np.minimum(pairs.most[used], room[site] / people[unit]))
