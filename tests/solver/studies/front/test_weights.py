import numpy as np
import pytest

from solver.studies.front.points import criteria_table
from solver.studies.front.standings import front_of
from solver.studies.front.weights import Aims, next_weights, progress, weights_between
from tests.plans import PAIRS, shares_of
from tests.samples import four_in_a_row, problem_of
from tests.solver.studies.front.fronts import curved_front, point, solved, weights_of

ALL_AIMS = [Aims(True, False), Aims(False, True), Aims(True, True)]


def search(plans, aims, workers=1):
    """As a job queue would: fill the workers, and let the oldest solve end."""
    known, pending = [], [weights_of(0.4, 0.4, 0.2)]
    while pending:
        while len(pending) < workers and (weights := next_weights(aims, known, pending)):
            pending.append(weights)
        known.append(solved(plans, pending.pop(0), gap=0.02))
        if weights := next_weights(aims, known, pending):
            pending.append(weights)
    return known


def test_aims_follow_the_problem():
    assert Aims.of(problem_of(four_in_a_row(), (2, 2))) == (True, False)
    assert Aims.of(problem_of(four_in_a_row(), (2, 2), (2, 2), income_factors=None)) == (False, True)
    assert Aims.of(problem_of(four_in_a_row(today=shares_of(PAIRS)), (2, 2))) == (True, True)


@pytest.mark.parametrize("workers", [1, 2, 6])
@pytest.mark.parametrize("aims", ALL_AIMS)
def test_enough_plans_are_found_with_few_wasted_solves(aims, workers):
    plans = curved_front(4000, aims)
    known = search(plans, aims, workers)
    assert len(front_of(known)) >= (15 if aims.similarity else 9)
    assert len(known) <= aims.plans_wanted + 3
    assert progress(aims, known) == 1
    assert (np.ptp(criteria_table(known), axis=0) >= 0.6 * np.ptp(plans, axis=0)).all()


@pytest.mark.parametrize("count", [1, 2, 4])
@pytest.mark.parametrize("aims", ALL_AIMS)
def test_a_short_front_is_found_whole_and_the_search_ends(aims, count):
    assert len(front_of(search(curved_front(count, aims, seed=3), aims, 2))) == count


def test_compactness_always_counts():
    known = search(curved_front(4000), Aims(True, True))
    assert min(each.weights.compactness for each in known) > 0.02


def test_one_criterion_needs_one_solve():
    assert len(search(curved_front(1, (False, False)), Aims(False, False), 2)) == 1


def test_the_search_ends_when_every_solve_fails():
    known, failed = [point((0.1, 0.05, 0.5), (1, 1, 1))], []
    while weights := next_weights(Aims(True, True), known, failed=failed):
        assert weights not in failed
        failed.append(weights)
    assert 0 < len(failed) < 15


def test_two_plans_tie_at_the_weights_between_them():
    first, second = point((1, 7), (1, 0)), point((3, 1), (0.1, 0.9))
    assert weights_between(first, second) == weights_of(0.75, 0.25)
