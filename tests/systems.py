"""Generated systems as they stand, of any size, with the density and the habits of an English county."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from solver.shares import Shares
from tests.samples import problem_of, region_at

AS_IT_STANDS = {
    "weights": (0.8, 0.1, 0.1),
    "max_gps_per_centre": 40,
    "list_tolerance": 0.2,
    "max_relocations": 0,
    "part_time": True,
    "from_today": True,
    "max_gps_moved": 0,
}


def county(areas, seed=0, choices=15):
    """Areas in towns and open country. Practices and branches are further units, where nobody lives."""
    random, count = np.random.default_rng(seed), max(round(0.18 * areas), 3)
    side, towns = 3 * areas**0.5, random.random((max(areas // 60, 1), 2))
    places = side * towns[random.integers(len(towns), size=areas)] + random.normal(0, 3, (areas, 2))
    rural = random.random(areas) < 0.3
    places[rural] = side * random.random((rural.sum(), 2))
    practices = places[random.choice(areas, count, replace=False)] + random.normal(0, 0.3, (count, 2))
    owners = random.choice(count, count * 3 // 4)
    places = np.vstack([places, practices, practices[owners] + random.normal(0, 3, (len(owners), 2))])
    people = np.append(random.uniform(1200, 2200, areas).round(), np.zeros(count + len(owners)))

    distance, nearest = KDTree(practices).query(places[:areas], min(choices, count))
    shares = random.lognormal(0, 0.7, count)[nearest] * random.lognormal(0, 0.5, nearest.shape)
    shares /= (1 + distance) ** 3
    shares /= shares.sum(axis=1, keepdims=True)
    today = Shares(np.repeat(np.arange(areas), nearest.shape[1]), areas + nearest.ravel(), shares.ravel())
    lists = np.bincount(today.centre - areas, today.share * people[today.unit], count)
    gps = (lists / 2100 * random.lognormal(0, 0.3, count)).round(1).clip(0.3, 30)
    region = region_at(places[:, 0] / 66, 53 + places[:, 1] / 111, 0.8 * people, 0.2 * people)
    ids = region.ids[areas:]
    return replace(
        region,
        today=today,
        practices=dict(zip(ids, gps.tolist(), strict=False)),
        branches={site: ids[owner] for site, owner in zip(ids[count:], owners, strict=True)},
        outside_patients=dict.fromkeys(ids[:count:10], 300.0),
        need=random.lognormal(0, 0.15, len(people)),
    )


def as_it_stands(region, *steps, **settings):
    """Each of `steps` is a period's further centres and GPs, counted from today."""
    centres, gps = len(region.practices), region.system.gps.sum()
    periods = [
        {"districts": centres + more, "gps": round(gps + staff, 6)} for more, staff in steps or [(0, 0)]
    ]
    return problem_of(region, *periods, **AS_IT_STANDS | settings)
