from dataclasses import replace

import numpy as np
import pytest

from solver.problem import build_problem
from solver.region.distances import TravelMatrix
from solver.region.read import read_region
from solver.region.starting import starting_scenario, suggest_scenario
from solver.run import Settings
from solver.shares import Shares
from solver.solve import solve
from tests.samples import four_in_a_row, region_at, scattered


def test_kadikoy_opens_with_the_papers_two_periods():
    start = starting_scenario(read_region("kadikoy"))
    assert [(p.districts, p.gps, p.population) for p in start.periods] == [
        (100, 150, None),
        (130, 195, 508_707),
    ]
    assert (start.distance_limit, start.max_gps_per_centre) == (1.25, 3)


def test_a_town_gets_ordinary_lists_and_centres():
    region = scattered(400)
    start = starting_scenario(region)
    (period,) = start.periods
    assert region.columns["population"].sum() / period.gps == pytest.approx(2_000, rel=0.01)
    assert period.gps / period.districts == pytest.approx(3, rel=0.05)
    assert 0.3 < start.distance_limit < 1.5
    assert start.income_factors == {"young": 1, "old": 1}


def test_groups_that_do_not_add_up_get_no_factors():
    assert starting_scenario(four_in_a_row(columns={"flats": np.full(4, 30.0)})).income_factors is None


def awkward_region(random):
    """A town with far-flung hamlets, and perhaps few sites, little room or an uneven matrix."""
    size = int(random.integers(2, 40))
    lon, lat = random.standard_t(2, (2, size)) / 100 + [[29], [41]]
    young = random.lognormal(random.uniform(3, 9), 1, size).round() * (random.random(size) < 0.8)
    young[0] += 1
    room = random.choice([np.nan, 0, 0, 1, 5], size) if random.random() < 0.6 else np.full(size, np.nan)
    room[-1] = 2
    region = region_at(lon, lat, young, young // 5, columns={"max_gps": room})
    if random.random() < 0.3:
        unit, site = np.divmod(np.arange(size**2), size)
        minutes = region.distances.between(unit, site) * random.uniform(2, 6, size**2)
        region = replace(region, travel=TravelMatrix(size, unit, site, minutes, "min"))
    return region


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_exists_for_the_suggested_values(seed):
    random = np.random.default_rng(seed)
    region = awkward_region(random)
    start = suggest_scenario(region, keep_open=region.ids[-1:] if seed % 2 else ())
    plan = solve(build_problem(region, start), Settings(effort="quick"))
    assert len(plan.periods[0].centres) == start.periods[0].districts


def with_practices(region, gps, **changes):
    """The first units are the practices, and everyone uses the nearest."""
    sites, everyone = np.arange(len(gps)), np.arange(len(region))
    today = Shares(everyone, region.distances.block(everyone, sites).argmin(axis=1), np.ones(len(region)))
    return replace(region, today=today, practices=dict(zip(region.ids, gps, strict=False)), **changes)


def test_practices_give_the_centres_the_gps_and_the_rules():
    start = starting_scenario(with_practices(scattered(60), [5.4, 2.2, 7.1, 3.0]))
    assert [(period.districts, period.gps) for period in start.periods] == [(4, 18)]
    assert (start.max_relocations, start.list_tolerance, start.min_gps_per_centre) == (0, 0.2, 2)
    assert start.max_gps_per_centre >= 8


def test_unknown_gps_follow_the_lists_and_every_practice_gets_one():
    def gps(*known):
        return starting_scenario(with_practices(four_in_a_row(), known)).periods[0].gps

    assert gps(2.0, None) == 8
    assert gps(0.4, 0.4, 0.4) == gps(None, None, None) == 3


def test_a_matrix_that_keeps_practices_apart_widens_the_band():
    travel = TravelMatrix(4, np.array([2, 3]), np.array([1, 1]), np.ones(2))
    start = starting_scenario(with_practices(four_in_a_row(), [1.0, 1.0], travel=travel))
    assert (start.list_tolerance, start.max_relocations) == (0.5, 0)


def test_centres_may_move_where_some_people_reach_no_practice():
    travel = TravelMatrix(4, np.array([1, 3]), np.array([0, 2]), np.ones(2))
    region = with_practices(four_in_a_row(), [1.0, 1.0], travel=travel)
    assert starting_scenario(region).max_relocations is None
    assert solve(build_problem(region, starting_scenario(region))).periods[0].centres.tolist() == [0, 2]


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_exists_for_the_values_from_practices(seed):
    random = np.random.default_rng(seed)
    region = awkward_region(random)
    gps = random.choice([None, 0.5, 2.0, 6.5], random.integers(1, min(len(region), 6) + 1))
    region = with_practices(region, gps.tolist())
    start = suggest_scenario(region).changed(weights={"compactness": 1})
    plan = solve(build_problem(region, start), Settings("exact", "quick"))
    assert len(plan.periods[0].centres) == start.periods[0].districts
