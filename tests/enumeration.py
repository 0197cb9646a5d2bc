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
from tests.random_problems import as_it_stands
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


def todays_centres(problem):
    region = problem.region
    practices = {region.index[site] for site in region.practices} | set(
        region.today.centre if region.today else ()
    )
    return practices - {region.index[site] for site in {**region.branches, **problem.scenario.branch_of}}


def open_today(problem):
    return todays_centres(problem) - {problem.region.index[site] for site in problem.scenario.never_open}


def fewest_gps(problem, site):
    scenario = problem.scenario
    at_practice = min(problem.system.gps[site] or 1, 1) if scenario.part_time else 1
    usual = at_practice if site in todays_centres(problem) else scenario.min_gps_per_centre
    return scenario.min_gps.get(problem.region.ids[site], usual)


def few_relocations(problem, staff):
    scenario, today = problem.scenario, open_today(problem)
    centres = [today, *(set(np.flatnonzero(gps)) for gps in staff)]
    return scenario.max_relocations is None or all(
        len(before & now) >= min(len(before), len(now)) - scenario.max_relocations
        for before, now in pairwise(centres)
    )


def staffings(problem, period):
    """Each as GPs by site. Part-time GPs are left to the LP: a 1 then only marks an open centre."""
    for centres in combinations(np.flatnonzero(problem.capacity[period]), problem.districts(period)):
        options = (
            [1]
            if problem.scenario.part_time
            else range(fewest_gps(problem, site), problem.capacity[period, site] + 1)
            for site in centres
        )
        for gps in product(*options):
            staff = np.zeros(problem.size)
            staff[list(centres)] = gps
            if (problem.scenario.part_time or staff.sum() == problem.gps(period)) and staff[
                problem.keep_open
            ].all():
                yield staff


def band(problem, site, mean_list):
    scenario, system = problem.scenario, problem.system
    lists = [(1 - scenario.list_tolerance) * mean_list, (1 + scenario.list_tolerance) * mean_list]
    if scenario.from_today and system.gps[site] and system.patients.any():
        today = system.patients[site] / system.gps[site]
        lists += [today, today * mean_list / (system.patients.sum() / system.gps.sum())]
    return min(lists), max(lists)


def best_shares(problem, staff, only=None):
    size, count, scenario, system = problem.size, len(staff), problem.scenario, problem.system
    compactness, equity, similarity = problem.weights.as_tuple()
    plain = problem.region.distances.block(np.arange(size), np.arange(size))
    sites_of = [
        [site, *np.flatnonzero(system.open_branches & (system.parent == site))] for site in range(size)
    ]
    distance = np.column_stack([plain[:, sites].min(axis=1) for sites in sites_of])
    today = system.shares.matrix(size).toarray() if system.shares else np.zeros((size, size))
    # Each variable is a row of the identity, so that constraints read like the equations.
    columns = np.eye(count * (2 * size * size + 3 * size))
    share, left = columns[: 2 * count * size * size].reshape(2, count, size, size, -1)
    deviation, gps, taken = columns[2 * count * size * size :].reshape(3, count, size, -1)
    cost, least, most = np.zeros(len(columns)), np.zeros(len(columns)), np.full(len(columns), np.inf)
    equal, at_most = [], []
    for t in problem.periods if only is None else [only]:
        people, income, total = problem.people[t], problem.income[t], problem.gps(t)
        is_open, per_head = staff[t] > 0, income.sum() / people.sum()
        was_open = staff[t - 1] > 0 if t else np.isin(np.arange(size), list(open_today(problem)))
        mean_list = (people.sum() + system.outside.sum()) / total
        equal.append((gps[t].sum(axis=0), total))
        for site in range(size):
            n, outside = gps[t, site], system.outside[site] * is_open[site]
            least[n == 1] = most[n == 1] = staff[t][site]
            if scenario.part_time and is_open[site]:
                least[n == 1], most[n == 1] = fewest_gps(problem, site), problem.capacity[t, site]
            served, (shortest, longest) = people @ share[t, :, site], band(problem, site, mean_list)
            if not scenario.patients_stay:
                at_most += [(served - longest * n, -outside), (shortest * n - served, outside)]
            excess, brought = income @ share[t, :, site] - per_head * mean_list * n, per_head * outside
            at_most += [(excess - deviation[t, site], -brought), (-excess - deviation[t, site], brought)]
            cost += equity * deviation[t, site] / (per_head * mean_list * total)
            if only is None and is_open[site] and was_open[site]:
                lost = gps[t - 1, site] - n if t else -n
                at_most.append((lost - taken[t, site], 0 if t else -system.gps[site]))
        if only is None and scenario.max_gps_moved is not None:
            before = problem.gps(t - 1) if t else system.gps[was_open].sum()
            at_most.append((taken[t].sum(axis=0), scenario.max_gps_moved + max(before - total, 0)))
        for unit in np.flatnonzero(people):
            name, carried = problem.region.ids[unit], only is None and problem.carried_over(t)[unit]
            arrivals = sum(h.people for h in scenario.developments if (h.unit, h.period) == (name, t + 1))
            settled = 1 - scenario.from_today * arrivals / people[unit]
            equal.append((share[t, unit].sum(axis=0), 1))
            if chosen := scenario.assign.get(name):
                equal.append((share[t, unit, problem.region.index[chosen]], 1))
            if carried and scenario.patients_stay:
                at_most.append((is_open @ left[t, unit] - (is_open & ~was_open) @ share[t, unit], 0))
            for site, length in enumerate(distance[unit]):
                here, limit = share[t, unit, site], scenario.distance_limit or math.inf
                if length == math.inf or not is_open[site]:
                    most[here == 1] = 0
                else:
                    allowed = 1 if length <= limit else 0 if scenario.hard_distance_limit else limit / length
                    most[here == 1] = max(allowed, scenario.from_today * today[unit, site])
                    cost += compactness * here * length * people[unit] / problem.travel_norm(t)
                if carried:
                    gone = settled * share[t - 1, unit, site] - here if t else -here
                    at_most.append((gone - left[t, unit, site], 0 if t else -settled * today[unit, site]))
                    cost += similarity * 2 * left[t, unit, site] * people[unit] / people.sum()
                    if t and scenario.max_change is not None:
                        step = here - share[t - 1, unit, site]
                        at_most += [(step, scenario.max_change), (-step, scenario.max_change)]
    bounds = np.column_stack([least, most])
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


def tiny_system(seed):
    """A tiny problem with today's practices, under a mix of old rules and those for a system as it stands."""
    random, problem = np.random.default_rng([seed, 1]), tiny_problem(seed, beyond=seed % 2)
    sites = random.permutation(problem.size)[: random.integers(2, 4)]
    ids = [problem.region.ids[site] for site in sites]
    today = [
        (unit, site, share)
        for unit in range(problem.size - (random.random() < 0.2))
        for site, share in zip(random.choice(sites, 2), (0.7, 0.3), strict=True)
    ]
    practices = {site: random.choice([None, 0.6, 1.0, 1.5, 2.0]) for site in ids}
    region = replace(problem.region, today=shares_of(today), practices=practices)
    return as_it_stands(build_problem(region, problem.scenario), random)
