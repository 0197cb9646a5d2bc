from dataclasses import replace

import numpy as np

from dashboard.charts.areas import ground
from dashboard.charts.paint import paint
from dashboard.charts.shading import shaded_layers
from dashboard.statistics.period_view import period_views
from solver.analysis.score import certify
from solver.analysis.snapshot import TODAY
from solver.plan import Districts
from solver.region.elsewhere import REGISTERED_ELSEWHERE
from tests.plans import shares_of
from tests.samples import four_in_a_row, problem_of

USED = [(0, 0, 1), (1, 0, 1), (2, 3, 1), (3, 3, 1)]
INDICATORS = {"IMD": np.array([10, 20, np.nan, 40]), REGISTERED_ELSEWHERE: np.array([0, 0, 0.9, 0.2])}
TOWN = four_in_a_row(
    practices={"u0": 1.0, "u3": 2.0}, today=shares_of(USED), need=np.ones(4), indicators=INDICATORS
)


def painted(layer, period=0, staff=None, region=TOWN, shares=USED, **settings):
    staff = staff or {0: 2.0, 3: 2.0}
    problem = problem_of(region, (len(staff), 4), patients_stay=True, max_gps_per_centre=4, **settings)
    districts = Districts(np.array(list(staff)), np.array(list(staff.values())), shares_of(shares))
    return paint("town", problem, certify(problem, [districts], 0), period, layer)


def test_provision_shares_each_practices_gps_by_need_in_classes_that_stay_from_today_to_the_plan():
    today, planned = (painted("provision", period) for period in (TODAY, 0))
    assert today["shading"]["texts"] == ["300", "300", "100", "100"]
    assert planned["shading"]["texts"] == ["150", "150", "100", "100"]
    assert today["shading"]["labels"] == planned["shading"]["labels"]
    assert today["shade"][0] > today["shade"][2]


def test_a_journey_ends_at_the_branch_which_is_drawn_with_its_practice():
    painting = painted("journey", region=replace(TOWN, branches={"u1": "u0"}))
    assert painting["branches"] == [[1, 0]] and painting["shade"][1] < painting["shade"][2]
    assert "Branch" in [entry["text"] for entry in painting["legend"]]


def test_a_merged_practice_closes_only_if_its_site_does():
    merger = {"staff": {0: 4.0}, "shares": [(unit, 0, 1) for unit in range(4)], "branch_of": {"u3": "u0"}}
    assert painted("districts", **merger)["closed"] == []
    assert painted("districts", never_open=["u3"], **merger)["closed"] == [3]


def test_each_indicator_is_a_layer_and_an_unknown_one_gives_the_districts():
    assert list(shaded_layers(TOWN).values())[2:] == ["IMD", "Registered elsewhere"]
    assert painted("indicator-1")["shading"]["texts"] == ["10", "20", "", "40"]
    assert painted("indicator-2")["shading"]["texts"][2] == "90%" and ground(TOWN)["elsewhere"] == [2]
    assert painted("indicator-3")["layer"] == "districts"


def test_a_what_if_that_moves_nobody_fades_nothing_and_marks_who_gains_gps():
    problem = problem_of(TOWN, (2, 4), patients_stay=True)
    plan = certify(problem, [Districts(np.array([0, 3]), np.array([2, 2]), shares_of(USED))], 0)
    painting = paint("town", problem, plan, 0, without=period_views(problem, plan)[TODAY])
    assert painting["restaffed"] == [(0, "+1.0 GPs")] and "faded" not in painting
