"""A workshop as a room would play it, and each of its dialogs on its own."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from dashboard.page.common.pairs import read_pair
from dashboard.service.planner import open_planner
from solver.analysis.score import by_centre
from solver.analysis.snapshot import snapshot
from tests.browser.driving import PHONE, Dashboard

# Markup and a formula, which must stay text everywhere.
FIRST, SECOND = "=As <b>proposed</b>", "Keep the clinic"


def press(scope, name):
    scope.get_by_role("button", name=name, exact=True).click()


def opened(screen, dialog):
    screen.page.locator(f"#{dialog}-button").click()
    return screen.page.locator(f"dialog#{dialog}")


def pin(screen, name, note=""):
    dialog = opened(screen, "pin")
    expect(dialog).to_be_visible()
    expect(dialog.get_by_label("Name")).to_be_focused()
    dialog.get_by_label("Note").fill(note)
    dialog.get_by_label("Name").fill(name)
    dialog.get_by_label("Name").press("Enter")
    expect(dialog).to_be_hidden()
    return screen.painted


def paper_of(takeaway):
    """The text of the board paper, asked for from the Take away dialog."""
    takeaway.get_by_role("button", name="Board paper").click()
    dialog = takeaway.page.locator("#paper")
    expect(dialog.locator("#paper-about")).to_contain_text("doing nothing")
    text = download(dialog, "Page to print").read_text(encoding="utf-8")
    takeaway.page.keyboard.press("Escape")
    return text


def download(dialog, name):
    with dialog.page.expect_download() as saved:
        dialog.get_by_role("button", name=re.compile(f"^{name}")).click()
    path = saved.value.path()
    return path.rename(path.with_name(saved.value.suggested_filename))


def stored(dashboard, plan_id):
    with open_planner(dashboard.cache, view_only=True) as planner:
        return planner.plan(plan_id)


def staffing(kept, period):
    """Each centre's id, with its GPs."""
    districts = kept.plan.periods[period]
    return dict(
        zip((kept.problem.region.ids[site] for site in districts.centres), districts.gps, strict=True)
    )


def linked_pair(screen):
    """The view follows the comparison once it is drawn, and the address once the server has answered."""
    screen.page.wait_for_function("gp.view.compare")
    return read_pair(screen.view.compare)


def assert_accessible(screen, dialog):
    assert screen.serious_findings() == []
    assert dialog.locator(".dialog-body").evaluate("body => body.scrollWidth <= body.clientWidth + 1")


