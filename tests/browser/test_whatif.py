"""Each what-if, asked as a planner would: a few actions, a sentence, the map, the link and Undo."""

import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from dashboard.service.planner import open_planner
from solver.analysis.districts import pieces
from solver.analysis.snapshot import snapshot

# One period and no income factors: each scenario is a single quick solve.
TOWN = "?w=1,0,0&p=5&n=10&cap=5"


@pytest.fixture
def screen(dashboard, visit):
    return visit(dashboard.url + TOWN).settled()


@pytest.fixture
def stored(dashboard):
    with open_planner(dashboard.cache, workers=0) as planner:
        yield planner.plan


def press(screen, name):
    screen.page.get_by_role("button", name=name, exact=True).click()


@contextmanager
def answered(screen):
    """Around the actions that ask a question."""
    before = screen.painted
    yield
    screen.page.wait_for_function("before => gp.view.against === before", arg=before)
    screen.with_plan()
    expect(screen.page.locator("#wish-cost")).to_contain_text("It costs")
    expect(screen.page.locator("[data-map=main]")).to_have_attribute("data-against", before)
    expect(screen.page.locator("#site-card")).to_be_hidden()
    assert screen.view.against == before


def undo(screen, plan):
    screen.page.keyboard.press("Escape")
    screen.page.click("#undo")
    assert screen.settled().painted == plan
    expect(screen.page.locator("#wishes")).to_be_hidden()


def test_adding_practices_travels_in_a_link_and_is_undone_in_another_language(screen, visit):
    page, first, centres = screen.page, screen.painted, set(screen.centres())
    with answered(screen):
        press(screen, "What if…")
        assert screen.serious_findings() == []
        press(screen, "Place them")
    new = set(screen.settled().centres()) - centres
    assert (len(new), len(screen.centres())) == (2, 7)
    for shown in (screen, visit(screen.view and page.url).settled()):
        for site in new:
            expect(shown.page.locator("#wish-cost")).to_contain_text(re.compile(rf"Opens: .*\({site}\)"))
        expect(shown.page.locator("#map .map-legend")).to_contain_text("Opens")

    page.click("#speak-tr")
    expect(page.locator("#wish-cost")).to_contain_text("Bedeli")
    undo(screen, first)


def test_closing_a_practice_by_rank_or_on_the_map(screen):
    page, first, centres = screen.page, screen.painted, set(screen.centres())
    press(screen, "What if…")
    press(screen, "Rank them")
    expect(page.locator("#closures")).to_contain_text("Least harm first")
    steps = [
        int(re.sub(r"\D", "", text)) for text in page.locator("#closures td:nth-child(3)").all_inner_texts()
    ]
    assert (steps, len(steps)) == (sorted(steps), 5)
    least = re.search(r"u\d+", page.locator("#closures tbody th").first.inner_text())[0]
    with answered(screen):
        page.locator("#closures button").first.click()
    assert set(screen.centres()) == centres - {least}
    expect(page.locator("#map .map-legend")).to_contain_text("Closes")
    undo(screen, first)

    for question, new in (("Close it", 0), ("Replace it", 1)):
        with answered(screen):
            screen.click_unit(least)
            press(screen, question)
        assert (centres - set(screen.centres()), len(set(screen.centres()) - centres)) == ({least}, new)
        undo(screen, first)


def test_fixing_a_practices_gps_and_sending_an_area(screen, stored):
    page, first, centres = screen.page, screen.painted, screen.centres()
    with answered(screen):
        screen.click_unit(centres[0])
        page.get_by_label("Its GPs").fill("5")
        page.get_by_label("Its GPs").press("Enter")
    assert stored(screen.painted).plan.periods[0].gps[screen.centres().index(centres[0])] == 5
    undo(screen, first)

    with answered(screen):
        screen.click_unit(centres[0])
        (chosen,) = page.get_by_label("Its people go to").select_option(index=1)
        press(screen, "Send this area")
    kept = stored(screen.painted)
    index = kept.problem.region.index
    assert snapshot(kept.problem, kept.plan, 0).matrix[index[centres[0]], index[chosen]] == pytest.approx(1)
    page.locator("#wishes .chip").get_by_text("×").click()
    expect(page.locator("#wishes")).to_be_hidden()


def test_people_move_in_at_a_place_or_over_neighbourhoods(screen, stored):
    page, first = screen.page, screen.painted
    with answered(screen):
        screen.click_unit("u3")
        page.get_by_label("People who move in").fill("6,000")
        press(screen, "From period 2")
    people = stored(screen.painted).problem.people
    assert (people[1] - people[0]).round().tolist() == [6000 * (unit == 3) for unit in range(30)]
    assert screen.view.period == 1
    expect(page.locator("#wish-cost")).to_contain_text("People per GP 2,249 → 2,849")
    undo(screen, first)

    with answered(screen):
        press(screen, "What if…")
        page.click("#whatif-places")
        page.get_by_role("option", name="Ward B").click()
        press(screen, "From period 1")
    built = screen.view.scenario.developments
    assert [homes.unit for homes in built] == [f"u{unit}" for unit in range(1, 30, 5)]
    expect(page.locator("#wishes .chip")).to_contain_text("Ward B: +6,000 people from period 1")


def test_trying_the_rules(screen, stored):
    first = screen.painted
    for rule in ("Lists may differ by", "Every district in one piece", "Centres that may move"):
        with answered(screen):
            press(screen, "What if…")
            press(screen, f"Try it: {rule}")
        screen.settled()
    scenario, kept = screen.view.scenario, stored(screen.painted)
    assert (scenario.list_tolerance, scenario.one_piece, scenario.max_relocations) == (0.1, True, 2)
    assert pieces(snapshot(kept.problem, kept.plan, 0)).max() == 1
    expect(screen.box("list_tolerance")).to_have_value("10")
    for _ in range(2):
        screen.page.click("#undo")
    undo(screen, first)
