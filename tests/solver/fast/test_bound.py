"""The bound as the subproblems give it, before any plan's objective could cap it."""

import numpy as np
import pytest

from solver.exact.engine import solve_exact
from solver.fast.bound.ascent.decomposition import Decomposition
from solver.fast.bound.ascent.islands import islands_of
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.first_plan.paths import cheapest_paths
from solver.fast.first_plan.rounding import dive
from solver.fast.instance import scaled_instance
from solver.fast.parameters import SizeLimits
from solver.fast.thread_pool import ThreadPool
from solver.run import Settings, Watch
from tests.enumeration import optimum, tiny_problem
from tests.samples import problem_of, region_at, scattered
from tests.solver.fast.cases import with_no_quick_proof


def decomposition_of(problem):
    return Decomposition(scaled_instance(problem), ThreadPool(1), Watch(), 300, None)


def best(problem):
    return solve_exact(problem, Settings(), Watch()).objective


def large_centres(seed):
    """Over 12 GPs a centre, so that staffing levels are spans."""
    random = np.random.default_rng(seed)
    periods = [(2, int(gps)) for gps in random.integers(28, 50, 1 + seed % 2)]
    settings = {"list_tolerance": [0, 0, 0.1][seed % 3], "min_gps_per_centre": [1, 14][seed % 4 == 3]}
    return problem_of(
        scattered(6, seed), *periods, weights=(0.6, 0.3, 0.1), max_gps_per_centre=40, **settings
    )


def many_periods(seed):
    random = np.random.default_rng(seed)
    periods = [
        {"districts": int(p), "gps": int(p + random.integers(3)), "growth": {"old": random.uniform(0.5, 2)}}
        for p in np.sort(random.integers(2, 4, 4 + seed % 2))
    ]
    settings = [{}, {"max_change": 0.7}, {"list_tolerance": 0.15}, {"max_relocations": 0}][seed // 2]
    return problem_of(scattered(5, seed), *periods, weights=(0.5, 0.3, 0.2), **settings)


TINY = with_no_quick_proof(
    [*map(tiny_problem, range(16)), *(tiny_problem(seed, beyond=True) for seed in range(30))]
)


@pytest.mark.parametrize("problem", [*TINY, *with_no_quick_proof(map(large_centres, range(6)))])
def test_any_multipliers_give_a_true_bound(problem):
    random, instance = np.random.default_rng(0), scaled_instance(problem)
    truth = optimum(problem) if instance.gps.max() < 12 else best(problem)
    subproblem = Subproblem(instance, problem.periods, ThreadPool(1), Watch())
    subproblem.begin(0.1)
    for noise in np.geomspace(1, 1e-3, 60):
        subproblem.multiplier += random.normal(0, noise, subproblem.multiplier.shape) * (
            subproblem.multiplier != 0
        )
        subproblem.step(noise / 10)
        assert subproblem.evaluate() * instance.scale <= truth + 1e-9


def test_three_periods_agree_on_their_staffing():
    problem = problem_of(scattered(7, seed=2), (2, 3), (3, 4), (3, 6), weights=(0.4, 0.2, 0.4))
    decomposition = decomposition_of(problem)
    decomposition.finish()
    assert 0.85 * best(problem) < decomposition.bound <= best(problem) + 1e-9


def test_a_new_centre_cannot_outgrow_the_change_cap_in_the_next_period(monkeypatch):
    periods = (1, 4), (2, 5), (2, 5)
    problem = problem_of(
        scattered(8, seed=1), *periods, weights=(1, 0, 0.05), max_change=0.25, max_gps_per_centre=4
    )
    decompositions = [decomposition_of(problem)]
    monkeypatch.setattr("solver.fast.bound.ascent.decomposition.LIMITS", SizeLimits(pair_multipliers=0))
    decompositions.append(decomposition_of(problem))
    for decomposition in decompositions:
        decomposition.finish()
    assert 1.03 * decompositions[1].bound < decompositions[0].bound <= best(problem) + 1e-9


@pytest.mark.parametrize(
    "problem", with_no_quick_proof([*map(large_centres, range(6)), *map(many_periods, range(8))])
)
def test_large_centres_and_many_periods_get_a_true_and_useful_bound(problem):
    decomposition, truth = decomposition_of(problem), best(problem)
    decomposition.finish()
    decomposition.tighten()
    assert 0.75 * truth < decomposition.bound <= truth * (1 + 1e-6)


@pytest.mark.parametrize("problem", TINY[::2])
def test_the_zones_cuts_keep_the_bound_true(problem):
    decomposition = decomposition_of(problem)
    decomposition.finish()
    decomposition.tighten()
    assert decomposition.bound <= optimum(problem) + 1e-9


@pytest.mark.parametrize("periods", [[(6, 6)], [(5, 10)], [(5, 7), (6, 8)]])
def test_neighbourhoods_pay_for_their_parts_of_a_gp(periods):
    problem = problem_of(scattered(14, seed=3), *periods, weights=(1, 0.1, 0.02), max_gps_per_centre=2)
    decomposition, truth = decomposition_of(problem), best(problem)
    decomposition.finish()
    without = decomposition.bound
    decomposition.tighten()
    assert -1e-9 <= truth - decomposition.bound < 0.7 * (truth - without)


@pytest.mark.parametrize("periods", [[(3, 3)], [(4, 8)], [(3, 3), (3, 4)]])
def test_an_island_pays_for_its_part_of_a_gp(periods):
    random = np.random.default_rng(1)
    lon, lat = 0.005 * random.random((2, 19)) + [[0] * 10 + [0.1] * 9, [0] * 19]
    region = region_at(lon, lat, [120] * 10 + [100] * 9, [0] * 19)
    sites = [f"u{unit}" for unit in range(19) if unit % 3]
    problem = problem_of(region, *periods, weights=(1, 0, 0.1), max_gps_per_centre=2, never_open=sites)
    assert islands_of(scaled_instance(problem)).tolist() == [0] * 10 + [1] * 9
    decomposition = decomposition_of(problem)
    decomposition.climb(1.0)
    without = decomposition.bound
    decomposition.finish()
    assert 2 * without < decomposition.bound <= best(problem) + 1e-9


@pytest.mark.parametrize("seed", range(5))
def test_paths_take_the_cheapest_way_to_every_periods_counts(seed):
    instance = scaled_instance(problem_of(scattered(4), (1, 2), (2, 3), (2, 2), max_gps_per_centre=2))
    best = np.array([[2, 0, 0, 0], [2, 1, 0, 0], [1, 1, 0, 0]])
    costs = 1 + np.random.default_rng(seed).random((2, 4, 3, 3))
    for t in range(2):
        costs[t, range(4), best[t], best[t + 1]] = 0
    # On its own, the last site would rather open than stay closed.
    costs[:, 3, 1, 1] = -0.1
    assert cheapest_paths(instance, costs).tolist() == best.tolist()


def test_luck_changes_a_dive_and_leaves_the_multipliers_alone():
    decomposition = decomposition_of(problem_of(scattered(120), (15, 22), (18, 26), weights=(0.5, 0.3, 0.2)))
    decomposition.finish()
    plain, lucky = dive(decomposition, 0), dive(decomposition, 0, np.random.default_rng(0).normal(size=120))
    assert (lucky > 0).sum(axis=1).tolist() == [15, 18] and lucky.sum(axis=1).tolist() == [22, 26]
    assert (lucky != plain).any() and (dive(decomposition, 0) == plain).all()
