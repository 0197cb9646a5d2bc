from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dashboard.workshop.views.places import find_places, services
from solver.analysis.snapshot import snapshot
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
    found = services(snapshot(problem, plan_of(problem, MIXED), 0), find_places(REGION, "Göztepe")[0])
    assert np.array(found) == approx(np.array([[0, 175, 75 / 175 * STEP], [2, 25, STEP]]))
