from dataclasses import replace

import numpy as np
import pytest
from dashboard.page.whatif.answer import answer, resized
from dashboard.page.whatif.asking import QUESTIONS, Asked
from dashboard.page.whatif.closures import estimates
from pytest import approx

from dashboard.page.whatif import questions, standing
from solver.errors import InputError
from solver.problem import build_problem
from tests.plans import MIXED, PAIRS, STEP, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at, scattered, scenario_of


@pytest.fixture
def problem():
    return problem_of(four_in_a_row(), (2, 2))


@pytest.fixture
def plan(problem):
    return plan_of(problem, PAIRS)


def centres(problem, plan):
    return [problem.region.ids[site] for site in plan.periods[0].centres]


def test_new_practices_keep_the_rest(problem, plan):
    scenario = questions.add_practices(problem, plan, 2, more_gps=3)
    assert (scenario.periods[0].districts, scenario.periods[0].gps) == (4, 5)
    assert list(scenario.keep_open) == centres(problem, plan)


def test_todays_practices_need_no_locks_where_none_may_move(problem, plan):
    region = four_in_a_row(practices=dict.fromkeys(centres(problem, plan)))
    for moves, locks in ((0, 0), (1, 2)):
        standing_still = problem_of(region, (2, 2), max_relocations=moves)
        assert len(questions.add_practices(standing_still, plan, 1).keep_open) == locks


@pytest.mark.parametrize(("replaced", "left"), [(False, 1), (True, 2)])
def test_closing_a_centre_lifts_the_wishes_that_need_it(problem, plan, replaced, left):
    site, other = centres(problem, plan)
    wished = problem.changed(keep_open=[site], min_gps={site: 1}, assign={"u0": site, "u3": other})
    scenario = questions.close(wished, plan, site, replaced)
    assert (scenario.keep_open, scenario.never_open) == ((other,), (site,))
    assert (scenario.min_gps, scenario.assign, scenario.periods[0].districts) == ({}, {"u3": other}, left)


def test_newcomers_spread_as_people_do_and_bring_their_period():
    problem = problem_of(region_at([0, 1, 2], [0] * 3, [100, 0, 200], [0] * 3), (2, 2))
    scenario = questions.move_in(problem, [0, 1, 2], 1000, period=2)
    assert build_problem(problem.region, scenario).people.tolist() == [[100, 0, 200], [433, 0, 867]]
    assert scenario.weights.similarity == 0.25


def test_a_further_period_leaves_the_choice_between_staying_and_moving_as_it_was():
    one = problem_of(four_in_a_row(today=shares_of(MIXED)), (2, 2), weights=(0.4, 0.4, 0.2))
    grown = questions.move_in(one, [1], 60, 2)
    two = build_problem(one.region, grown.changed(developments=[]))
    for districts in (PAIRS, MIXED):
        once = plan_of(one, districts).criteria.weighted(one.weights)
        assert plan_of(two, districts, districts).criteria.weighted(two.weights) == approx(2 * once)
    assert withdraw(one.region, one.scenario, grown, "u1: +60 people from period 2") == one.scenario


def test_each_wish_is_named_and_can_be_withdrawn_alone():
    region = region_at(np.arange(8) / 100, [0] * 8, [50] * 8, [50] * 8)
    start = problem_of(region, (6, 8), keep_open=["u7"], max_relocations=0).scenario
    scenario = start.changed(
        keep_open=["u0", "u1", "u2", "u3", "u4"],
        min_gps={"u4": 2},
        capacities={"u4": 2},
        assign={"u5": "u4"},
        developments=[{"unit": "u6", "people": 6000, "period": 1}],
        list_tolerance=0.1,
        max_relocations=None,
    )
    wishes = standing.wishes(region, scenario, start)
    assert [wish.text for wish in wishes] == [
        "4 sites: keep open",
        "u4: GPs fixed at 2",
        "u7: may close",
        "u5 → u4",
        "u6: +6,000 people from period 1",
        "Lists may differ by: 10%",
        "Centres that may move: no limit",
    ]
    for count, wish in enumerate(wishes, start=1):
        scenario = standing.withdrawn(scenario, start, wish)
        assert set(standing.wishes(region, scenario, start)) == set(wishes[count:])
    assert scenario == start


def withdraw(region, before, asked, text):
    given = Asked(build_problem(region, asked), before, None, {"wish": text}, before)
    return QUESTIONS["withdraw"](given)


def test_withdrawing_a_wish_takes_back_the_centres_and_periods_that_came_with_it(problem, plan):
    before, site = problem.scenario, centres(problem, plan)[0]
    closed = questions.close(problem, plan, site, replaced=False)
    assert withdraw(problem.region, before, closed, f"{site}: rule out") == before
    grown = questions.move_in(problem, [1], 60, 2)
    assert withdraw(problem.region, before, grown, "u1: +60 people from period 2").periods == before.periods


