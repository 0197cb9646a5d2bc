"""Travel times over an uploaded extract, worked out in a process of their own while the page polls.

The process is spawned at a low priority, and is killed when its visitor stops it, asks for something
else or goes away. Its state is in the store, so any dashboard on that store can show it or stop it.
An extract is named by its token in the stash.
"""

import logging
import multiprocessing
import secrets
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Literal

from dashboard.service.jobs.worker import give_way
from dashboard.service.planner.regions import STASH, STASH_LIFETIME
from dashboard.service.store.base import Refused, Store, StoreError
from dashboard.service.store.records import Record, is_id
from solver.errors import InputError
from solver.intake.streets.journeys import Journeys, Request
from solver.intake.streets.limits import check_extract_size
from solver.messages import Message, say

# A large extract arrives in pieces. Its own entry is then this, followed by their tokens.
PIECES = b"pieces:"
# Each takes a core, and gigabytes for a large city.
_AT_ONCE = 2
_MOST_IN_LINE = 20
_TICK_SECONDS = 0.3
# A browser polls only once a minute from a tab in the background.
_LEASE_SECONDS = 100
_LONGEST_SECONDS = 3600

log = logging.getLogger(__name__)


class Progress(Record):
    """`messages` say what is being done, or why it failed."""

    state: Literal["running", "done", "failed", "stopped"]
    messages: tuple[Message, ...] = ()
    done: float = 0


class _Asked(Record):
    """The latest request for an extract. `run` tells its attempts apart, and is empty once it is stopped."""

    digest: str
    run: str


class _Unwanted(Exception):
    pass


class Routing:
    def __init__(self, store: Store) -> None:
        self._store, self._closed = store, False
        self._turns, self._asking = threading.Semaphore(_AT_ONCE), threading.Lock()
        self._threads: list[threading.Thread] = []
        self._opened = lru_cache(maxsize=2)(self._open)

    def journeys(self, token: str, name: str, request: Request) -> Journeys | None:
        """Starts the work if need be, and gives None until it is done. Raises InputError if it failed."""
        if not (is_id(token) and self._store.has(STASH + token)):
            raise _expired(name)
        digest = request.digest()
        with self._asking:
            asked = self._asked(token)
            if self._store.has(_key(token, digest)):
                self._put(token, "asked", _Asked(digest=digest, run=""))
            elif asked is None or asked.digest != digest:
                self._start(token, name, request)
        if (progress := self.poll(token)) and progress.state == "failed":
            raise InputError(*progress.messages)
        return self._opened(token, digest) if progress and progress.state == "done" else None

    def poll(self, token: str) -> Progress | None:
        """None if nothing has been asked. The work goes on only while somebody polls."""
        if (asked := self._asked(token)) is None:
            return None
        # Read first: the result is stored before the last progress lapses.
        data = self._store.get(_key(token, f"run-{asked.run}"))
        if self._store.has(_key(token, asked.digest)):
            return Progress(state="done")
        if data is None:
            return Progress(state="stopped")
        self._store.put(_key(token, "wanted"), b"1", _LEASE_SECONDS)
        return Progress.decoded(token, data)

    def stop(self, token: str) -> None:
        if asked := self._asked(token):
            self._put(token, "asked", _Asked(digest=asked.digest, run=""))

    def forget(self, token: str) -> None:
        """Stops the work, and lets the next request start afresh."""
        if is_id(token):
            self._store.delete(_key(token, "asked"))

    def close(self) -> None:
        self._closed = True
        for thread in self._threads:
            thread.join()

    def _asked(self, token: str) -> _Asked | None:
        data = self._store.get(_key(token, "asked")) if is_id(token) else None
        return _Asked.decoded(token, data) if data else None

    def _put(self, token: str, part: str, record: Record, lifetime: float = STASH_LIFETIME) -> None:
        self._store.put(_key(token, part), record.encoded(), lifetime)

    def _open(self, token: str, digest: str) -> Journeys:
        return Journeys.from_bytes(self._store.get(_key(token, digest)) or b"")

    def _start(self, token: str, name: str, request: Request) -> None:
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        if len(self._threads) >= _MOST_IN_LINE:
            raise Refused(
                say("Too many extracts are waiting on this server. Add yours again in a few minutes.")
            )
        asked = _Asked(digest=request.digest(), run=secrets.token_hex(8))
        self._put(token, f"run-{asked.run}", Progress(state="running"), _LEASE_SECONDS)
        self._store.put(_key(token, "wanted"), b"1", _LEASE_SECONDS)
        self._put(token, "asked", asked)
        self._threads.append(
            threading.Thread(target=self._run, args=(token, name, request, asked), daemon=True)
        )
        self._threads[-1].start()

    def _run(self, token: str, name: str, request: Request, asked: _Asked) -> None:
        part = f"run-{asked.run}"

        def report(doing: Message, done: float) -> None:
            if self._closed or self._asked(token) != asked or not self._store.has(_key(token, "wanted")):
                raise _Unwanted
            self._put(token, part, Progress(state="running", messages=(doing,), done=done), _LEASE_SECONDS)

        # With the store away there is nobody to tell, and the lease runs out.
        with suppress(StoreError):
            try:
                while not self._turns.acquire(timeout=_TICK_SECONDS):
                    report(say("Waiting for another visitor's streets"), 0)
                try:
                    result = _in_child(self._pieces(token, name), name, request, report)
                finally:
                    self._turns.release()
                self._store.put(_key(token, asked.digest), result, STASH_LIFETIME)
            except _Unwanted:
                self._store.delete(_key(token, part))
            except InputError as error:
                self._put(token, part, Progress(state="failed", messages=error.messages))

    def _pieces(self, token: str, name: str) -> Iterator[bytes]:
        first = self._store.get(STASH + token) or b""
        if not first.startswith(PIECES):
            yield first
            return
        for piece in first.removeprefix(PIECES).decode(errors="replace").split():
            if not is_id(piece) or (data := self._store.get(STASH + piece)) is None:
                raise _expired(name)
            yield data


