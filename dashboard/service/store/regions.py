"""Stored regions. A file's key is its fingerprint; an upload's is random, so that it can be deleted."""

import secrets
from collections.abc import Callable
from contextlib import suppress

from dashboard.service.store.base import Damaged, Store
from dashboard.service.store.records import Record, content_id, is_id
from solver.errors import InputError
from solver.messages import say
from solver.region.region import Region
from solver.region.stored import region_from_bytes, region_to_bytes

REGION = "region/"
OWNER = "owner/"
RECENT = "recent/"


class Uploads(Record):
    """One browser's regions: their names by key, oldest first."""

    names: dict[str, str]


class UnknownRegion(InputError):
    def __init__(self) -> None:
        super().__init__(
            say("This server does not have that region. It may have been deleted. Choose another.")
        )


def load_region(store: Store, region_key: str) -> Region:
    data = store.get(REGION + region_key) if is_id(region_key) else None
    if data is None:
        raise UnknownRegion
    return region_from_bytes(data)


def save_upload(store: Store, region: Region, owner: str) -> str:
    region_key = "u" + secrets.token_hex(12)
    store.put(REGION + region_key, region_to_bytes(region))
    _change_uploads(store, owner, lambda names: names | {region_key: region.name})
    return region_key


def is_upload(region_key: str) -> bool:
    return region_key.startswith("u")


def uploads_of(store: Store, owner: str) -> dict[str, str]:
    names = _names(store.get(_owner_key(owner)))
    return {key: name for key, name in names.items() if store.has(REGION + key)}


def _change_uploads(store: Store, owner: str, change: Callable[[dict[str, str]], dict[str, str]]) -> None:
    store.update(_owner_key(owner), lambda data: Uploads(names=change(_names(data))).encoded())


def forget_upload(store: Store, region_key: str, owner: str) -> None:
    _change_uploads(store, owner, lambda names: {key: names[key] for key in names if key != region_key})


def _names(data: bytes | None) -> dict[str, str]:
    with suppress(Damaged):
        return Uploads.decoded(OWNER, data or b"").names
    return {}


def _owner_key(owner: str) -> str:
    """Hashed, so that a copy of the store gives nobody the right to delete."""
    return OWNER + content_id(owner.encode())
