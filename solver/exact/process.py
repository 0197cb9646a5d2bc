"""Running exact jobs in a process that can be ended at any moment.

Neither Pyomo's model building nor HiGHS's presolve can be interrupted, and both take minutes on a
large region. It is a plain subprocess because a pool's daemonic workers may not use multiprocessing.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import IO, cast

from solver.exact.job import Job, News
from solver.run import Watch

_POLL_SECONDS = 0.05
# Starting takes about a second, so a process is kept for the next job. After a model with more pairs
# than this, that matters less than giving its memory back.
_MOST_PAIRS_KEPT = 20_000


class _Child:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "solver.exact.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for the parent, which keeps the best plan.
        )
        self._inlet = cast(IO[bytes], self._process.stdin)
        self.news: queue.SimpleQueue[News | Exception] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def alive(self) -> bool:
        return self._process.poll() is None

    def begin(self, job: Job) -> None:
        """Returns at once, though the child reads nothing until it has started."""
        shapes = job.problem.region.shapes if job.problem.scenario.one_piece else None
        problem = replace(job.problem, region=replace(job.problem.region, shapes=shapes))
        content = pickle.dumps(replace(job, problem=problem))
        threading.Thread(target=self._send, args=(content,), daemon=True).start()

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._inlet.close()

    def _send(self, content: bytes) -> None:
        with suppress(OSError, ValueError):
            self._inlet.write(content)
            self._inlet.flush()

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as outlet, suppress(EOFError, pickle.UnpicklingError):
            while True:
                self.news.put(pickle.load(outlet))
        self.news.put(MemoryError("The exact engine's process ended, most likely for lack of memory."))


_idle: list[_Child] = []


def run_job(job: Job, watch: Watch) -> Iterator[News]:
    """The job's news, until the last or until the watch is due. Raises MemoryError if the process dies."""
    if watch.due():
        return
    child, finished = _take_child(), False
    try:
        child.begin(job)
        while not finished and not watch.due():
            try:
                news = child.news.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if isinstance(news, Exception):
                raise news
            finished = news.last
            yield news
    finally:
        if finished and job.problem.size**2 * len(job.problem.periods) <= _MOST_PAIRS_KEPT:
            _idle.append(child)
        else:
            child.end()


def _take_child() -> _Child:
    with suppress(IndexError):
        while not (child := _idle.pop()).alive():
            child.end()
        return child
    return _Child()


@atexit.register
def _end_idle_children() -> None:
    while _idle:
        _idle.pop().end()
