"""Drives an installed copy of the product, for .ci/wheel: installed.py COMMAND FOLDER."""

import os
import sys
from pathlib import Path

from tests.browser.driving import Screen, chromium
from tests.services import Program


def main(command, folder):
    os.chdir(folder)
    os.environ |= {"XDG_DATA_HOME": str(folder / "data"), "XDG_CACHE_HOME": str(folder / "compiled")}
    with (
        Program(folder / "log", command, "serve", "--port", 0, "--workers", 1) as server,
        chromium() as browser,
    ):
        screen = Screen(browser, server.says(r"is at (http://\S+)")[1]).with_plan()
        assert len(screen.centres()) == screen.view.scenario.periods[screen.view.period].districts
        screen.page.get_by_text("Türkçe").click()
        screen.page.get_by_text("Senaryo", exact=True).wait_for()
        assert screen.faults == []
    assert any((folder / "data").rglob("cache.db")), (
        "an installed copy keeps its store in the user's data folder"
    )
    print("The installed wheel showed a plan of the Kadıköy demo.")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
