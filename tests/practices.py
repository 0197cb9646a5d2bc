"""A town with practices, a moor and a base map, and plans for it that are written out rather than solved.

Its 32 squares of 100 people lie in 4 rows of 8. Practice k stands between squares 2k and 2k + 1, whose
people mostly go to it today. The moor, with 20 people, is as wide as the town and lies to its west.
"""

from dataclasses import replace

import numpy as np
import shapely

from solver.region.base_map import STEPS_A_DEGREE, BaseMap, Level
from tests.plans import plan_of, shares_of
from tests.samples import problem_of, region_at

SIDE = 0.01
SQUARES, MOOR = range(32), 32
PRACTICES = range(33, 49)
IDS = (*(f"s{k}" for k in SQUARES), "moor", *(f"P{k}" for k in range(16)))
STREET_NAME = "<b>High Street</b>"
# A motorway runs through the north of the second row, and a lake lies north of the town.
MOTORWAY_LAT, LANE_LAT, LAKE = 0.0175, 0.0275, (0.04, 0.041)

_OWN = [(square, PRACTICES[square // 2], 1.0) for square in SQUARES] + [(MOOR, PRACTICES[0], 1.0)]
# Square 2 also sends 30 people to P0, and less than one to P5.
_TODAY = [*(row for row in _OWN if row[0] != 2), (2, 34, 0.697), (2, 33, 0.3), (2, 38, 0.003)]


def town(**extras):
    west, south = np.arange(32) % 8 * SIDE, np.arange(32) // 8 * SIDE
    lon = [*(west + SIDE / 2), -4 * SIDE, *(west[1::2])]
    lat = [*(south + SIDE / 2), 2 * SIDE, *(south[1::2] + SIDE / 2)]
    shapes = (*shapely.box(west, south, west + SIDE, south + SIDE), shapely.box(-8 * SIDE, 0, 0, 4 * SIDE))
    people = np.array([100] * 32 + [20] + [0] * 16)
    region = region_at(lon, lat, people, 0 * people, shapes=(*shapes, *[None] * 16), today=shares_of(_TODAY))
    practices = dict.fromkeys(IDS[33:], 1.0) | {"P0": 2.5, "P1": None}
    return replace(region, ids=IDS, names=IDS, practices=practices, **extras)


def as_it_is(region):
    """Every practice is kept open, and serves its own two squares."""
    problem = problem_of(region, (16, 16), list_tolerance=0.9, keep_open=IDS[33:], weights=(0.4, 0.4, 0.2))
    return problem, plan_of(problem, _OWN)


def what_if(region):
    """P15 closes, a centre opens in square 30 for its patients, and 60 people move into square 12."""
    problem = problem_of(
        region,
        (16, 16),
        list_tolerance=0.9,
        never_open=["P15"],
        developments=[{"unit": "s12", "people": 60, "period": 1}],
        weights=(0.4, 0.4, 0.2),
    )
    return problem, plan_of(
        problem, [(unit, 30 if site == 48 else site, share) for unit, site, share in _OWN]
    )


def base_map():
    """The lane and the street's name are only in the finer level, for a pixel of under 8 m."""

    def path(*points):
        steps = np.round(np.array(points) * STEPS_A_DEGREE).astype(int)
        return np.diff(steps, axis=0, prepend=[[0, 0]]).ravel().tolist()

    x, y = LAKE
    lake = [path((x - 0.01, y - 0.001), (x + 0.01, y - 0.001), (x + 0.01, y + 0.004), (x - 0.01, y + 0.004))]
    lines = {"motorway": [path((0, MOTORWAY_LAT), (0.08, MOTORWAY_LAT))]}
    labels = [("Millbrook", "suburb", 4000, 1000, 0)]
    finer = lines | {"minor": [path((0, LANE_LAT), (0.08, LANE_LAT))]}
    return BaseMap.of(
        [
            Level(metres=8, water=[lake], lines=lines, labels=labels),
            Level(
                metres=0, water=[lake], lines=finer, labels=[*labels, (STREET_NAME, "street", 4000, 3000, 30)]
            ),
        ]
    )
