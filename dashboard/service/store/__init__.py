"""What outlives a request: regions, plans, fronts and shortlists, in a folder or in Redis."""

from pathlib import Path

from platformdirs import user_data_path

from dashboard.service.store.base import Store, StoreError
from dashboard.service.store.disk import DiskStore
from solver.json_file import refuse_newer
from solver.messages import say

FORMAT = 1

Location = Path | str
"""A cache folder as a Path, or the URL of a Redis server as text."""


def default_cache_dir() -> Path:
    """A checkout's own `cache/`; for an installed copy, a folder that no cleaner empties."""
    beside = Path(__file__).resolve().parents[3] / "cache"
    in_checkout = (beside / "README.md").is_file() and (beside.parent / "pyproject.toml").is_file()
    return beside if in_checkout else user_data_path("gp-districts", appauthor=False)


def is_redis(location: Location) -> bool:
    return isinstance(location, str) and "://" in location


def open_store(location: Location) -> Store:
    store = _connect(str(location)) if is_redis(location) else DiskStore(Path(location))
    try:
        _check_format(store)
    except StoreError:
        store.close()
        raise
    return store


def _check_format(store: Store) -> None:
    found = store.get("format")
    if found is None or not found.isdigit():
        store.put("format", str(FORMAT).encode())
    else:
        refuse_newer(int(found), FORMAT, error=StoreError)


def _connect(url: str) -> Store:
    try:
        from dashboard.service.store.redis import RedisStore
    except ModuleNotFoundError:
        raise StoreError(say("Redis needs an extra. Install it with: uv sync --extra redis")) from None
    return RedisStore(url)
