"""What the screen says when a link, the store or the server's rules get in the way."""

from dataclasses import replace

from playwright.sync_api import expect

from dashboard.link import write_link
from tests.browser.driving import Dashboard


def test_a_faulty_link_and_a_lost_plan_are_explained(dashboard, visit):
    screen = visit(f"{dashboard.url}?w=1,1,1&p=4&n=-7&cap=3").settled()
    notice, view = screen.page.locator("#announcement"), screen.view
    expect(notice).to_contain_text("periods.1.gps is '-7'. Use more than 0.")

    screen.page.goto(dashboard.url + write_link(replace(view, plan="0" * len(view.plan)))[1:])
    expect(notice).to_contain_text("solved again")
    assert screen.settled().view == view

    impossible = view.scenario.changed(max_gps_per_centre=1)
    screen.page.goto(dashboard.url + write_link(replace(view, scenario=impossible))[1:])
    expect(notice).to_contain_text("made for other settings")
    assert screen.settled("impossible").view.plan is None
    notice.get_by_label("Close").click()
    expect(notice).to_be_empty()


def test_a_view_only_server_under_a_prefix_shows_what_is_stored(dashboard, town, visit, tmp_path):
    plan = visit(dashboard.url).settled().painted
    options = "--cache-dir", dashboard.cache, "--view-only", "--prefix", "/gp/"
    with Dashboard(tmp_path, *town, *options) as viewer:
        screen = visit(viewer.url).settled()
        page = screen.page
        assert (screen.painted, screen.view.plan) == (plan, plan)
        assert page.url.startswith(f"{viewer.url}?") and viewer.url.endswith("/gp/")
        screen.click_unit(screen.centres()[0])
        expect(page.locator("#site-card button")).to_have_text(["×"])
        screen.type("periods.0.gps", 11)
        screen.settled("unsolved")
        expect(page.locator("#status-messages")).to_contain_text("only shows stored plans")
        with page.expect_event("load"):
            page.locator("#stored-scenarios a").last.click()
        assert screen.settled().painted == plan
