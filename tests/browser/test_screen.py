"""The main job: sliders, the front, the map, the statistics and the link."""

import re
from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

from dashboard.service.planner import open_planner
from solver.analysis.similarity import period_changes
from solver.region.distances import TravelMatrix
from tests.browser.driving import PROJECTOR
from tests.plans import shares_of
from tests.samples import region_at, scenario_of


def stored_plan(dashboard, plan_id):
    with open_planner(dashboard.cache, workers=0) as planner:
        return planner.plan(plan_id)


def test_a_new_user_moves_each_slider_picks_a_plan_and_reopens_its_link_after_a_restart(serve, town, visit):
    dashboard = serve(*town)
    screen = visit(dashboard.url, permissions=["clipboard-read"]).with_plan()
    page, first = screen.page, screen.painted
    for control in page.locator("[data-control]:visible").all():
        before = screen.view.scenario
        control.get_by_role("slider").press("ArrowRight")
        page.wait_for_function("before => !gp.same(gp.view.scenario, before)", arg=before.to_dict())
    scenario = screen.settled().view.scenario
    assert all(np.greater(scenario.weights.as_tuple(), (0.4, 0.4, 0.2)))
    assert [(period.districts, period.gps) for period in scenario.periods] == [(5, 8), (7, 10)]
    assert scenario.distance_limit > 1.5
    expect(page.locator(".workload").first).to_contain_text(
        f"{int(scenario.periods[0].population / 8 + 0.5):,}"
    )

    assert len(screen.points()) >= 9
    other = screen.lone_point()
    screen.click_point(other)
    screen.choose("period", "Period 2")
    expect(page.locator("[data-map=main]")).to_have_attribute("data-painted", f"{other['plan']}/1")
    assert other["plan"] != first
    kept = stored_plan(dashboard, other["plan"])
    assert screen.centres() == [kept.problem.region.ids[centre] for centre in kept.plan.periods[1].centres]
    movers = f"{period_changes(kept.problem, kept.plan)[0].movers:,.0f}"
    expect(page.locator("#similarity td").first).to_have_text(movers)
    expect(page.locator("#key-figures")).to_contain_text(movers)

    page.click("#copy-link")
    expect(page.locator("#toast")).to_have_text("The link is copied.")
    link, view = page.evaluate("navigator.clipboard.readText()"), screen.view
    dashboard.stop()
    screen.choose("tab", "Access")
    expect(page.locator("#offline")).to_be_visible()
    screen.type("periods.1.gps", view.scenario.periods[1].gps + 1)
    expect(page.locator("#out-of-date")).to_be_visible()
    page.click("#undo")
    expect(page.locator("#out-of-date")).to_be_hidden()
    page.click("#takeaway-button")
    with page.expect_event("requestfailed", lambda request: "takeaway-file" in (request.post_data or "")):
        page.get_by_role("button", name="Plan file").click()
    expect(page.locator("#takeaway-busy")).to_be_hidden()
    page.keyboard.press("Escape")
    dashboard.start()
    expect(page.locator("#offline")).to_be_hidden()
    again = visit(link, PROJECTOR).settled()
    assert (again.view, again.painted, again.centres()) == (view, other["plan"], screen.centres())
    expect(again.page.locator("#similarity td").first).to_have_text(movers)


