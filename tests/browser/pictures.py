"""Takes the pictures of the README and the walk-through: python -m tests.browser.pictures"""

import tempfile
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import PROJECTOR, Dashboard, Screen, chromium

DOCS = Path(__file__).parents[2] / "docs"
DEMO = "?region=kadikoy-practices"


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()


def take(screen, name):
    screen.page.mouse.move(0, 0)
    screen.page.wait_for_timeout(1500)
    screen.page.screenshot(path=DOCS / name)


def main():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser, Dashboard(Path(folder)) as dashboard:
        hall = Screen(browser, dashboard.url + DEMO, PROJECTOR).settled()
        press(hall.page, "★ Suggested")
        take(hall.settled(), "screenshot.png")
        hall.close()

        screen = Screen(browser, dashboard.url + DEMO).settled()
        page, answer = screen.page, screen.page.locator("#whatif-answer")
        take(screen, "pictures/start.png")
        press(page, "What if…", "Show it")
        expect(answer).to_contain_text("per GP")
        take(screen, "pictures/provision.png")
        press(page, "What if…", "Rank them all")
        expect(answer).to_contain_text("harm")
        take(screen, "pictures/ranking.png")
        answer.locator("tbody th button").first.click()
        expect(answer).to_contain_text("change practice")
        take(screen.settled(), "pictures/closure.png")
        press(page, "Board paper")
        take(screen, "pictures/paper.png")
        screen.close()


if __name__ == "__main__":
    main()
