"""The store of one machine: diskcache, with no pickle and no eviction."""

import errno
import sqlite3
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import diskcache
from diskcache.core import MODE_RAW

from dashboard.service.store.base import StoreAway, StoreError, StoreFull
from solver.messages import say

LOCK_WAIT = 20
_LARGE_PLAN = 2**20


class _BytesOnly(diskcache.Disk):
    """Never unpickles, so that writing to the folder is no way to run code (CVE-2025-69872).

    Values of any size stay in SQLite, whose transactions a killed process cannot leave half done.
    A row of another kind reads as empty, which every record takes for damage.
    """

    def get(self, key: Any, raw: bool) -> str:
        return key if raw and isinstance(key, str) else ""

    def store(self, value: bytes, read: bool, key: Any = None) -> tuple[int, int, None, bytes]:
        return 0, MODE_RAW, None, value

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes:
        return value if mode == MODE_RAW and isinstance(value, bytes) else b""

    def remove(self, file_path: str) -> None:
        """No value has a file, so a row that names one must not get it deleted."""


class DiskStore:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        # SQLite makes a waiting writer sleep and poll; this lets threads take turns without that.
        self._writing = threading.RLock()
        with self._explained():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._cache = diskcache.Cache(folder, LOCK_WAIT, _BytesOnly, eviction_policy="none")

    def get(self, key: str) -> bytes | None:
        with self._explained():
            return self._cache.get(key)

    def has(self, key: str) -> bool:
        with self._explained():
            return key in self._cache

    def put(self, key: str, value: bytes, lifetime: float | None = None) -> None:
        with self._writing, self._explained():
            self._cache.set(key, value, expire=lifetime)

    def update(self, key: str, change: Callable[[bytes | None], bytes | None]) -> None:
        with self._writing, self._explained(), self._cache.transact():
            if (value := change(self._cache.get(key))) is not None:
                self._cache.set(key, value)

    def delete(self, key: str) -> None:
        with self._writing, self._explained():
            self._cache.delete(key)

    def keys(self, prefix: str = "") -> list[str]:
        with self._explained():
            return sorted(key for key in self._cache if key.startswith(prefix) and key in self._cache)

    def now(self) -> float:
        return time.time()

    def check_room(self) -> None:
        # A real write, since the disk's free space says nothing of a quota.
        with self._explained(), tempfile.TemporaryFile(dir=self._folder) as trial:
            trial.write(bytes(_LARGE_PLAN))
            trial.flush()

    def risks(self) -> list[str]:
        return []

    def close(self) -> None:
        self._cache.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except diskcache.Timeout as error:
            raise StoreAway(say("The cache folder is busy. Try again in a moment.")) from error
        except (sqlite3.Error, OSError) as error:
            if _out_of_room(error):
                raise StoreFull from error
            raise StoreError(
                say(
                    "The cache folder {folder} cannot be used: {reason}. Check its disk and its "
                    "permissions, or choose another with --cache-dir.",
                    folder=self._folder,
                    reason=getattr(error, "strerror", None) or error,
                )
            ) from error


def _out_of_room(error: BaseException | None) -> bool:
    """Looks down the chain: SQLite rolls back by itself, so diskcache's own rollback fails on top."""
    if error is None:
        return False
    codes = getattr(error, "sqlite_errorname", None), getattr(error, "errno", None)
    return not {"SQLITE_FULL", errno.ENOSPC, errno.EDQUOT}.isdisjoint(codes) or _out_of_room(
        error.__context__
    )
