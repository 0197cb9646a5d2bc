"""The board paper in both its forms, and today in the workbook."""

import datetime
import html
import io
import re
from dataclasses import replace

import docx
import numpy as np
import openpyxl
import pytest
from PIL import Image

from dashboard.exports.export_input import ExportInput, Option
from dashboard.exports.facts import file_stem
from dashboard.exports.formats import FORMATS
from dashboard.exports.paper.blocks import Bullets, DistrictMap, Heading, Paragraph
from dashboard.exports.paper.outline import outline
from dashboard.exports.paper.sketch import Sketch
from dashboard.statistics.table import Table
from solver.analysis.costs import Rates
from solver.messages import say
from solver.studies.whatif.edits import Homes, MoreGps, Staff
from solver.studies.whatif.from_today import doing_nothing, with_edits
from tests import practices
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of, region_at
from tests.surgeries import valley, valley_scenario

CROWDED = [(0, 0, 1), (1, 0, 1), (2, 0, 1), (3, 3, 1)]
TOWN = four_in_a_row(today=shares_of(CROWDED), practices={"u0": 1.6, "u3": 0.4})


def export_of(region, *periods, **settings):
    problem = problem_of(region, *[(2, 2)] * len(periods), **settings)
    return ExportInput(problem, plan_of(problem, *periods), near=2)


def sheets(export):
    book = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].write(export)))
    return {sheet.title: list(sheet.values) for sheet in book}


def tables(export):
    """Each as its headings and its rows by label, with a cell's step after its text."""
    return [
        (table.headings, {row.label: [f"{c.text} {c.step}".strip() for c in row.cells] for row in table.rows})
        for table in outline(export)
        if isinstance(table, Table)
    ]


def prose(export):
    parts = [
        block.items if isinstance(block, Bullets) else [block.text]
        for block in outline(export)
        if isinstance(block, Bullets | Paragraph | Heading)
    ]
    return " ".join(text for part in parts for text in part)


def page_text(export):
    return html.unescape(re.sub(r"<[^>]*>", "", FORMATS["report"].write(export).decode()))


def word_file(export):
    return docx.Document(io.BytesIO(FORMATS["docx"].write(export)))


def test_the_proposal_stands_beside_doing_nothing_with_every_loss():
    export = export_of(TOWN, MIXED)
    headings, rows = tables(export)[0]
    assert headings == ["", "Do nothing", "The proposal"]
    assert rows["Mean distance"] == ["835 m", "696 m −139 m"]
    assert rows["Half live within"] == ["0 m", "1.11 km +1.11 km"]
    assert [rows[name][1] for name in ("People who change centre", "GPs gained", "GPs lost")] == [
        "200",
        "1",
        "1",
    ]
    assert "Centres that open: u2. Centres that close: u3. Centres that lose GPs: u0." in prose(export)
    assert "The average journey grows most in u3, from 0 m to 1.11 km." in prose(export)


def test_a_gain_is_stated_once_and_growth_is_not_part_of_it():
    region = replace(TOWN, columns=TOWN.columns | {"young_p2": np.array([50.0, 50, 300, 100])})
    export = export_of(region, CROWDED, PAIRS)
    # The 300 of u2 go one step, not two, and all 600 people share the gain.
    assert tables(export)[0][1]["Mean distance"] == ["1.30 km", "742 m −557 m"]
    assert len(re.findall(r"−\d+ m", page_text(export))) == 1


def test_a_what_if_is_held_against_its_own_baseline():
    before, after = export_of(TOWN, PAIRS), export_of(TOWN, MIXED)
    option = Option(after.problem, after.plan, "Move u3", baseline=(before.problem, before.plan))
    export = replace(after, options=[option])
    assert tables(export)[0][1]["Mean distance"] == ["557 m", "696 m +139 m"]
    assert (outline(export)[0].text, file_stem(export)) == ("sample: Move u3", "sample-move-u3")


