import numpy as np
from pytest import approx

from solver.analysis.outcomes import criteria_per_outcome, outcomes
from tests.plans import MIXED, PAIRS, STEP, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

DOUBLED = {"districts": 2, "gps": 2, "population": 800}


def test_one_period():
    problem = problem_of(four_in_a_row(), (2, 2))
    # Half go one step. The two GPs earn 300 and 200, each 20% off the mean.
    assert outcomes(problem, plan_of(problem, PAIRS)) == approx((STEP / 2, 20, 0))


def test_periods_are_averaged_and_movers_are_counted_on_the_later_people():
    problem = problem_of(four_in_a_row(), (2, 2), DOUBLED)
    # MIXED: 0.75 + 0.25 + 2 × 0.25 + 1 steps for four units; incomes 287.5 and 212.5; 2.25 units move.
    expected = ((0.5 + 0.625) / 2 * STEP, (20 + 15) / 2, 450)
    assert outcomes(problem, plan_of(problem, PAIRS, MIXED)) == approx(expected)


def test_moves_from_today_count():
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS)), (2, 2))
    assert outcomes(problem, plan_of(problem, MIXED)).movers == approx(225)


def test_factors_are_exact_for_like_periods_and_never_too_small():
    like = problem_of(four_in_a_row(), (2, 2), DOUBLED)
    plan = plan_of(like, PAIRS, MIXED)
    assert np.multiply(criteria_per_outcome(like), outcomes(like, plan)) == approx(plan.criteria)

    unlike = problem_of(four_in_a_row(), (2, 2), DOUBLED, (3, 3))
    plan = plan_of(unlike, PAIRS, MIXED, PAIRS)
    most = np.multiply(criteria_per_outcome(unlike), outcomes(unlike, plan))
    assert (most >= np.array(plan.criteria) - 1e-12).all()
