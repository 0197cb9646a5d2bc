"""A dashboard's thread that keeps the queue true and hands jobs to workers as they come free.

A pool is only ever sent jobs that can start at once. So the order of the queue is decided late, in one
place, and each set of weights is chosen knowing all the plans found so far.
"""

import logging
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from typing import Protocol

from dashboard.service.jobs import scheduler
from dashboard.service.jobs.queue_state import Job, QueueState, Rank, change_queue, read_queue
from dashboard.service.store.base import Store, StoreError
from dashboard.service.store.fronts import Front, readable_front
from solver.messages import Message, say

# Browsers slow the timers of a hidden tab to one a minute.
REQUEST_LIFETIME = 90.0
HALTED_LIFETIME = 3600.0
MOST_HALTED = 200
FIRST_SOLVE_GRACE = 10.0
_BUSY_PAUSE, _IDLE_PAUSE = 0.2, 0.5
# Workers cannot wake the dispatcher, so while they work it glances this often at whether the queue changed.
_GLANCE = 0.01
# A crowd's requests wake the dispatcher all the time, and each round reads all of them.
_REST_PER_REQUEST = 0.0005

log = logging.getLogger(__name__)


class WorkerPool(Protocol):
    """The way to the workers."""

    def openings(self, state: QueueState) -> list[str | None]:
        """One entry for each job that could start now: its worker, or None for any."""

    def send(self, job: Job) -> None:
        """A job that never arrives is sent again, so this need not report failure."""

    def departed(self) -> list[str]:
        """Workers that are newly known to be dead. Others are missed when their lease ends."""

    def fault(self) -> Message | None:
        """Why its workers cannot be started, if that is so."""

    def close(self) -> list[str]:
        """Stop the workers that belong to this dashboard, and name them."""


class Dispatcher:
    """`lease` is how many seconds a worker may stay silent before its job goes to another."""

    def __init__(self, store: Store, pool: WorkerPool, lease: float) -> None:
        self._store, self._pool, self._lease = store, pool, lease
        self.trouble: StoreError | None = None
        self._dead: set[str] = set()
        self._unsent: set[str] = set()
        self._closing = False
        self._woken = threading.Event()
        self._thread = threading.Thread(target=self._run, name="dispatcher", daemon=True)
        self._thread.start()

    def fault(self) -> Message | None:
        return self._pool.fault()

    def wake(self) -> None:
        self._woken.set()

    def close(self) -> None:
        self._closing = True
        self.wake()
        self._thread.join()
        stopped = self._pool.close()
        with suppress(StoreError):
            change_queue(self._store, lambda state, now: _hand_back(state, stopped))

    def _run(self) -> None:
        while not self._closing:
            self._woken.clear()
            try:
                before = self._tick()
                self.trouble = None
                self._pause(before)
                continue
            except StoreError as error:
                if self.trouble is None:
                    log.error("No solve can start: %s", error)
                self.trouble = error
            except Exception:
                log.exception("The dispatcher failed, and carries on")
            self._woken.wait(_IDLE_PAUSE)

    def _pause(self, before: QueueState) -> None:
        """Until the queue is no longer as it was `before` the last round, or a lease may have ended."""
        time.sleep(min(_REST_PER_REQUEST * len(before.waiting()), _IDLE_PAUSE))
        if not (before.jobs or before.waiting()):
            self._woken.wait(_IDLE_PAUSE)
            return
        end = time.monotonic() + _BUSY_PAUSE
        while read_queue(self._store) is before and time.monotonic() < end and not self._woken.wait(_GLANCE):
            pass

    def _tick(self) -> QueueState:
        self._dead.update(self._pool.departed())
        before = read_queue(self._store)
        jobs = change_queue(self._store, self._advance)
        self._dead.clear()
        self._unsent.clear()
        for job in jobs:
            self._pool.send(job)
        return before

    def _advance(self, state: QueueState, now: float) -> list[Job]:
        _drop_lapsed_requests(state, now)
        _recover_lost_jobs(state, now, self._lease, self._dead)
        keys = {request.front for request in state.waiting()}
        fronts = {key: front for key in keys if (front := readable_front(self._store, key))}
        _drop_what_nobody_needs(state, fronts)
        started = _start_jobs(state, fronts, self._pool.openings(state), now)
        _make_way_for_first_plans(state, fronts, now)
        # If the store's reply was lost, an earlier try has already marked its jobs as sent.
        self._unsent.update(job.token for job in started)
        return [job for job in state.jobs if job.token in self._unsent and job.sent and not job.taken]


