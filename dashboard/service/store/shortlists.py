"""Pinned plans. Every edit makes a new shortlist, so nobody can change what a link shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dashboard.service.store.base import Damaged, Refused, Store
from dashboard.service.store.plans import mark_shared
from dashboard.service.store.records import Record, content_id, is_id
from solver.json_file import refuse_newer
from solver.messages import say
from solver.scenario import Scenario, Weights

SHORTLIST = "shortlist/"
# Format 1 has no what-ifs, and is still written where there are none.
FORMAT = 2
MOST_PINS, LONGEST_NAME, LONGEST_NOTE = 50, 120, 2000


@dataclass(frozen=True)
class Pin:
    """`weights` are those that the visitor had set, where they differ from the plan's own.

    A what-if also keeps its `edits`, the `baseline` that they were made to, and the plan `against` which
    it is answered.
    """

    plan_id: str
    name: str
    note: str = ""
    weights: Weights | None = None
    edits: tuple[dict[str, Any], ...] = ()
    baseline: Scenario | None = None
    against: str | None = None


class _Shortlist(Record):
    format: int = 1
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
    plan_ids = [*(pin.plan_id for pin in pins), *(pin.against for pin in pins if pin.against)]
    if not all(map(is_id, plan_ids)):
        raise Refused(say("Only a stored plan can be pinned. Select a plan first."))
    for plan_id in plan_ids:
        mark_shared(store, plan_id)
    has_what_if = any(pin.edits or pin.against for pin in pins)
    data = _Shortlist(format=FORMAT if has_what_if else 1, pins=tuple(pins)).encoded()
    store.put(SHORTLIST + content_id(data), data)
    return content_id(data)


def load_shortlist(store: Store, shortlist_id: str) -> tuple[Pin, ...] | None:
    data = store.get(SHORTLIST + shortlist_id) if is_id(shortlist_id) else None
    return None if data is None else decode_shortlist(shortlist_id, data)


def decode_shortlist(shortlist_id: str, data: bytes) -> tuple[Pin, ...]:
    if content_id(data) != shortlist_id:
        raise Damaged(SHORTLIST + shortlist_id)
    shortlist = _Shortlist.decoded(SHORTLIST + shortlist_id, data)
    refuse_newer(shortlist.format, FORMAT)
    return shortlist.pins
