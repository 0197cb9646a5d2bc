import json

from dashboard.figures.paint import paint
from solver.analysis.snapshot import TODAY
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

PROBLEM = problem_of(four_in_a_row(), (2, 2), (2, 2), keep_open=["u0"], never_open=["u1"])
PLAN = plan_of(PROBLEM, PAIRS, MIXED)


def test_a_split_unit_carries_its_mix():
    painting = json.loads(json.dumps(paint("row", PROBLEM, PLAN, 1, "dots")))
    centres = [painting["centres"][district] for district in painting["district"]]
    assert list(zip(painting["unit"], centres, painting["share"], strict=True)) == MIXED
    assert (painting["kept"], painting["ruledOut"]) == ([0], [1])


def test_either_period_of_two_shows_who_moves_between_them():
    for period in (0, 1):
        painting = paint("row", PROBLEM, PLAN, period, "movers")
        assert painting["moved"] == [0, 0.25, 1, 1]
        assert (painting["opened"], painting["closed"]) == ([2], [3])


def test_with_nothing_to_change_from_the_districts_are_shown():
    problem = problem_of(four_in_a_row(), (2, 2))
    assert paint("row", problem, plan_of(problem, PAIRS), 0, "movers")["layer"] == "districts"


def test_today_is_a_period_whose_gps_are_unknown():
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS)), (2, 2))
    plan = plan_of(problem, MIXED)
    today = paint("row", problem, plan, TODAY)
    assert (today["centres"], today["gps"]) == ([0, 3], None)
    assert paint("row", problem, plan, 0, "movers")["moved"] == [0, 0.25, 1, 1]
