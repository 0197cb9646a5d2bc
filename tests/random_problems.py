"""Seeded random regions and scenarios, with every option of the model switched on now and then."""

from dataclasses import replace

import numpy as np

from solver.problem import build_problem
from solver.region.distances import TravelMatrix
from solver.shares import Shares
from tests.samples import problem_of, region_at, scenario_of


def towns(random, size, periods=1):
    """A few towns in open country, perhaps with an island. Age and growth vary from place to place."""
    count = random.integers(1, 6)
    middles, widths = random.random((count + 1, 2)), np.append(random.uniform(0.05, 0.25, count), 0.3)
    if random.random() < 0.2:
        middles[0], widths[0] = (2.0, 0.5), 0.05
    town = random.integers(count + 1, size=size)
    places = middles[town] + widths[town, None] * random.normal(size=(size, 2))

    def field():
        waves = random.normal(0, 4, (2, 5))
        return np.sin(places @ waves + random.uniform(0, 7, 5)).mean(axis=1) * 3

    people = np.ceil(500 * random.lognormal(0.3 * field(), random.uniform(0.2, 0.8)))
    old_share = np.clip(0.2 + 0.06 * field() + random.normal(0, 0.03, size), 0.01, 0.9)
    people[1:][random.random(size - 1) < random.choice([0, 0, 0.15])] = 0
    young, old = np.round(people * (1 - old_share)), np.round(people * old_share)
    columns, growth, spread = {}, 1.0, random.choice([0, 0.05, 0.2])
    for period in range(2, periods + 1):
        growth = growth * np.exp(spread * field())
        later = {"young": np.round(young * growth), "old": np.round(old * growth)}
        later["population"] = later["young"] + later["old"]
        columns |= {f"{name}_p{period}": people for name, people in later.items()}
    lon, lat = (np.array([29, 41]) + places * np.array([0.004, 0.003]) * size**0.5).T.copy()
    return region_at(lon, lat, young, old, columns=columns)


def city_with_practices(seed, size=420, periods=1):
    """Large practices of uneven size, today's patients split among the nearest three, and a few more GPs."""
    random = np.random.default_rng(seed)
    region, count = towns(random, size, periods), size // 6
    distance, people = _straight(region), region.column("population", 0)
    practices = random.choice(size, count, replace=False, p=people / people.sum())
    nearest = practices[np.argsort(distance[:, practices], axis=1)[:, :3]]
    shares = -np.sort(-random.dirichlet([1, 1, 1], size), axis=1)
    region = replace(region, today=Shares(np.repeat(np.arange(size), 3), nearest.ravel(), shares.ravel()))
    counts = [(count + t, 4 * count + 8 * t) for t in range(periods)]
    rules = {"list_tolerance": 0.2, "max_relocations": 0, "min_gps_per_centre": 2} if seed % 2 == 0 else {}
    return problem_of(region, *counts, weights=(0.4, 0.4, 0.2), max_gps_per_centre=19, **rules)


