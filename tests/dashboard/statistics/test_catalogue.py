"""Each figure's value against working on paper, and its text the same wherever it is shown."""

import html
import io
import re
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest

from dashboard.exports.export_input import ExportInput
from dashboard.exports.formats import FORMATS
from dashboard.language import catalogue as translations
from dashboard.language import speaking, tr
from dashboard.page.common.shown import Shown
from dashboard.page.front.chart import todays_warning
from dashboard.page.map.plan import key_figures
from dashboard.page.tabs import gains_parts
from dashboard.page.tabs.tables import access_view, district_rows, similarity_view
from dashboard.service.planner import FrontView, Point
from dashboard.service.store.fronts import Solve
from dashboard.statistics import catalogue
from dashboard.statistics.comparison import Comparison
from dashboard.statistics.headline import headline
from dashboard.statistics.number_format import COUNT, EXCESS, FINE_SHARE, LENGTH
from dashboard.statistics.period_view import period_views
from dashboard.statistics.shortlist_tables import outcome_rows
from dashboard.statistics.statistic import Statistic, Topic
from solver.analysis.costs import NO_RATES
from solver.analysis.snapshot import TODAY
from solver.region.distances import TravelMatrix
from tests.dashboard.reading import table_rows, words
from tests.plans import MIXED, PAIRS, plan_of, shares_of
from tests.samples import four_in_a_row, problem_of

# Today u0 serves 300 people with 1.2 GPs, and u3 100 people with 0.8.
CROWDED = [(0, 0, 1), (1, 0, 1), (2, 0, 1), (3, 3, 1)]
TOWN = four_in_a_row(today=shares_of(CROWDED), practices={"u0": 1.2, "u3": 0.8})


def planned(region=TOWN, *periods, **settings):
    later = [{"districts": 2, "gps": 2, "population": 402.9}] * (len(periods) - 1)
    problem = problem_of(region, (2, 2), *later, **settings)
    plan = plan_of(problem, *periods or [PAIRS])
    return problem, replace(plan, lower_bound=(1 - 0.0201) * plan.objective)


def on_screen(problem, plan, state="done"):
    solve = Solve.made("p", problem, plan, "quick", True)
    kept = SimpleNamespace(id="p", region_id="r", problem=problem, plan=plan, point=Point.showing(solve))
    planner = SimpleNamespace(peek=lambda *_: FrontView(state, (solve,)), plan=lambda _: kept)
    return Shown(planner, kept, problem.scenario)


def report_of(problem, plan, language="en"):
    return FORMATS["report"].write(ExportInput(problem, plan, language=language)).decode()


