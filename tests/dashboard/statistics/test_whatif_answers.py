from dataclasses import replace

import numpy as np
import pytest

from dashboard.statistics.headline import headline
from dashboard.statistics.period_view import planned_views
from dashboard.statistics.whatif.answer import answer
from dashboard.statistics.whatif.studies import finding
from solver.analysis.costs import NO_RATES, Rates
from solver.studies.whatif import edits as kinds
from solver.studies.whatif.from_today import doing_nothing, with_edits
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at
from tests.surgeries import valley, valley_scenario

REGION = valley()
RATES = Rates(0.1, 1000, 100_000, "£")


def told(*edits, rates=NO_RATES, longest=None, region=REGION, period=9, **settings):
    before, after = (make(region, valley_scenario(**settings), edits) for make in (doing_nothing, with_edits))
    return answer(before[:2], after[:2], kinds.WhatIf(edits=edits).to_list(), period, rates, longest)


def rows(table):
    return [row.texts for row in table.rows]


def test_a_closure_is_told_both_ways_with_who_passes_the_limit_and_what_is_unknown():
    closure = told(kinds.Close(site="C", gps="leave"), longest=2000)
    assert closure.sentences == [
        "1,298 people change practice.",
        "Their nearest surgery is 4.71 km farther on average.",
        "It changes most in moor, from 0 m to 6.12 km.",
        "These pass 2,000 patients per GP: A (1,501 → 2,150).",
    ]
    assert closure.notes == [
        "The patients of C are taken to be placed at their nearest surgery.",
        "The GPs of C are taken to leave.",
        "GPs gained: 0. GPs lost: 1.",
        "Whether there is room is unknown at A.",
    ]
    assert rows(closure.tables[0])[1] == ["A", "3,002 → 4,300", "2", "1,501 → 2,150"]
    assert rows(closure.tables[1]) == [["A", "1,298", "1,084"], ["B", "0", "214"]]


def test_gps_who_leave_with_their_practice_are_in_the_headline():
    problem, plan, *_ = with_edits(REGION, valley_scenario(), [kinds.Close(site="C", gps="leave")])
    assert headline(problem, plan, None)[-2].note == "Centres +0 −1 · GPs +0 −1"


def test_known_room_that_is_passed_is_said():
    assert (
        "more GPs than they have room for: A." in told(kinds.Close(site="C"), capacities={"A": 2}).notes[-1]
    )


def test_a_closure_takes_no_credit_for_registering_people_nearer_home():
    region = valley(branches={})
    region.lon[region.index["B"]] = 0.06
    edits = (kinds.Close(site="B"),)
    before, after = (make(region, valley_scenario(), edits)[:2] for make in (doing_nothing, with_edits))
    sentences = answer(before, after, kinds.WhatIf(edits=edits).to_list(), 0).sentences
    assert "farther on average" in sentences[1]
    assert sentences[-1].endswith("They could do so without a closure.")
    assert sentences[-1] in told(kinds.MoreGps(gps=1), *edits, region=region).sentences


def test_a_branch_that_closes_moves_nobody_and_lengthens_its_patients_way():
    assert told(kinds.Close(site="branch")).sentences[:2] == [
        "Nobody changes practice.",
        "202 patients go 2.79 km farther to their practice, on average.",
    ]


def test_both_practices_of_a_merger_have_a_row():
    assert rows(told(kinds.Merge(site="B", practice="A")).tables[0]) == [
        ["A", "3,002 → 7,002", "2 → 3.5", "1,501 → 2,001"],
        ["B", "4,000 → 0", "1.5 → 0", "2,667 → –"],
    ]


def test_gps_for_whom_there_is_no_room_are_not_lost_in_silence():
    more = told(kinds.MoreGps(gps=3), rates=RATES, capacities={"A": 2, "B": 2.5, "C": 1})
    assert more.sentences[1:] == ["GPs for whom no practice has room: 2.", "Nobody changes practice."]
    assert more.costs == ["GPs cost £100,000 more a year."]


def test_a_claim_prices_the_newcomers_and_keeps_todays_shortfall_apart():
    homes = told(kinds.Homes(site="town", homes=(100, 300), per_home=2), rates=RATES, longest=2000)
    assert homes.sentences[1] == "People in the new homes so far: Period 1: 200; Period 2: 800."
    assert rows(homes.tables[0]) == [
        ["B", "600", "0.30", "60", "£60,000", "£30,000", "0.5"],
        ["A", "200", "0.10", "20", "£20,000", "£10,000", "0"],
        ["In all", "800", "0.40", "80", "£80,000", "£40,000", ""],
    ]
    assert rows(homes.tables[1])[0][:2] == ["B", "4,300 → 4,900"]


def test_a_plan_that_was_solved_again_weighs_its_gains_against_its_costs():
    problem = problem_of(four_in_a_row(), (2, 2))
    assert answer(
        (problem, plan_of(problem, PAIRS)), (problem, plan_of(problem, MIXED)), [], 0
    ).sentences == [
        "225 people change practice.",
        "The average journey grows most in u3, from 0 m to 1.11 km.",
        "It gains: Income deviation 20.00% → 15.00%.",
        "It costs: Mean distance 557 m → 696 m.",
    ]


@pytest.mark.parametrize("income_equity", [0, 1])
def test_a_band_that_equal_incomes_leave_unused_is_explained(income_equity):
    equal = problem_of(four_in_a_row(), (2, 2))
    banded = problem_of(equal.region, (2, 2), weights=(1, income_equity, 0), list_tolerance=0.1)
    sentences = answer((equal, plan_of(equal, PAIRS)), (banded, plan_of(banded, PAIRS)), [], 0).sentences
    assert ("give equal incomes less weight" in " ".join(sentences)) == bool(income_equity)


