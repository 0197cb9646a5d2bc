from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dashboard.page.map.search import about_place
from dashboard.statistics.period_view import period_views
from dashboard.statistics.places import Place, catchment, find_places, services
from solver.analysis.snapshot import TODAY
from tests import practices
from tests.plans import MIXED, STEP, plan_of
from tests.samples import four_in_a_row, problem_of

REGION = replace(four_in_a_row(), names=("Göztepe", "Göztepe", "Işık Göztepe", "İnönü"))


@pytest.mark.parametrize(
    ("query", "units"),
    [
        (" goztepe ", [(0, 1), (0,), (1,), (2,)]),
        ("ISIK", [(2,)]),
        ("inonu", [(3,)]),
        ("U1", [(1,)]),
        ("u0 göz", [(0,)]),
        ("nowhere", []),
        (" ", []),
    ],
)
def test_search_ignores_case_and_accents(query, units):
    assert [place.units for place in find_places(REGION, query)] == units


def test_a_neighbourhoods_centres():
    problem = problem_of(REGION, (2, 2))
    found = services(period_views(problem, plan_of(problem, MIXED))[0], find_places(REGION, "Göztepe")[0])
    assert np.array(found) == approx(np.array([[0, 175, 75 / 175 * STEP], [2, 25, STEP]]))


def test_a_centres_patients_are_counted_by_neighbourhood():
    problem = problem_of(REGION, (2, 2))
    found = catchment(period_views(problem, plan_of(problem, MIXED))[0], 0)
    assert [(service.unit, service.people) for service in found] == [(0, 175), (2, 25)]


def test_a_centre_that_gets_nobody_of_a_place_is_not_listed():
    today = period_views(*practices.as_it_is(practices.town()))[TODAY]
    assert [(service.unit, service.people) for service in services(today, Place("s2", (2,)))] == [
        (34, 70),
        (33, 30),
    ]


def test_a_practice_is_found_with_its_list_and_not_as_an_empty_area():
    town = practices.town()
    text = str(
        about_place(list(period_views(*practices.as_it_is(town)).values()), find_places(town, "p0")[0], 0)
    )
    assert all(words in text for words in ("'250'", "'2.5'", "'220'", "Where its patients live", "moor"))
    assert "Nobody" not in text
