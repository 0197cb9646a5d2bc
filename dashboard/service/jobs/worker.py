"""A worker process, local or Celery: it shows that it lives, takes jobs and reports how they end."""

import logging
import os
import secrets
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from dashboard.logs import NOWHERE_TO_KEEP
from dashboard.service.jobs.queue_state import Job, Presence, QueueState, change_queue, read_queue
from dashboard.service.jobs.solving import Solver, patiently
from dashboard.service.store.base import Store, StoreError
from solver.errors import PlanningError
from solver.messages import Message, say
from solver.run import Watch
from solver.solve import can_keep_compiled, is_compiled, warm_up

_LISTEN, _BEAT_BUSY, _BEAT_IDLE = 0.1, 0.7, 1.5
# A solve should end within 2 s of being stopped. One that hangs must not hold a worker for ever.
_STOP_GRACE = 60.0
# At 5, a solver would still take a quarter of the core that the dashboard runs on.
_NICENESS = 15
_SWITCH_INTERVAL = 0.0002
CANNOT_START = 70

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
        self._claimed = ""
        self._ended: tuple[str, tuple[Message, ...]] = "", ()

    def start(self) -> None:
        """Returns once this worker can take jobs: with the engine loaded, or being compiled beside them."""
        self._compiling = not is_compiled()
        threading.Thread(target=self._keep_in_touch, name="heartbeat", daemon=True).start()
        if not self._compiling:
            self._warm_up()
            return
        if can_keep_compiled():
            log.info("Compiling the engine. This happens once after installing.")
        else:
            log.warning("%s", NOWHERE_TO_KEEP)
        # Compiling is mostly Python. A plain plan would wait this long for it after every array operation.
        sys.setswitchinterval(_SWITCH_INTERVAL)
        threading.Thread(target=self._warm_up, name="compiler", daemon=True).start()
        self._ready = True
        with suppress(StoreError):
            change_queue(self._store, self._report)

    def _warm_up(self) -> None:
        try:
            warm_up()
        except Exception:
            log.exception("Worker %s cannot load the engine", self._name)
            os._exit(CANNOT_START)
        self._ready, self._compiling = True, False
        with suppress(StoreError):
            change_queue(self._store, self._report)
        log.info("Worker %s is ready (process %d)", self._name, os.getpid())

    def work(self, token: str) -> None:
        """Does nothing for a job that is gone or already taken, so a second delivery is harmless."""
        self._claimed = token
        try:
            if job := self._tell(partial(self._take, token)):
                running = self._running = _Running(token)
                self._ended = token, self._attempt(job, running)
        finally:
            self._running, self._claimed = None, ""
        self._tell(self._report)

    def _attempt(self, job: Job, running: "_Running") -> tuple[Message, ...]:
        try:
            watch = Watch(on_progress=running.advance, on_status=running.note, stop_asked=running.is_stopped)
            self._solver.run(job, watch, self._compiling)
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
        # If the store's reply was lost, this runs again and finds the job taken by this very worker.
        if job is None or (job.taken and job.worker != self._name):
            return None
        job.taken, job.worker = True, self._name
        return job

    def _report(self, state: QueueState, now: float) -> None:
        claimed = self._claimed
        state.workers[self._name] = Presence(seen=now, ready=self._ready, compiling=self._compiling)
        if (running := self._running) and (job := state.job(running.token)):
            job.progress, job.trying = running.progress, running.trying
        # Said with every beat, since the first telling may have met a full disk.
        state.end(*self._ended, now)
        for job in state.jobs:
            # Taken, but the store went away before it could say so.
            if job.taken and job.worker == self._name and job.token != claimed:
                job.requeue()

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
        # A solve that waits for the compiler cannot stop, so its time to do so starts afterwards.
        if (running.stopped_at is None or self._compiling) and (job is None or job.cancelled):
            running.stopped_at = time.monotonic()
        elif running.stopped_at is not None and time.monotonic() - running.stopped_at > _STOP_GRACE:
            log.error("Worker %s ignores Stop, and ends itself", self._name)
            os._exit(1)


class _Running:
    """What the solve and the heartbeat tell each other."""

    def __init__(self, token: str) -> None:
        self.token = token
        self.progress = 0.0
        self.trying: Message | None = None
        self.stopped_at: float | None = None

    def advance(self, done: float) -> None:
        self.progress = round(float(done), 3)

    def note(self, trying: Message) -> None:
        self.trying = trying

    def is_stopped(self) -> bool:
        return self.stopped_at is not None