def test_provision_is_told_for_the_most_and_the_least_deprived():
    region = replace(REGION, indicators={"IMD": np.array([1.0, 5, 6, 9, *[np.nan] * 5])})
    view = planned_views(*doing_nothing(region, valley_scenario(), [])[:2])[0]
    found = finding(kinds.Study(name="provision"), view, NO_RATES, None)
    assert found.sentences[0] == "People per GP: 1,844 on average, and 2,667 at B."
    west = 1 / (0.9 * 2 / 3002 + 0.1 * 1.5 / 4000)
    assert f"the fifth with the lowest has {west:,.0f}" in found.sentences[1]


def test_a_claim_is_for_all_the_homes_whichever_period_is_on_the_map():
    homes = kinds.Homes(site="town", homes=(100, 300), per_home=2)
    first = told(homes, rates=RATES, period=0)
    assert first == told(homes, rates=RATES, period=1)
    assert (first.period, rows(first.tables[0])[-1][:2]) == (1, ["In all", "800"])


def test_the_limit_is_told_apart_from_weighted_patients():
    region = replace(REGION, need=np.linspace(1, 2, len(REGION)))
    closure = told(kinds.Close(site="C", gps="leave"), longest=2000, region=region)
    assert "weighted patients" in closure.notes[-1]


def test_a_list_that_is_too_long_already_gets_its_figures_and_no_all_clear():
    closure = told(kinds.Close(site="C", gps="leave"), longest=1000)
    assert closure.sentences[3:] == [
        "These are above 1,000 patients per GP already, and rise further: A (1,501 → 2,150)."
    ]


def test_the_patients_of_a_site_that_closes_need_room_though_no_list_grows():
    kept, closed = (
        told(kinds.Merge(site="B", practice="A", both_sites=both), rates=RATES).costs
        for both in (True, False)
    )
    assert "Building it costs £400,000." in closed and "Building" not in " ".join(kept)
    assert "Building it costs £20,200." in told(kinds.Close(site="branch"), rates=RATES).costs


def test_a_new_branch_needs_room_for_those_who_use_it():
    branch = told(kinds.OpenBranch(site="plot", practice="A"), rates=RATES)
    users = int(branch.sentences[1].split()[0].replace(",", ""))
    assert users and f"Building it costs £{100 * users:,}." in branch.costs


def test_a_branch_is_said_to_open_or_to_close():
    opens, closes = kinds.OpenBranch(site="plot", practice="A"), kinds.Close(site="branch")
    labels = [told(*edits).tables[0].rows[0].label for edits in ([opens], [closes], [opens, closes])]
    assert labels == ["A · A branch opens", "A · A branch closes", "A · A branch moves"]


@pytest.mark.parametrize("seed", range(5))
def test_a_closure_moves_as_many_people_as_its_list_shows(seed):
    parts = np.random.default_rng(seed).dirichlet(np.ones(3), 4)
    today = shares_of([(unit, site, parts[unit, site]) for unit in range(4) for site in range(3)])
    region = four_in_a_row(today=today, practices={"u0": 1, "u1": 1, "u2": 1})
    scenario = problem_of(region, (3, 3)).scenario
    for site in region.practices:
        edits = (kinds.Close(site=site),)
        before, after = (make(region, scenario, edits)[:2] for make in (doing_nothing, with_edits))
        closure = answer(before, after, kinds.WhatIf(edits=edits).to_list(), 0)
        assert closure.sentences[0].split()[0] == rows(closure.tables[0])[0][1].split()[0]


def test_the_closure_ranking_says_what_its_cost_is_for():
    view = planned_views(*doing_nothing(REGION, valley_scenario(), [])[:2])[0]
    found = finding(kinds.Study(name="closures"), view, RATES, None)
    assert "Cost of new space" in found.table.headings
    assert found.sentences[-1].startswith("New space is what other practices would need")


def test_ties_do_not_crowd_the_other_closures_out_of_sight():
    today = shares_of([(unit, unit, 1) for unit in range(6)])
    gps = {f"u{unit}": 1 for unit in range(6)}
    region = region_at([0, 0, 0, 0, 0.01, 0.03], [0] * 6, [100] * 6, [0] * 6, today=today, practices=gps)
    scenario = problem_of(region, (6, 6), income_factors=None).scenario
    view = planned_views(*doing_nothing(region, scenario, [])[:2])[0]
    found = finding(kinds.Study(name="closures"), view, NO_RATES, None)
    assert (len(found.table.rows), found.unfolded) == (4, 3)
    assert [row.site for row in found.more[0].rows] == ["u4", "u5"]


def test_the_growth_test_lists_the_practices_that_pass():
    view = planned_views(*doing_nothing(REGION, valley_scenario(), [])[:2])[0]
    found = finding(kinds.Study(name="growth"), view, NO_RATES, 2800)
    assert rows(found.more[0]) == [["B", "1.5", "2,667 → 2,867", "Period 2"]]


def test_room_that_overrules_fixed_gps_is_said():
    fixed, room = kinds.Staff(site="B", gps=4), kinds.Room(site="B", gps=2)
    lowered = told(fixed, room)
    assert lowered.sentences[0] == "The room at B lowers its GPs from the 4 that you asked for to 2."
    assert rows(lowered.tables[0])[0][2] == "1.5 → 2"
    assert "lowers" not in " ".join(told(room, fixed).sentences)
