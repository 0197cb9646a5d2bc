import random

import numpy as np
import pytest
from pytest import approx

from solver.analysis.score import assess
from solver.errors import InputError
from solver.problem import build_problem
from solver.studies.provision import Provision
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.differences import differences
from solver.studies.whatif.edits import WhatIf, read_edits
from solver.studies.whatif.from_plan import edited_scenario
from solver.studies.whatif.from_today import doing_nothing, with_edits
from solver.studies.whatif.housing import claim, newcomers
from tests.plans import PAIRS, plan_of
from tests.samples import four_in_a_row, problem_of, scattered, scenario_of
from tests.surgeries import by_id, valley, valley_scenario

REGION = valley()
FROM_TODAY = [
    kinds.MoreGps(gps=1.3),
    kinds.Close(site="C"),
    kinds.Close(site="B", patients="choose", gps="leave"),
    kinds.Close(site="branch"),
    kinds.Merge(site="B", practice="A"),
    kinds.Merge(site="A", practice="C", both_sites=False),
    kinds.OpenBranch(site="plot", practice="C"),
    kinds.OpenBranch(site="west", practice="B"),
    kinds.OpenPractice(site="east", gps=0.5),
    kinds.Staff(site="A", gps=0.4),
    kinds.Staff(site="C", gps=7),
    kinds.Room(site="B", gps=1),
    kinds.Homes(site="plot", homes=(0, 100, 50), per_home=2),
    kinds.Homes(places=("town", "west"), homes=(30,), per_home=2.5),
]


@pytest.mark.parametrize("seed", range(60))
def test_any_edits_from_today_give_a_plan_that_keeps_the_models_rules(seed):
    draw = random.Random(seed)
    edits = draw.sample(FROM_TODAY, draw.randint(1, 5))
    baseline = valley_scenario(distance_limit=draw.choice([None, 2]), hard_distance_limit=True)
    try:
        problem, plan, _ = with_edits(REGION, baseline, edits)
    except InputError as error:
        assert "only centre" in str(error)
        return
    assert assess(problem, plan.periods).broken_rules == ()
    assert (problem.weights, problem.scenario.patients_stay) == (baseline.weights, True)
    assert read_edits(WhatIf(edits=tuple(edits)).to_list(), REGION).edits == tuple(edits)


def test_doing_nothing_is_today_whatever_the_scenario_on_screen():
    baseline = valley_scenario(never_open=["B"], periods=[{"districts": 2, "gps": 9}], min_gps={"A": 3})
    problem, plan, _ = doing_nothing(REGION, baseline, [])
    assert (plan.criteria.dissimilarity, plan.periods[0].gps.tolist()) == (approx(0), [2, 1.5, 1])
    assert problem.scenario.never_open == ()


def test_homes_are_blamed_for_their_own_people_and_not_for_the_growth_beside_them():
    edits = [kinds.Homes(site="town", homes=(0, 100), per_home=2)]
    before, after = (make(REGION, valley_scenario(), edits) for make in (doing_nothing, with_edits))
    assert before.problem.people.sum(axis=1) == approx([8000, 8400])
    assert (after.problem.people - before.problem.people).sum(axis=1) == approx([0, 200])
    start, later = (Provision.planned(w.problem, w.plan.periods[t], t) for w, t in ((before, 0), (after, 1)))
    due = claim(newcomers(before.problem, after.problem)[1], start, later, 2000)
    assert by_id(REGION, due.patients) == {"A": 50, "B": 150}
    assert by_id(REGION, due.gps) == {"A": 0.025, "B": 0.075}
    assert by_id(REGION, due.shortfall) == {"B": 0.5}


def test_an_edit_about_a_practice_that_is_gone_is_idle():
    edits = [kinds.Close(site="C"), kinds.Staff(site="C", gps=3), kinds.Merge(site="B", practice="C")]
    assert with_edits(REGION, valley_scenario(), edits).idle == (1, 2)


@pytest.fixture
def edited():
    problem = problem_of(four_in_a_row(), (2, 4))
    plan = plan_of(problem, PAIRS)
    return lambda *edits, **settings: edited_scenario(
        problem.region, problem.scenario.changed(**settings), plan, edits
    )