def random_problem(seed, sizes=(150, 700), most_periods=5, beyond=False):
    """`beyond` adds the rules beyond the paper, and practices and spreads."""
    random = np.random.default_rng(seed)

    def sometimes(chance):
        return random.random() < chance

    size = int(random.integers(*sizes))
    count = min(random.choice([1, 1, 1, 1, 2, 2, 2, 3, 4, 5]), most_periods)
    region = towns(random, size, count)
    centres = size / np.exp(random.uniform(np.log(3), np.log(40)))
    centres = random.choice([1, size, centres], p=[0.03, 0.03, 0.94])
    staffing, periods = random.choice([1, 1.5, 2, 3, 5]), []
    for _ in range(count):
        districts = int(np.clip(round(centres), 1, size))
        gps = max(districts, round(districts * staffing))
        periods.append({"districts": districts, "gps": gps, "growth": {"old": random.uniform(0.9, 1.3)}})
        centres *= random.uniform(0.85, 1.3)
    capacity = int(np.ceil(max(p["gps"] / p["districts"] for p in periods) * random.choice([1, 1.5, 2])))
    spare = size - max(period["districts"] for period in periods)

    if sometimes(0.2):
        region = replace(region, travel=_roads(random, region))
    if sometimes(0.2) and spare > size / 2:
        names = ["max_gps", *(f"max_gps_p{t}" for t in range(2, count + 1) if sometimes(0.5))]
        rooms = {name: random.choice([np.nan, np.nan, 0, 1, 2 * capacity], size) for name in names}
        region = replace(region, columns=region.columns | rooms)
    if sometimes(0.2):
        region = replace(region, today=_nearest_of(random, region, periods[0]["districts"]))
    settings = {"max_gps_per_centre": capacity}
    if sometimes(0.6):
        hard = sometimes(0.3)
        usual = _usual_limit(region, min(period["districts"] for period in periods))
        limit = usual * (random.uniform(0.9, 2) if hard else random.uniform(0.3, 1.5))
        settings |= {"distance_limit": float(f"{limit:.3g}"), "hard_distance_limit": hard}
    if count > 1 and sometimes(0.25):
        settings["max_change"] = random.choice([0.2, 0.4, 0.6, 0.8])
    if sometimes(0.25) and spare > size / 2:
        locked = [region.ids[unit] for unit in random.permutation(size)]
        kept = min(period["districts"] for period in periods) // 4
        settings |= {"keep_open": locked[:kept], "never_open": locked[kept : kept + size // 10]}
    weights = np.round(random.dirichlet([1, 1, 0.6]) + 0.005, 2) * (random.random(3) > 0.1)
    if not (weights[:2].any() or (weights[2] and (count > 1 or region.today))):
        weights[0] = 1
    problem = build_problem(region, scenario_of(*periods, weights=weights, **settings))
    return _beyond_the_paper(problem, random) if beyond else problem


def _beyond_the_paper(problem, random):
    """Each rule at values that mostly leave a plan."""
    region, first, settings = problem.region, problem.scenario.periods[0], {}
    sites, distance = np.flatnonzero(problem.capacity.all(axis=0)), _straight(region)

    def sometimes(chance):
        return random.random() < chance

    def some(units, most):
        return random.permutation(units)[: random.integers(1, most + 1)]

    if sometimes(0.5) and len(sites):
        practices = _spread_out(random, distance, sites, max(first.districts + random.integers(-2, 2), 1))
        # Some go to their second nearest, and the last practice may have nobody.
        used = practices[: max(len(practices) - sometimes(0.3), 1)]
        choices = used[np.argsort(distance[:, used], axis=1)[:, :2]]
        share = random.choice([1, 1, 0.7], len(region))
        unit = np.tile(np.arange(len(region)), 2)
        centre, share = np.r_[choices[:, 0], choices[:, -1]], np.r_[share, 1 - share]
        gps = {region.ids[site]: random.choice([None, 1.5, 3.0]) for site in practices}
        region = replace(
            region, today=Shares(unit[share > 0], centre[share > 0], share[share > 0]), practices=gps
        )
    if sometimes(0.3):
        region = replace(region, spread=random.uniform(0, 0.15, len(region)))
    if sometimes(0.65):
        settings["list_tolerance"] = random.choice([0.02, 0.1, 0.2, 0.5])
    staffing = min(period.gps // period.districts for period in problem.scenario.periods)
    if sometimes(0.4) and staffing > 1:
        settings["min_gps_per_centre"] = int(random.integers(2, staffing + 1))
    if sometimes(0.2):
        most = problem.scenario.max_gps_per_centre
        settings["min_gps"] = {region.ids[site]: int(random.integers(1, most + 1)) for site in some(sites, 3)}
    if sometimes(0.4):
        settings["max_relocations"] = int(random.choice([0, 0, 1, 2, 5]))
    if sometimes(0.3) and len(sites):
        hosts = np.intersect1d(sites, np.flatnonzero(region.todays_centres))
        hosts = hosts if len(hosts) else some(sites, 3)
        settings["assign"] = {
            region.ids[unit]: region.ids[site]
            for site in some(hosts, min(3, first.districts))
            for unit in some(np.argsort(distance[:, site])[:3], 2)
        }
    if sometimes(0.3):
        people, last = problem.people_per_gp(0), len(problem.periods)
        settings["developments"] = [
            {
                "unit": unit,
                "people": round(people * random.uniform(0.2, 2)),
                "period": int(random.integers(last)) + 1,
            }
            for unit in some(region.ids, 2).tolist()
        ]
    settings["one_piece"] = bool(sometimes(0.15))
    return build_problem(region, problem.scenario.changed(**settings))


def random_system(seed, sizes=(30, 80), most_periods=3):
    """A region with a today, in which the rules for a system as it stands mix with the rest."""
    random = np.random.default_rng([seed, 1])
    problem = random_problem(seed, sizes, most_periods, beyond=seed % 2)
    region, first = problem.region, problem.scenario.periods[0]
    distance, people = _straight(region), region.column("population", 0)
    sites = _spread_out(random, distance, np.flatnonzero(problem.capacity.any(axis=0)), first.districts)
    nearest = sites[np.argsort(distance[:, sites], axis=1)[:, :3]]
    shares = -np.sort(-random.dirichlet(np.ones(nearest.shape[1]), len(region)), axis=1)
    today = Shares(np.repeat(np.arange(len(region)), nearest.shape[1]), nearest.ravel(), shares.ravel())
    due = np.bincount(today.centre, today.share * people[today.unit], len(region))[sites] / people.sum()
    gps = np.maximum((due * first.gps * random.uniform(0.7, 1.3, len(sites))).round(1), 0.3)
    practices = {region.ids[site]: count for site, count in zip(sites, gps.tolist(), strict=True)}
    region = replace(region, today=today, practices=practices)
    return as_it_stands(build_problem(region, problem.scenario), random)


def as_it_stands(problem, random):
    """Adds branches, outside patients, need and the rules that go with them, mostly leaving a plan."""
    region, settings = problem.region, {}
    practices = random.permutation(list(region.practices)).tolist()
    others = random.permutation([unit for unit in region.ids if unit not in practices]).tolist()

    def sometimes(chance):
        return bool(random.random() < chance)

    if sometimes(0.4) and others:
        region = replace(region, branches={others.pop(): practices[0] for _ in range(1 + len(others) // 20)})
    if sometimes(0.4):
        region = replace(region, outside_patients={site: random.uniform(0, 400) for site in practices[::2]})
    if sometimes(0.4):
        region = replace(region, need=random.uniform(0.7, 1.4, len(region)))
    settings |= {"part_time": sometimes(0.7), "from_today": sometimes(0.7), "patients_stay": sometimes(0.35)}
    if sometimes(0.55):
        settings["max_gps_moved"] = random.choice([0, 0, 0.5, 2])
    if sometimes(0.25) and len(practices) > 1:
        settings["branch_of"] = {practices[0]: practices[1]}
    elif sometimes(0.2) and others:
        settings["branch_of"] = {others.pop(): practices[-1]}
    if sometimes(0.4):
        settings["candidates"] = others[:3]
    if sometimes(0.5):
        settings["max_relocations"] = 0
    centres = len(practices) - any(site in practices for site in settings.get("branch_of", ()))
    gps, periods = max(region.system.gps.sum(), centres), []
    for period in problem.scenario.to_dict()["periods"]:
        step = int(random.choice([-1, 0, 0, 0, 1]))
        centres = int(np.clip(centres + step, 1, len(region)))
        gps = max(gps + max(step, 0) + random.choice([-0.5, 0, 0, 0.7, 2]), centres)
        periods.append(
            period | {"districts": centres, "gps": gps if settings["part_time"] else int(np.ceil(gps))}
        )
    room = max(problem.scenario.max_gps_per_centre, int(region.system.gps.max() + 1))
    return build_problem(
        region, problem.scenario.changed(periods=periods, max_gps_per_centre=room, **settings)
    )


def _spread_out(random, distance, sites, count):
    """Sites that are each likelier the farther they are from those before."""
    chosen = [random.choice(sites)]
    while len(chosen) < min(count, len(sites)):
        gap = distance[np.ix_(sites, chosen)].min(axis=1, initial=1e3) ** 2  # A matrix may lack a pair.
        chosen.append(random.choice(sites, p=gap / gap.sum()))
    return np.array(chosen)


def _straight(region):
    everyone = np.arange(len(region))
    return region.distances.block(everyone, everyone)


def _roads(random, region):
    """Detours that differ by direction, and a tenth of the pairs missing."""
    size = len(region)
    unit, site = np.nonzero((random.random((size, size)) < 0.9) & ~np.eye(size, dtype=bool))
    return TravelMatrix(size, unit, site, _straight(region)[unit, site] * random.uniform(1, 1.6, len(unit)))


def _nearest_of(random, region, centres):
    practices = random.choice(len(region), centres, replace=False)
    nearest = practices[_straight(region)[:, practices].argmin(axis=1)]
    return Shares(np.arange(len(region)), nearest, np.ones(len(region)))


def _usual_limit(region, centres):
    """The distance within which every unit finds an average district's people."""
    distance, people = _straight(region), region.column("population", 0)
    order = np.argsort(distance, axis=1)
    enough = (np.cumsum(people[order], axis=1) >= 0.99 * people.sum() / centres).argmax(axis=1)
    reach = np.take_along_axis(distance, order, axis=1)[np.arange(len(region)), np.maximum(enough, 1)]
    return reach[np.isfinite(reach)].max(initial=1.0)


def describe(problem):
    """One line with the problem's sizes and options."""
    scenario, region = problem.scenario, problem.region
    options = {
        f"U={scenario.distance_limit}": scenario.distance_limit,
        "hard": scenario.hard_distance_limit,
        f"γ={scenario.max_change}": scenario.max_change is not None,
        "matrix": region.travel,
        "rooms": "max_gps" in region.columns,
        "today": region.today,
        "locks": scenario.keep_open or scenario.never_open,
        "spread": region.spread is not None,
        f"τ={scenario.list_tolerance}": scenario.list_tolerance,
        f"g={scenario.min_gps_per_centre}": scenario.min_gps_per_centre > 1,
        "own-least": scenario.min_gps,
        f"K={scenario.max_relocations}": scenario.max_relocations is not None,
        "assign": scenario.assign,
        "housing": scenario.developments,
        "one-piece": scenario.one_piece,
        "part-time": scenario.part_time,
        f"M={scenario.max_gps_moved}": scenario.max_gps_moved is not None,
        "from-today": scenario.from_today,
        "stay": scenario.patients_stay,
        "branches": region.branches or scenario.branch_of,
        "plots": scenario.candidates,
        "outside": region.outside_patients,
        "need": region.need is not None,
    }
    periods = " ".join(f"{period.districts}/{period.gps}" for period in scenario.periods)
    weights = ",".join(f"{weight:g}" for weight in scenario.weights.as_tuple())
    sizes = f"m={problem.size} p/N={periods} c={scenario.max_gps_per_centre} α={weights}"
    return " ".join([sizes, *(name for name, on in options.items() if on)])
