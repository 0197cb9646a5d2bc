"""From files to a front and a map, and what happens to an uploaded region afterwards."""

from playwright.sync_api import expect

from tests.uploads import UNITS, geojson, gis_files, square

NAME = "<img src=x onerror=alert(1)>"
PEOPLE = (
    "Einwohner nach Alter\nRAUMID;Einwohner;jung;alt\n1;4.200;3.000;1.200\n2;3.100;*;900\n3;2.700;2.000;700\n"
)


def add_files(page, files):
    with page.expect_file_chooser() as chooser:
        page.click("#upload-choose")
    chooser.value.set_files(
        [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
            for name, data in files.items()
        ]
    )


def listed(page):
    page.click("#region")
    names = page.get_by_role("option").all_inner_texts()
    page.keyboard.press("Escape")
    return names


def test_raw_files_become_a_region_that_is_shared_kept_and_deleted(serve, town, visit, tmp_path):
    shapes = [square(k, side=1000, origin=(390_000, 5_820_000)) for k in range(3)]
    columns = {"code": ["01", "02", "03"], "name": [NAME, "Mitte", "Ost"]}
    files = gis_files(tmp_path, "areas.shp", shapes, columns, crs="EPSG:25833")
    del files["areas.prj"]
    dashboard = serve(*town, "--workers", 1)
    screen = visit(dashboard.url)
    page, summary = screen.page, screen.page.locator("#upload-summary")

    page.click("#upload-button")
    add_files(page, files | {"people.csv": PEOPLE.encode()})
    expect(summary).to_contain_text("Give its coordinate system")
    expect(summary).to_contain_text("rows 4 (02) “*”")
    expect(page.locator("#upload-explore")).to_be_disabled()

    add_files(page, {"people.csv": PEOPLE.replace("*", "2.200").encode()})
    expect(summary).not_to_contain_text("“*”")
    page.get_by_label("another EPSG code").fill("25833")
    page.keyboard.press("Enter")
    expect(page.locator("#upload-totals")).to_contain_text("10,000")
    page.locator("#upload-factors").get_by_label("alt").fill("2,5")
    page.get_by_label("About how many cells").fill("24")
    expect(summary).to_contain_text("Modelled cells")
    assert screen.serious_findings() == []
    page.get_by_label("Name of the region").fill(NAME)
    with page.expect_event("load"):
        page.click("#upload-explore")

    screen.with_plan()
    view, link = screen.view, screen.address
    assert view.scenario.income_factors == {"jung": 1, "alt": 2.5}
    assert screen.points() and len(screen.centres()) == 2
    screen.click_unit("01-1")
    expect(page.locator("#site-card")).to_contain_text(NAME)
    assert NAME in listed(page)
    assert page.locator('img[src="x"]').count() == 0

    dashboard.restart()
    stranger = visit(link).with_plan()
    assert stranger.view.region == view.region
    assert len(stranger.centres()) == 2
    stranger.page.goto(dashboard.url)
    assert NAME not in listed(stranger.page)

    page.click("#upload-button")
    page.once("dialog", lambda question: question.accept())
    with page.expect_event("load"):
        page.get_by_role("button", name="Delete", exact=True).click()
    assert NAME not in listed(page)
    stranger.page.goto(link)
    expect(stranger.page.locator("#region")).not_to_contain_text(NAME)
    assert stranger.view.region != view.region


def test_a_long_table_is_asked_which_rows_count_and_its_join_is_shown(dashboard, visit):
    rows = [f"{area},{year},{sex},{year - 2000}" for area in "AB" for year in (2023, 2024) for sex in "MF"]
    shapes = geojson((square(0), {"code": "A"}), (square(1), {"code": "B"}))
    page = visit(dashboard.url).page
    page.click("#upload-button")
    add_files(
        page, {"a.geojson": shapes.encode(), "t.csv": "\n".join(["code,year,sex,value", *rows]).encode()}
    )
    expect(page.locator("#upload-summary")).to_contain_text("Choose which rows count")
    expect(page.get_by_role("group", name="year", exact=True)).to_be_in_viewport()
    page.get_by_role("group", name="year", exact=True).get_by_role("button").first.click()
    page.get_by_role("option", name="2023").click()
    expect(page.locator("#upload-totals")).to_contain_text("92")
    expect(page.locator("#upload-joined tbody tr").last).to_have_text("BB646")


REGISTER = {
    "areas.csv": UNITS,
    "practices.csv": "code,postcode,status\nP1,AB1 1AA,Active\nP2,ab12bb,Active\nP3,AB1 2BB,Closed\n",
    "postcodes.csv": "postcode,lon,lat\nAB1 1AA,29.012,41.013\nAB1 2BB,29.034,41.019\n",
    "lists.csv": "practice_code,patients\nP1,3800\nP2,13400\nX1,900\n",
    "staff.csv": "org_code,gp_fte,qualified_gp_fte\nP2,7.5,6.5\nP1,2,1.5\nX1,1,1\n",
}


def choose(page, label, option):
    page.get_by_role("group", name=label, exact=True).get_by_role("button").first.click()
    page.get_by_role("option", name=option, exact=True).click()


def test_files_of_practices_join_and_nothing_is_lost_to_a_broken_file_or_a_network_cut(dashboard, visit):
    screen = visit(dashboard.url)
    page, summary, explore = screen.page, screen.page.locator("#upload-summary"), "#upload-explore"
    page.click("#upload-button")
    add_files(page, {name: text.encode() for name, text in REGISTER.items()})
    expect(summary).to_contain_text("may list closed practices")
    choose(page, "status", "Active")
    expect(summary).to_contain_text("holds each practice's GPs")
    choose(page, "Its GPs today", "qualified_gp_fte")
    expect(page.locator("#upload-totals")).to_contain_text("Practices2")
    page.get_by_label("Name of the region").fill("Joined")

    add_files(page, {"staff.csv": b'"'})
    expect(page.locator(explore)).to_be_disabled()
    page.get_by_role("button", name="Remove staff.csv").click()
    add_files(page, {"staff (2).csv": REGISTER["staff.csv"].replace("6.5", "6.8").encode()})
    expect(page.get_by_role("group", name="Its GPs today")).to_contain_text("qualified_gp_fte")

    page.route("**/upload/explore", lambda route: (route.fetch(), route.abort()))
    page.click(explore)
    expect(page.locator("#upload-alert")).to_contain_text("press Explore again")
    page.unroute("**/upload/explore")
    with page.expect_event("load"):
        page.evaluate("id => { for (const _ of [1, 2]) document.querySelector(id).click() }", explore)
    scenario = screen.with_plan().view.scenario
    assert (scenario.from_today, scenario.periods[0].gps) == (True, 8.3)
    assert [name for name in listed(page) if "Joined" in name] == ["Joined"]
