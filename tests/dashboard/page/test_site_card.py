from dash.development.base_component import Component

from dashboard.page.map.site_card import details, summary
from dashboard.statistics.period_view import period_views
from tests import practices
from tests.plans import plan_of, shares_of
from tests.samples import problem_of, region_at


def words(part):
    if isinstance(part, Component):
        return words(part.children)
    return " ".join(filter(None, map(words, part))) if isinstance(part, list) else part or ""


def card(problem, plan, unit_id):
    periods, unit = list(period_views(problem, plan).values()), problem.region.index[unit_id]
    return words([*summary(periods, unit), *details(periods, unit)])


def test_a_practice_whose_gps_are_unknown_still_has_its_list():
    text = card(*practices.as_it_is(practices.town(list_sizes={"P1": 1234})), "P1")
    assert "Today 170 0.9 (modelled) 189 Period 1 200 1 200" in text
    assert "Its own list has 1,234." in text
    assert "Nobody" not in text and "nan" not in text


def test_a_new_centre_and_new_housing():
    what_if = practices.what_if(practices.town())
    assert "Today Not open Period 1 200 1 200" in card(*what_if, "s30")
    assert "People added: 60 Its 160 residents go to: 100% P6" in card(*what_if, "s12")


def test_small_shares_are_summed_and_those_of_nobody_left_out():
    small = [(0, site, 0.004) for site in range(1, 9)]
    today = shares_of([(0, 0, 0.9679), *small, (0, 9, 0.0001)])
    problem = problem_of(region_at(range(10), [0] * 10, [1000] + [0] * 9, [0] * 10, today=today), (1, 1))
    assert "97% u0 0 m 3% other centres (8) Period 1" in card(problem, plan_of(problem, [(0, 0, 1)]), "u0")
