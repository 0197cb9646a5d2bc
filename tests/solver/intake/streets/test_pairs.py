"""A large region keeps some of its pairs. Here 400 units stand for thousands."""

import re
from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.score import assess
from solver.intake.streets.route import route
from solver.intake.streets.rules import Travel
from solver.intake.travel.over_streets import request_for
from solver.run import Settings
from solver.shares import Shares
from solver.solve import solve
from tests.networks import KMH, Town, region_of_points
from tests.samples import problem_of

SIZE, MOST = 400, 32_000
EVERYONE, VILLAGE = np.arange(SIZE), SIZE - 1


@pytest.fixture(scope="module")
def routed(tmp_path_factory):
    town = Town(tmp_path_factory.mktemp("town")).grid(21, 200)
    town.street((4000, 4000), (8000, 4000))
    town.street((0, 0), (2000, 2000), (4000, 4000), oneway="yes", maxspeed=70)
    points = [*np.random.default_rng(0).uniform(0, 4000, (SIZE - 1, 2)), (8000, 4000)]
    path = town.write()

    def routed(most, **extras):
        region = region_of_points(points, **extras)
        journeys = route(
            path, "town.osm", replace(request_for(region, Travel("drive", KMH)), most_pairs=most)
        )
        return replace(region, travel=journeys.minutes, notes=journeys.notes)

    return routed


@pytest.fixture(scope="module")
def whole(routed):
    return routed(SIZE**2)


@pytest.fixture(scope="module")
def pruned(routed):
    return routed(MOST)


def table(region):
    return region.travel.block(EVERYONE, EVERYONE)


def test_kept_pairs_are_exact_and_within_the_budget(whole, pruned):
    kept = np.isfinite(table(pruned))
    assert len(whole.travel.unit) == SIZE**2
    assert 0.8 * MOST < len(pruned.travel.unit) == kept.sum() <= MOST
    assert table(pruned)[kept] == pytest.approx(table(whole)[kept], abs=0.011)


def test_the_note_says_truly_which_journeys_are_all_kept(whole, pruned):
    promised = float(re.search(r"all under ([\d.]+) minutes", str(pruned.notes[-1]))[1])
    assert 1 < promised <= table(whole)[np.isinf(table(pruned))].min()


def test_a_remote_unit_keeps_sites_of_every_reach(pruned):
    kept = np.isfinite(table(pruned))
    reaches = kept.sum(axis=0)[kept[VILLAGE]]
    assert np.histogram(reaches, [0, 50, 100, 200, SIZE])[0].all()


def test_practices_keep_every_unit_and_today_s_pairs_stay(routed):
    few = routed(MOST, practices={"u5": 1, "u9": 2})
    assert np.isfinite(table(few)[:, [5, 9]]).all()
    centres = np.random.default_rng(1).integers(0, 200, SIZE)
    many = routed(MOST, today=Shares(EVERYONE, centres, np.ones(SIZE)))
    assert np.isfinite(many.travel.between(EVERYONE, centres)).all()
    assert len(many.travel.unit) <= MOST


def test_where_few_sites_may_host_they_keep_every_unit(routed):
    region = routed(MOST, columns={"max_gps": np.where(EVERYONE < 30, np.nan, 0)})
    assert np.isfinite(table(region)[:, :30]).all()
    assert "all to the sites that may hold a centre" in str(region.notes[-1])


@pytest.mark.parametrize("centres", [1, 6, 40])
def test_any_number_of_centres_still_has_a_plan(pruned, centres):
    problem = problem_of(pruned, (centres, 2 * centres), weights=(1, 0, 0))
    plan = solve(problem, Settings(effort="quick"))
    assert not assess(problem, plan.periods).broken_rules
    assert plan.lower_bound <= plan.objective


def test_a_branch_is_routed_to_as_its_practice_is():
    region = region_of_points([(0, 0), (100, 0), (200, 0)])
    _, practice, branch = region.ids
    today = Shares(np.array([0]), np.array([1]), np.array([1.0]))
    region = replace(region, today=today, practices={practice: 2}, branches={branch: practice})
    request = request_for(region, None)
    assert (request.practices.tolist(), request.today.tolist()) == ([False, True, True], [[0, 0], [1, 2]])