def test_a_workshop(dashboard, visit):
    screen = visit(dashboard.url).settled()
    page, first = screen.page, pin(screen, FIRST, "The doctors' choice")

    clinic = next(unit for unit in ("u7", "u8", "u9", "u10", "u11") if unit not in screen.centres())
    screen.click_unit(clinic)
    press(page, "Keep open")
    pin(screen.with_plan(), SECOND)
    # The search goes on meanwhile, so the pinned plan is opened to hold it on the map.
    press(opened(screen, "shortlist"), f"Open: {SECOND}")
    second = screen.with_plan().page.evaluate("gp.view.plan")
    kept = stored(dashboard, second)
    assert clinic in staffing(kept, 0) and clinic in staffing(kept, 1)

    compare = opened(screen, "compare")
    expect(compare.locator("#compare-verdict")).to_contain_text("have a different centre")
    assert [pick.plan_id for pick in linked_pair(screen)] == [first, second]
    expect(compare.locator("#flow-chart .sankey-link").first).to_be_attached()
    assert_accessible(screen, compare)
    press(compare, "Overlay their two fronts")
    expect(page.locator("#front")).to_contain_text("4 → 6 centres")
    press(page, "Hide the other front")
    expect(page.locator("#overlay-off")).to_be_hidden()

    takeaway = opened(screen, "takeaway")
    plan_file = download(takeaway, "Plan file")
    periods = json.loads(plan_file.read_text(encoding="utf-8"))["periods"]
    assert [period["centres"] for period in periods] == [staffing(kept, 0), staffing(kept, 1)]
    sheet = pd.read_excel(download(takeaway, "Excel"), "Centres", engine="calamine")
    people = [by_centre(kept.plan.periods[period], kept.problem.people[period]) for period in (0, 1)]
    assert sorted(sheet["People"]) == pytest.approx(sorted([*people[0], *people[1]]), abs=1)
    assert_accessible(screen, takeaway)
    report = paper_of(takeaway)
    assert SECOND in report and dashboard.url in report and f"plan={second}" in report
    page.keyboard.press("Escape")

    link = opened(screen, "shortlist").locator("#shortlist-link").text_content()
    guest = visit(link, PHONE)
    shortlist = guest.page.locator("dialog#shortlist")
    expect(shortlist.locator(".pin strong")).to_have_text([FIRST, SECOND])
    expect(shortlist.locator(".note")).to_have_text("The doctors' choice")
    expect(shortlist.get_by_role("row", name="Kept open").locator("mark")).to_contain_text(clinic)
    expect(shortlist.get_by_role("row", name="Distance limit")).to_have_count(0)
    assert_accessible(guest, shortlist)
    press(shortlist, f"Compare: {SECOND}")
    expect(guest.page.locator("#compare-verdict")).to_contain_text("over all periods")
    guest.page.locator("#compare-plan-a").click()
    guest.page.get_by_role("option", name=SECOND).click()
    expect(guest.page.locator("#compare-verdict")).to_contain_text("Both sides are the same")
    press(guest.page.locator("dialog#compare"), "Close")
    press(shortlist, f"Open: {SECOND}")
    assert guest.with_plan().painted == second
    assert guest.page.evaluate("gp.view.scenario.keep_open") == [clinic]

    later = visit(dashboard.url).settled()
    opened(later, "takeaway").locator("input[type=file]").set_input_files(plan_file)
    expect(later.page.locator("#toast")).to_have_text(f"Loaded {plan_file.name}.")
    assert staffing(stored(dashboard, later.with_plan().painted), 1) == staffing(kept, 1)


def test_a_view_only_server_under_a_prefix_shows_a_shortlist_and_hands_out_files(
    dashboard, town, visit, tmp_path
):
    screen = visit(dashboard.url).settled()
    plan = pin(screen, FIRST)
    link = opened(screen, "shortlist").locator("#shortlist-link").text_content()
    with Dashboard(
        tmp_path, *town, "--cache-dir", dashboard.cache, "--view-only", "--prefix", "/gp/"
    ) as viewer:
        link = link.replace(dashboard.url, viewer.url)
        guest = visit(link).settled()
        expect(guest.page.locator("#shortlist-link")).to_have_text(link)
        expect(guest.page.locator(".pin button")).to_have_text(["Open"])
        press(guest.page, f"Open: {FIRST}")
        expect(guest.page.locator("#pin-button")).to_have_count(0)
        takeaway = opened(guest, "takeaway")
        expect(takeaway.locator("#loader")).to_be_hidden()
        report = paper_of(takeaway)
        assert f"{viewer.url}?" in report and plan in report and FIRST not in report
        guest.page.context.close()


def test_a_pin_can_be_renamed_removed_and_put_back(dashboard, visit):
    screen = visit(dashboard.url).settled()
    pin(screen, "Draft")
    shortlist = opened(screen, "shortlist")
    press(shortlist, "Edit: Draft")
    name = screen.page.locator("dialog#pin").get_by_label("Name")
    expect(name).to_be_focused()
    name.fill("Final")
    name.press("Enter")
    press(shortlist, "Remove: Final")
    expect(shortlist).to_contain_text("No plans are pinned yet")
    press(shortlist, "Put it back")
    expect(shortlist.locator(".pin strong")).to_have_text("Final")

    screen.page.goto(dashboard.url)
    press(opened(screen, "shortlist"), "Reopen your last shortlist")
    expect(shortlist.locator(".pin strong")).to_have_text("Final")


