"""The true optimum of a tiny problem: every choice of centres and GPs, each with its own LP.

It follows the model's equations literally and shares no code with either engine. Like the engines'
bounds, it ignores `one_piece`.
"""

import math
from dataclasses import replace
from itertools import combinations, pairwise, product

import numpy as np
from scipy.optimize import linprog

from solver.problem import build_problem
from solver.region.distances import TravelMatrix
from tests.plans import shares_of
from tests.samples import problem_of, scattered


def optimum(problem):
    """Infinity if no plan exists."""
    choices = product(*(workable(problem, period) for period in problem.periods))
    allowed = (staff for staff in choices if few_relocations(problem, staff))
    return min((best_shares(problem, staff) for staff in allowed), default=math.inf)


def workable(problem, period):
    """A staffing that fails in its period alone need not be tried with each of the other periods'."""
    count = len(problem.periods)
    return [
        staff
        for staff in staffings(problem, period)
        if count == 1 or best_shares(problem, [staff] * count, only=period) < math.inf
    ]


def todays_centres(region):
    return {region.index[site] for site in region.practices} | set(
        region.today.centre if region.today else ()
    )


def fewest_gps(problem, site):
    scenario, region = problem.scenario, problem.region
    usual = 1 if site in todays_centres(region) else scenario.min_gps_per_centre
    return scenario.min_gps.get(region.ids[site], usual)


def few_relocations(problem, staff):
    scenario, region = problem.scenario, problem.region
    today = todays_centres(region) - {region.index[site] for site in scenario.never_open}
    centres = [today, *(set(np.flatnonzero(gps)) for gps in staff)]
    return scenario.max_relocations is None or all(
        len(before & now) >= min(len(before), len(now)) - scenario.max_relocations
        for before, now in pairwise(centres)
    )


def staffings(problem, period):
    """Each as GPs by site."""
    for centres in combinations(range(problem.size), problem.districts(period)):
        for gps in product(
            *(range(fewest_gps(problem, site), problem.capacity[period, site] + 1) for site in centres)
        ):
            staff = np.zeros(problem.size)
            staff[list(centres)] = gps
            if staff.sum() == problem.gps(period) and staff[problem.keep_open].all():
                yield staff


def best_shares(problem, staff, only=None):
    size, count, scenario = problem.size, len(staff), problem.scenario
    compactness, equity, similarity = problem.weights.as_tuple()
    distance = problem.distances.block(np.arange(size), np.arange(size))
    # Each variable is a row of the identity, so that constraints read like the equations.
    columns = np.eye(count * (2 * size * size + size))
    share, change = columns[: 2 * count * size * size].reshape(2, count, size, size, -1)
    deviation = columns[2 * count * size * size :].reshape(count, size, -1)
    cost, most = np.zeros(len(columns)), np.full(len(columns), np.inf)
    equal, at_most = [], []
    for t in problem.periods if only is None else [only]:
        people, income, gps = problem.people[t], problem.income[t], problem.gps(t)
        for site in range(size):
            served, due = people @ share[t, :, site], staff[t][site] * people.sum() / gps
            if tolerance := scenario.list_tolerance:
                at_most += [(served, (1 + tolerance) * due), (-served, -(1 - tolerance) * due)]
            else:
                equal.append((served, due))
            earned, fair = income @ share[t, :, site], staff[t][site] * income.sum() / gps
            at_most += [(earned - deviation[t, site], fair), (-earned - deviation[t, site], -fair)]
            cost += equity * deviation[t, site] / income.sum()
        for unit in np.flatnonzero(people):
            equal.append((share[t, unit].sum(axis=0), 1))
            if chosen := scenario.assign.get(problem.region.ids[unit]):
                equal.append((share[t, unit, problem.region.index[chosen]], 1))
            for site, length in enumerate(distance[unit]):
                here = share[t, unit, site]
                limit = scenario.distance_limit or math.inf
                if length == math.inf or (scenario.hard_distance_limit and length > limit):
                    most[here == 1] = 0
                else:
                    most[here == 1] = min(1, limit / length) if length else 1
                    cost += compactness * here * length * people[unit] / problem.travel_norm(t)
                if only is None and problem.carried_over(t)[unit]:
                    step = here - share[t - 1, unit, site] if t else here
                    today = 0 if t else problem.system.shares.matrix(size)[unit, site]
                    moved = change[t, unit, site]
                    at_most += [(step - moved, today), (-step - moved, -today)]
                    cost += similarity * moved * people[unit] / people.sum()
                    if t and scenario.max_change is not None:
                        most[moved == 1] = scenario.max_change
    bounds = np.column_stack([np.zeros(len(most)), most])
    result = linprog(1e3 * cost, *zip(*at_most, strict=True), *zip(*equal, strict=True), bounds=bounds)
    return result.fun / 1e3 if result.success else math.inf


