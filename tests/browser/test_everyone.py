"""The screen for everyone in the room: in Turkish, on a projector or a phone, and without a mouse."""

import re

import segno
from playwright.sync_api import expect

from tests.browser.driving import PHONE


def test_turkish_keeps_the_plan_and_changes_words_and_numbers(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, plan = screen.page, screen.view.plan
    with page.expect_event("load"):
        page.get_by_text("Türkçe").click()
    assert (screen.settled().view.language, screen.painted) == ("tr", plan)
    expect(page.locator("html")).to_have_attribute("lang", "tr")
    expect(page.locator("#key-figures")).to_contain_text(re.compile(r"Gelir sapması%\d+,\d\d"))
    expect(page.locator("#map .map-legend")).to_contain_text("Merkez ve hekim sayısı")
    expect(screen.box("distance_limit")).to_have_value("1,5")
    screen.type("periods.0.population", "25.000")
    assert screen.view.scenario.periods[0].population == 25_000


def test_every_control_and_plan_is_within_reach_of_the_keyboard(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page = screen.page
    expect(page.get_by_role("slider", name="Family doctors, Period 2")).to_have_attribute(
        "aria-valuenow", "9"
    )
    plans = {point["plan"] for kind in ("plans", "greyed") for point in screen.points(kind)}
    reached = set()
    for _ in plans:
        page.locator("#next-plan").press("Enter")
        reached.add(page.evaluate("gp.view.plan"))
    assert reached == plans
    page.locator("#suggested").press("Enter")
    expect(page.locator("#plan-badge")).to_contain_text("Suggested")
    page.locator("#layer input:checked").press("ArrowRight")
    expect(page.locator("[data-map=main]")).to_have_attribute("data-layer", "dots")
    page.locator("#map .leaflet").press("Enter")
    expect(page.get_by_role("button", name="Keep open")).to_be_visible()
    screen.choose("tab", "Districts")
    for opener in ("#rules summary", "#growth-1 summary", "#limits-button"):
        page.locator(opener).press("Enter")
    expect(page.locator("#districts table")).to_be_visible()
    assert not (findings := screen.serious_findings()), findings


def test_a_presentation_is_shared_with_a_phone(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page = screen.page
    page.click("#present")
    expect(page.locator("#settings")).to_be_hidden()
    page.click("#show-code")
    expect(page.locator("#share-link")).to_contain_text("present=1")
    link = page.locator("#share-link").inner_text()
    assert link == page.url
    code = segno.make_qr(link, error="L").svg_data_uri(light="white", omitsize=True)
    expect(page.locator("#share img")).to_have_attribute("src", code)
    assert not (findings := screen.serious_findings()), findings

    phone = visit(link, PHONE, is_mobile=True, has_touch=True).settled()
    assert phone.painted == screen.painted
    assert phone.page.evaluate("document.documentElement.scrollWidth") == PHONE[0]
    expect(phone.page.locator("#map")).to_be_in_viewport(ratio=0.9)
    phone.page.touchscreen.tap(*phone.place_of(phone.centres()[0]))
    expect(phone.page.locator("#site-card")).to_contain_text("Its patients travel")
    expect(phone.page.locator("#map .map-tip")).to_be_hidden()
    phone.page.click("#present")
    expect(phone.box("periods.0.gps")).to_be_visible()
    phone.page.locator("#limits-button").evaluate("button => button.scrollIntoView(false)")
    phone.page.tap("#limits-button")
    expect(phone.page.locator(".popover-body:visible")).to_be_in_viewport(ratio=0.9)
