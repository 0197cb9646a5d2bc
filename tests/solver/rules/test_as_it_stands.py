"""The rules for a system as it stands, on figures worked out by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.score import assess, certify, loads, travelled
from solver.errors import InputError
from solver.plan import Districts
from solver.plan_file import load_plan, plan_to_json, proven_bound
from solver.problem import build_problem
from solver.region.stored import fingerprint, region_from_bytes, region_to_bytes
from tests.plans import shares_of
from tests.samples import four_in_a_row, problem_of

STEP = 1.113195
TODAY = [(0, 0, 1), (1, 0, 1), (2, 0, 1), (3, 3, 1)]
TOWN = four_in_a_row(practices={"u0": 1.5, "u3": 0.8}, today=shares_of(TODAY), outside_patients={"u3": 60})
AS_IT_IS = {"part_time": True, "from_today": True, "max_gps_moved": 0}


def plan(gps, shares=TODAY):
    return [Districts(np.array(list(gps)), np.array(list(gps.values())), shares_of(shares))]


def faults(problem, periods):
    return " ".join(map(str, assess(problem, periods).broken_rules))


def test_today_is_a_plan_only_from_today():
    town, today = replace(TOWN, outside_patients={"u3": 20}), plan({0: 1.5, 3: 0.8})
    problem = problem_of(town, (2, 2.3), distance_limit=1, **AS_IT_IS)
    assert faults(problem, today) == ""
    assert loads(problem, today[0], 0).tolist() == [300, 120]
    text = faults(problem.changed(from_today=False), today)
    assert "u0 serves 300.0 people, not 273.9" in text and "u2 is too far from u0" in text


def test_gps_may_be_added_but_not_taken():
    problem = problem_of(TOWN, (2, 2.5), list_tolerance=0.5, **AS_IT_IS)
    assert faults(problem, plan({0: 1.7, 3: 0.8})) == ""
    assert "0.30 GPs are taken" in faults(problem, plan({0: 1.2, 3: 1.3}))
    assert faults(problem.changed(max_gps_moved=0.3), plan({0: 1.2, 3: 1.3})) == ""


def test_patients_who_stay_may_only_join_a_new_centre():
    problem = problem_of(TOWN, (3, 3.3), patients_stay=True, **AS_IT_IS)
    staff = {0: 1.5, 2: 1.0, 3: 0.8}
    assert faults(problem, plan(staff, [*TODAY[:2], (2, 2, 1), TODAY[3]])) == ""
    assert "people of u2 change between" in faults(problem, plan(staff, [*TODAY[:2], (2, 3, 1), TODAY[3]]))


def test_newcomers_have_no_centre_to_leave():
    homes = [{"unit": "u2", "people": 300, "period": 1}]
    problem = problem_of(TOWN, (2, 2.3), patients_stay=True, developments=homes, **AS_IT_IS)
    verdict = assess(problem, plan({0: 1.5, 3: 0.8}, [*TODAY[:2], (2, 0, 0.25), (2, 3, 0.75), TODAY[3]]))
    assert (verdict.broken_rules, verdict.criteria.dissimilarity) == ((), 0)


def test_a_journey_ends_at_the_practices_nearest_open_site():
    problem, today = (
        problem_of(replace(TOWN, branches={"u2": "u0"}), (2, 2.3), **AS_IT_IS),
        plan({0: 1.5, 3: 0.8}),
    )
    assert travelled(problem, today[0], 0) == pytest.approx(100 * STEP)
    assert travelled(problem.changed(never_open=["u2"]), today[0], 0) == pytest.approx(300 * STEP)
    assert problem.capacity[0, 2] == 0


def test_a_merger_hands_over_everything_and_leaves_todays_figures_alone():
    problem = problem_of(TOWN, (1, 2.3), branch_of={"u3": "u0"}, max_gps_per_centre=2, **AS_IT_IS)
    merged = plan({0: 2.3}, [(unit, 0, 1) for unit in range(4)])
    assert faults(problem, merged) == "" and assess(problem, merged).criteria.dissimilarity == 0
    assert (problem.system.patients[0], problem.system.outside[0]) == (460, 60)
    assert problem.changed(never_open=["u3"]).capacity[0, 0] == 2
    assert TOWN.system.patients.tolist() == [300, 0, 0, 160]


def test_unknown_gps_are_modelled_from_the_list():
    assert replace(TOWN, practices={"u0": 1.5, "u3": None}).system.gps.tolist() == [1.5, 0, 0, 0.8]


def test_need_weighs_residents_and_newcomers_have_its_mean():
    town, homes = replace(TOWN, need=np.array([2, 1, 1, 1.0])), [{"unit": "u3", "people": 100, "period": 1}]
    assert problem_of(town, (2, 2), developments=homes).income[0] == pytest.approx([300, 150, 100, 262.5])


@pytest.mark.parametrize(
    ("period", "settings", "words"),
    [
        ((2, 2.3), {}, "periods.1.gps is 2.3. Use a whole number, or let GPs work part-time"),
        ((2, 2), {"branch_of": {"u0": "u3", "u3": "u0"}}, "u0 → u3 → u0"),
        ((2, 2), {"branch_of": {"u0": "u1"}}, "u1, which is not a practice today"),
        ((2, 2), {"candidates": ["u9"]}, "candidates names u9"),
        ({"districts": 2, "gps": 2, "data_period": 3}, {}, "the data has 1"),
    ],
)
def test_bad_settings_are_named(period, settings, words):
    with pytest.raises(InputError, match=words):
        problem_of(TOWN, period, **settings)


def test_a_period_keeps_its_people_and_its_year_wherever_it_stands():
    later = {"young": np.full(4, 500.0), "population": np.array([550, 550, 500, 500.0])}
    town = replace(TOWN, later=(later,), period_names=("2025", "2030"))
    problem = problem_of(town, *[{"districts": 2, "gps": 2, "data_period": 2}] * 2)
    assert problem.people.sum(axis=1).tolist() == [2100, 2100]
    assert [problem.period_name(period) for period in problem.periods] == ["2030", None]


def test_a_stored_region_keeps_its_branches_outside_patients_and_need():
    town = replace(TOWN, branches={"u2": "u0"}, need=np.array([2, 1, 1, 1.0]), period_names=("2025",))
    again = region_from_bytes(region_to_bytes(town))
    assert (again.branches, again.outside_patients, again.period_names) == (
        {"u2": "u0"},
        {"u3": 60},
        ("2025",),
    )
    assert again.need.tolist() == [2, 1, 1, 1] and fingerprint(again) == fingerprint(town) != fingerprint(
        TOWN
    )


def test_a_plan_file_keeps_fractions_and_its_bound_holds_only_where_it_was_proven():
    problem = problem_of(TOWN, (2, 2.3), **AS_IT_IS)
    text = plan_to_json(certify(problem, plan({0: 1.5, 3: 0.8}), 0.01), problem)
    assert load_plan(text, problem).periods[0].gps.tolist() == [1.5, 0.8]
    stored, roomier = json.loads(text), replace(TOWN, columns={**TOWN.columns, "max_gps": np.full(4, 9.0)})
    assert proven_bound(stored, problem) == 0.01
    assert proven_bound(stored, build_problem(roomier, problem.scenario)) == 0
    assert proven_bound(stored, problem.changed(max_gps_moved=None)) == 0
    assert proven_bound(stored | {"lower_bound": 0.02}, problem) == 0
    assert proven_bound({"lower_bound": 0.01}, problem) == 0
