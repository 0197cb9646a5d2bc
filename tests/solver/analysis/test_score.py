"""Four units of 100 people in a row. The first two bring an income of 150 each, the others 100."""

from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.score import assess, certify, travelled
from solver.region.distances import TravelMatrix
from tests.plans import MIXED, PAIRS, STEP, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

# Over the 12 ordered pairs, the mean distance is 20 / 12 steps.
NORM = (4 - 2) * 20 / 12 * 100


def broken(problem, *periods):
    return [str(rule) for rule in assess(problem, plan_of(problem, *periods).periods).broken_rules]


def test_one_period():
    problem = problem_of(four_in_a_row(), (2, 2))
    assert plan_of(problem, PAIRS).criteria == pytest.approx((200 / NORM, (50 + 50) / 500, 0))
    assert broken(problem, PAIRS) == []


def test_periods_add_up_and_a_mover_counts_at_both_centres():
    problem = problem_of(four_in_a_row(), (2, 2), {"districts": 2, "gps": 2, "population": 800})
    travelled, deviation, moved = 75 + 25 + 2 * 25 + 100, 2 * 37.5, 25 + 100 + 100
    expected = ((200 + travelled) / NORM, (100 + deviation) / 500, 2 * moved / 400)
    assert plan_of(problem, PAIRS, MIXED).criteria == pytest.approx(expected)


def test_today_counts_as_the_period_before_but_is_not_capped():
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS)), (2, 2), max_change=0)
    assert plan_of(problem, MIXED).criteria.dissimilarity == pytest.approx(2 * 225 / 400)
    assert broken(problem, MIXED) == []


def test_a_unit_that_empties_adds_no_dissimilarity():
    emptied = {"young_p2": np.array([100, 0, 50, 50.0]), "old_p2": np.zeros(4)}
    problem = problem_of(four_in_a_row(columns=emptied), (2, 2), (2, 2), max_change=0)
    later = [(0, 0, 1), (2, 3, 1), (3, 3, 1)]
    assert plan_of(problem, PAIRS, later).criteria.dissimilarity == 0
    assert broken(problem, PAIRS, later) == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"distance_limit": 0.9 * STEP}, "u1 is too far from u0"),
        ({"keep_open": ["u1"]}, "u1 must stay open"),
        ({"never_open": ["u3"]}, "no centre may open at u3"),
        ({"capacities": {"u0": 0}}, "no centre may open at u0"),
    ],
)
def test_each_rule_of_a_scenario_is_checked(settings, words):
    assert words in broken(problem_of(four_in_a_row(), (2, 2), **settings), PAIRS)[0]


def test_only_the_soft_limit_lets_a_small_share_go_far():
    soft = problem_of(four_in_a_row(), (2, 2), distance_limit=1.01 * STEP)
    hard = problem_of(four_in_a_row(), (2, 2), distance_limit=1.01 * STEP, hard_distance_limit=True)
    assert broken(soft, MIXED) == []
    assert broken(hard, MIXED) == ["Period 1: u2 is too far from u0 for its share there."]


def test_counts_workloads_and_shares_are_checked():
    assert broken(problem_of(four_in_a_row(), (2, 3)), PAIRS)[0].endswith("2 GPs, not 2 and 3.")
    assert broken(problem_of(four_in_a_row(), (2, 2)), [*PAIRS[:3], (3, 3, 0.5)]) == [
        "Period 1: u3 serves 150.0 people, not 200.0.",
        "Period 1: the shares of u3 add up to 0.500000, not 1.",
    ]


def test_the_change_cap_is_checked():
    faults = broken(problem_of(four_in_a_row(), (2, 2), (2, 2), max_change=0.8), PAIRS, MIXED)
    assert len(faults) == 3
    assert all("changes by 1.000" in fault for fault in faults)


def test_a_pair_missing_from_the_matrix_is_forbidden():
    travel = TravelMatrix(4, np.array([1, 3]), np.array([0, 2]), np.array([5.0, 5.0]))
    faults = broken(problem_of(four_in_a_row(travel=travel), (2, 2)), PAIRS)
    assert faults == ["Period 1: u2 is too far from u3 for its share there."]


