from dataclasses import replace

from dashboard.charts.flow_chart import flow_chart
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.period_view import PeriodView
from solver.analysis.similarity import change_between
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of


def two_periods(region):
    problem = problem_of(region, (2, 2), (2, 2))
    plan = plan_of(problem, PAIRS, MIXED)
    return PeriodView(problem, plan, 0), PeriodView(problem, plan, 1)


def test_whole_plans_in_plain_words_leave_out_what_tells_nothing():
    problem = problem_of(four_in_a_row(), (2, 2), (2, 2), income_factors=None)
    steady, moving = (PeriodView(problem, plan_of(problem, PAIRS, later), 1) for later in (PAIRS, MIXED))
    assert Comparison(steady, moving).phrases(overall=True) == [
        "70 m longer on average",
        "225 more people change centre",
        "centres closed: 1, against 0",
    ]
    assert Comparison(moving, steady).phrases(overall=True)[:2] == [
        "70 m shorter on average",
        "225 fewer people change centre",
    ]


def test_two_periods_in_plain_words():
    first, second = two_periods(four_in_a_row())
    assert Comparison(first, second).phrases() == [
        "139 m longer on average",
        "incomes are more even (15.00% from the mean, against 20.00%)",
        "225 people (56.2%) have a different centre",
        "centres: 1 new, 1 gone",
        "GPs: 1 gained, 1 lost",
    ]


def test_nothing_is_claimed_about_todays_gps():
    first, _ = two_periods(four_in_a_row(today=shares_of(MIXED)))
    today = first.before
    assert not [
        phrase for phrase in Comparison(today, first).phrases() if "income" in phrase or "GP" in phrase
    ]
    rows = {row.label: [cell.text for cell in row.cells] for row in Comparison(today, first).table("AB").rows}
    assert (rows["GPs"], rows["Centres"]) == (["–", "2"], ["2", "2"])


def test_the_flow_chart_joins_the_right_centres_and_keeps_names_as_text():
    first, second = two_periods(replace(four_in_a_row(), names=("<b>A</b>", "B", "C", "D")))
    (trace,) = flow_chart(change_between(first.state, second.state))["data"]
    labels, links = trace["node"]["label"], trace["link"]
    flows = zip(links["source"], links["target"], links["value"], strict=True)
    assert [(labels[source], labels[target], people) for source, target, people in flows] == [
        ("D, gone", "C, new", 175),
        ("&lt;b&gt;A&lt;/b&gt;", "C, new", 25),
        ("D, gone", "&lt;b&gt;A&lt;/b&gt;", 25),
    ]
