"""A national directory of postcodes, read as a stream: only the rows that are asked for are kept."""

import csv
import gzip
import re
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, NamedTuple

from solver.errors import InputError
from solver.intake.files.kinds import suffix_of
from solver.intake.files.limits import MAX_UNITS
from solver.intake.files.table import Table
from solver.intake.today.postcode_forms import has_postcodes_and_places, postcode_key
from solver.intake.today.postcodes import Directory
from solver.messages import say

# Counted unpacked. The ONS directory, with every postcode that the UK has had, is about 1,400 MB.
MAX_POSTCODE_MEGABYTES = 2_000
MAX_POSTCODE_BYTES = MAX_POSTCODE_MEGABYTES * 1_000_000
_TEXT = (".csv", ".tsv", ".txt")
SUFFIXES = (*_TEXT, ".zip", ".gz")
_BLOCK_BYTES = 1 << 20
_HEAD_BYTES = 1 << 16
_MOST_PARTS = 1_000
# For a gzip, which does not say how much it holds.
_USUAL_PACKING = 5
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, csv.Error, RuntimeError)

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class _Part(NamedTuple):
    """One table of text, and about how many bytes it has."""

    size: int
    open: Opener


class _Layout(NamedTuple):
    separator: str
    headers: tuple[str, ...]
    has_header: bool


def directory_at(path: Path) -> Directory | None:
    """From a file or a folder. See `streamed_directory`."""
    if not path.is_dir():
        return streamed_directory(path.name, path.stat().st_size, partial(_opened, path))
    files = [each for each in sorted(path.rglob("*")) if suffix_of(each.name) in _TEXT and each.is_file()]
    return _directory(path.name, [_Part(each.stat().st_size, partial(_opened, each)) for each in files])


def streamed_directory(name: str, size: int, opener: Opener) -> Directory | None:
    """None unless the file holds postcodes with their places, and more rows than a region may have units."""
    suffix = suffix_of(name)
    if suffix == ".gz":
        return _directory(name, [_Part(_USUAL_PACKING * size, partial(_gunzipped, opener))])
    if suffix != ".zip":
        return _directory(name, [_Part(size, opener)]) if suffix in _TEXT else None
    try:
        with opener() as file, zipfile.ZipFile(file) as archive:
            members = [member for member in archive.infolist() if suffix_of(member.filename) in _TEXT]
    except _DAMAGE:
        return None
    return _directory(name, [_Part(each.file_size, partial(_unzipped, opener, each)) for each in members])


def _opened(path: Path) -> IO[bytes]:
    return path.open("rb")


@contextmanager
def _gunzipped(opener: Opener) -> Iterator[IO[bytes]]:
    with opener() as file, gzip.open(file) as unpacked:
        yield unpacked  # type: ignore[misc]


@contextmanager
def _unzipped(opener: Opener, member: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
    with opener() as file, zipfile.ZipFile(file) as archive, archive.open(member) as unpacked:
        yield unpacked


def _directory(name: str, parts: Sequence[_Part]) -> Directory | None:
    """The largest part that holds postcodes, with all that are laid out like it."""
    parts = sorted(parts, key=lambda part: -part.size)[:_MOST_PARTS]
    for part in parts[:3]:
        lines = _first_lines(part)
        if not lines or (layout := _layout(lines)) is None:
            continue
        head = _table(name, layout, list(enumerate(lines, 1))[layout.has_header :])
        row_bytes = sum(map(len, lines)) / len(lines) + 1
        if sum(each.size for each in parts) < MAX_UNITS * row_bytes or not has_postcodes_and_places(head):
            continue
        alike = [each for each in parts if each is not part and _layout(_first_lines(each)) == layout]
        # The ONS ships its directory whole, and again in a file for each postcode area.
        is_repeated = len(alike) > 1 and abs(sum(each.size for each in alike) - part.size) < part.size / 100
        alike = [part] if is_repeated else [part, *alike]
        if sum(each.size for each in alike) >= MAX_UNITS * row_bytes:
            return Directory(head, lru_cache(maxsize=2)(partial(_rows_with, name, layout, alike)))
    return None


def _first_lines(part: _Part) -> list[str]:
    try:
        with part.open() as file:
            start = file.read(_HEAD_BYTES)
    except _DAMAGE:
        return []
    lines = start.decode("utf-8-sig", errors="replace").splitlines()
    return [line for line in (lines[:-1] if len(start) == _HEAD_BYTES else lines) if line.strip()]


def _layout(lines: list[str]) -> _Layout | None:
    if not lines or "\0" in lines[0]:
        return None
    separator = max("\t;|,", key=lines[0].count)
    first = [cell.strip() for cell in _cells(lines[0], separator)]
    has_header = not any(re.fullmatch(r"-?\d+([.,]\d+)?", cell) for cell in first)
    headers = (cell if has_header and cell else f"({k})" for k, cell in enumerate(first, 1))
    return _Layout(separator, tuple(headers), has_header)


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line.replace("\r", "")], delimiter=separator), [])


def _table(name: str, layout: _Layout, lines: list[tuple[int, str]]) -> Table:
    rows = [_cells(line, layout.separator) for _, line in lines]
    columns = {
        header: [cells[k].strip() if k < len(cells) else "" for cells in rows]
        for k, header in enumerate(layout.headers)
    }
    return Table(name, columns, [number for number, _ in lines], separator=layout.separator)


def _rows_with(name: str, layout: _Layout, parts: list[_Part], header: str, wanted: frozenset[str]) -> Table:
    """The first row of each wanted postcode. Only the cells up to the postcode's are looked at."""
    mark = re.escape(layout.separator)
    before = rf'(?:(?:"[^"]*")*+[^{mark}]*+{mark}){{{layout.headers.index(header)}}}'
    postcode = re.compile(rf'{before}"?([^"{mark}]*)').match
    missing, found = set(wanted), []
    with closing(_lines(name, parts)) as lines:
        for number, line in enumerate(lines, 1):
            if (cell := postcode(line)) and (key := postcode_key(cell[1])) in missing:
                found.append((number, line))
                missing.remove(key)
                if not missing:
                    break
    return _table(name, layout, found)


def _lines(name: str, parts: list[_Part]) -> Generator[str, None, None]:
    count = 0
    try:
        for part in parts:
            with part.open() as file:
                rest = ""
                while block := file.read(_BLOCK_BYTES):
                    count += len(block)
                    check_postcodes_size(name, count)
                    *lines, rest = (rest + block.decode("utf-8", "replace")).replace("\r", "\n").split("\n")
                    rest = rest[:_BLOCK_BYTES]
                    yield from filter(None, lines)
                yield rest
    except _DAMAGE:
        raise InputError(say("{file} is damaged or was cut short. Download it again.", file=name)) from None


def check_postcodes_size(name: str, size: int) -> None:
    if size > MAX_POSTCODE_BYTES:
        raise InputError(
            say(
                "{file} is over the limit of {most:,} MB for postcodes, counted unpacked. Keep only the "
                "postcodes and their coordinates, or only your area's.",
                file=name,
                most=MAX_POSTCODE_MEGABYTES,
            )
        )