def test_from_a_plan_the_other_centres_stay(edited):
    assert edited(kinds.AddPractices(count=2, gps=3)) == scenario_of((4, 7), keep_open=["u0", "u3"])
    closed = {"keep_open": ["u3"], "never_open": ["u0"]}
    assert edited(kinds.Close(site="u0", gps="leave")) == scenario_of((1, 3), **closed)
    needing_it = {"keep_open": ["u0"], "min_gps": {"u0": 1}, "assign": {"u1": "u0"}}
    assert edited(kinds.Replace(site="u0"), **needing_it) == scenario_of((2, 4), **closed)


def test_a_further_site_that_is_kept_open_lets_another_centre_go(edited):
    scenario = edited(kinds.SiteRule(site="u1", rule="keep_open"), kinds.MoreGps(gps=1))
    assert scenario == scenario_of((2, 5), keep_open=["u1"])


def test_less_room_lowers_the_gps_that_were_fixed(edited):
    fixed = kinds.Staff(site="u0", gps=3)
    lower = edited(fixed, kinds.Room(site="u0", gps=2))
    assert (lower.min_gps, lower.capacities) == ({"u0": 2}, {"u0": 2})
    assert edited(fixed, kinds.Room(site="u0", gps=0)) == scenario_of((2, 4), capacities={"u0": 0})
    edits = [kinds.Staff(site="A", gps=5), kinds.Room(site="A", gps=3)]
    assert with_edits(REGION, valley_scenario(), edits).plan.periods[0].gps.tolist() == [3, 1.5, 1]


def test_where_no_gp_may_move_fixing_a_centres_gps_changes_the_total(edited):
    edits = kinds.Staff(site="u0", gps=3), kinds.Room(site="u0", gps=2)
    assert [edited(*edits, max_gps_moved=moved).periods[0].gps for moved in (None, 0)] == [4, 5]


def random_scenario(draw, ids):
    periods = [(draw.randint(3, 6), draw.randint(6, 9)) for _ in range(draw.randint(1, 3))]
    sites = draw.sample(ids, len(ids))
    return scenario_of(
        *periods,
        keep_open=sites[: draw.randint(0, 5)],
        never_open=sites[5 : draw.randint(5, 7)],
        capacities={site: draw.randint(1, 3) for site in draw.sample(ids, 2)},
        assign={draw.choice(ids): sites[0]},
        developments=[{"unit": draw.choice(ids), "people": 50, "period": len(periods)}][: draw.randint(0, 1)],
        list_tolerance=draw.choice([0, 0.1]),
        max_relocations=draw.choice([None, 1]),
    )


@pytest.mark.parametrize("seed", range(30))
def test_the_differences_of_two_scenarios_make_the_second_of_the_first(seed):
    region, draw = scattered(10), random.Random(seed)
    before, after = (random_scenario(draw, region.ids) for _ in range(2))
    assert (
        edited_scenario(region, before, None, differences(region, before, after)).canonical()
        == after.canonical()
    )
    assert differences(region, after, after) == []


@pytest.mark.parametrize(
    "stored",
    [
        [{"kind": "close"}],
        [{"kind": "close", "site": "elsewhere"}],
        [{"kind": "gps", "gps": np.inf}],
        [{"kind": "homes", "places": ["nowhere"], "homes": [1], "per_home": 2}],
        [{"kind": "settings", "values": {"weights": 1}}],
        [{"kind": "settings", "added": {"list_tolerance": ["A"]}}],
        [{"kind": "settings", "added": {"capacities": ["A"]}}],
        [{"kind": "settings", "added": {"developments": [{"unit": "A"}]}}],
        [{"kind": "settings", "values": {"list_tolerance": "much"}}],
        [{"kind": "rule", "name": "keep_open", "value": 3}],
    ],
)
def test_damaged_edits_are_refused_in_words(stored):
    with pytest.raises(InputError, match="what-if"):
        read_edits(stored, build_problem(REGION, valley_scenario()).region)