def test_certify_refuses_a_false_bound_and_a_broken_rule():
    problem = problem_of(four_in_a_row(), (2, 2))
    periods = plan_of(problem, PAIRS).periods
    assert certify(problem, periods, 0.3).gap == pytest.approx(0.25)
    with pytest.raises(RuntimeError, match="bound"):
        certify(problem, periods, 0.41)
    with pytest.raises(RuntimeError, match="breaks a rule"):
        certify(problem, [replace(periods[0], gps=np.array([1, 2]))], 0)


UNEVEN = [(0, 0, 1), (1, 0, 1), (2, 0, 0.4), (2, 3, 0.6), (3, 3, 1)]


def test_a_band_lets_lists_differ_and_income_then_counts_them():
    assert broken(problem_of(four_in_a_row(), (2, 2), list_tolerance=0.2), UNEVEN) == []
    assert broken(problem_of(four_in_a_row(), (2, 2), list_tolerance=0.1), UNEVEN) == [
        "Period 1: u0 serves 240.0 people, not 180.0 to 220.0.",
        "Period 1: u3 serves 160.0 people, not 180.0 to 220.0.",
    ]
    alike = problem_of(four_in_a_row(), (2, 2), list_tolerance=0.2, income_factors=None)
    assert plan_of(alike, UNEVEN).criteria.income_equity == pytest.approx(0.2)


def test_the_least_gps_spare_todays_centres_unless_they_have_their_own():
    region = four_in_a_row(practices={"u0": None})
    assert broken(problem_of(region, (2, 2), min_gps_per_centre=2), PAIRS) == [
        "Period 1: u3 has 1 GPs, not 2 to 2."
    ]
    assert broken(problem_of(region, (2, 2), min_gps={"u0": 2}), PAIRS) == [
        "Period 1: u0 has 1 GPs, not 2 to 2."
    ]


def test_relocations_count_from_today_and_from_period_to_period():
    def faults(practices, *periods, **settings):
        region = four_in_a_row(practices=dict.fromkeys(practices))
        return broken(problem_of(region, *[(2, 2)] * len(periods), max_relocations=0, **settings), *periods)

    assert faults([], PAIRS) == faults(["u0"], PAIRS) == faults(["u0", "u1", "u3"], PAIRS) == []
    assert faults(["u0", "u1"], PAIRS)[0].endswith("is 1, but at most 0 may. Closed: u1. Opened: u3.")
    assert faults(["u0", "u1"], PAIRS, never_open=["u1"]) == []
    assert faults([], PAIRS, MIXED)[0].startswith("Period 2: the number of centres that move is 1")


def test_a_unit_assigned_by_hand_goes_there_whole():
    problem = problem_of(four_in_a_row(), (2, 2), assign={"u1": "u0"})
    assert broken(problem, PAIRS) == []
    assert broken(problem, MIXED) == ["Period 1: all of u1 must go to u0."]


def test_new_housing_has_the_regions_mix_and_comes_after_scaling():
    later = {"districts": 2, "gps": 2, "population": 800}
    problem = problem_of(
        four_in_a_row(), (2, 2), later, developments=[{"unit": "u3", "people": 40, "period": 2}]
    )
    assert problem.people[:, 3] == pytest.approx([100, 240])
    assert problem.income[:, 3] == pytest.approx([100, 200 + 40 * 1.25])


def test_a_district_in_pieces_breaks_the_rule():
    problem = problem_of(four_in_a_row(), (2, 2), one_piece=True)
    assert broken(problem, MIXED) == []
    (fault,) = broken(problem, [(0, 0, 1), (1, 1, 1), (2, 1, 1), (3, 0, 1)])
    assert fault.endswith("the district of u0 is not in one piece. Cut off from the rest: u3.")


def test_a_units_spread_lengthens_its_journeys():
    problem = problem_of(four_in_a_row(spread=np.array([0.5, 1, 0, 0])), (2, 2))
    districts = plan_of(problem, PAIRS).periods[0]
    assert travelled(problem, districts, 0) == pytest.approx(100 * (0.5 + np.hypot(STEP, 1) + STEP))