def test_two_periods_move_in_step_and_their_link_reopens_them(dashboard, visit):
    screen = visit(dashboard.url).settled()
    verdict = opened(screen, "compare").locator("#compare-verdict")
    movers = screen.page.locator("#key-figures strong").nth(2).inner_text()
    expect(verdict).to_contain_text(f"{movers} people")
    assert linked_pair(screen) == ((screen.painted, 0), (screen.painted, 1))

    page = visit(screen.page.evaluate("location.href")).page
    expect(page.locator("#compare-verdict")).to_have_text(verdict.inner_text())
    expect(page.locator("[data-map=compare-a]")).to_have_attribute("data-centres", "4")
    expect(page.locator("[data-map=compare-b]")).to_have_attribute("data-centres", "6")
    page.locator("#compare-layer label", has_text="Who moves").click()
    expect(page.locator("[data-map=compare-b]")).to_have_attribute("data-layer", "movers")
    zoom = page.evaluate("gp.maps.get('compare-b').map.getZoom()")
    page.locator("[data-map=compare-a]").get_by_role("button", name="Zoom in").click()
    page.wait_for_function("zoom => gp.maps.get('compare-b').map.getZoom() > zoom + 0.5", arg=zoom)


def test_a_sweep_explains_an_impossible_step_and_opens_the_others(dashboard, visit):
    screen = visit(dashboard.url).settled()
    sweep = opened(screen, "sweep")
    expect(sweep.get_by_label("Steps")).to_have_value("7")
    for box, value in {"From": 5, "To": 13, "Steps": 3}.items():
        sweep.get_by_label(box, exact=True).fill(str(value))
    press(sweep, "Solve")
    expect(sweep.get_by_role("button", name="Open")).to_have_count(2)
    expect(sweep.locator("#sweep-stop")).to_be_hidden()
    expect(sweep.locator(".reason")).to_contain_text("Impossible")
    assert_accessible(screen, sweep)
    sweep.locator(".plot").first.locator(".point").last.click(force=True)
    expect(sweep).to_be_hidden()
    assert sum(staffing(stored(dashboard, screen.with_plan().painted), 1).values()) == 13
    expect(opened(screen, "sweep").locator("#sweep-about")).to_contain_text("13 GPs")
    expect(sweep.get_by_label("From", exact=True)).to_have_value("5")
    screen.page.keyboard.press("Escape")

    opened(screen, "shortlist").locator(".entries").get_by_role("button", name="Open").click()
    assert screen.settled().view.scenario.periods[1].gps == 9


def test_who_gains_and_the_search_in_turkish(dashboard, visit):
    screen = visit(f"{dashboard.url}?lang=tr&period=2&tab=gains").settled()
    kept = stored(dashboard, screen.painted)
    ward = kept.problem.people[1, 1::5].sum()
    gains = opened(screen, "gains")
    gains.locator("#gains-filter").fill("ward b")
    row = gains.locator("#gains-places tbody tr")
    expect(row).to_have_count(1)
    expect(row).to_contain_text(f"Ward B{ward:,.0f}".replace(",", "."))
    gains.locator("#gains-within").fill("9000,5")
    expect(gains.locator(".figure strong").nth(1)).to_have_text("%100,0")
    assert screen.view.near == 9.0005
    assert_accessible(screen, gains)
    screen.page.keyboard.press("Escape")

    search = opened(screen, "search")
    expect(search.locator("input")).to_be_focused()
    screen.page.keyboard.type("U12")
    expect(search.locator("h3")).to_have_text("Ward C (u12)")
    expect(search.locator("thead th")).to_have_count(3)
    state = snapshot(kept.problem, kept.plan, 1)
    expect(search.locator("tbody")).to_contain_text(f"(u{state.main_centre[12]})")
    assert_accessible(screen, search)
    press(search, "Haritada göster")
    expect(screen.page.locator("#site-card")).to_contain_text("u12")
