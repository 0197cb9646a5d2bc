import numpy as np
import pytest

from solver.analysis.score import assess
from solver.errors import Impossible, NoPlanFound
from solver.exact.engine import solve_exact
from solver.fast.engine import solve_fast
from solver.plan_file import plan_to_json
from solver.problem import build_problem
from solver.region.read import read_region
from solver.run import Settings, Watch
from tests.random_problems import towns
from tests.samples import problem_of, region_at, scattered

QUICK = Settings(effort="quick", threads=1)
TOWN = scattered(160, seed=1)


def quick(problem, watch=Watch(), starts=()):  # noqa: B008 (frozen)
    return solve_fast(problem, QUICK, watch, starts)


def test_the_demo_is_proven_close_to_the_best():
    region = read_region("tuzla")
    problem = build_problem(region, region.start.changed(periods=region.start.to_dict()["periods"][:1]))
    assert quick(problem).gap < 0.04


def test_the_same_seed_gives_the_same_plan_on_any_number_of_threads():
    problem = problem_of(TOWN, (24, 40), (28, 46), weights=(0.4, 0.4, 0.2), distance_limit=0.8)
    one, three, other = (
        plan_to_json(
            solve_fast(problem, Settings(effort="quick", threads=threads, seed=seed), Watch()), problem
        )
        for threads, seed in ((1, 7), (3, 7), (1, 8))
    )
    assert one == three != other


def test_stop_keeps_the_plan_so_far():
    problem, plans = problem_of(TOWN, (24, 40)), []
    stopped = solve_fast(
        problem, Settings("fast", "thorough"), Watch(plans.append, stop_asked=lambda: bool(plans))
    )
    assert len(plans) == 1 and stopped.objective == plans[0].objective
    assert 0 < stopped.lower_bound < quick(problem).objective < stopped.objective


def test_a_stop_before_any_plan_proves_nothing():
    with pytest.raises(NoPlanFound, match="stopped"):
        quick(problem_of(TOWN, (24, 40)), Watch(stop_asked=lambda: True))


def test_an_earlier_plan_is_never_lost_and_follows_new_locks():
    problem = problem_of(TOWN, (24, 40))
    first = quick(problem)
    assert quick(problem, starts=[first]).objective <= first.objective
    closed = first.periods[0].centres[0]
    locked = problem_of(TOWN, (24, 42), never_open=[TOWN.ids[closed]])
    centres = quick(locked, starts=[first]).periods[0].centres
    assert closed not in centres and len(centres) == 24


@pytest.mark.parametrize(
    ("periods", "settings"),
    [
        ([(14, 22), (11, 18), (9, 15)], {"max_change": 0.3}),
        (
            [(8, 12), (10, 15), (9, 16), (12, 20), (14, 20)],
            {"distance_limit": 1.2, "hard_distance_limit": True},
        ),
        ([(1, 3), (1, 2)], {}),
        ([(160, 200)], {}),
        ([(5, 200)], {"max_gps_per_centre": 80}),
    ],
    ids=[
        "closing under a change cap",
        "five periods",
        "one centre",
        "a centre in every unit",
        "large centres",
    ],
)
def test_corners_of_the_model_get_a_plan_and_a_useful_bound(periods, settings):
    problem = problem_of(TOWN, *periods, weights=(0.5, 0.3, 0.2), **settings)
    plan = quick(problem)
    assert not assess(problem, plan.periods).broken_rules
    assert plan.gap < 0.3


def test_prices_settle_when_income_outweighs_distance():
    region = towns(np.random.default_rng(3), 300)
    assert quick(problem_of(region, (60, 60), weights=(0.1, 0.9, 0))).gap < 0.1


def test_with_no_weight_on_distance_the_people_who_must_move_are_still_counted():
    """Four centres become five, so a fifth of all people leave one centre and join another."""
    plan = quick(problem_of(scattered(60), (4, 4), (5, 5), weights=(0, 0.9, 0.01)))
    assert plan.lower_bound == pytest.approx(0.01 * 2 / 5, rel=0.01)


def test_an_impossible_limit_is_proven_so():
    lon = [0, 0.009, 0.018, 0.027, 0.036]
    region = region_at(lon, [0] * 5, [10, 10, 900, 10, 10], [0] * 5)
    problem = problem_of(region, (2, 2), distance_limit=0.4)
    with pytest.raises(Impossible):
        quick(problem)
    with pytest.raises(Impossible):
        solve_exact(problem, Settings(), Watch())


def test_untied_periods_score_what_each_scores_alone():
    periods, settings = [(8, 12), (11, 20), (8, 12)], {"weights": (0.6, 0.4, 0), "max_gps_per_centre": 3}
    whole = quick(problem_of(TOWN, *periods, **settings))
    alone = [quick(problem_of(TOWN, period, **settings)) for period in periods]
    assert whole.objective == pytest.approx(sum(plan.objective for plan in alone))
    assert whole.lower_bound == pytest.approx(sum(plan.lower_bound for plan in alone))


def test_similarity_that_outweighs_distance_by_far_is_still_priced():
    region = towns(np.random.default_rng(5), 120, periods=3)
    plans = []
    problem = problem_of(region, (20, 40), (24, 48), (29, 58), weights=(0.02, 0, 0.98), max_gps_per_centre=3)
    assert quick(problem, Watch(on_plan=plans.append)).gap < 0.05
    assert plans[0].objective < 1.15 * plans[-1].objective