def test_letting_the_rest_move_keeps_the_new_practices():
    region, before = scattered(8, seed=1), scenario_of((4, 8))
    asked = scenario_of((6, 8), keep_open=region.ids[:4])
    assert withdraw(region, before, asked, "4 sites: keep open") == scenario_of((6, 8))


def test_the_answer_counts_who_moves_and_weighs_gains_against_costs(problem, plan):
    told = answer((problem, plan), (problem, plan_of(problem, MIXED)), 0)
    assert told.sentences == [
        "225 people go to another centre than in the plan before.",
        "The average journey grows most in u3, from 0 m to 1.11 km.",
    ]
    assert (told.gains, told.costs) == (["Income deviation 20.00% → 15.00%"], ["Mean distance 557 m → 696 m"])


def test_the_answer_names_changes_of_staff_and_the_place_that_loses_most():
    region = replace(four_in_a_row(), names=("West", "Mid", "Mid", "East"))
    problem = problem_of(region, (2, 4), list_tolerance=0.5)
    before, after = plan_of(problem, PAIRS), plan_of(problem, [(0, 0, 1), (1, 0, 1), (2, 0, 1), (3, 3, 1)])
    after = replace(after, periods=(replace(after.periods[0], gps=np.array([3, 1])),))
    assert answer((problem, before), (problem, after), 0).sentences[1:] == [
        "GPs change at West 1 → 3.",
        "The average journey grows most in Mid, from 1.11 km to 1.67 km.",
    ]


def test_an_answer_that_changes_nothing_says_so(problem, plan):
    same = ["Everybody keeps the centre of the plan before."]
    assert answer((problem, plan), (problem, plan), 0) == ([], [], same, [], [])


@pytest.mark.parametrize("income_equity", [0, 1])
def test_a_band_that_equal_incomes_leave_unused_is_explained(problem, plan, income_equity):
    banded = problem_of(problem.region, (2, 2), weights=(1, income_equity, 0), list_tolerance=0.1)
    told = answer((problem, plan), (banded, plan_of(banded, PAIRS)), 0)
    assert ("give equal incomes less weight" in told.sentences[-1]) == bool(income_equity)


def test_the_answer_says_who_takes_the_newcomers(problem, plan):
    grown = build_problem(problem.region, questions.move_in(problem, [1], 60, 2))
    after = grown, plan_of(grown, PAIRS, MIXED)
    assert answer((problem, plan), after, 1).sentences[0] == "The newcomers go to u0 (+45), u2 (+15)."
    assert "newcomers" not in answer((problem, plan), after, 0).sentences[0]


def test_a_question_that_leaves_no_wish_is_still_named():
    before, after = scenario_of((2, 4)), scenario_of((2, 4), (4, 5))
    assert resized(before, after, 0) == []
    assert resized(before, after, 1) == ["Centres: 2 → 4", "Family doctors: 4 → 5"]


def test_the_closure_of_least_harm_is_the_one_beside_another():
    problem = problem_of(
        region_at([0, 0.01, 0.05], [0] * 3, [100, 50, 100], [0] * 3), (3, 3), list_tolerance=0.9
    )
    each_its_own = plan_of(problem, [(unit, unit, 1) for unit in range(3)])
    ranked = estimates(problem, each_its_own)
    assert [own.site for own in ranked] == [1, 0, 2]
    assert [own.extra_journey for own in ranked] == approx(np.array([50, 100, 400]) * STEP / 250, rel=1e-5)


def test_a_practice_to_close_is_listed_with_todays_patients():
    problem = problem_of(four_in_a_row(today=shares_of([(0, 0, 1), (1, 0, 1), (2, 0, 1), (3, 3, 1)])), (2, 2))
    assert {own.site: own.patients for own in estimates(problem, plan_of(problem, PAIRS))} == {0: 300, 3: 100}


@pytest.mark.parametrize(
    ("question", "given", "cure"),
    [
        ("add", {"count": None, "gps": 0}, "New practices: use a whole number from 1 to 4"),
        ("staff", {"site": "u0", "gps": 2.5}, "Its GPs: use a whole number"),
        ("staff", {"site": "elsewhere", "gps": 2}, "Choose a place"),
        ("move_in", {"people": 50, "period": 1, "places": []}, "at least one neighbourhood"),
        ("rule", {"rule": "list_tolerance", "value": 95}, "from 0 to 90"),
    ],
)
def test_a_bad_box_is_named(problem, plan, question, given, cure):
    with pytest.raises(InputError, match=cure):
        QUESTIONS[question](Asked(problem, problem.scenario, plan, given))
