"""Trying the room's ideas, and choosing by limits."""

import re

from playwright.sync_api import expect

from tests.browser.driving import PROJECTOR


def test_a_wish_on_the_map_is_met_priced_linked_and_undone(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, free, centres = screen.page, screen.painted, screen.centres()
    screen.click_unit(centres[0])
    page.click("#wish-ruleOut")
    expect(page.locator("#wish-ruleOut")).to_have_attribute("aria-pressed", "true")
    assert centres[0] not in screen.with_plan().centres()
    expect(page.locator("#wish-cost")).to_contain_text(re.compile("This costs.*Against the plan without"))

    page.keyboard.press("Escape")
    site = next(f"u{unit}" for unit in range(30) if f"u{unit}" not in centres + screen.centres())
    screen.click_unit(site)
    page.click("#wish-keepOpen")
    page.get_by_label("Room for one GP fewer").click()
    expect(page.locator("#site-room")).to_have_text("2")
    assert site in screen.with_plan().centres()
    scenario = screen.view.scenario
    assert (scenario.never_open, scenario.keep_open, scenario.capacities) == (
        (centres[0],),
        (site,),
        {site: 2},
    )

    page.locator("#wishes .chip").first.get_by_text("×").click()
    assert screen.view.scenario.capacities == {}
    for _ in range(4):
        page.keyboard.press("Control+z")
    assert screen.settled().painted == free
    expect(page.locator("#wishes")).to_be_hidden()
    page.click("#redo")
    assert screen.view.scenario.never_open == (centres[0],)


def test_the_hard_limit_and_the_change_cap_have_controls(dashboard, visit):
    screen = visit(dashboard.url).settled()
    screen.choose("limit-kind", "Hard")
    screen.choose("tab", "Access")
    screen.with_plan()
    expect(screen.page.locator("#access tr", has_text="People beyond 1.50 km").locator("td")).to_have_text(
        ["0", "0"]
    )
    screen.page.locator("#rules summary").click()
    screen.slider("max_change").press("ArrowLeft")
    screen.choose("limit-kind", "No limit")
    expect(screen.box("distance_limit")).to_have_value("")
    scenario = screen.view.scenario
    assert (scenario.max_change, scenario.distance_limit, scenario.hard_distance_limit) == (0.95, None, False)


def test_limits_filter_the_front_and_a_gap_can_be_searched(dashboard, visit):
    screen = visit(dashboard.url, PROJECTOR).settled()
    page, everything = screen.page, screen.points()
    page.click("#limits-button")
    distance = page.locator(".popover-body").get_by_label("Mean distance")
    metres = sorted(
        page.evaluate("document.querySelector('#front .js-plotly-plot').data.find(t => t.meta == 'plans').x")
    )
    distance.fill(f"{(metres[1] + metres[2]) / 2:.6f}")
    distance.press("Enter")
    expect(page.locator("#front-key")).to_contain_text(f"Within your limits: 2 of {len(everything)}")
    assert screen.settled().painted in [point["plan"] for point in screen.points()]
    distance.fill("1")
    distance.press("Enter")
    expect(page.locator("#front-key")).to_contain_text("No plan found meets your limits")
    page.get_by_text("Clear the limits").click()
    expect(page.locator("#front-key")).to_contain_text("Each point is a plan")

    page.click("#axes-button")
    screen.choose("front-colour", "Distance")
    screen.choose("front-units", "paper")
    expect(page.locator("#front .ytitle")).to_have_text("Dissimilarity")
    screen.choose("front-colour", "Changes")
    expect(page.locator("#front .ytitle")).to_have_text("Income equity")
    page.keyboard.press("Escape")
    before = screen.view.scenario.weights
    screen.click_point(screen.points("gaps")[0])
    page.wait_for_function("before => !gp.same(gp.view.scenario.weights, before)", arg=before.model_dump())
    weights = "/".join(f"{weight:g}" for weight in screen.settled().view.scenario.weights.as_tuple())
    dashboard.program.says(f"Solved .* at weights {re.escape(weights)}")
