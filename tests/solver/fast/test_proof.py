"""The exact evaluation, at multipliers that the ascent would never choose and where it skips units."""

from dataclasses import replace

import numpy as np
import pytest

from solver.exact.engine import solve_exact
from solver.fast.bound.ascent.subproblem import Subproblem
from solver.fast.bound.proof.arrays import INCOME_MULTIPLIER, KEPT, THRESHOLD
from solver.fast.bound.proof.relaxation import Relaxation
from solver.fast.instance import scaled_instance
from solver.fast.thread_pool import ThreadPool
from solver.run import Settings, Watch
from solver.shares import Shares
from tests.samples import problem_of, region_at, scattered


def best(problem):
    return solve_exact(problem, Settings(), Watch()).objective


def climbed(problem):
    subproblem = Subproblem(scaled_instance(problem), problem.periods, ThreadPool(1), Watch())
    subproblem.begin(0.1)
    for step, smoothing in enumerate(np.geomspace(0.1, 0.003, 200)):
        subproblem.step(smoothing)
        if step % 5 == 0:
            subproblem.evaluate()
    subproblem.prove(0.003)
    return subproblem


def valley(periods, today):
    """160 units in a strip of 20 km, which make five blocks. Today some people cross all of it."""
    random, units = np.random.default_rng(2), np.arange(160)
    lon, lat = np.sort(random.uniform(0, 0.18, 160)), random.uniform(0, 0.01, 160)
    practices = np.where(units % 23 == 0, 150 - units // 40 * 40, 10 + units // 20 * 20)
    region = region_at(lon, lat, random.integers(50, 900, 160), random.integers(0, 400, 160))
    region = replace(region, today=Shares(units, practices, np.ones(160))) if today else region
    closed = [region.ids[unit] for unit in units if unit % 20 != 10]
    return problem_of(region, *periods, weights=(0.5, 0.2, 0.3), never_open=closed, max_gps_per_centre=2)


def without_skipping(subproblem):
    fork = subproblem.fork()
    fork._blocks = fork._blocks._replace(radius=fork._blocks.radius + 1e6)
    return fork


@pytest.mark.parametrize(
    ("periods", "today"),
    [
        ([(8, 15)], False),
        ([(7, 14)], True),
        ([(8, 16), {"districts": 8, "gps": 16, "growth": {"old": 2}}], True),
    ],
)
def test_passing_over_blocks_of_units_changes_nothing_and_keeps_the_bound_true(periods, today):
    problem, random = valley(periods, today), np.random.default_rng(0)
    subproblem, truth = climbed(problem), best(problem) / scaled_instance(problem).scale
    assert 0.9 * truth < subproblem.bound <= truth * (1 + 1e-6)
    for noise in np.geomspace(1e-3, 10, 30):
        shaken = subproblem.fork()
        shaken.multiplier += random.normal(0, noise, shaken.multiplier.shape) * (shaken.load > 0)
        shaken.patterns.duals[:] += random.normal(0, noise, shaken.patterns.duals.shape)
        assert shaken.net_costs() == pytest.approx(without_skipping(shaken).net_costs())
        assert shaken.bound <= truth * (1 + 1e-6)


def test_the_far_end_of_the_valley_is_passed_over():
    """Units that are moved next to the first site after the blocks were drawn go unseen."""
    subproblem = climbed(valley([(8, 15)], False))
    before, points = subproblem.net_costs()[0], subproblem.instance.geometry.points
    points[:, -20:] = points[:, [10]]
    assert without_skipping(subproblem).net_costs()[0].sum() < before.sum() - 0.1
    assert subproblem.net_costs()[0] == pytest.approx(before)


def test_an_income_multiplier_beyond_the_weight_on_equity_cannot_raise_the_bound():
    """All units are assigned by hand, so a large μ would charge the uneven incomes many times over."""
    region = scattered(6)
    problem = problem_of(region, (2, 2), assign={f"u{k}": f"u{k % 2}" for k in range(6)}, list_tolerance=0.5)
    instance, truth = scaled_instance(problem), best(problem)
    for size in (-50, -5, 5, 50):
        relaxation = Relaxation(instance, problem.periods, ThreadPool(1), Watch())
        relaxation.multiplier[0] = 1e4
        relaxation.patterns.duals[:2, :, INCOME_MULTIPLIER] = [[size], [-size]]
        relaxation.patterns.duals[:2, :, THRESHOLD] = [[-size], [size]]
        relaxation.net_costs()
        assert relaxation.bound * instance.scale <= truth + 1e-9


def test_a_negative_multiplier_on_kept_centres_cannot_raise_the_bound():
    """Three centres must stay though the cap asks for one, so a negative ρ would be paid for two more."""
    today = Shares(np.arange(9), np.arange(9) % 3, np.ones(9))
    problem = problem_of(scattered(9, today=today), (3, 5), max_relocations=2, keep_open=["u0", "u1", "u2"])
    subproblem = climbed(problem)
    subproblem.patterns.totals[KEPT] = -100
    assert subproblem.evaluate() * subproblem.instance.scale <= best(problem) + 1e-9
