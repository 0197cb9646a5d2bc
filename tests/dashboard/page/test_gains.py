from dataclasses import replace

import numpy as np
import pytest

from dashboard.charts.spread_charts import income_chart, spread_chart
from dashboard.page.common.dialogs import table_view
from dashboard.page.tabs import gains_parts
from dashboard.statistics.breakdowns import neighbourhoods_table
from dashboard.statistics.period_view import PeriodView
from solver.analysis.districts import district_table
from solver.analysis.snapshot import TODAY, snapshot
from solver.region.modelled_today import NEAREST
from tests.dashboard.reading import words
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

REGION = four_in_a_row(today=shares_of(PAIRS), notes=(NEAREST,))
PROBLEM = problem_of(replace(REGION, names=("West", "West", "Middle", "East")), (2, 2))
PLAN = plan_of(PROBLEM, MIXED)
BEFORE, AFTER = snapshot(PROBLEM, PLAN, TODAY), snapshot(PROBLEM, PLAN, 0)


def test_the_overview_names_who_gains_and_loses_most_and_a_modelled_today():
    text = words(gains_parts.overview(PeriodView(PROBLEM, PLAN, 0)))
    assert "Against today Gains most: Middle, 557 m nearer Loses most: East, 1.11 km farther" in text
    assert "Longest distance 2.23 km +1.11 km (today 1.11 km)" in " ".join(text.split())
    assert str(NEAREST) in text


def test_the_overview_rests_on_no_handful_of_people():
    stray = [(0, 0, 0.97), (0, 3, 0.03), *PAIRS[1:]]
    assert "Longest distance" not in words(
        gains_parts.overview(PeriodView(PROBLEM, plan_of(PROBLEM, stray), 0))
    )


def test_a_neighbourhoods_mean_is_not_passed_off_as_the_farthest_journey():
    problem = problem_of(replace(PROBLEM.region, today=None, names=("West", "West", "East", "East")), (2, 2))
    assert words(gains_parts.overview(PeriodView(problem, plan_of(problem, MIXED), 0))) == (
        "Half live within 1.11 km 9 in 10 live within 1.11 km Longest distance 2.23 km "
        "Each neighbourhood's average journey Shortest: West, 557 m Longest: East, 835 m"
    )


def test_fifths_rank_people_by_any_column_and_count_those_without_a_value():
    problem = problem_of(replace(PROBLEM.region, indicators={"need": np.array([7, 7, 1.5, np.nan])}), (2, 2))
    after, before = (snapshot(problem, PLAN, period) for period in (0, TODAY))
    text = words(gains_parts.fifths_part(after, before, 1, "need"))
    assert "1.5 (lowest) 100 75.0% 557 m 557 m nearer 227 7 (highest) 200 50.0% 557 m same 275" in text
    assert "left out: 100." in text
    assert "0 (lowest) 200 37.5% 835 m" in words(gains_parts.fifths_part(after, None, 1, "old"))


def test_those_who_lose_most_come_first():
    text = words(table_view(neighbourhoods_table(AFTER, BEFORE, 1, "")))
    rows = (
        "East 100 0.0% 1.11 km 1.11 km farther 213 West 200 50.0% 557 m same 275 "
        "Middle 100 75.0% 557 m 557 m nearer"
    )
    assert rows in text


def test_the_spread_counts_everyone_once():
    after, before = spread_chart({"after": AFTER, "before": BEFORE}, 1)["data"]
    assert [share for share in after["y"] if share] == pytest.approx([43.75, 50, 6.25])
    assert [share for share in before["y"] if share] == pytest.approx([50, 50])


def test_incomes_rise_from_left_to_right():
    (bars,) = income_chart(PROBLEM.region, district_table(PROBLEM, PLAN, 0))["data"]
    assert (bars["customdata"], bars["y"]) == (["u2", "u0"], [-15, 15])


def test_hover_texts_keep_quotes_and_defuse_tags():
    region = replace(PROBLEM.region, names=('St Mary\'s "<b>"', "B", "C", "D"))
    (bars,) = income_chart(region, district_table(PROBLEM, PLAN, 0))["data"]
    assert bars["hovertext"][1] == 'St Mary\'s "&lt;b&gt;"<br><b>+15.0%</b>'
    assert spread_chart({'"A"': AFTER}, 1)["data"][0]["name"] == '"A"'
