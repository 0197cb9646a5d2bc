import numpy as np
import pytest

from solver.analysis.score import assess
from solver.fast.allocation.halving import balanced_parts
from solver.fast.allocation.solving import allocate_in_turn
from solver.fast.bound.ascent.decomposition import Decomposition
from solver.fast.engine import solve_fast
from solver.fast.first_plan.plain import plain_staff
from solver.fast.first_plan.rounding import dive
from solver.fast.instance import scaled_instance
from solver.fast.parameters import SizeLimits
from solver.fast.thread_pool import ThreadPool
from solver.run import Settings, Watch
from tests.random_problems import random_problem
from tests.samples import problem_of, scattered
from tests.solver.fast.cases import with_no_quick_proof


@pytest.mark.parametrize(
    "problem", with_no_quick_proof(random_problem(seed, sizes=(20, 60), beyond=True) for seed in range(20))
)
def test_a_plain_staffing_keeps_every_count_and_lock(problem):
    staff = plain_staff(scaled_instance(problem))
    before = problem.open_today
    for t, gps in enumerate(staff):
        is_open = gps > 0
        assert (is_open.sum(), gps.sum()) == (problem.districts(t), problem.gps(t))
        assert (gps <= problem.capacity[t]).all() and (gps >= problem.least_gps * is_open).all()
        assert is_open[problem.must_open(t)].all() and (is_open & before).sum() >= problem.least_kept(t)
        before = is_open


@pytest.mark.parametrize("batches", [0, 20])
def test_a_dive_in_a_band_that_can_even_out_incomes_stays_near_the_bound(batches):
    rules = {"max_gps_per_centre": 10, "list_tolerance": 0.2}
    problem = problem_of(scattered(300, seed=2), (35, 175), weights=(0.2, 0.8, 0), **rules)
    instance = scaled_instance(problem)
    with ThreadPool(1) as pool:
        decomposition = Decomposition(instance, pool, Watch(), 250, None)
        decomposition.finish()
        solution = allocate_in_turn(instance, dive(decomposition, batches), Watch(), pool)
    criteria = assess(problem, solution.districts()).criteria
    assert 0.2 * criteria.compactness + 0.8 * criteria.income_equity < 1.15 * decomposition.bound


def test_a_region_cut_into_parts_still_gets_a_whole_plan(monkeypatch):
    for module in ("halving", "solving"):
        monkeypatch.setattr(f"solver.fast.allocation.{module}.LIMITS", SizeLimits(part=40))
    problem = problem_of(scattered(300), (30, 55))
    instance = scaled_instance(problem)
    staff = plain_staff(instance)
    parts = balanced_parts(instance, staff[0])
    assert len(parts) >= 8 and sum(portion for _, portion in parts) == pytest.approx(np.ones(300))
    for centres, portion in parts:
        assert instance.load[0] @ portion == pytest.approx(staff[0, centres].sum())
    assert not assess(
        problem, allocate_in_turn(instance, staff, Watch(), ThreadPool(1)).districts()
    ).broken_rules


def test_a_first_start_shows_a_plan_before_any_bound_and_ends_as_any_other(monkeypatch):
    problem, settings, plans = problem_of(scattered(100), (12, 20)), Settings(effort="quick", threads=1), []
    warm = solve_fast(problem, settings, Watch())
    monkeypatch.setattr("solver.fast.strategies.attempt.is_warm", lambda: False)
    assert solve_fast(problem, settings, Watch(on_plan=plans.append)).objective == warm.objective
    assert plans[0].lower_bound == 0 and not assess(problem, plans[0].periods).broken_rules