def test_options_share_doing_nothing_and_are_costed_at_the_users_rates():
    plans = [export_of(TOWN, assignments) for assignments in (PAIRS, MIXED)]
    options = [
        Option(each.problem, each.plan, name) for each, name in zip(plans, ("Even", "Move"), strict=True)
    ]
    export = replace(plans[0], options=options, rates=Rates(0.1, 3000, 100_000, "£"))
    (headings, _), (_, costs), *_ = tables(export)
    assert headings == ["", "Do nothing", "Option A", "Option B"]
    assert costs["Extra floor space (m²)"] == ["10", "20"]
    assert costs["Cost of that space"] == ["£30,000", "£60,000"]
    assert costs["Extra cost of GPs a year"] == ["£0"] * 2 and "GPs' yearly cost" not in costs
    assert "nothing is costed" in prose(plans[0])


def test_each_option_is_weighed_in_its_own_last_period():
    homes = [{"unit": "u1", "people": 60, "period": 2}]
    plans = export_of(TOWN, PAIRS), export_of(TOWN, CROWDED, CROWDED, developments=homes)
    export = replace(plans[0], options=[Option(each.problem, each.plan) for each in plans])
    headings, rows = tables(export)[0]
    assert headings == ["", "Do nothing", "Option A", "Do nothing", "Option B"]
    assert rows["People"] == ["400", "400", "460", "460"]
    assert "Period 1 (Option A), Period 2 (Option B)" in page_text(export)


def test_the_few_who_live_far_away_are_told_apart_and_head_nothing():
    """Three people of u0 go 33 km to u2, and six of u1 go 1.1 km to u0. All of them come home."""
    today = shares_of([(0, 0, 0.997), (0, 2, 0.003), (1, 1, 0.994), (1, 0, 0.006), (2, 2, 1)])
    problem = problem_of(region_at([0, 0.01, 0.3], [0] * 3, [1000] * 3, [0] * 3, today=today), (3, 3))
    export = ExportInput(problem, plan_of(problem, [(unit, unit, 1) for unit in range(3)]))
    assert "100.0% comes from re-registering 9 people" in prose(export)
    assert "Flows of under 10 people (2)" in page_text(export)
    main, annex = page_text(export).split("Annex")
    assert "33.40 km" not in main and "33.40 km" in annex
    assert "Only a few people make the longest journey (Today: 3)" in annex


def test_a_closure_that_seems_to_shorten_journeys_is_explained():
    today = shares_of([(0, 0, 1), (1, 3, 1), (2, 2, 1), (3, 2, 1)])
    problem = problem_of(four_in_a_row(today=today, outside_patients={"u3": 40}), (2, 2), never_open=["u3"])
    export = ExportInput(problem, plan_of(problem, [(0, 0, 1), (1, 0, 1), (2, 2, 1), (3, 2, 1)]))
    rows = tables(export)[0][1]
    assert rows["Mean distance"] == ["835 m", "557 m −278 m"]
    assert rows["Mean journey to the nearest surgery"] == ["278 m", "557 m +278 m"]
    assert "No surgery comes nearer" in prose(export) and "40 patients who live outside" in prose(export)
    assert "Of the gain" not in prose(export)


def test_a_closure_is_judged_by_the_nearest_surgery_and_is_nowhere_a_gain():
    today = shares_of([(0, 0, 1), (1, 3, 1), (2, 2, 1), (3, 2, 1)])
    region = four_in_a_row(today=today, indicators={"IMD": np.array([1.0, 2, 3, 4])})
    problem = problem_of(region, (2, 2), never_open=["u3"])
    export = ExportInput(problem, plan_of(problem, [(0, 0, 1), (1, 0, 1), (2, 2, 1), (3, 2, 1)]))
    assert list(tables(export)[0][1].items())[:2] == [
        ("Nearest surgery of those who change centre", ["1.11 km", "1.11 km"]),
        ("People whose nearest surgery is farther", ["–", "100"]),
    ]
    headings, fifths = next(table for table in tables(export) if table[0][:1] == ["IMD"])
    assert headings[3] == "Mean journey to the nearest surgery"
    assert [cells[3] for cells in fifths.values()] == ["same", "same", "same", "1.11 km farther"]
    rows = [row for block in outline(export) if isinstance(block, Table) for row in block.rows]
    assert not [row.label for row in rows if any(cell.verdict > 0 for cell in row.cells)]


