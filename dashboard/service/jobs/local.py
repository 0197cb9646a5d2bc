"""The workers of one machine: a fixed number of spawned processes that stay warm.

Not forked, since HiGHS and numba hang or abort in a fork. Not a ProcessPoolExecutor, since one crash
breaks all of it.
"""

import logging
import multiprocessing
import os
import signal
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

from dashboard.logs import start_logging
from dashboard.service.jobs.queue_state import Job, QueueState
from dashboard.service.jobs.worker import Worker, give_way, worker_name
from dashboard.service.store import Location, open_store
from solver.messages import Message, say
from solver.solve import is_compiled

# A worker that dies as it starts would otherwise be started again as fast as the machine can.
_RESTART_PAUSE, _RETRY_PAUSE = 2.0, 300.0
_MOST_FALSE_STARTS = 3

log = logging.getLogger(__name__)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_workers() -> int:
    return min(cores(), 4)


class LocalPool:
    def __init__(self, location: Location, workers: int) -> None:
        self._location, self._threads = location, max(cores() // workers, 1)
        self._count, self._compiled, self._false_starts = workers, is_compiled(), 0
        # One compiles, as fast as the machine allows, and the others then load its work.
        self._children = [_Child(location, self._threads) for _ in range(workers if self._compiled else 1)]

    def openings(self, state: QueueState) -> list[str | None]:
        busy = {job.worker for job in state.jobs}
        ready = {
            name
            for name, presence in state.workers.items()
            if presence.warm or (presence.ready and state.compiling)
        }
        for child in self._children:
            if child.name in ready and state.workers[child.name].warm and not child.started:
                child.started, self._compiled, self._false_starts = True, True, 0
        return [child.name for child in self._children if child.name in ready - busy]

    def send(self, job: Job) -> None:
        for child in self._children:
            if child.name == job.worker:
                with suppress(OSError):
                    child.send(job.token)

    def departed(self) -> list[str]:
        """Also starts the workers that are missing."""
        while len(self._children) < self._count and self._compiled:
            self._children.append(_Child(self._location, self._threads))
        names = []
        for position, child in enumerate(self._children):
            if not child.process.is_alive():
                names.append(child.name)
                if time.monotonic() - child.born > (_RETRY_PAUSE if self.fault() else _RESTART_PAUSE):
                    self._false_starts += not child.started
                    log.warning("Replacing worker %s (exit code %s)", child.name, child.process.exitcode)
                    self._children[position] = _Child(self._location, self._threads)
        return names

    def fault(self) -> Message | None:
        if self._false_starts < _MOST_FALSE_STARTS:
            return None
        return say("The solver cannot start, so only stored plans open. The server's log says why.")

    def close(self) -> list[str]:
        for child in self._children:
            child.process.kill()
            child.process.join()
        return [child.name for child in self._children]


class _Child:
    def __init__(self, location: Location, threads: int) -> None:
        context = multiprocessing.get_context("spawn")
        inbox, self._outbox = context.Pipe(duplex=False)
        self.name, self.born = worker_name(), time.monotonic()
        self.started = False
        arguments = location, self.name, threads, inbox, log.getEffectiveLevel()
        self.process = context.Process(target=_serve, name=self.name, args=arguments, daemon=True)
        self.process.start()
        inbox.close()

    def send(self, token: str) -> None:
        self._outbox.send_bytes(token.encode())


def _serve(location: Location, name: str, threads: int, inbox: Connection, log_level: int) -> None:
    # Ctrl-C reaches the whole process group, and it is for the dashboard to end its workers.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    give_way()
    threading.Thread(target=_end_with_parent, daemon=True).start()
    start_logging(log_level)
    worker = Worker(open_store(location), name, threads)
    worker.start()
    with suppress(EOFError):
        while True:
            worker.work(inbox.recv_bytes().decode())


def _end_with_parent() -> None:
    """A dashboard that is killed outright cannot end its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
