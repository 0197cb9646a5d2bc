import numpy as np
from pytest import approx

from solver.analysis.similarity import change_between, period_changes
from solver.analysis.snapshot import TODAY, snapshot
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, scattered


def test_a_change_of_period():
    problem = problem_of(four_in_a_row(), (2, 2), (2, 2))
    (change,) = period_changes(problem, plan_of(problem, PAIRS, MIXED))
    assert change.movers_by_unit == approx([0, 25, 100, 100])
    assert change.share_staying == approx(175 / 400)
    assert (change.opened.tolist(), change.closed.tolist()) == ([2], [3])
    assert np.column_stack(change.flows) == approx(np.array([[3, 2, 175], [0, 2, 25], [3, 0, 25]]))


def test_today_comes_first_and_units_without_a_doctor_today_do_not_count():
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS[:3])), (2, 2), (2, 2))
    first, second = period_changes(problem, plan_of(problem, MIXED, MIXED))
    assert (first.before.period, first.movers, first.counted) == (TODAY, approx(125), 300)
    assert (second.movers, second.share_staying, len(second.flows.people)) == (0, 1, 0)


def test_a_unit_that_empties_moves_nobody():
    later = {"young_p2": np.array([50.0, 50, 100, 0])}
    problem = problem_of(four_in_a_row(columns=later), (2, 2), (2, 2))
    (change,) = period_changes(problem, plan_of(problem, PAIRS, MIXED))
    assert (change.movers, change.counted) == (approx(125), 300)


def test_flows_between_two_plans_account_for_every_mover():
    problem, random = problem_of(scattered(30), (4, 4)), np.random.default_rng(1)
    shares = random.dirichlet(np.ones(4), (2, 30))
    plans = [plan_of(problem, [(*pair, share) for pair, share in np.ndenumerate(x)]) for x in shares]
    change = change_between(*(snapshot(problem, plan, 0) for plan in plans))
    shift = (shares[1] - shares[0]) * problem.people[0][:, None]
    assert change.movers == approx(abs(shift).sum() / 2)
    assert np.bincount(change.flows.target, change.flows.people) == approx(shift.clip(0).sum(axis=0))
    assert np.bincount(change.flows.source, change.flows.people) == approx((-shift).clip(0).sum(axis=0))