def _key(token: str, part: str) -> str:
    return f"{STASH}{token}/{part}"


def _expired(name: str) -> InputError:
    return InputError(say("{file} was added too long ago. Add it again.", file=name))


def _in_child(
    pieces: Iterator[bytes], name: str, request: Request, report: Callable[[Message, float], None]
) -> bytes:
    doing = say("Reading the extract")
    try:
        with tempfile.TemporaryDirectory(prefix="gp-districts-", ignore_cleanup_errors=True) as folder:
            with (path := Path(folder, "extract")).open("wb") as file:
                for piece in pieces:
                    report(doing, 0)
                    check_extract_size(name, file.tell() + len(piece))
                    file.write(piece)
            return _watched(path, name, request, doing, report)
    except (OSError, EOFError) as error:
        log.warning("Travel times over an extract failed: %r", error)
        raise InputError(
            say(
                "The server could not work through {file}, perhaps for lack of memory or disk space. Use an "
                "extract of a smaller area.",
                file=name,
            )
        ) from None


def _watched(
    path: Path, name: str, request: Request, doing: Message, report: Callable[[Message, float], None]
) -> bytes:
    context = multiprocessing.get_context("spawn")
    inbox, outbox = context.Pipe(duplex=False)
    child = context.Process(target=_work, args=(path, name, request, outbox), daemon=True)
    child.start()
    outbox.close()
    done, deadline = 0.0, time.monotonic() + _LONGEST_SECONDS
    try:
        while time.monotonic() < deadline:
            if inbox.poll(_TICK_SECONDS):
                news = inbox.recv()
                if isinstance(news, bytes):
                    return news
                if isinstance(news, InputError):
                    raise news
                doing, done = news
            report(doing, done)
        raise InputError(say("{file} took over an hour. Use `gp-districts prepare` for it.", file=name))
    finally:
        child.kill()
        child.join()
        inbox.close()


def _work(path: Path, name: str, request: Request, outbox: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    give_way()
    # The parent clears this folder, however the child ends.
    tempfile.tempdir = str(path.parent)
    from solver.intake.streets.route import route  # The server itself never loads osmium.

    due = 0.0

    def report(doing: Message, done: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _TICK_SECONDS
            outbox.send((doing, float(done)))

    # The pipe breaks if the server is killed outright, which ends this process too.
    with suppress(BrokenPipeError):
        try:
            outbox.send(route(path, name, request, report).to_bytes())
        except InputError as error:
            outbox.send(error)
