"""From a table and an OpenStreetMap extract to a plan in minutes."""

from playwright.sync_api import expect

from tests.networks import Town, table_of

UNITS = table_of(**{f"u{x}{y}": (500 * x, 500 * y) for x in range(4) for y in range(3)}, farm=(700, 2300))


def add_file(page, path, data):
    path.write_bytes(data)
    with page.expect_file_chooser() as chooser:
        page.click("#upload-choose")
    chooser.value.set_files(path)


def test_an_extract_gives_minutes_and_a_damaged_one_loses_nothing(dashboard, visit, tmp_path):
    screen, extract = visit(dashboard.url), Town().grid(4, 500).xml()
    page = screen.page
    summary, explore = page.locator("#upload-summary"), page.locator("#upload-explore")
    page.click("#upload-button")
    add_file(page, tmp_path / "town.osm", extract[:-30])
    expect(summary).to_contain_text("No file says where people live")
    add_file(page, tmp_path / "units.csv", UNITS.encode())
    expect(summary).to_contain_text("town.osm is damaged or incomplete")
    expect(explore).to_be_disabled()

    # Longer than one piece of an upload.
    add_file(page, tmp_path / "town.osm", extract.replace(b"<way", b" " * 17_000_000 + b"<way", 1))
    expect(summary).to_contain_text("minutes on foot at 4.8 km/h")
    expect(summary).to_contain_text("farm (1000)")
    expect(page.locator("#streets-bar")).to_be_hidden()
    with page.expect_event("load"):
        explore.click()
    screen.with_plan()
    expect(page.locator("#key-figures")).to_contain_text(" min")