@pytest.mark.parametrize("site, on_page_one", [("A", False), ("C", True)])
def test_a_doubt_about_a_practice_that_is_not_affected_is_left_to_the_annex(site, on_page_one):
    region = valley(practices={"A": 2, "B": 1.5, "C": 0.1})
    edits = [Staff(site=site, gps=3)]
    before, after = (make(region, valley_scenario(), edits)[:2] for make in (doing_nothing, with_edits))
    main, annex = prose(ExportInput(*after, options=[Option(*after, baseline=before)])).split("Annex")
    assert ("Check that number" in main, "Check that number" in annex) == (on_page_one, not on_page_one)


def test_new_homes_move_nobody_and_bring_nobody_nearer():
    region = replace(valley(), indicators={"IMD": np.array([1.0, 1, 1, 1, *[np.nan] * 5])})
    edits = [Homes(site="town", homes=(2000,), per_home=2)]
    before, after = (make(region, valley_scenario(), edits)[:2] for make in (doing_nothing, with_edits))
    option = Option(*after, baseline=before, claim=[Table("Claim", [""], [])])
    export = ExportInput(*after, options=[option], rates=Rates(0.1, 3000, 100_000, "£"))
    assert "Patients change centre" not in prose(export)
    assert "Extra cost of GPs a year" not in tables(export)[1][1]
    fifths = next(rows for headings, rows in tables(export) if headings[:1] == ["IMD"])
    assert [cells[3] for cells in fifths.values()] == ["same"]


def test_every_practice_that_gets_more_gps_is_named():
    today, gps = shares_of([(unit, unit, 1) for unit in range(16)]), {f"u{unit}": 1 for unit in range(16)}
    region = region_at(np.arange(16) / 100, [0] * 16, [100] * 16, [0] * 16, today=today, practices=gps)
    scenario, edits = problem_of(region, (16, 16)).scenario, [MoreGps(gps=16)]
    before, after = (make(region, scenario, edits)[:2] for make in (doing_nothing, with_edits))
    export = ExportInput(*after, options=[Option(*after, baseline=before, findings=["More GPs."])])
    assert (
        next(rows for headings, rows in tables(export) if headings[:1] == ["Practice"]).keys() == gps.keys()
    )


def test_single_years_of_age_are_joined_however_the_file_names_them():
    years = {name: np.full(4, 10.0) for name in (*map(str, range(90)), "90+")}
    region = replace(TOWN, columns={"population": np.full(4, 910.0), **years})
    factors = {name: 1.6 if name in "01234" else 1 for name in list(years)[:10]}
    export = export_of(region, PAIRS, income_factors=dict.fromkeys(years, 1) | factors)
    ages = next(rows for headings, rows in tables(export) if headings[:1] == ["Group"])
    assert {name: cells[0] for name, cells in ages.items()} == {
        "Aged 0–14": "600",
        "Aged 15–64": "2,000",
        "Aged 65+": "1,040",
    }
    assert "0 … 4: ×1.6; 5 … 90+: ×1" in page_text(export)


def test_notes_on_rows_beyond_the_region_are_left_out():
    far = say("{file}: rows {rows} match nothing, and were left out.", file="gps.csv", rows="4711 (Truro)")
    annex = prose(export_of(replace(TOWN, notes=(far,)), PAIRS))
    assert "Truro" not in annex and "Only what belongs to the region was read from gps.csv." in annex


def test_without_a_today_the_period_before_is_the_yardstick_or_there_is_none():
    headings, rows = tables(export_of(four_in_a_row(), PAIRS, MIXED))[0]
    assert (headings[1:], rows["Mean distance"]) == (["Period 1", "Period 2"], ["557 m", "696 m +139 m"])
    alone = export_of(four_in_a_row(), PAIRS)
    assert "nothing to compare with" in page_text(alone)
    assert any(isinstance(block, DistrictMap) for block in outline(alone))


