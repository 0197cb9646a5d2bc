"""Nothing that a visitor has set is lost, and nothing is shown for settings that are not on screen."""

from playwright.sync_api import expect

from tests.browser.driving import PHONE, town_with_practices

ZOOM = "gp.maps.get('main').map.getZoom()"


def test_what_may_change_is_one_choice_and_periods_keep_their_years(practices, visit):
    screen = visit(practices).answered()
    page, titles = screen.page, screen.page.locator(".period h3:first-child")
    expect(page.get_by_label("Patients may move")).to_be_checked()
    expect(screen.box("periods.0.gps")).to_have_value("7.4")
    page.get_by_label("Only what I ask").check()
    assert screen.view.scenario.patients_stay
    screen.slider("periods.0.gps").press("ArrowRight")
    expect(screen.box("periods.0.gps")).to_have_value("7.9")

    page.locator("#rules summary").click()
    screen.type("max_relocations", "")
    expect(page.locator("#freedom-note")).to_be_visible()
    expect(page.locator("#freedom input:checked")).to_have_count(0)
    assert screen.view.scenario.max_relocations is None
    page.get_by_label("GPs may work part-time").uncheck()
    expect(screen.box("periods.0.gps")).to_have_value("8")

    page.click("#add-period")
    expect(titles).to_have_text(["2025", "2030"])
    later = f"{town_with_practices()[0].column('population', 1).sum():,.0f}"
    expect(screen.box("periods.1.population")).to_have_value(later)
    page.click("#add-period")
    expect(screen.box("periods.2.population")).to_have_value(later)
    page.get_by_label("Remove 2025").dblclick(delay=150)
    expect(titles).to_have_text(["2030", "Period 2"])
    expect(screen.box("periods.0.population")).to_have_value(later)
    assert len(screen.view.scenario.periods) == 2


def test_an_old_chart_and_a_lost_server_change_and_copy_nothing(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, toast = screen.page, screen.page.locator("#toast")
    screen.type("weights.similarity", 0.1234)
    screen.type("periods.1.districts", 12)
    impossible = screen.settled("impossible").view.scenario
    expect(screen.box("weights.similarity")).to_have_value("0.1234")
    page.click("#next-plan")
    expect(toast).to_contain_text("for your earlier settings")
    assert screen.view.scenario == impossible

    page.route("**/_dash-update-component*", lambda route: route.abort())
    screen.type("periods.1.districts", 11)
    page.click("#add-period")
    page.click("#copy-link")
    expect(toast).to_contain_text("No link was made")
    page.unroute_all()
    expect(screen.box("periods.2.districts")).to_have_value("11")


def test_another_language_and_back_keep_limits_axes_zoom_card_and_undo(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, first = screen.page, screen.view.scenario
    page.click("#next-plan")
    metres = sorted(
        page.evaluate("document.querySelector('#front .js-plotly-plot').data.find(t => t.meta == 'plans').x")
    )
    page.click("#limits-button")
    page.locator(".popover-body input[type=text]").first.fill(str(int(metres[1]) + 1))
    page.click("#axes-button")
    expect(page.locator("#front-key")).to_contain_text("Within your limits")
    page.click("#suggested")
    assert screen.settled().painted in [point["plan"] for point in screen.points()]
    page.click("#axes-button")
    screen.choose("front-units", "paper")
    page.get_by_role("button", name="Zoom in").dispatch_event("click")
    page.wait_for_function("gp.maps.get('main').moved && !gp.maps.get('main').map._animatingZoom")
    page.locator("#map .leaflet").press("Enter")
    expect(page.locator("#site-card h3")).to_be_visible()
    view, zoom, card = screen.view, page.evaluate(ZOOM), page.locator("#site-card h3").inner_text()

    for go in (lambda: page.click("#speak-tr"), lambda: page.evaluate("history.back()")):
        with page.expect_event("load"):
            go()
        after = screen.settled().view
        assert (after.limits, after.units, after.plan) == (view.limits, "paper", view.plan)
        expect(page.locator("#site-card h3")).to_have_text(card)
        expect(page.locator(".popover-body input[type=text]").first).to_have_value(str(int(metres[1]) + 1))
        assert page.evaluate(ZOOM) == zoom
    page.click("#present")
    while page.locator("#undo-presenting").is_enabled():
        page.click("#undo-presenting")
        assert screen.view.presenting
    assert screen.view.scenario == first


def test_the_turkish_headline_fits_and_back_from_another_region_finds_undo(practices, visit):
    screen = visit(f"{practices}&lang=tr").answered()
    page, first = screen.page, screen.view.scenario
    page.locator("#freedom input[value=staff]").check()
    expect(screen.answered().page.locator("#key-figures")).to_contain_text("Hekim")
    assert page.locator("#plan-card").evaluate("card => card.scrollWidth <= card.clientWidth")
    with page.expect_event("load"):
        page.click("#region")
        page.get_by_role("option", name="town").click()
    assert screen.view.scenario.periods[0].gps == 7
    expect(page.locator("#undo")).to_be_disabled()
    with page.expect_event("load"):
        page.evaluate("history.back()")
    page.click("#undo")
    assert screen.view.scenario == first


def test_a_stopped_solve_stays_stopped(dashboard, visit):
    screen = visit(f"{dashboard.url}?w=1,1,0&p=3&n=5&cap=3&stopped=1").settled("stopped")
    page = screen.page
    screen.type("periods.0.districts", 6)
    screen.settled("impossible")
    page.click("#undo")
    screen.settled("stopped")
    with page.expect_event("load"):
        page.click("#speak-tr")
    screen.settled("stopped")
    page.click("#resume")
    assert not screen.with_plan().view.stopped
    page.locator("#stop").dispatch_event("click")
    assert screen.view.stopped


def test_on_a_phone_advice_stands_under_the_box_and_works_when_followed(dashboard, visit):
    screen = visit(dashboard.url, PHONE, is_mobile=True, has_touch=True).with_plan()
    screen.type("periods.1.districts", 12)
    advice = screen.page.locator('[data-control="periods.1.districts"] .notice')
    expect(advice).to_contain_text("12 centres")
    expect(advice.get_by_role("button").first).to_be_in_viewport()
    advice.get_by_role("button").first.tap()
    assert screen.with_plan().view.plan
    expect(advice).to_have_count(0)
