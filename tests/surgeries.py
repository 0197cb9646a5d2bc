"""A valley with a today, small enough for what-ifs to be worked out on paper."""

import numpy as np

from solver.intake.write import region_files
from solver.region.region import Region
from tests.plans import shares_of
from tests.samples import scenario_of

# Along the equator, in steps of about 1.11 km. C is alone at the far end, and A has a branch.
PLACES = {"west": 0, "town": 2, "east": 4, "moor": 10, "A": 1, "B": 2.5, "C": 10, "branch": 4.5, "plot": 7}
PEOPLE = {"west": 2000, "town": 4000, "east": 1000, "moor": 1000}
TODAY = {
    "west": {"A": 0.9, "B": 0.1},
    "town": {"A": 0.25, "B": 0.75},
    "east": {"A": 0.2, "B": 0.5, "C": 0.3},
    "moor": {"A": 0.002, "C": 0.998},
}
GPS = {"A": 2.0, "B": 1.5, "C": 1.0}


def valley(**extras):
    """Lists: A 3,002, B 3,700 and 300 from outside, C 1,298. The town grows by a tenth in period 2."""
    ids = tuple(PLACES)
    people = np.array([PEOPLE.get(place, 0) for place in ids], float)
    pairs = [(ids.index(u), ids.index(c), share) for u, row in TODAY.items() for c, share in row.items()]
    fields = {
        "today": shares_of(pairs),
        "practices": GPS,
        "branches": {"branch": "A"},
        "outside_patients": {"B": 300},
    }
    columns = {"population": people, "population_p2": people * [1.1 if id_ == "town" else 1 for id_ in ids]}
    lon = np.array(list(PLACES.values())) / 100
    return Region("valley", ids, ids, lon, np.zeros(len(ids)), columns, **fields | extras)


def write_valley(folder):
    path = folder / "valley.csv"
    for file, text in region_files(valley(start=valley_scenario()), path).items():
        file.write_text(text, encoding="utf-8", newline="")
    return path


def valley_scenario(**settings):
    usual = {"part_time": True, "from_today": True, "list_tolerance": 0.2, "income_factors": None}
    return scenario_of((3, 4.5), weights=(0.4, 0.4, 0.2), **usual).changed(**settings)


def by_id(region, values):
    return {region.ids[site]: round(float(values[site]), 6) for site in np.flatnonzero(values)}
