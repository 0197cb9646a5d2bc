"""A worker process, local or Celery: it shows that it lives, takes jobs and reports how they end."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from dashboard.jobs.queue_state import Job, Presence, QueueState, change_queue, read_queue
from dashboard.jobs.solving import Solver, patiently
from dashboard.store.base import Store, StoreError
from solver.errors import PlanningError
from solver.messages import Message, say
from solver.run import Watch
from solver.solve import is_compiled, warm_up

_LISTEN, _BEAT_BUSY, _BEAT_IDLE = 0.1, 0.7, 1.5
# A solve should end within 2 s of being stopped. One that hangs must not hold a worker for ever.
_STOP_GRACE = 60.0
_NICENESS = 5

log = logging.getLogger(__name__)


def worker_name() -> str:
    return f"{socket.gethostname()}-{secrets.token_hex(3)}"


def give_way() -> None:
    """Pages must stay quick while every core solves. Call it before any thread starts: they inherit it."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)


class Worker:
    def __init__(self, store: Store, name: str, threads: int) -> None:
        self._store, self._name = store, name
        self._solver = Solver(store, threads)
        self._ready, self._compiling = False, False
        self._running: _Running | None = None
        self._ended: tuple[str, tuple[Message, ...]] = "", ()

    def start(self) -> None:
        """Returns once the engine is loaded. Only then does this worker get jobs."""
        self._compiling = not is_compiled()
        threading.Thread(target=self._keep_in_touch, name="heartbeat", daemon=True).start()
        if self._compiling:
            log.info("Compiling the engine. This happens once after installing.")
        warm_up()
        self._ready, self._compiling = True, False
        with suppress(StoreError):
            change_queue(self._store, self._report)
        log.info("Worker %s is ready (process %d)", self._name, os.getpid())

    def work(self, token: str) -> None:
        """Does nothing for a job that is gone or already taken, so a second delivery is harmless."""
        job = self._tell(partial(self._take, token))
        if job is None:
            return
        running = self._running = _Running(token)
        try:
            failure = self._attempt(job, running)
        finally:
            self._running = None
        self._ended = token, failure
        self._tell(self._report)

    def _attempt(self, job: Job, running: "_Running") -> tuple[Message, ...]:
        try:
            self._solver.run(job, Watch(on_progress=running.advance, stop_asked=running.is_stopped))
        except PlanningError as error:
            log.error("Failed on %s: %s", job.front, error)
            return error.messages
        except Exception:
            log.exception("Failed on %s", job.front)
            return (say("The solver failed on this scenario. The server's log says why."),)
        return ()

    def _tell(self, change: Callable[[QueueState, float], Job | None]) -> Job | None:
        try:
            return patiently(lambda: change_queue(self._store, change))
        except StoreError as error:
            log.error("Worker %s cannot reach the store: %s", self._name, error)
            return None

    def _take(self, token: str, state: QueueState, now: float) -> Job | None:
        self._report(state, now)
        job = state.job(token)
        if job is None or job.taken:
            return None
        job.taken, job.worker = True, self._name
        return job

    def _report(self, state: QueueState, now: float) -> None:
        state.workers[self._name] = Presence(seen=now, ready=self._ready, compiling=self._compiling)
        if (running := self._running) and (job := state.job(running.token)):
            job.progress = running.progress
        # Said with every beat, since the first telling may have met a full disk.
        state.end(*self._ended)

    def _keep_in_touch(self) -> None:
        beaten = -_BEAT_IDLE
        while True:
            running = self._running
            with suppress(StoreError):
                if running:
                    self._listen(running)
                if time.monotonic() - beaten >= (_BEAT_BUSY if running else _BEAT_IDLE):
                    beaten = time.monotonic()
                    change_queue(self._store, self._report)
            time.sleep(_LISTEN)

    def _listen(self, running: "_Running") -> None:
        job = read_queue(self._store).job(running.token)
        if running.stopped_at is None and (job is None or job.cancelled):
            running.stopped_at = time.monotonic()
        elif running.stopped_at is not None and time.monotonic() - running.stopped_at > _STOP_GRACE:
            log.error("Worker %s ignores Stop, and ends itself", self._name)
            os._exit(1)


class _Running:
    """What the solve and the heartbeat tell each other."""

    def __init__(self, token: str) -> None:
        self.token = token
        self.progress = 0.0
        self.stopped_at: float | None = None

    def advance(self, done: float) -> None:
        self.progress = round(float(done), 3)

    def is_stopped(self) -> bool:
        return self.stopped_at is not None
