"""Two councils' boundaries become one region, whose areas a lookup names."""

from playwright.sync_api import expect

from tests.browser.test_upload import add_files
from tests.uploads import geojson, square, workbook

CODES = [f"E0100{100 + k}" for k in range(6)]
WARDS = ["Mill End", "Mill End", "Quay", "Heath", "Heath", "Stonecross"]


def council(positions):
    return geojson(*((square(k), {"code": CODES[k], "name": f"Alton 00{k}B"}) for k in positions)).encode()


def test_councils_are_put_together_and_named_by_ward(dashboard, visit):
    screen = visit(dashboard.url)
    page, summary = screen.page, screen.page.locator("#upload-summary")
    sheets = {sex: [["code", "people"], *([code, 800] for code in CODES)] for sex in ("Males", "Females")}
    lookup = "LSOA,ward,district\n" + "".join(
        f"{code},{ward},{'West' if k < 3 else 'East'}\n"
        for k, (code, ward) in enumerate(zip(CODES, WARDS, strict=True))
    )

    page.click("#upload-button")
    add_files(page, {"west.geojson": council(range(3)), "people.xlsx": workbook(sheets)})
    expect(page.locator("#upload-totals")).to_contain_text("4,800")
    add_files(page, {"east.geojson": council(range(3, 6)), "wards.csv": lookup.encode()})
    expect(page.locator("#upload-totals")).to_contain_text("9,600")
    expect(summary).to_contain_text("were put together as one region")
    expect(summary).to_contain_text("Alton 000B is called Mill End")

    for column, name in (("district", "West"), ("ward", "Mill End")):
        page.get_by_role("group", name="Name the areas by").get_by_role("button").first.click()
        page.get_by_role("option", name=column).click()
        expect(summary).to_contain_text(f"Alton 000B is called {name}")
    with page.expect_event("load"):
        page.click("#upload-explore")

    screen.with_plan()
    screen.click_unit(CODES[5])
    expect(page.locator("#site-card")).to_contain_text("Stonecross")