def report_rows(page):
    rows = [re.findall(r"<t[hd][^>]*>(.*?)</t[hd]>", row) for row in re.findall(r"<tr>.*?</tr>", page)]
    return [[html.unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in rows]


def as_excel_shows(cell):
    if not (parts := re.fullmatch(r'(?:"(.*)")?#,##0\.?(0*)(%?)', cell.number_format)):
        return str(cell.value)
    prefix, zeros, percent = parts.groups("")
    value = Decimal(str(cell.value)) * (100 if percent else 1)
    return f"{prefix}{value.quantize(Decimal(10) ** -len(zeros), ROUND_HALF_UP):,}{percent}"


def workbook_of(problem, plan, language="en"):
    book = openpyxl.load_workbook(
        io.BytesIO(FORMATS["xlsx"].write(ExportInput(problem, plan, language=language)))
    )
    return [
        [[as_excel_shows(cell) for cell in row if cell.value is not None] for row in sheet] for sheet in book
    ]


def test_todays_figures_and_the_plans():
    rows = {label: texts for label, *texts in table_rows(access_view(on_screen(*planned()), near=2))}
    assert rows["Mean distance"] == ["835 m", "557 m"]
    assert rows["Within 2 km"] == ["75.0%", "100.0%"]
    assert rows["Longest distance"] == ["2.23 km", "1.11 km"]
    assert rows["People who go over 1 km past their nearest centre"] == ["100", "0"]
    assert rows["Shortest list per GP"] == ["125", "200"]
    assert rows["Longest list per GP"] == ["250", "200"]
    assert rows["Most that a list differs from the mean"] == ["37.5%", "0.0%"]
    assert rows["Income deviation"] == ["40.00%", "20.00%"]


def test_the_headline_is_held_against_today_or_is_todays():
    shown = on_screen(*planned(TOWN, MIXED))
    assert [words(tile) for tile in key_figures(shown, 0)] == [
        "Mean distance 696 m −139 m from today",
        "Income deviation 15.00% −25.00 points",
        "People who change centre 200 Centres: 1 opened, 1 closed",
        "From the best possible ≤ 2.1%",
    ]
    todays = "Mean distance 835 m Income deviation 40.00% Centres 2 for 400 people People per GP 200"
    assert words(key_figures(shown, TODAY)) == todays


def test_without_a_today_the_headline_is_held_against_the_period_before():
    distance, income, *_ = headline(*planned(four_in_a_row(), PAIRS, MIXED), None)
    assert (distance.text, distance.note, distance.verdict) == ("626 m", "Period 1 → 2: +139 m", -1)
    assert (income.note, income.verdict) == ("Period 1 → 2: −5.00 points", 1)


def test_screen_report_and_workbook_say_the_same():
    problem, plan = planned(TOWN, PAIRS, MIXED, distance_limit=2)
    shown, page = on_screen(problem, plan), report_of(problem, plan)
    facts, centres, _, movers, *_ = workbook_of(problem, plan)
    by_period = table_rows(access_view(shown))[1:]
    changes = [dict(row[:2] for row in table_rows(part)) for part in similarity_view(shown)]
    by_change = [[label, *(change_rows[label] for change_rows in changes)] for label in list(changes[0])[1:7]]
    with_need_or_branches = 7
    assert len(by_period) + len(by_change) == len(catalogue.STATISTICS) + 1 - with_need_or_branches
    for row in by_period + by_change:
        assert row in report_rows(page)
        assert row in facts
    for tile in key_figures(shown, 1):
        label, value = map(words, tile.children[:2])
        assert [label, value] in facts
    assert sum(int(row[-1]) for row in movers if row[0] == "2") == int(changes[1]["People who change centre"])
    listed = [[text for text, _ in row["cells"]] for row in district_rows(shown, 1)["rows"]]
    whole_region = report_rows(report_of(*planned(four_in_a_row(), PAIRS, MIXED)))
    assert all(row in [other[1:] for other in whole_region] for row in listed)
    assert [row[2] for row in listed] == [row[6] for row in centres if row[0] == "2"]


def everywhere(problem, plan, language="en"):
    """All the words of each place that lists figures."""
    with speaking(language):
        today, first = period_views(problem, plan).values()
        places = {
            "tab": table_rows([view(on_screen(problem, plan)) for view in (access_view, similarity_view)]),
            "compare": [row.texts for row in Comparison(today, first).table("AB").rows],
            "shortlist": [row.texts for row in outcome_rows([(problem, plan)])],
            "gains": table_rows(gains_parts.every_statistic(first, today, 1, NO_RATES)),
        }
    places["report"] = report_rows(report_of(problem, plan, language))
    places["workbook"] = workbook_of(problem, plan, language)
    return {place: str(content) for place, content in places.items()}


@pytest.mark.parametrize("topic", Topic)
def test_a_trial_statistic_of_any_topic_reaches_every_place_from_one_declaration(monkeypatch, topic):
    monkeypatch.setattr(catalogue, "STATISTICS", catalogue.STATISTICS.copy())
    monkeypatch.setitem(translations("tr"), "Trial figure", "Deneme")
    catalogue.declare(
        Statistic(lambda _: tr("Trial figure"), COUNT, lambda view: 777 + view.state.people.sum(), topic)
    )
    for place, text in everywhere(*planned()).items():
        assert re.search(r"Trial figure\W+1,177", text), place
    if topic is Topic.JOURNEYS:
        assert all("Deneme" in text for text in everywhere(*planned(), "tr").values())


def test_a_matrix_in_minutes_is_never_called_a_distance():
    unit, site = np.indices((4, 4)).reshape(2, -1)
    matrix = TravelMatrix(4, unit, site, 4.0 * abs(unit - site), "min")
    for place, text in everywhere(*planned(replace(TOWN, travel=matrix), distance_limit=5)).items():
        assert "Mean travel time" in text, place
        assert not re.search(r"distance|\d k?m\b", text, re.IGNORECASE), place


def test_near_is_the_round_journey_that_comes_closest_to_holding_three_in_four():
    """Three in four take up to 6 minutes. Within 5 are 50%, and within 10 are 87.5%."""
    unit, site = np.indices((4, 4)).reshape(2, -1)
    region = four_in_a_row(travel=TravelMatrix(4, unit, site, 6.0 * abs(unit - site), "min"))
    assert (
        catalogue.usual_near(
            period_views(*planned(region, [(0, 0, 1), (1, 0, 0.5), (1, 3, 0.5), (2, 3, 1), (3, 3, 1)]))[0]
        )
        == 10
    )


def test_nobody_makes_a_journey_of_no_people():
    crumbs = [(0, 0, 0.999), (0, 3, 0.001), (1, 0, 1), (2, 3, 1), (3, 3, 0.999), (3, 0, 0.001)]
    problem, plan = planned(four_in_a_row(today=shares_of(PAIRS)), crumbs, distance_limit=2)
    shown = on_screen(problem, plan)
    rows = {label: texts[-1] for label, *texts in table_rows(access_view(shown))}
    assert rows["Longest distance"] == "1.11 km"
    assert (rows["Area-to-centre routes in use"], rows["Routes longer than the limit"]) == ("4", "0")
    assert rows["Units split between centres"] == "0"
    assert "Largest flows" not in words(similarity_view(shown))
    _, centres, assignments, movers, *_ = workbook_of(problem, plan)
    assert [row[-1] for row in centres[1:]] == ["1.113"] * 2
    assert ([row[-2] for row in assignments[1:]], movers[1:]) == (["100"] * 4, [])


@pytest.mark.parametrize("language", ["en", "tr"])
def test_no_zero_has_a_sign(language):
    almost = [(0, 0, 1), (1, 0, 0.9999), (1, 3, 0.0001), (2, 3, 1), (3, 3, 1)]
    problem, plan = planned(TOWN, almost, income_factors={"young": 1, "old": 1}, list_tolerance=0.1)
    with speaking(language):
        texts = [
            *everywhere(problem, plan, language).values(),
            str(district_rows(on_screen(problem, plan), 0)),
        ]
        texts.append(words(gains_parts.income_part(period_views(problem, plan)[0])))
        assert EXCESS.text(-0.0004) == EXCESS.text(0.0004) == ("0.0%" if language == "en" else "%0,0")
    assert not [found for text in texts for found in re.findall(r"[-−+]%?0[.,]0+(?![\d])", text)]


def test_a_step_is_the_difference_of_what_is_shown():
    assert FINE_SHARE.step(0.01004, 0.01016) == "+0.02 points"
    assert COUNT.step(10.4, 10.6) == "+1"
    assert LENGTH.step(1.54, 1.16, "km") == "−380 m"
    assert LENGTH.step(1.541, 1.544, "km") == COUNT.step(10.1, 10.4) == ""


@pytest.mark.parametrize(
    ("today", "assignments", "state", "warning"),
    [
        (PAIRS, MIXED, "done", "No plan found beats today under these settings."),
        (PAIRS, MIXED, "solving", ""),
        (CROWDED, PAIRS, "done", "No plan found moves so few. The suggested one moves the fewest: 25.0%."),
    ],
)
def test_a_finished_front_says_where_it_has_nothing_to_propose(today, assignments, state, warning):
    shown = on_screen(*planned(four_in_a_row(today=shares_of(today)), assignments), state)
    assert words(todays_warning(shown, None)) == warning


def test_a_list_far_too_long_for_todays_gps_is_doubted_and_restaffing_heads_the_plan():
    town = four_in_a_row(today=shares_of(CROWDED), practices={"u0": 1.9, "u3": 0.1})
    problem, plan = planned(town)
    assert "Today's longest list is at u3, which has 0.1 GPs" in html.unescape(report_of(problem, plan))
    assert "longest list is at" not in report_of(*planned())
    assert headline(problem, plan, None)[2].note == "GPs: 0.9 gained, 0.9 lost"
