"""The map as it looks after each thing that a visitor does to it. The town is that of tests/practices.py."""

import pytest
from playwright.sync_api import expect

from dashboard.charts.colours import CATCHMENT_FILLS, FILLS
from dashboard.charts.style import HIGHLIGHT, INK
from dashboard.service.planner import open_planner
from tests import practices
from tests.browser.driving import LAPTOP, PHONE
from tests.browser.pixels import Sight, share_in
from tests.practices import SIDE


def inside(square):
    """A spot clear of the square's borders, its centre and the base map's lines."""
    return (square % 8 + 0.3) * SIDE, (square // 8 + 0.25) * SIDE


def stored(dashboard, region, *makers):
    """The region's address, which opens on the first plan, and each plan's id."""
    with open_planner(dashboard.cache, workers=0) as planner:
        made = [make(region) for make in makers]
        key = planner.add_upload(region, made[0][0].scenario, "someone")
        ids = [planner.keep_front(key, problem.scenario, [plan])[0] for problem, plan in made]
    return f"{dashboard.url}?region={key}", *ids


@pytest.fixture(scope="module")
def address(dashboard):
    return stored(dashboard, practices.town(), practices.as_it_is)[0]


def assert_whole(screen):
    """Every corner of the town is in sight, in a district's own colour."""
    sight = Sight(screen)
    assert [share_in(sight.at(*inside(square)), *FILLS) for square in (0, 7, 24, 31)] == [1] * 4
    return sight


def test_no_action_leaves_more_on_the_map_than_its_own_marks(address, visit):
    screen = visit(address).settled()
    page, first = screen.page, assert_whole(screen)
    height, width, _ = first.pixels.shape

    def middle_is_marked():
        return share_in(Sight(screen).pixels[height // 2 - 9 :, width // 2 - 9 :][:19, :19], HIGHLIGHT) > 0

    page.mouse.move(*screen.place_of("s20"))
    expect(page.locator(".map-tip:visible")).to_contain_text("100% → P10")
    hovered = Sight(screen)
    assert 0 < hovered.changed_since(first) < 0.1 and hovered.darkened_since(first) < 0.02

    screen.click_unit("s20")
    expect(page.locator(".map-tip:visible")).to_have_count(0)
    assert Sight(screen).darkened_since(first) < 0.05 and not middle_is_marked()
    page.keyboard.press("Escape")
    page.mouse.move(0, 0)
    expect(page.locator("#site-card")).to_be_hidden()
    assert Sight(screen).changed_since(first) == 0

    page.locator("#map .leaflet-control-zoom-in").focus()
    page.keyboard.press("Shift+Tab")
    expect(page.locator("#map .leaflet")).to_be_focused()
    assert middle_is_marked() and Sight(screen).changed_since(first) < 0.03

    page.click("#search-button")
    expect(page.locator("#search")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("#search")).to_be_hidden()
    assert Sight(screen).changed_since(first) == 0

    page.set_viewport_size({"width": 1500, "height": 900})
    assert assert_whole(screen).pixels.shape[1] > width
    page.set_viewport_size(dict(zip(("width", "height"), LAPTOP, strict=True)))
    assert Sight(screen).changed_since(first) < 0.01


def test_the_map_opens_on_the_town_and_present_enlarges_it(address, visit):
    screen = visit(address).settled()
    page, box = screen.page, screen.page.locator("[data-map=main]")
    has_moor = "gp.maps.get('main').map.getBounds().contains([0.02, -0.07])"
    assert not page.evaluate(has_moor)
    page.locator("#map").get_by_title("Show the whole region").click()
    assert share_in(Sight(screen).at(-0.07, 0.02), *FILLS) == 1
    page.locator("#map").get_by_title("Show where people live").click()
    assert not page.evaluate(has_moor)

    before = box.bounding_box()
    page.click("#present")
    assert_whole(screen)
    assert all(box.bounding_box()[side] > 1.2 * before[side] for side in ("width", "height"))


def test_a_practice_shows_its_list_and_its_catchment_and_leaves_the_buttons_free(address, visit):
    screen = visit(address + "&period=0").settled()
    page, card = screen.page, screen.page.locator("#site-card")
    page.mouse.move(*screen.place_of("P0"))
    expect(page.locator(".map-tip:visible tbody tr")).to_have_text(["Today2502.5", "Period 12201"])
    screen.click_unit("P0")
    page.mouse.move(0, 0)
    expect(card.locator(".lists tbody tr")).to_have_text(["Today2502.5100", "Period 12201220"])
    expect(card).not_to_contain_text("Nobody")
    sight = Sight(screen)
    assert share_in(sight.at(*inside(0)), CATCHMENT_FILLS[3]) == 1
    assert share_in(sight.at(*inside(2)), CATCHMENT_FILLS[2]) == 1
    assert sight.at(*inside(9)).min() > 215
    assert not (findings := screen.serious_findings()), findings

    for site in ("P0", "P3"):
        page.evaluate("site => gp.focus(site)", site)
        expect(card.locator("h3")).to_contain_text(site)
        for button in page.locator("#map .leaflet-bar a").all():
            button.click(trial=True, timeout=5000)
        assert page.evaluate(
            "spot => !!document.elementFromPoint(...spot).closest('.leaflet')", screen.place_of(site)
        )


def test_on_a_phone_neither_kept_practices_nor_the_card_hide_the_map(address, visit):
    screen = visit(address, PHONE, is_mobile=True, has_touch=True).settled()
    around_a_practice = assert_whole(screen).at(3 * SIDE, 1.5 * SIDE, reach=10)
    assert 0 < share_in(around_a_practice, HIGHLIGHT) < 0.08
    screen.page.touchscreen.tap(*screen.place_of("P1"))
    expect(screen.page.locator("#site-card .lists")).to_be_in_viewport(ratio=0.9)
    expect(screen.page.locator("[data-map=main]")).to_be_in_viewport(ratio=0.9)
    assert share_in(Sight(screen).at(*inside(2)), CATCHMENT_FILLS[3]) == 1


def test_openings_closures_new_housing_and_a_what_ifs_change_are_drawn(dashboard, visit):
    address, _, without = stored(dashboard, practices.town(), practices.what_if, practices.as_it_is)
    screen = visit(address).settled()
    page, sight = screen.page, assert_whole(screen)
    expect(page.locator("#map .map-legend")).to_contain_text(
        "People addedToday → Period 1:Opens (1)Closes (1)"
    )
    assert share_in(sight.at(6.5 * SIDE, 3.5 * SIDE, reach=6), INK) > 0.6
    assert share_in(sight.at(7 * SIDE, 3.5 * SIDE), INK) == 1
    hatched, plain = (share_in(sight.at(*inside(square), reach=4), *FILLS) for square in (12, 13))
    assert hatched < 0.9 < plain

    page.evaluate("plan => gp.showChange(plan)", without)
    expect(page.locator("[data-map=main]")).to_have_attribute("data-against", without)
    sight = Sight(screen)
    assert share_in(sight.at(*inside(31)), *FILLS) == 1 and sight.at(*inside(9)).min() > 215
    screen.click_unit("P15")
    page.mouse.move(0, 0)
    expect(page.locator("#site-card .lists tbody tr").last).to_have_text("Period 1Closed")
    assert share_in(Sight(screen).at(*inside(31)), CATCHMENT_FILLS[3]) == 1


def test_the_base_map_shows_through_and_is_fetched_once_for_each_level(dashboard, visit):
    address, _ = stored(dashboard, practices.town(base_map=practices.base_map()), practices.as_it_is)
    screen = visit(address).settled()
    page = screen.page
    expect(page.locator("#map .map-credit")).to_have_text("© OpenStreetMap contributors")

    def has_line(lat):
        across = Sight(screen).at(4.3 * SIDE, lat, reach=2).sum(axis=1)
        return across.max() - across.min() > 30

    def levels_fetched():
        names = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
        return [name[-1] for name in names if "/base-map/" in name]

    assert has_line(practices.MOTORWAY_LAT) and not has_line(practices.LANE_LAT)
    assert share_in(Sight(screen).at(*practices.LAKE), "#b5d6ec") == 1
    screen.choose("period", "Today")
    page.evaluate("gp.maps.get('main').map.setView([0.024, 0.042], 14.5, {animate: false}) && 0")
    page.wait_for_function(
        "name => gp.maps.get('main').base.names.at(-1).name === name", arg=practices.STREET_NAME
    )
    assert has_line(practices.LANE_LAT)
    page.locator("#map").get_by_title("Show the whole region").click()
    assert levels_fetched() == ["0", "1"]
    assert not (findings := screen.serious_findings()), findings
