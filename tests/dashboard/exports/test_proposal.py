"""The report's first page, and today in the workbook."""

import io
from dataclasses import replace

import openpyxl
import pytest

from dashboard.exports.export_input import ExportInput
from dashboard.exports.formats import FORMATS
from dashboard.exports.proposal import proposal
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, scattered

CROWDED = shares_of([(0, 0, 1), (1, 0, 1), (2, 0, 1), (3, 3, 1)])
TOWN = four_in_a_row(today=CROWDED, practices={"u0": 1.6, "u3": 0.4})


def takeaway_of(region, *periods, **settings):
    problem = problem_of(region, *[(2, 2)] * len(periods), **settings)
    return ExportInput(problem, plan_of(problem, *periods), near=2)


def sheets(takeaway):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(takeaway)))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_first_page_says_what_is_proposed_gained_and_lost():
    paper = proposal(takeaway_of(TOWN, MIXED))
    assert paper.proposed == [
        "Today there are 2 centres and 2 GPs.",
        "In this plan, 2 centres and 2 GPs serve 400 people, 200 per GP.",
    ]
    assert paper.gains == [
        "The average journey falls by 16.7%, from 835 m to 696 m.",
        "93.8% of people live within 2 km of their centre, against 75.0%.",
        "25 people go over 1 km past their nearest centre, against 100.",
        "Lists hold 200 people per GP, against 188 – 250.",
    ]
    assert paper.costs == [
        "200 people (50.0%) change centre.",
        "Centres to close: 1.",
        "New centres to house: 1.",
        "Centres that gain or lose GPs: 1.",
        "The average GP's income is 15.00% from the mean, against 0.00%.",
        "Half live within: 1.11 km, against 0 m.",
        "The average journey grows most in u3, from 0 m to 1.11 km.",
    ]
    assert [(listed.title.partition(" (")[0], listed.entries) for listed in paper.centres] == [
        ("Centres that open", [("u2", "1")]),
        ("Centres that close", [("u3", "0.4")]),
        ("Centres that change staff", [("u0", "1.6 → 1")]),
    ]


def test_a_plan_that_gains_nothing_says_so():
    paper = proposal(takeaway_of(four_in_a_row(today=shares_of(PAIRS)), PAIRS))
    assert paper.gains == ["None of the figures on journeys, lists and incomes improves."]
    assert (paper.costs, paper.centres) == (["Nobody changes centre."], [])
    assert paper.proposed[-1] == "No centre closes."


def test_without_a_today_the_period_before_is_the_yardstick_or_there_is_none():
    paper = proposal(takeaway_of(four_in_a_row(), PAIRS, MIXED))
    assert paper.against == "Period 2 against Period 1."
    assert "The average journey grows by 25.0%, from 557 m to 696 m." in paper.costs
    alone = proposal(takeaway_of(four_in_a_row(), PAIRS))
    assert not alone.against
    assert "nothing to compare with" in alone.proposed[-1]


def test_the_workbook_has_todays_centres_and_leaves_unknown_gps_empty():
    takeaway = takeaway_of(replace(TOWN, practices={"u0": 1.6, "u1": 1.0, "u3": None}), PAIRS)
    book = sheets(takeaway)
    assert [(row[0], *row[4:6]) for row in book["Today"][1:]] == [
        ("u0", 1.6, 300),
        ("u1", 1, 0),
        ("u3", None, 100),
    ]
    assert [row[1:2] + row[3:] for row in book["Centres that change"][1:]] == [
        ("u1", "Closes", 1, 0, 0, 0),
        ("u0", "Changes staff", 1.6, 1, 300, 200),
    ]
    assert ("Mean distance", "835 m", "557 m") in [row[:3] for row in book["Settings"]]
    assert "2.6 GPs at the 2 that" in proposal(takeaway).proposed[0]


def test_the_rules_beyond_the_paper_are_in_the_report_and_the_workbook():
    rules = {"list_tolerance": 0.25, "max_relocations": 0, "min_gps_per_centre": 2, "one_piece": True}
    rules |= {"min_gps": {"u3": 1}, "assign": {"u1": "u0"}}
    rules["developments"] = [{"unit": "u2", "people": 37, "period": 1}]
    plain, ruled = takeaway_of(TOWN, PAIRS), takeaway_of(TOWN, PAIRS, **rules)
    told = proposal(ruled).rules
    assert (proposal(plain).rules, len(told)) == ([], len(rules))
    assert all(words in " ".join(told) for words in ("25%", "u1 → u0", "37"))
    assert len(sheets(ruled)["Settings"]) == len(sheets(plain)["Settings"]) + len(rules)
    page = FORMATS["report"].write(ruled).decode()
    assert page.index("u1 → u0") < page.index("What it gains") < page.rindex("u1 → u0")


@pytest.mark.parametrize(("centres", "named"), [(60, 60), (100, 75)])
def test_the_first_page_names_every_centre_that_it_has_room_for(centres, named):
    own = [(unit, unit, 1) for unit in range(centres)]
    region = scattered(centres)
    region = replace(region, today=shares_of(own), practices=dict.fromkeys(region.ids, 3.0))
    problem = problem_of(region, (centres, centres))
    (listed,) = proposal(ExportInput(problem, plan_of(problem, own))).centres
    assert (len(listed.entries), "25 more" in listed.rest) == (named, named < centres)


def test_the_report_has_no_map_of_a_change_in_which_nobody_moves():
    page = FORMATS["report"].write(takeaway_of(TOWN, PAIRS, PAIRS)).decode()
    assert "Who changes centre: Today → Period 1" in page
    assert "Who changes centre: Period 1 → Period 2" not in page
    assert "averaged over the periods" in page


def test_a_demos_name_is_in_the_reports_language():
    takeaway = takeaway_of(replace(TOWN, name="Kadıköy, modelled practices"), PAIRS)
    page = FORMATS["report"].write(replace(takeaway, language="tr")).decode()
    assert "Kadıköy, modellenmiş" in page and "modelled practices" not in page