def test_controls_answer_at_once_and_explain_what_cannot_be(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page = screen.page
    most_equal = max(point["y"] for point in screen.points())
    screen.type("weights.income_equity", 900)
    chosen = screen.settled().painted
    assert next(point["y"] for point in screen.points() if point["plan"] == chosen) >= most_equal - 10
    page.click("#undo")
    assert screen.settled().view.scenario.weights.income_equity == 0.4
    balanced = screen.painted
    assert balanced != chosen

    screen.type("periods.1.districts", 12)
    screen.settled("impossible")
    expect(page.locator("#status-messages")).to_contain_text(re.compile("12 centres.*12 GPs"))
    expect(page.locator("#out-of-date")).to_be_visible()
    assert (screen.painted, screen.view.plan) == (balanced, None)

    screen.type("periods.0.gps", "many")
    expect(page.locator("#toast")).to_contain_text("Family doctors: Use a whole number")
    expect(screen.box("periods.0.gps")).to_have_value("7")
    page.click("#add-period")
    expect(screen.box("periods.2.gps")).to_have_value("9")
    expect(screen.box("periods.0.districts")).to_have_value("4")
    expect(screen.slider("periods.0.gps")).to_have_attribute("aria-valuenow", "7")
    page.locator("#growth-2 summary").click()
    screen.type("periods.2.growth.young", 150)
    page.get_by_label("Remove Period 1").click()
    expect(screen.box("periods.0.districts")).to_have_value("12")
    page.locator("#rules summary").click()
    screen.type("income_factors.old", "2,5")
    screen.type("max_gps_per_centre", 4)
    scenario = screen.settled("impossible").view.scenario
    assert [period.growth for period in scenario.periods] == [{"old": 1.2}, {"old": 1.2, "young": 1.5}]
    assert (scenario.income_factors["old"], scenario.max_gps_per_centre) == (2.5, 4)


def test_a_front_of_one_plan_says_how_to_get_more(dashboard, visit):
    screen = visit(f"{dashboard.url}?w=1,1,0&p=4&n=7&cap=3").settled()
    assert len(screen.points()) == 1
    expect(screen.page.locator("#one-plan")).to_contain_text("only journeys count")
    screen.page.locator("#one-plan button").click()
    assert screen.settled().view.scenario.list_tolerance == 0.2
    assert len(screen.points()) > 1


def test_keys_that_pile_up_on_a_busy_page_stay_in_order(dashboard, visit):
    box = visit(dashboard.url).settled().box("periods.0.gps")
    box.select_text()
    box.evaluate(
        """async () => {
            const key = (digit) => document.execCommand("insertText", false, digit);
            setTimeout(() => key("5"));
            key("1");
            await null;
            await new Promise((typed) => setTimeout(() => typed(key("0"))));
        }"""
    )
    assert box.input_value() == "150"


def test_the_map_and_the_table_of_districts_point_at_each_other(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, centre = screen.page, screen.centres()[2]
    screen.choose("tab", "Districts")
    expect(page.locator("#districts tbody tr")).to_have_count(4)
    page.mouse.move(*screen.place_of(centre))
    expect(page.locator(".map-tip:visible")).to_contain_text("GPs: ")
    screen.click_unit(centre)
    expect(page.locator("#districts .picked")).to_contain_text(f"({centre})")
    page.locator("#districts tbody tr:not(.picked)").first.click()
    expect(page.locator("#site-card h3")).not_to_contain_text(f"({centre})")

    screen.choose("layer", "Dots")
    expect(page.locator("#map .map-legend")).to_contain_text("1 dot = 2 people")
    dots, people = page.evaluate(
        "(({dots, painting}) => [dots.flat().length, painting.people])(gp.maps.get('main').picture)"
    )
    assert abs(2 * dots - sum(people)) < 0.002 * sum(people)
    screen.choose("tab", "Similarity")
    page.get_by_text("Show on the map").click()
    expect(page.locator("[data-map=main]")).to_have_attribute("data-layer", "movers")
    assert (screen.view.layer, screen.view.period) == ("movers", 1)


def test_todays_system_travel_times_and_odd_names_reach_the_screen(dashboard, visit):
    unit, site = np.divmod(np.arange(16 * 16), 16)
    minutes = TravelMatrix(16, unit, site, 5.0 * abs(unit - site), "min")
    today = shares_of([(unit, 15 * (unit // 8), 1) for unit in range(16)])
    street = region_at(np.arange(16) / 100, [0] * 16, [50] * 16, [50] * 16, travel=minutes, today=today)
    name = "<img src=x onerror=alert(1)>"
    scenario = scenario_of((2, 2), weights=(1, 0, 0), distance_limit=20)
    with open_planner(dashboard.cache, workers=0) as planner:
        key = planner.add_upload(replace(street, names=(name, *street.ids[1:])), scenario, "someone")
    screen = visit(f"{dashboard.url}?region={key}").with_plan()
    page = screen.page
    expect(page.locator("#key-figures")).to_contain_text("Mean travel time10.0 min")
    expect(page.locator('[data-box="distance_limit"] .unit')).to_have_text("min")
    expect(page.locator("#similarity h3")).to_have_text("Today → Period 1")
    screen.choose("period", "Today")
    screen.choose("tab", "Districts")
    page.mouse.move(*screen.place_of("u0"))
    expect(page.locator(".map-tip:visible")).to_contain_text(name)
    screen.click_unit("u0")
    for place in ("#site-card", "#districts"):
        expect(page.locator(place)).to_contain_text(name)
    expect(page.locator("#districts tbody td")).to_have_text(["800", "17.5 min"] * 2)
    assert (screen.view.period, screen.centres(), page.locator("main img").count()) == (-1, ["u0", "u15"], 0)
