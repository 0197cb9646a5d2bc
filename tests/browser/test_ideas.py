"""Trying the room's ideas, and choosing by limits."""

import re

from playwright.sync_api import expect

from tests.browser.driving import PROJECTOR


def test_a_site_is_ruled_out_on_the_map_priced_linked_and_undone(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, free, centres = screen.page, screen.painted, screen.centres()
    screen.click_unit(centres[0])
    page.get_by_role("button", name="Rule out").click()
    expect(page.locator("#whatif-answer")).to_contain_text(re.compile("It costs.*Closes"))
    assert centres[0] not in screen.with_plan().centres()
    page.keyboard.press("Control+z")
    assert screen.settled().painted == free
    expect(page.locator("#whatif-card")).to_be_hidden()
    page.click("#redo")
    page.wait_for_function("gp.isAddressWritten()")
    page.reload()
    expect(page.locator("#whatif-edits .chip")).to_contain_text(f"({centres[0]}): rule out")


def test_the_hard_limit_and_the_change_cap_have_controls(dashboard, visit):
    screen = visit(dashboard.url).settled()
    screen.choose("limit-kind", "Hard")
    screen.choose("tab", "Access")
    screen.with_plan()
    expect(screen.page.locator("#access tr", has_text="People beyond the limit").locator("td")).to_have_text(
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


def test_a_weights_slider_travels_over_the_whole_front(dashboard, visit):
    screen = visit(dashboard.url).settled()
    # Income deviations are a thousand times smaller than journeys here, as in a region with a today.
    chosen = screen.page.evaluate(
        """() => {
            const criteria = [0, 1, 2, 3, 4].map((k) => [2 ** k, 2 ** -k / 1000, 0]);
            const scale = gp.weightScale(criteria, { compactness: 1, similarity: 0 }, "income_equity");
            const scores = (weight) => criteria.map(([journey, income]) => journey + weight * income);
            const best = (weight) => scores(weight).indexOf(Math.min(...scores(weight)));
            return [0.1, 0.3, 0.5, 0.7, 0.9].map((place) => best(scale.weight(place)));
        }"""
    )
    assert chosen == [0, 1, 2, 3, 4]
    incomes = []
    for key in ("Home", "End"):
        screen.slider("weights.income_equity").press(key)
        screen.page.wait_for_function(
            "end => !gp.view.scenario.weights.income_equity != end", arg=key == "End"
        )
        painted = screen.settled().painted
        incomes.append(next(point["y"] for point in screen.points() if point["plan"] == painted))
    assert incomes[0] < incomes[1]


def test_even_growth_is_told_at_once_and_one_click_holds_the_lists(dashboard, visit):
    screen = visit(f"{dashboard.url}?w=1,0,0&p=5&n=10&cap=5").settled()
    note, centres = screen.page.locator(".holding"), screen.centres()
    expect(note).to_be_hidden()
    screen.type("periods.0.population", round(1.2 * 22_488))
    expect(note).to_have_text("Each GP's list grows by 20%. To keep it at 2,249:Use 12 GPs")
    assert screen.settled().centres() == centres
    note.get_by_role("button").click()
    expect(screen.page.locator(".workload")).to_have_text("2,249 people per GP", use_inner_text=True)
    expect(note).to_be_hidden()


def test_a_pin_keeps_the_sliders_weights_and_a_link_its_overlay(dashboard, visit):
    screen = visit(f"{dashboard.url}?w=7,3,0&p=5&n=10&cap=5&never=u1").settled()
    page = screen.page
    page.click("#pin-button")
    page.click("#pin-save")
    expect(page.locator("#shortlist-size")).to_have_text("1")
    page.locator("#whatif-edits .chip").get_by_text("×").click()
    expect(page.locator("#whatif-card")).to_be_hidden()
    screen.type("weights.compactness", 1)
    screen.settled()
    page.click("#shortlist-button")
    expect(page.locator(".entries li > div > div")).to_have_text(
        ["town: 5 centres · 10 GPs", "town: 5 centres · 10 GPs · Ruled out: Ward B (u1)"]
    )
    page.get_by_text("Overlay its front").click()
    assert screen.view.overlay
    again = visit(screen.address).settled()
    expect(again.page.locator("#front-card")).to_contain_text("Ruled out: Ward B (u1)")
    again.page.click("#shortlist-button")
    again.page.locator(".pin").get_by_text("Open").click()
    assert again.view.scenario.weights.as_tuple() == (7, 3, 0)


def test_a_long_scenario_has_a_short_address_and_a_code(dashboard, visit):
    rooms = "".join(f"&cap.u{unit}=5&least.u{unit}=1" for unit in range(30))
    screen = visit(f"{dashboard.url}?w=1,0,0&p=5&n=10&cap=5{rooms}").settled()
    screen.page.click("#show-code")
    expect(screen.page.locator("#share .qr")).to_be_visible()
    link = screen.page.locator("#share-link").inner_text()
    assert len(link) < 550 < len(rooms)
    again = visit(link).settled()
    assert again.page.evaluate("gp.view.scenario") == screen.page.evaluate("gp.view.scenario")
    assert again.painted == screen.painted