def test_the_close_up_names_the_practices_that_change_and_credits_the_streets():
    export = ExportInput(*practices.what_if(practices.town(base_map=practices.base_map())))
    (sketch,) = [block for block in outline(export) if isinstance(block, Sketch | DistrictMap)]
    assert {"s30", "P15", "+60"} <= {words.text for words in sketch.words}
    assert "OpenStreetMap" in sketch.note
    assert len(Image.open(io.BytesIO(sketch.png())).getcolors(2**24)) > 10


def test_the_word_file_says_what_the_page_says():
    region = replace(TOWN, indicators={"IMD": np.array([1.0, 2, 3, 4])})
    written = {"title": "Move <u3>", "recommendation": "Agree.\nSoon.", "risks": "A lease & a bus."}
    export = replace(export_of(region, MIXED), date=datetime.date(2027, 3, 9), **written)
    document, page = word_file(export), page_text(export)
    texts = [paragraph.text for paragraph in document.paragraphs]
    assert texts[:5] == ["Move <u3>", "sample · 9 March 2027", "Recommendation", "Agree.", "Soon."]
    assert {"A lease & a bus.", "By fifths of IMD", "By age group"} <= set(texts)
    texts += [cell.text for table in document.tables for row in table.rows for cell in row.cells]
    assert not [text for text in texts if text not in page]
    assert len(document.inline_shapes) == 1


@pytest.mark.parametrize("name", ["\u202eOne", "Two\uffff\x00", "x" * 5000, "مركز 7"])
def test_no_name_spoils_a_file_or_the_figures_after_it(name):
    export = replace(export_of(replace(TOWN, names=(name, "b", "c", name)), MIXED), risks=name[-4:])
    page = page_text(export)
    assert "\u202e" not in page.replace(f"Risks\n{name[-4:]}", "") and "x" * 100 not in page
    assert all("\u2068" + part[:6] + "\u2069" in page for part in re.findall("مركز 7", page))
    assert word_file(export).tables and sheets(export)["Centres"]


def test_the_workbook_has_todays_centres_and_says_whose_gps_are_modelled():
    book = sheets(export_of(replace(TOWN, practices={"u0": 1.6, "u1": 1.0, "u3": None}), PAIRS))
    assert [(row[0], *row[4:6], row[-1]) for row in book["Today"][1:]] == [
        ("u0", 1.6, 300, "No"),
        ("u1", 1, 0, "No"),
        ("u3", 0.9, 100, "Yes"),
    ]
    assert [row[1:2] + row[3:] for row in book["Centres that change"][1:]] == [
        ("u1", "Closes", 1, 0, 0, 0),
        ("u0", "Changes staff", 1.6, 1, 300, 200),
    ]
    assert ("Mean distance", "835 m", "557 m") in [row[:3] for row in book["Settings"]]


def test_the_rules_beyond_the_model_are_in_the_annex_and_the_workbook():
    rules = {"list_tolerance": 0.25, "max_relocations": 0, "min_gps_per_centre": 2, "one_piece": True}
    rules |= {"min_gps": {"u3": 1.5}, "assign": {"u1": "u0"}, "part_time": True, "max_gps_moved": 0}
    rules |= {"from_today": True, "patients_stay": True, "candidates": ["u1"]}
    plain, ruled = export_of(TOWN, PAIRS), export_of(TOWN, PAIRS, **rules)
    assert len(sheets(ruled)["Settings"]) == len(sheets(plain)["Settings"]) + len(rules)
    annex = page_text(ruled).split("Annex")[1]
    assert all(words in annex for words in ("25%", "u1 → u0", "u3: 1.5", "GPs may work part-timeYes"))


def test_a_whole_regions_paper_has_no_map_of_a_change_in_which_nobody_moves():
    page = page_text(export_of(four_in_a_row(), PAIRS, MIXED, MIXED))
    assert "Who changes centre: Period 1 → Period 2" in page
    assert "Who changes centre: Period 2 → Period 3" not in page


def test_a_demos_name_is_in_the_papers_language():
    export = export_of(replace(TOWN, name="Kadıköy, modelled practices"), PAIRS)
    page = page_text(replace(export, language="tr"))
    assert "Kadıköy, modellenmiş" in page and "modelled practices" not in page
