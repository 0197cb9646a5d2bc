import stat
import sys

import diskcache
import pytest

from dashboard.service.store import open_store
from dashboard.service.store.base import StoreError
from tests.services import Program

WRITER = """
import itertools, pathlib, sys
from dashboard.service.store import open_store
store = open_store(pathlib.Path(sys.argv[1]))
for count in itertools.count():
    store.put(f"plan/{count}", b"%07d" % count * 30_000)
    print("stored", count, flush=True)
"""


class Unpickled:
    def __init__(self, folder):
        self.folder = folder

    def __reduce__(self):
        return self.folder.mkdir, ()


def test_a_pickle_in_the_folder_is_never_loaded(tmp_path):
    sign = tmp_path / "unpickled"
    with diskcache.Cache(tmp_path / "cache") as plain:
        plain["plan/a"] = Unpickled(sign)
        plain[Unpickled(sign)] = b"1"
    store = open_store(tmp_path / "cache")
    assert store.get("plan/a") == b""
    assert store.keys() == ["format", "plan/a"]
    assert not sign.exists()


def test_a_folder_that_was_set_to_evict_no_longer_does(tmp_path):
    diskcache.Cache(tmp_path, size_limit=1000, eviction_policy="least-recently-stored").close()
    store = open_store(tmp_path)
    for count in range(20):
        store.put(f"plan/{count}", bytes(10_000))
    assert len(store.keys("plan/")) == 20


def test_a_new_folder_is_private(tmp_path):
    open_store(tmp_path / "cache")
    assert stat.S_IMODE((tmp_path / "cache").stat().st_mode) == 0o700


def test_a_ruined_database_is_named_and_left_alone(tmp_path):
    (tmp_path / "cache.db").write_bytes(b"not a database" * 100)
    with pytest.raises(StoreError, match=f"{tmp_path} cannot be used"):
        open_store(tmp_path)
    assert (tmp_path / "cache.db").read_bytes() == b"not a database" * 100


def test_a_writer_killed_outright_loses_no_finished_entry_and_leaves_no_half(tmp_path):
    with Program(tmp_path / "log", sys.executable, "-c", WRITER, tmp_path / "cache") as writer:
        writer.says("stored 30")
    store = open_store(tmp_path / "cache")
    stored = len(store.keys("plan/"))
    assert stored >= writer.log.count("stored")
    assert all(store.get(f"plan/{count}") == b"%07d" % count * 30_000 for count in range(stored))
