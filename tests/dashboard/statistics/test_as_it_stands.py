"""Branches, outside patients, need, part-time GPs and years, against working on paper.

u0 has 1.5 GPs for the first two units and 50 outside patients. u3 has 0.5 GPs, and a branch at u2.
"""

from dataclasses import replace

import numpy as np
from pytest import approx

import solver
from dashboard.commands.output import in_plain_units
from dashboard.statistics import catalogue
from dashboard.statistics.breakdowns import fifths_table, groups_table
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.headline import headline
from dashboard.statistics.period_view import period_views
from dashboard.statistics.shortlist_tables import outcome_rows
from dashboard.statistics.wording import period_name
from solver.analysis.costs import Rates
from solver.analysis.outcomes import outcomes
from solver.analysis.score import assess
from solver.analysis.snapshot import TODAY
from solver.plan import Districts, Plan
from tests.plans import PAIRS, STEP, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at

REGION = four_in_a_row(
    today=shares_of(PAIRS),
    practices={"u0": 1.5, "u3": 0.5},
    branches={"u2": "u3"},
    outside_patients={"u0": 50},
    need=np.array([0.5, 1, 1, 1.5]),
    indicators={"IMD": np.array([1.0, 1, 9, 9])},
)


def solved(staff, assignments=PAIRS, region=REGION, **settings):
    settings = {
        "part_time": True,
        "from_today": True,
        "patients_stay": True,
        "income_factors": None,
    } | settings
    problem = problem_of(region, (len(staff), sum(staff.values())), **settings)
    periods = (Districts(np.array(list(staff)), np.array(list(staff.values())), shares_of(assignments)),)
    return problem, Plan(periods, problem.weights, assess(problem, periods).criteria, 0.0)


def compared(*arguments, **settings):
    return Comparison(*period_views(*solved(*arguments, **settings)).values())


def readings(view):
    return {statistic.name(view.problem): statistic.of(view) for statistic in catalogue.statistics()}


def test_today_counts_branches_outside_patients_and_need():
    today = compared({0: 1.5, 3: 0.5}).before
    assert today.lists.tolist() == [250, 200]
    assert today.districts.income_per_gp == approx([200 / 1.5, 250 / 0.5])
    assert readings(today)["Mean distance"] == approx(STEP / 4)
    assert readings(today)["Most weighted patients per GP"] == approx(500)
    assert "Income deviation" not in readings(today)


def test_a_plan_that_changes_nothing_has_todays_figures_and_the_models():
    same = compared({0: 1.5, 3: 0.5})
    assert (same.centres, same.gains(), same.losses(), same.staff_sentence()) == ([], [], [], "")
    assert same.before.income_deviation == approx(100 * same.after.plan.criteria.income_equity)


def test_todays_figures_do_not_depend_on_the_scenario():
    homes = [{"unit": "u1", "people": 900, "period": 1}]
    everyone = [(unit, 0, 1) for unit in range(4)]
    other = compared({0: 4.0}, everyone, branch_of={"u3": "u0"}, never_open=["u2"], developments=homes)
    assert readings(other.before) == readings(compared({0: 1.5, 3: 0.5}).before)


def test_a_merger_moves_nobody_and_closes_nothing():
    merger = compared({0: 2.0}, [(unit, 0, 1) for unit in range(4)], branch_of={"u3": "u0"})
    change = merger.change
    assert (change.movers, change.closed.tolist(), change.merged.tolist()) == (0, [], [3])
    assert (change.gps_gained, change.gps_lost, change.added_patients, len(change.branches_opened)) == (
        0,
    ) * 4
    assert [row.texts for row in merger.centres_table().rows] == [["u0 + u3 · Merger", "450", "2", "225"]]
    assert Comparison(merger.after, merger.before).change.movers == 0


def test_rounding_adds_no_patients_to_pay_for():
    problem = problem_of(region_at([0, 0.01], [0, 0], [10.5, 10.5], [0, 0]), (2, 2))
    views = [period_views(problem, plan_of(problem, [(0, 0, 1), (1, 1, 1)]))[0] for _ in range(2)]
    views[1].state.__dict__["whole_heads"] = views[0].heads[::-1]
    assert views[0].lists.tolist() != views[1].lists.tolist()
    assert Comparison(*views).costs(Rates(1, 1)).building == 0


