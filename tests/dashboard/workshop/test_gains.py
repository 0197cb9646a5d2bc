from dataclasses import replace

import pytest
from dash.development.base_component import Component

from dashboard.workshop import gains_parts
from dashboard.workshop.views.spread_charts import income_chart, spread_chart
from solver.analysis.districts import district_table
from solver.analysis.snapshot import TODAY, snapshot
from solver.region.intake.today import MODELLED
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

REGION = four_in_a_row(today=shares_of(PAIRS), notes=(MODELLED,))
PROBLEM = problem_of(replace(REGION, names=("West", "West", "Middle", "East")), (2, 2))
PLAN = plan_of(PROBLEM, MIXED)
BEFORE, AFTER = snapshot(PROBLEM, PLAN, TODAY), snapshot(PROBLEM, PLAN, 0)


def words(part):
    if isinstance(part, Component):
        return words(part.children)
    return " ".join(filter(None, map(words, part))) if isinstance(part, list) else (part or "").strip()


def test_the_overview_names_who_gains_and_loses_most_and_a_modelled_today():
    text = words(gains_parts.overview(AFTER, BEFORE))
    assert "Gains most: Middle, 557 m nearer Loses most: East, 1.11 km farther" in text
    assert str(MODELLED) in text
    assert str(MODELLED) not in words(gains_parts.overview(AFTER, None))


def test_those_who_lose_most_come_first():
    text = words(gains_parts.neighbourhood_table(AFTER, BEFORE, 1, ""))
    rows = "East 100 0% 1.11 km 1.11 km farther West 200 50% 557 m same Middle 100 75% 557 m 557 m nearer"
    assert text.endswith(rows)


def test_the_spread_counts_everyone_once():
    after, before = spread_chart({"after": AFTER, "before": BEFORE}, 1)["data"]
    assert [share for share in after["y"] if share] == pytest.approx([43.75, 50, 6.25])
    assert [share for share in before["y"] if share] == pytest.approx([50, 50])


def test_incomes_rise_from_left_to_right():
    (bars,) = income_chart(PROBLEM.region, district_table(PROBLEM, PLAN, 0))["data"]
    assert (bars["customdata"], bars["y"]) == (["u2", "u0"], [-15, 15])
