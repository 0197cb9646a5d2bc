import json

from dashboard.charts.paint import paint
from dashboard.statistics.period_view import period_views
from solver.analysis.snapshot import TODAY
from tests import practices
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

PROBLEM = problem_of(four_in_a_row(), (2, 2), (2, 2), keep_open=["u0"], never_open=["u1"])
PLAN = plan_of(PROBLEM, PAIRS, MIXED)


def test_a_split_unit_carries_its_mix():
    painting = json.loads(json.dumps(paint("row", PROBLEM, PLAN, 1, "dots")))
    centres = [painting["centres"][district] for district in painting["district"]]
    largest_first = sorted(MIXED, key=lambda row: (row[0], -row[2]))
    assert list(zip(painting["unit"], centres, painting["share"], strict=True)) == largest_first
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
    assert (today["centres"], today["gps"]) == ([0, 3], [None, None])
    assert paint("row", problem, plan, 0, "movers")["moved"] == [0, 0.25, 1, 1]


def test_later_periods_open_and_close_against_today():
    problem = problem_of(four_in_a_row(today=shares_of(PAIRS)), (2, 2), (2, 2))
    plan = plan_of(problem, MIXED, MIXED)
    districts, movers = (paint("row", problem, plan, 1, layer) for layer in ("districts", "movers"))
    assert (districts["opened"], districts["closed"]) == ([2], [3])
    assert "Today → Period 2:" in [entry.get("heading") for entry in districts["legend"]]
    assert (movers["opened"], movers["closed"]) == ([], [])


def test_a_share_that_nobody_takes_is_not_sent():
    today = paint("town", *practices.as_it_is(practices.town()), TODAY)
    assert [share for unit, share in zip(today["unit"], today["share"], strict=True) if unit == 2] == [
        0.697,
        0.3,
    ]
    assert today["gps"][:3] == [2.5, 0.9, 1]  # The second is modelled from its list.


def test_a_what_if_is_held_against_the_plan_without_it():
    town = practices.town()
    painting = paint("town", *practices.what_if(town), 0, without=period_views(*practices.as_it_is(town))[0])
    assert [unit for unit, share in enumerate(painting["moved"]) if share] == [30, 31]
    assert set(range(33)) - set(painting["faded"]) == {30, 31}
    assert (painting["opened"], painting["closed"]) == ([30], [48])
    assert painting["former"] == [(48, 30, 1), (48, 31, 1)]
    assert (painting["growing"], painting["added"], painting["housing"]) == ([12], [60], [(12, "+60")])
