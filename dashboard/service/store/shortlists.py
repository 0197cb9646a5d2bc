"""Pinned plans. Every edit makes a new shortlist, so nobody can change what a link shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.service.store.base import Damaged, Refused, Store
from dashboard.service.store.plans import mark_shared
from dashboard.service.store.records import Record, content_id, is_id
from solver.messages import say
from solver.scenario import Weights

SHORTLIST = "shortlist/"
MOST_PINS, LONGEST_NAME, LONGEST_NOTE = 50, 120, 2000


@dataclass(frozen=True)
class Pin:
    """`weights` are those that the visitor had set, where they differ from the plan's own."""

    plan_id: str
    name: str
    note: str = ""
    weights: Weights | None = None


class _Shortlist(Record):
    pins: tuple[Pin, ...]


def save_shortlist(store: Store, pins: Sequence[Pin]) -> str:
    if len(pins) > MOST_PINS:
        raise Refused(say("A shortlist holds up to {most} plans. Remove one first.", most=MOST_PINS))
    if any(len(pin.name) > LONGEST_NAME or len(pin.note) > LONGEST_NOTE for pin in pins):
        raise Refused(
            say(
                "A name can have {name} characters and a note {note:,}. Shorten it.",
                name=LONGEST_NAME,
                note=LONGEST_NOTE,
            )
        )
    if not all(is_id(pin.plan_id) for pin in pins):
        raise Refused(say("Only a stored plan can be pinned. Select a plan first."))
    for pin in pins:
        mark_shared(store, pin.plan_id)
    data = _Shortlist(pins=tuple(pins)).encoded()
    store.put(SHORTLIST + content_id(data), data)
    return content_id(data)


def load_shortlist(store: Store, shortlist_id: str) -> tuple[Pin, ...] | None:
    data = store.get(SHORTLIST + shortlist_id) if is_id(shortlist_id) else None
    return None if data is None else decode_shortlist(shortlist_id, data)


def decode_shortlist(shortlist_id: str, data: bytes) -> tuple[Pin, ...]:
    if content_id(data) != shortlist_id:
        raise Damaged(SHORTLIST + shortlist_id)
    return _Shortlist.decoded(SHORTLIST + shortlist_id, data).pins
