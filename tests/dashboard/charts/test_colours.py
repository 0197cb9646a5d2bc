from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from dashboard.charts.colours import FILLS, PALETTE, centre_colours, own_colours
from solver.analysis.snapshot import TODAY, snapshot
from solver.region.neighbours import neighbours
from tests.plans import plan_of, shares_of
from tests.samples import problem_of, scattered

REGION = scattered(600)
PROBLEM = problem_of(REGION, (80, 80), (100, 100))
# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
EYES = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


def nearest(centres):
    units = np.arange(len(REGION))
    return centres[REGION.distances.block(units, centres).argmin(axis=1)]


def coloured(*centres):
    plan = plan_of(
        PROBLEM, *([(unit, site, 1) for unit, site in enumerate(nearest(chosen))] for chosen in centres)
    )
    colours = centre_colours(PROBLEM, plan)
    return [
        dict(zip(chosen.centres, colour, strict=True))
        for chosen, colour in zip(plan.periods, colours, strict=True)
    ]


def share_alike(first, second):
    return np.mean([first[site] == second[site] for site in first.keys() & second.keys()])


@pytest.mark.parametrize("seed", range(3))
def test_neighbours_differ_and_centres_keep_their_colours(seed):
    sites = np.random.default_rng(seed).permutation(len(REGION))
    periods = sites[:80], sites[10:110]
    first, second = coloured(*periods)
    for centres, colours in zip(periods, (first, second), strict=True):
        one, other = (nearest(centres)[units] for units in neighbours(REGION).nonzero())
        assert all(colours[a] != colours[b] for a, b in zip(one, other, strict=True) if a != b)
    assert share_alike(first, second) > 0.9
    assert share_alike(first, coloured(sites[30:110], sites[:100])[0]) >= 0.7


def as_seen(colour, eye):
    """In CIELAB, where a distance of about 2 can just be seen."""
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.clip(eye @ np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92), 0, 1)
    x, y, z = np.cbrt([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]] @ linear)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("eye", EYES)
@pytest.mark.parametrize("colours", [PALETTE, FILLS], ids=["dots", "fills"])
def test_colour_blind_readers_can_tell_any_two_colours_apart(colours, eye):
    seen = [as_seen(colour, np.array(EYES[eye])) for colour in colours]
    assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 10


def test_a_plan_that_keeps_the_practices_keeps_their_colours_despite_stray_registrations():
    random = np.random.default_rng(0)
    practices = random.permutation(len(REGION))[:80]
    main = list(enumerate(nearest(practices)))
    stray = [
        (unit, site, 0.02)
        for unit, chosen in main
        for site in random.choice(practices[practices != chosen], 10, False)
    ]
    today = shares_of([*((unit, site, 0.8) for unit, site in main), *stray])
    problem = problem_of(replace(REGION, today=today), (80, 80))
    plan = plan_of(problem, [(unit, site, 1) for unit, site in main])
    assert centre_colours(problem, plan)[0].tolist() == own_colours(snapshot(problem, plan, TODAY)).tolist()
