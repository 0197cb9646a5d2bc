"""The state of the queue: visitors' requests, jobs and live workers, in one entry of the store.

Every dashboard and worker on a store shares it and changes it atomically. That is what makes them
agree, and why a scenario is solved once however many ask. Nothing on it is worth keeping: whoever
still waits or works writes themselves back.
"""

import secrets
from collections.abc import Callable, Iterable
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from pydantic import ConfigDict, Field

from dashboard.service.store.base import Damaged, Store, StoreFull
from dashboard.service.store.records import Record
from solver.messages import Message
from solver.run import Effort
from solver.scenario import Weights

QUEUE_STATE = "board"

T = TypeVar("T")


class Rank(IntEnum):
    """What a solve is for. Lower ranks go first."""

    FIRST_PLAN = 0
    CHOSEN_WEIGHTS = 1
    REST_OF_FRONT = 2


class Request(Record):
    """A visitor waits for a `whole` front, or else for one plan at `weights`.

    `turn` is when they joined the queue or were last served. A request that was stopped, or that
    failed, stays so that further polls do not start it again. The plan at `weights` should
    resemble the plan `near`. A visitor who `has_plan` for the scenario already is in no hurry for a first.
    """

    model_config = ConfigDict(frozen=True)

    visitor: str
    slot: str
    front: str = ""
    weights: Weights
    whole: bool
    turn: float
    seen: float
    refine: Weights | None = None
    near: str | None = None
    has_plan: bool = False
    needs_compiled: bool = True
    stopped: bool = False
    failure: tuple[Message, ...] = ()
    failed_at: float = 0.0

    def changed(self, **fields: Any) -> "Request":
        """Itself if they are no change. Not model_copy, which would carry `text` over."""
        if all(getattr(self, name) == value for name, value in fields.items()):
            return self
        return Request(**{name: getattr(self, name) for name in Request.model_fields} | fields)

    @cached_property
    def text(self) -> bytes:
        return self.encoded()

    @property
    def active(self) -> bool:
        return not (self.stopped or self.failure)

    @property
    def lacked_room(self) -> bool:
        return self.failure == StoreFull().messages

    @property
    def subject(self) -> tuple[str, Weights | None]:
        return self.front, None if self.whole else self.weights


class Job(Record):
    """One solve at one set of weights, or the search for `repairs` to a scenario that has no plan.

    With `most_moved`, it finds the plan that moves exactly that share of the people.
    Each attempt has its own `token`, and is `taken` only once.
    `sent` is None while it waits to be tried again. `alone` lets it use idle cores. Its plan should
    resemble the plan `near`. `trying` is the engine's word on what it does while it has no plan.
    """

    token: str
    front: str
    weights: Weights
    effort: Effort
    rank: Rank
    near: str | None = None
    repairs: bool = False
    most_moved: float | None = None
    retried: bool = False
    sent: float | None = None
    worker: str | None = None
    taken: bool = False
    alone: bool = False
    cancelled: bool = False
    progress: float = 0.0
    trying: Message | None = None

    def requeue(self) -> None:
        self.token, self.sent, self.worker, self.taken = new_token(), None, None, False
        self.progress, self.trying = 0.0, None


class Presence(Record):
    """A worker that is `ready` takes jobs. While also `compiling`, its fast engine gives only plain plans."""

    seen: float
    ready: bool = False
    compiling: bool = False

    @property
    def warm(self) -> bool:
        return self.ready and not self.compiling


class QueueState(Record):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    # The stored name is that of format 1.
    requests: list[Request] = Field(validation_alias="wishes", serialization_alias="wishes")
    jobs: list[Job]
    workers: dict[str, Presence]

    def encoded(self) -> bytes:
        """JSON with a line for each request, so that only those that change are encoded and decoded."""
        rest = self.model_dump_json(exclude_defaults=True, exclude={"requests"}).encode()
        lines = b"\n,".join([request.text for request in self.requests])
        return b'%b,"wishes":[\n%b\n]}' % (rest[:-1], lines)

    def amend(self, requests: Iterable[Request], **changes: Any) -> None:
        chosen = set(map(id, requests))
        self.requests = [each.changed(**changes) if id(each) in chosen else each for each in self.requests]

    def requests_of(self, visitor: str, slot: str) -> list[Request]:
        return [request for request in self.requests if request.visitor == visitor and request.slot == slot]

    def waiting(self) -> list[Request]:
        return [request for request in self.requests if request.active]

    def jobs_for(self, front: str) -> list[Job]:
        return [job for job in self.jobs if job.front == front and not job.cancelled]

    def job(self, token: str) -> Job | None:
        return next((job for job in self.jobs if job.token == token), None)

    @property
    def compiling(self) -> bool:
        """Whether the engine is being compiled, and no worker has it yet."""
        workers = self.workers.values()
        return any(each.compiling for each in workers) and not any(each.warm for each in workers)

    def spare_workers(self) -> int:
        ready = sum(presence.ready for presence in self.workers.values())
        return max(ready - sum(job.sent is not None for job in self.jobs), 0)

    def end(self, token: str, failure: tuple[Message, ...] = (), now: float = 0.0) -> None:
        """Take a job off, and tell those who wait for it if it failed."""
        if job := self.job(token):
            self.jobs.remove(job)
            if failure and not job.cancelled:
                told = (request for request in self.waiting() if request.front == job.front)
                self.amend(told, failure=failure, failed_at=now)


def new_token() -> str:
    return secrets.token_hex(8)


def read_queue(store: Store) -> QueueState:
    """A copy that is shared between readers: do not change it. It is the same one until the queue changes."""
    return _shared_copy(store.get(QUEUE_STATE))


def change_queue(store: Store, change: Callable[[QueueState, float], T]) -> T:
    """Run `change(state, now)` on the latest queue, store what it did, and pass on its answer."""
    answers: list[T] = []

    def apply(data: bytes | None) -> bytes | None:
        state = _parsed(data)
        answers.append(change(state, store.now()))
        changed = state.encoded()
        return None if changed == data else changed

    store.update(QUEUE_STATE, apply)
    return answers[-1]


def _parsed(data: bytes | None) -> QueueState:
    head, *lines = (data or b"").split(b"\n")
    try:
        state = QueueState.decoded(QUEUE_STATE, head + b"".join(lines[-1:]))
        state.requests += [_request(line.removeprefix(b",")) for line in lines[:-1] if line]
    except Damaged:
        return QueueState(requests=[], jobs=[], workers={})
    return state


@lru_cache(maxsize=4096)
def _request(text: bytes) -> Request:
    return Request.decoded(QUEUE_STATE, text)


_shared_copy = lru_cache(maxsize=2)(_parsed)
