"""A real dashboard on loopback, and Chromium to use it with."""

from contextlib import ExitStack

import pytest

from dashboard.service.planner import open_planner
from tests.browser.driving import LAPTOP, Dashboard, Screen, chromium, town_with_practices, write_town


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    """The options that make `serve` open on a region of 30 units, with two periods."""
    return write_town(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="session")
def dashboard(tmp_path_factory, browser, town):
    """Shared, so that its fronts are solved only once. Do not restart it."""
    with Dashboard(tmp_path_factory.mktemp("dashboard"), *town) as running:
        yield running


@pytest.fixture(scope="session")
def practices(dashboard):
    """The shared dashboard's address for a region that starts from today."""
    with open_planner(dashboard.cache, workers=0) as planner:
        return f"{dashboard.url}?region={planner.add_upload(*town_with_practices(), 'someone')}"


@pytest.fixture
def serve(tmp_path, browser):
    """Start a dashboard of the test's own, with any options of `serve`."""
    with ExitStack() as running:
        yield lambda *options: running.enter_context(Dashboard(tmp_path, *options))


@pytest.fixture
def visit(browser):
    """Open an address in a fresh browser. Script errors and requests to other hosts fail the test."""
    screens = []

    def open_screen(address, size=LAPTOP, **options):
        screens.append(Screen(browser, address, size, **options))
        return screens[-1]

    yield open_screen
    for screen in screens:
        screen.close()
    assert [fault for screen in screens for fault in screen.faults] == []
