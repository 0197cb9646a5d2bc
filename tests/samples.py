"""Small regions and scenarios that tests share."""

import numpy as np

from solver.problem import build_problem
from solver.region.region import Region
from solver.scenario import Scenario

FACTORS = {"young": 1.0, "old": 2.0}


def region_at(lon, lat, young, old, *, columns=None, **extras):
    young, old = np.asarray(young, float), np.asarray(old, float)
    ids = tuple(f"u{k}" for k in range(len(young)))
    table = {"population": young + old, "young": young, "old": old} | (columns or {})
    return Region("sample", ids, ids, np.asarray(lon, float), np.asarray(lat, float), table, **extras)


def four_in_a_row(**extras):
    """100 people each, about 1.11 km apart on the equator. The old live in the first two."""
    return region_at([0, 0.01, 0.02, 0.03], [0] * 4, [50, 50, 100, 100], [50, 50, 0, 0], **extras)


def scattered(size, seed=0, **extras):
    """Random units in a square about 3 km wide."""
    random = np.random.default_rng(seed)
    lon, lat = 29 + 0.036 * random.random(size), 41 + 0.027 * random.random(size)
    return region_at(lon, lat, random.integers(50, 900, size), random.integers(0, 400, size), **extras)


def scenario_of(*periods, weights=(0.5, 0.5, 0), **settings):
    """Each period is (districts, gps), or a dict as in a scenario file."""
    return Scenario.from_dict(
        {
            "weights": dict(zip(("compactness", "income_equity", "similarity"), weights, strict=True)),
            "max_gps_per_centre": 3,
            "income_factors": FACTORS,
            "periods": [p if isinstance(p, dict) else {"districts": p[0], "gps": p[1]} for p in periods],
        }
        | settings
    )


def problem_of(region, *periods, **settings):
    return build_problem(region, scenario_of(*periods, **settings))