def tiny_problem(seed, beyond=False):
    """Four to six units, with the model's options switched on at random. Many have no plan.

    `beyond` adds the rules beyond the paper, except `one_piece`, and practices and spreads.
    """
    random = np.random.default_rng(seed)

    def sometimes(chance=0.3):
        return random.random() < chance

    count = 1 + sometimes(0.45)
    size = 4 if count == 2 else int(random.integers(4, 7))
    extras, settings = {"columns": {}}, {}
    if sometimes():
        unit, site = np.nonzero(random.random((size, size)) < 0.8)
        extras["travel"] = TravelMatrix(size, unit, site, 3 * random.random(len(unit)))
    if sometimes():
        today = [(unit, random.integers(size), share) for unit in range(1, size) for share in (0.7, 0.3)]
        extras["today"] = shares_of(today[: len(today) - sometimes()])
    if sometimes():
        extras["columns"]["max_gps"] = random.choice([np.nan, 0, 1, 2, 4], size)
    region = scattered(size, seed, **extras)
    if sometimes():
        emptied = np.arange(size) != random.integers(size)
        left = {name: region.columns[name] * emptied for name in ("young", "old", "population")}
        region = replace(region, later=(left,) * (count - 1))
    if sometimes(0.6):
        settings |= {
            "distance_limit": round(random.uniform(0.5, 2.5), 2),
            "hard_distance_limit": sometimes(0.5),
        }
    if sometimes(0.5):
        settings["max_change"] = random.choice([0, 0.1, 0.4, 0.7])
    for lock in ("keep_open", "never_open"):
        if sometimes(0.25):
            settings[lock] = [f"u{random.integers(size)}"]
    periods = [
        {"districts": int(p), "gps": int(p + random.integers(3)), "growth": {"old": random.uniform(0.5, 2)}}
        for p in random.integers(1, 4, count)
    ]
    weights = random.choice([0, 0.1, 1, 1], 3)
    problem = problem_of(region, *periods, weights=weights if weights.any() else (1, 0, 0), **settings)
    return _beyond_the_paper(problem, random) if beyond else problem


def _beyond_the_paper(problem, random):
    region, settings = problem.region, {}

    def sometimes(chance=0.3):
        return random.random() < chance

    def any_unit():
        return region.ids[random.integers(len(region))]

    if sometimes(0.4):
        region = replace(region, practices={any_unit(): random.choice([None, 1.5]) for _ in range(2)})
    if sometimes():
        region = replace(region, spread=random.uniform(0, 0.8, len(region)))
    if sometimes(0.65):
        settings["list_tolerance"] = random.choice([0.02, 0.1, 0.3, 0.9])
    if sometimes(0.25):
        settings["min_gps_per_centre"] = 2
    if sometimes(0.25):
        settings["min_gps"] = {any_unit(): int(random.integers(1, 4))}
    if sometimes(0.5):
        settings["max_relocations"] = int(random.choice([0, 0, 1]))
    if sometimes():
        settings["assign"] = {any_unit(): any_unit() for _ in range(random.integers(1, 3))}
    if sometimes():
        period = int(random.integers(len(problem.periods))) + 1
        settings["developments"] = [{"unit": any_unit(), "people": random.uniform(50, 900), "period": period}]
    if sometimes(0.15):
        settings["income_factors"] = None
        settings["periods"] = [each.model_dump() | {"growth": {}} for each in problem.scenario.periods]
    return build_problem(region, problem.scenario.changed(**settings))
