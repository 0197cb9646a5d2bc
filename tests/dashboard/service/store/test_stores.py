"""The contract that both stores keep."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import redis

from dashboard.service.store import open_store
from dashboard.service.store.base import StoreAway, StoreError, StoreFull
from tests.services import Redis, free_port, until


@pytest.fixture(params=["disk", "redis"])
def location(request, tmp_path):
    if request.param == "disk":
        yield tmp_path
    else:
        with Redis(tmp_path) as server:
            yield server.url


@pytest.fixture
def store(location):
    with closing(open_store(location)) as store:
        yield store


def test_what_one_puts_another_gets(store, location):
    large = bytes(range(256)) * 4000
    store.put("plan/a", large)
    other = open_store(location)
    assert other.get("plan/a") == large
    assert (other.has("plan/a"), other.has("plan/b"), other.get("plan/b")) == (True, False, None)
    other.delete("plan/a")
    other.delete("plan/a")
    assert store.get("plan/a") is None


def test_keys_are_listed_by_their_literal_start(store):
    for key in ("plan/b", "plan/a", "plane", "p*/c"):
        store.put(key, b"1")
    assert store.keys("plan/") == ["plan/a", "plan/b"]
    assert store.keys("p*") == ["p*/c"]


def test_only_an_entry_with_a_lifetime_ends(store):
    store.put("brief", b"1", lifetime=0.05)
    store.put("lasting", b"1")
    until(lambda: not store.has("brief"))
    assert store.keys() == ["format", "lasting"]


def test_updates_from_many_connections_lose_nothing(store, location):
    def count(_):
        with closing(open_store(location)) as opened:
            for _ in range(25):
                opened.update("count", lambda data: b"%d" % (int(data or 0) + 1))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(count, range(4)))
    assert store.get("count") == b"100"


def test_an_update_that_declines_or_fails_changes_nothing(store):
    store.put("key", b"old")
    store.update("key", lambda data: None)
    with pytest.raises(ZeroDivisionError):
        store.update("key", lambda data: 1 / 0)
    assert store.get("key") == b"old"


def test_a_newer_format_is_refused_and_left_alone(store, location):
    store.put("format", b"2")
    with pytest.raises(StoreError, match="newer gp-districts"):
        open_store(location)
    assert store.get("format") == b"2"


def test_a_full_store_says_so_and_evicts_nothing(store, location):
    store.put("plan/old", b"kept")
    if isinstance(location, str):
        redis.Redis.from_url(location).config_set("maxmemory", 1)
    else:
        with closing(sqlite3.connect(location / "cache.db")) as database, database:
            database.execute("INSERT INTO Settings VALUES ('sqlite_max_page_count', 40)")
    full = open_store(location)
    with pytest.raises(StoreFull):
        full.put("plan/new", bytes(10**6))
    with pytest.raises(StoreFull):
        full.update("plan/old", lambda data: bytes(10**6))
    assert (full.get("plan/old"), full.get("plan/new")) == (b"kept", None)


def test_redis_settings_that_could_lose_plans_are_named(tmp_path):
    with Redis(tmp_path) as server:
        store, client = open_store(server.url), redis.Redis.from_url(server.url)
        assert store.risks() == []
        client.config_set("maxmemory-policy", "allkeys-lru", "appendonly", "no")
        eviction, persistence = store.risks()
    assert "noeviction" in eviction
    assert "appendonly yes" in persistence


def test_an_absent_redis_is_named_without_its_password():
    with pytest.raises(StoreAway, match="does not answer") as error:
        open_store(f"redis://:hush@127.0.0.1:{free_port()}/0")
    assert "hush" not in str(error.value)
