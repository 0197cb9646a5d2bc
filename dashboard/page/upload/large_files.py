"""A file that was sent in pieces, read back as one without holding it in memory."""

import io
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from dashboard.service.planner import Planner
from dashboard.service.planner.routing import PIECES
from solver.errors import InputError
from solver.intake.files.limits import check_size
from solver.intake.today.postcode_stream import check_postcodes_size, streamed_directory
from solver.intake.today.postcodes import Directory
from solver.messages import Message, say


def expired(name: str) -> Message:
    return say("{file} was added too long ago. Add it again.", file=name)


def postcodes_in(planner: Planner, name: str, data: bytes) -> Directory | None:
    """`data` is a stashed file, or the list of its pieces. Only postcodes may be large enough for those."""
    if not data.startswith(PIECES):
        return streamed_directory(name, len(data), lambda: io.BytesIO(data))
    tokens = data.removeprefix(PIECES).decode(errors="replace").split()

    def piece(number: int) -> bytes:
        if not (found := planner.unstash(tokens[number]) if tokens else None):
            raise InputError(expired(name))
        return found

    step = len(piece(0))
    size = step * (len(tokens) - 1) + len(piece(-1))
    check_postcodes_size(name, size)
    directory = streamed_directory(name, size, lambda: io.BufferedReader(_Joined(piece, step, size)))
    if directory is None:
        check_size(name, size)
    return directory


class _Joined(io.RawIOBase):
    """Every piece but the last has `step` bytes."""

    def __init__(self, piece: Callable[[int], bytes], step: int, size: int) -> None:
        self._piece, self._step, self._size, self._at = lru_cache(maxsize=1)(piece), step, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = max(offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._at, io.SEEK_END: self._size}[whence], 0)
        return self._at

    def readinto(self, buffer: Any) -> int:
        number, start = divmod(self._at, self._step)
        data = self._piece(number)[start : start + len(buffer)] if self._at < self._size else b""
        buffer[: len(data)] = data
        self._at += len(data)
        return len(data)
