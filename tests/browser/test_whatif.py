"""Each what-if, asked as a planner would: a few actions, the answer, the link, × and Undo."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from dashboard.service.planner import open_planner
from solver.analysis.districts import pieces
from solver.analysis.snapshot import snapshot
from tests.browser.driving import Dashboard
from tests.surgeries import write_valley

# One period and no income factors: each scenario is a single quick solve.
TOWN = "?w=1,0,0&p=5&n=10&cap=5"


@pytest.fixture(scope="module")
def valley(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("valley")
    with Dashboard(folder, "--region", write_valley(folder), "--workers", 1) as running:
        yield running


@pytest.fixture
def today(valley, visit):
    return visit(valley.url).with_plan()


@pytest.fixture
def screen(dashboard, visit):
    return visit(dashboard.url + TOWN).settled()


@pytest.fixture
def stored(dashboard):
    with open_planner(dashboard.cache, workers=0) as planner:
        yield planner.plan


def press(screen, *names):
    for name in names:
        screen.page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()


def open_card(screen, site):
    screen.page.evaluate("site => gp.focus(site)", site)
    expect(screen.page.locator(f"#site-actions [data-value*='\"{site}\"']").first).to_be_attached()
    return screen.page.locator("#site-actions")


def says(screen, *texts):
    for text in texts:
        expect(screen.page.locator("#whatif-answer")).to_contain_text(text)


def withdraw(screen, text):
    chip = screen.page.locator("#whatif-edits .chip", has_text=text)
    chip.get_by_text("×").click()
    expect(chip).to_have_count(0)


def test_a_closure_from_the_ranking_reads_the_same_by_link_and_goes_in_any_order(today, visit):
    page = today.page
    press(today, "What if…")
    expect(page.locator(".questions")).to_be_visible()
    assert today.serious_findings() == []
    press(today, "Rank them all")
    expect(page.locator("#whatif-answer tbody th")).to_have_text(["B", "A", "C"])
    press(today, "C")
    says(today, "1,298 people change practice", "3,002 → 4,300", "2 → 3")
    press(today, "They choose")
    says(today, "3,002 → 4,086")
    assert today.serious_findings() == []
    press(today, "What if…")
    page.locator("[data-question=gps] input").fill("1")
    press(today, "Place the GPs")
    says(today, "The further GPs go")

    reopened = visit(today.address)
    expect(reopened.page.locator("#whatif-answer")).to_have_text(page.text_content("#whatif-answer"))
    withdraw(reopened, "C closes")
    says(reopened, "Nobody changes practice", "1.5 → 2.5")
    withdraw(reopened, "More GPs")
    withdraw(reopened, "least harm")
    expect(reopened.page.locator("#whatif-card")).to_be_hidden()
    assert reopened.page.evaluate("gp.view.scenario.periods") == [{"districts": 3, "gps": 4.5}]
    for _ in range(2):
        reopened.page.click("#undo")
    says(reopened, "1.5 → 2.5")
    reopened.page.click("#speak-tr")
    says(reopened, "Kimse merkez değiştirmez", "1,5 → 2,5")


def test_mergers_branches_and_plots_are_asked_on_the_map(today):
    open_card(today, "B")
    press(today, "Keep both sites")
    says(today, "After the merger, A has 7,002 patients and 3.5 GPs")
    withdraw(today, "B merges into A")
    open_card(today, "branch")
    press(today, "Close this branch")
    says(today, "202 patients go 2.79 km farther")
    withdraw(today, "branch closes")
    open_card(today, "plot").get_by_label("A branch of").select_option("C")
    press(today, "Open a branch here")
    says(today, "300 patients are 3.34 km nearer")
    withdraw(today, "C opens a branch at plot")

    for plot in ("east", "west"):
        open_card(today, plot)
        press(today, "Rank it as a plot")
        says(today, f"The best is {plot}")
    press(today, "Open the best pair")
    says(today, "3,000 people change practice")
    expect(today.page.locator("#whatif-edits .chip")).to_have_count(2)


def test_provision_homes_and_growth_with_the_users_rates(today):
    page = today.page
    press(today, "What if…", "Show it")
    says(today, "2,667 at B")
    assert page.evaluate("gp.view.layer") == "provision"
    press(today, "Rates and longest list")
    for name, text in {
        "Longest list": "2,800",
        "Floor space": "0.1",
        "Cost of": "1,000",
        "Currency": "£",
    }.items():
        page.locator("#whatif-rates").get_by_label(name).fill(text)
    press(today, "Use these", "What if…", "Test it")
    says(today, "As projected: B is the first to pass 2,800 patients per GP (Period 2)")

    open_card(today, "town").get_by_label("Period 2").fill("400")
    press(today, "Build them")
    says(today, "The homes bring 960 patients", "£72,000", "4,300 → 5,020")
    press(today, "From the plan")
    says(today, "The plan was solved again")


@contextmanager
def solved_again(screen):
    """Around the actions that ask a question in a region with no today. Undo then takes it back."""
    before = screen.painted
    yield
    says(screen, "It costs")
    screen.with_plan()
    expect(screen.page.locator("[data-map=main]")).to_have_attribute("data-against", before)
    expect(screen.page.locator("#site-card")).to_be_hidden()


def undo(screen, plan):
    screen.page.click("#undo")
    assert screen.settled().painted == plan
    expect(screen.page.locator("#whatif-card")).to_be_hidden()


def test_without_a_today_centres_are_added_closed_and_replaced(screen):
    first, centres = screen.painted, set(screen.centres())
    with solved_again(screen):
        press(screen, "What if…", "Place them")
    assert (len(screen.centres()), centres <= set(screen.centres())) == (7, True)
    undo(screen, first)
    for question, new in (("Close it", 0), ("Replace it", 1)):
        with solved_again(screen):
            screen.click_unit(min(centres))
            press(screen, question)
        assert (centres - set(screen.centres()), len(set(screen.centres()) - centres)) == (
            {min(centres)},
            new,
        )
        undo(screen, first)


def test_fixed_gps_give_way_to_less_room_and_an_area_is_sent(screen, stored):
    first, centres = screen.painted, screen.centres()
    for label, gps in (("Its GPs", 5), ("Room for GPs", 3)):
        box = open_card(screen, centres[0]).get_by_label(label, exact=True)
        box.fill(str(gps))
        box.press("Enter")
        expect(screen.page.locator("#whatif-edits .chip").last).to_contain_text(f" {gps}")
        kept = stored(screen.with_plan().painted)
        assert kept.plan.periods[0].gps[screen.centres().index(centres[0])] == gps
    screen.page.click("#undo")
    undo(screen, first)

    with solved_again(screen):
        (chosen,) = open_card(screen, centres[0]).get_by_label("Its people go to").select_option(index=1)
        press(screen, "Send this area")
    kept = stored(screen.painted)
    index = kept.problem.region.index
    assert snapshot(kept.problem, kept.plan, 0).matrix[index[centres[0]], index[chosen]] == pytest.approx(1)


def test_homes_over_a_neighbourhood_and_another_rule(screen, stored):
    page = screen.page
    with solved_again(screen):
        press(screen, "What if…")
        page.click("#whatif-places")
        page.get_by_role("option", name="Ward B").click()
        page.locator("#whatif").get_by_label("Period 1").fill("2,500")
        press(screen, "Build them")
    built = stored(screen.painted).scenario.developments
    assert ([homes.unit for homes in built], sum(homes.people for homes in built)) == (
        [f"u{unit}" for unit in range(1, 30, 5)],
        6000,
    )
    withdraw(screen, "Ward B")
    with solved_again(screen.settled()):
        press(screen, "What if…", "Try it: Every district in one piece")
    kept = stored(screen.settled().painted)
    assert pieces(snapshot(kept.problem, kept.plan, 0)).max() == 1