def test_a_what_ifs_headline_and_costs_do_not_count_growth():
    region = replace(REGION, later=({"population": np.array([100.0, 500, 100, 100])},))
    problem = problem_of(region, (2, 2), (2, 2), income_factors=None)
    plan = plan_of(problem, PAIRS, PAIRS)
    assert headline(problem, plan, None)[0].verdict == -1
    assert headline(problem, plan, None, baseline=(problem, plan))[0][3:5] == ("not affected", 0)
    rows = outcome_rows([(problem, plan)] * 2, rates=Rates(0.1), baselines=[None, (problem, plan)])
    assert ["Extra floor space (m²)", "40", "0"] in [row.texts for row in rows]


def test_newcomers_have_no_centre_to_leave():
    homes = [{"unit": "u1", "people": 100, "period": 1}]
    placed = [(0, 0, 1), (1, 0, 0.4), (1, 3, 0.6), (2, 3, 1), (3, 3, 1)]
    housing = compared({0: 1.5, 3: 0.5}, placed, developments=homes)
    assert housing.change.movers == approx(20) == outcomes(housing.after.problem, housing.after.plan).movers
    assert housing.change.whole_flows.people.tolist() == [20]
    assert housing.costs(Rates(0.1, 1000)) == approx((12, 12_000, None))


def test_staff_who_move_are_told_as_gained_and_lost_to_a_tenth():
    problem, plan = solved({0: 1.23, 3: 1.07})
    assert compared({0: 1.23, 3: 1.07}).staff_sentence() == "GPs gained: 0.6. GPs lost: 0.3."
    assert headline(problem, plan, 0)[2].note == "GPs: 0.6 gained, 0.3 lost"
    assert in_plain_units(problem, plan).endswith("0 people change centre, GPs gained 0.6 and lost 0.3")
    assert headline(problem, plan, 0)[-1].text == "Proven best"
    costs = catalogue.cost_statistics(Rates(gp_cost=1000, currency="TL"))
    assert [cost.text(cost.overall(problem, plan)) for cost in costs] == ["2,300\xa0TL", "300\xa0TL"]


def test_fifths_give_gps_as_well_as_journeys():
    more = compared({0: 1.5, 3: 1.0})
    rows = fifths_table(more.after.state, more.before.state, 1, "IMD").rows
    assert [(row.cells[-1].text, row.cells[-1].step) for row in rows] == [("133", ""), ("250", "−250")]


def test_many_ages_are_joined_into_three():
    ages = {name: np.full(4, 25.0) for name in ("age_0_4", "age_5_14", "age_15_64", "age_65_plus")}
    region = replace(REGION, columns={"population": REGION.columns["population"], **ages})
    rows = groups_table(compared({0: 1.5, 3: 0.5}, region=region).after.state, None, 1, most=3).rows
    assert [row.texts[:2] for row in rows] == [
        ["Aged 0–14", "200"],
        ["Aged 15–64", "100"],
        ["Aged 65+", "100"],
    ]


def test_a_list_and_its_patients_per_gp_agree():
    problem = problem_of(region_at([0, 0.01], [0, 0], [3264.5, 3264.5], [0, 0]), (2, 2))
    view = period_views(problem, plan_of(problem, [(0, 0, 1), (1, 1, 1)]))[0]
    assert sorted(view.lists) == sorted(view.districts.people_per_gp) == [3264, 3265]


def test_a_period_is_called_by_its_year():
    region = four_in_a_row(columns={"young_p2": np.full(4, 60.0)}, period_names=("2025", "2030"))
    problem = problem_of(region, {"districts": 2, "gps": 2, "data_period": 2})
    assert [period_name(period, problem) for period in (TODAY, 0)] == ["Today", "2030"]


def test_analysts_get_data_frames():
    centres, assignments, moves = solver.plan_tables(*solved({0: 2.5}, [(unit, 0, 1) for unit in range(4)]))
    assert centres[["centre", "gps", "people", "outside_patients"]].to_numpy().tolist() == [
        ["u0", 2.5, 450, 50]
    ]
    assert assignments.groupby("centre")["people"].sum().to_dict() == {"u0": 400}
    assert moves[["from_centre", "to_centre", "people"]].to_numpy().tolist() == [["u3", "u0", 200]]
