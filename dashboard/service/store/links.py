"""What is too long for an address, such as a thousand sites kept open. The link carries its hash.

These entries are never pruned: nothing tells which of them an address bar has shown.
"""

from dashboard.service.store.base import Damaged, Refused, Store
from dashboard.service.store.records import content_id, is_id
from solver.messages import say

LINK = "link/"
LARGEST_PART = 4 * 2**20


def link_part_id(text: str) -> str:
    return content_id(text.encode())


def save_link_part(store: Store, text: str) -> str:
    data = text.encode()
    if len(data) > LARGEST_PART:
        raise Refused(say("These settings name too many places for a link. Save them as a file instead."))
    store.put(LINK + content_id(data), data)
    return content_id(data)


def load_link_part(store: Store, part_id: str) -> str | None:
    data = store.get(LINK + part_id) if is_id(part_id) else None
    return None if data is None else decode_link_part(part_id, data)


def decode_link_part(part_id: str, data: bytes) -> str:
    if content_id(data) != part_id:
        raise Damaged(LINK + part_id)
    return data.decode(errors="replace")
