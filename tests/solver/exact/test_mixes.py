"""Seeded random mixes of every rule: the exact engine and the check of a plan, against enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.districts import pieces
from solver.analysis.score import assess
from solver.analysis.snapshot import snapshot
from solver.diagnosis.obstacles import has_obstacle
from solver.errors import Impossible, NoPlanFound
from solver.exact import engine
from solver.problem import build_problem
from solver.run import Settings, Watch
from tests.enumeration import optimum, tiny_problem, tiny_system

LIFTED = {
    "list_tolerance": 0.9,
    "min_gps_per_centre": 1,
    "min_gps": {},
    "max_relocations": None,
    "assign": {},
    "distance_limit": None,
    "max_change": None,
    "keep_open": (),
}


def best(problem):
    """None if it is proven that there is none."""
    try:
        return engine.solve_exact(problem, Settings(), Watch())
    except Impossible:
        return None


@pytest.mark.parametrize(
    ("seed", "beyond"), [*((n, False) for n in range(40)), *((n, True) for n in range(80))]
)
def test_the_best_plan_is_found_and_every_better_one_breaks_a_rule(seed, beyond):
    problem = tiny_problem(seed, beyond)
    truth, plan = optimum(problem), best(problem)
    found = (plan.objective, plan.lower_bound) if plan else (math.inf, math.inf)
    assert found == pytest.approx((truth, truth), rel=1e-5, abs=1e-8)
    for rule, lifted in LIFTED.items() if beyond else ():
        if getattr(problem.scenario, rule) != lifted and (looser := best(problem.changed(**{rule: lifted}))):
            better = looser.objective < truth * (1 - 1e-3) - 1e-6
            assert not better or assess(problem, looser.periods).broken_rules


@pytest.mark.parametrize("seed", range(100))
def test_a_system_as_it_stands_is_solved_and_checked_under_any_mix_of_rules(seed):
    problem = tiny_system(seed)
    truth, plan = optimum(problem), best(problem)
    found = (plan.objective, plan.lower_bound) if plan else (math.inf, math.inf)
    assert found == pytest.approx((truth, truth), rel=1e-5, abs=1e-8)
    assert not (plan and has_obstacle(problem))
    for rule, lifted in {"max_gps_moved": None, "candidates": (), "part_time": True}.items():
        if getattr(problem.scenario, rule) != lifted and (looser := best(problem.changed(**{rule: lifted}))):
            better = looser.objective < truth * (1 - 1e-3) - 1e-6
            assert not better or assess(problem, looser.periods).broken_rules


def test_one_piece_mixes_with_every_rule_and_proves_nothing_impossible():
    mended = 0
    for seed in range(80):
        # In a row, a unit has only two neighbours, and equity mixes distant ones.
        tiny = tiny_problem(seed, beyond=True)
        row = replace(tiny.region, lon=np.arange(tiny.size) / 200, lat=np.zeros(tiny.size))
        problem = build_problem(row, tiny.scenario.changed(weights={"compactness": 0.01, "income_equity": 1}))
        free = best(problem)
        if free is None or not assess(whole := problem.changed(one_piece=True), free.periods).broken_rules:
            continue
        try:
            plan = best(whole)
        except NoPlanFound:
            continue
        mended += 1
        assert all(pieces(snapshot(whole, plan, period)).max() == 1 for period in whole.periods)
        assert not assess(problem, plan.periods).broken_rules
        assert plan.lower_bound == pytest.approx(free.objective, rel=1e-5, abs=1e-8)
    assert mended >= 5
