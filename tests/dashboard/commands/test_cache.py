import shutil
import zipfile
from pathlib import Path

import pytest
from click.testing import CliRunner

from dashboard.cli import main
from dashboard.service.planner import Pin, open_planner
from dashboard.service.store import open_store
from tests.office import growing
from tests.plans import PAIRS, plan_of
from tests.samples import four_in_a_row, scattered
from tests.services import Redis

SWAPPED = [(0, 1, 1), (1, 1, 1), (2, 2, 1), (3, 2, 1)]
COPIED, PINNED, IDLE = growing(400), growing(500), growing(600)


def cache(*arguments, code=0):
    result = CliRunner().invoke(main, ["cache", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return " ".join(result.output.split())


class Desktop:
    """Three scenarios of two plans each, a shortlist, a long link and an upload."""

    def __init__(self, folder):
        self.folder = folder
        with open_planner(folder, workers=0) as planner:
            self.region = planner.add_region(four_in_a_row())
            self.copied, self.pinned, self.idle = (
                planner.keep_front(
                    self.region,
                    each,
                    [plan_of(planner.problem(self.region, each), x) for x in (PAIRS, SWAPPED)],
                )
                for each in (COPIED, PINNED, IDLE)
            )
            planner.mark_shared(self.copied[0])
            self.shortlist = planner.save_shortlist([Pin(self.pinned[1], "Ours")])
            self.link_part = planner.keep_link_part("keep=Çınar&" * 500)
            self.upload = planner.add_upload(scattered(5), COPIED, "ada")

    def found_in(self, location):
        with open_planner(location, workers=0) as planner:
            assert planner.shortlist(self.shortlist) == (Pin(self.pinned[1], "Ours"),)
            assert planner.link_part(self.link_part) == "keep=Çınar&" * 500
            assert len(planner.region(self.upload)) == 5
            states = [planner.peek(self.region, each).state for each in (COPIED, PINNED, IDLE)]
            return states, [bool(planner.plan(each)) for each in (*self.copied, *self.pinned, *self.idle)]


ALL = ["done"] * 3, [True] * 6
SHARED = ["done", "done", "unsolved"], [True] * 4 + [False] * 2


@pytest.fixture
def desktop(tmp_path):
    return Desktop(tmp_path / "desktop")


def test_it_shows_sizes_and_regions(desktop):
    shown = cache("--cache-dir", desktop.folder)
    for part in ("Scenarios 3", "Plans 6", "pinned or copied 2", f"{desktop.region}: 'sample', 3 solved"):
        assert part in shown


def test_pruning_keeps_what_was_pinned_or_copied_with_its_front(desktop):
    assert "Plans 2" in cache("prune", "--dry-run", "--cache-dir", desktop.folder)
    assert "Plans 0" in cache("--cache-dir", desktop.folder, "prune", "--older-than", 1)
    assert desktop.found_in(desktop.folder) == ALL
    cache("prune", "--cache-dir", desktop.folder)
    assert desktop.found_in(desktop.folder) == SHARED


def test_a_bundle_carries_a_workshop_to_a_laptop(desktop, tmp_path):
    bundle, laptop = tmp_path / "workshop.zip", tmp_path / "laptop"
    cache("export", bundle, "--shared-only", "--cache-dir", desktop.folder)
    assert f"serve --region {desktop.region}" in cache("import", bundle, "--cache-dir", laptop)
    assert desktop.found_in(laptop) == SHARED
    cache("export", bundle, "--cache-dir", desktop.folder)
    cache("import", bundle, "--cache-dir", laptop)
    assert desktop.found_in(laptop) == ALL
    with open_planner(laptop, workers=0) as planner:
        assert len(planner.peek(desktop.region, COPIED).solves) == 2


def test_a_bundle_moves_a_folder_into_redis(desktop, tmp_path):
    cache("export", tmp_path / "all.zip", "--cache-dir", desktop.folder)
    with Redis(tmp_path) as redis:
        cache("import", tmp_path / "all.zip", "--redis", redis.url)
        assert desktop.found_in(redis.url) == ALL


@pytest.mark.parametrize("name", ["plan/" + "0" * 24, "board", "../outside", "region/0a", "front/a/b/1"])
def test_a_bad_bundle_is_refused_whole(desktop, tmp_path, name):
    cache("export", tmp_path / "bad.zip", "--cache-dir", desktop.folder)
    with zipfile.ZipFile(tmp_path / "bad.zip", "a") as bundle:
        bundle.writestr(name, "{}")
    assert "is damaged" in cache("import", tmp_path / "bad.zip", "--cache-dir", tmp_path / "new", code=2)
    assert open_store(tmp_path / "new").keys() == ["format"]


def test_other_files_and_folders_are_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "newer.zip", "w") as bundle:
        bundle.writestr("gp-districts-bundle.json", '{"format": 2}')
    shutil.copy(Path(__file__), tmp_path / "text.zip")
    for name, cause in (("newer.zip", "newer gp"), ("text.zip", "no bundle"), ("absent.zip", "Cannot read")):
        assert cause in cache("import", tmp_path / name, "--cache-dir", tmp_path / "new", code=2)
    assert "Cannot write" in cache(
        "export", tmp_path / "no" / "b.zip", "--cache-dir", tmp_path / "new", code=2
    )
    assert "no cache at" in cache("--cache-dir", tmp_path / "typo", code=2)


def test_a_damaged_plan_is_left_out_of_a_bundle(desktop, tmp_path):
    open_store(desktop.folder).put("plan/" + desktop.idle[0], b"rubbish")
    said = cache("export", tmp_path / "all.zip", "--cache-dir", desktop.folder)
    assert f"Left out plan/{desktop.idle[0]}" in said
    assert "Plans 5" in cache("import", tmp_path / "all.zip", "--cache-dir", tmp_path / "laptop")