def _drop_lapsed_requests(state: QueueState, now: float) -> None:
    halted = [
        request for request in state.requests if not request.active and now - request.seen < HALTED_LIFETIME
    ]
    waiting = [request for request in state.waiting() if now - request.seen < REQUEST_LIFETIME]
    state.requests = halted[-MOST_HALTED:] + waiting


def _recover_lost_jobs(state: QueueState, now: float, lease: float, dead: Collection[str]) -> None:
    state.workers = {
        name: presence
        for name, presence in state.workers.items()
        if name not in dead and now - presence.seen < lease
    }
    for job in list(state.jobs):
        orphaned = job.worker is not None and job.worker not in state.workers
        if job.sent is None or not (orphaned or (not job.taken and now - job.sent > lease)):
            continue
        if job.taken and job.retried:
            log.error("Gave up on %s: its worker died twice", job.front)
            reason = say(
                "The solver stopped unexpectedly, twice. The server may be short of memory. "
                "Try again, or use fewer units or periods."
            )
            state.end(job.token, (reason,))
        else:
            log.warning("Trying %s again: worker %s is gone", job.front, job.worker or "unknown")
            job.retried |= job.taken
            job.requeue()


def _drop_what_nobody_needs(state: QueueState, fronts: scheduler.Fronts) -> None:
    state.requests = [
        request
        for request in state.requests
        if not request.active
        or (request.front in fronts and not scheduler.granted(request, fronts[request.front]))
    ]
    waiting = state.waiting()
    for job in state.jobs:
        job.cancelled |= not any(scheduler.wants(request, job, fronts[request.front]) for request in waiting)
    state.jobs = [job for job in state.jobs if job.taken or not job.cancelled]


def _start_jobs(
    state: QueueState, fronts: scheduler.Fronts, openings: list[str | None], now: float
) -> list[Job]:
    started = []
    for worker in openings:
        job = min((job for job in state.jobs if job.sent is None), key=lambda job: job.rank, default=None)
        if job is None:
            if (job := scheduler.next_job(state, fronts)) is None:
                break
            state.jobs.append(job)
        job.sent, job.worker = now, worker
        started.append(job)
    for job in started:
        job.alone = job.rank < Rank.REST_OF_FRONT and all(
            other is job or other.cancelled for other in state.jobs
        )
    return started


def _make_way_for_first_plans(state: QueueState, fronts: scheduler.Fronts, now: float) -> None:
    """Stop the least advanced of the other solves. Their requests stay, so they are taken up again."""
    coming_free = state.spare_workers() + sum(job.cancelled for job in state.jobs)
    short = len(scheduler.first_plans_due(state, fronts)) - coming_free
    grace = FIRST_SOLVE_GRACE if short < 2 else 0.0
    others = [
        job for job in state.jobs if not job.cancelled and _can_wait(job, fronts[job.front], now - grace)
    ]
    for job in sorted(others, key=lambda job: (-job.rank, job.progress))[: max(short, 0)]:
        job.cancelled = True


def _can_wait(job: Job, front: Front, begun_before: float) -> bool:
    """A first solve too, once it has shown a plan. A short one may finish, unless several wait."""
    if job.sent is None:
        return False
    return job.rank > Rank.FIRST_PLAN or (bool(front.solves) and job.sent < begun_before)


def _hand_back(state: QueueState, workers: Collection[str]) -> None:
    """A shutdown is no fault of the jobs', so it does not count as their one retry."""
    state.workers = {name: presence for name, presence in state.workers.items() if name not in workers}
    for job in state.jobs:
        if job.worker in workers:
            job.requeue()
