"""Unpack zips in memory, within the limits. An entry's name is a label and never becomes a path."""

import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from solver.errors import InputError
from solver.messages import say
from solver.region.files.limits import MAX_ZIP_DEPTH, check_files, check_size
from solver.region.files.table import File

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def unpack(file: File) -> list[File]:
    """The file itself, or what is in it. Everything inside, at any depth, counts towards its size."""
    check_size(file.name, len(file.data))
    waiting, found, size = [(file, 0)], [], 0
    while waiting:
        current, depth = waiting.pop(0)
        kind = suffix_of(current.name)
        if kind not in (".zip", ".xlsx", ".xlsm"):
            found.append(current)
            continue
        try:
            with zipfile.ZipFile(io.BytesIO(current.data)) as archive:
                check_size(file.name, size := size + sum(entry.file_size for entry in archive.infolist()))
                if any(entry.compress_type > zipfile.ZIP_DEFLATED for entry in archive.infolist()):
                    raise zipfile.BadZipFile  # Other methods unpack without regard to the declared size.
                if kind != ".zip":
                    found.append(current)
                    continue
                entries = _entries(file.name, archive, depth)
                check_files(file.name, len(found) + len(waiting) + len(entries))
                waiting += [(File(name, _contents(archive, entry)), depth + 1) for name, entry in entries]
        except _ZIP_FAULTS:
            raise InputError(
                say(
                    "{file} is damaged, has a password or is packed in an unusual way. Save it again.",
                    file=current.name,
                )
            ) from None
    return found


def _contents(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as packed:
        return packed.read(entry.file_size + 1)


def _entries(name: str, archive: zipfile.ZipFile, depth: int) -> list[tuple[str, zipfile.ZipInfo]]:
    if depth >= MAX_ZIP_DEPTH:
        raise InputError(
            say(
                "{file} has zips nested more than {most} deep. Unpack it first.",
                file=name,
                most=MAX_ZIP_DEPTH,
            )
        )
    entries = []
    for entry in archive.infolist():
        path = PurePosixPath(entry.filename.replace("\\", "/"))
        if ".." in path.parts or re.match(r"/|\w:", str(path)):
            raise InputError(
                say(
                    "{file} has an entry that points outside it ({entry}). Zip the files again.",
                    file=name,
                    entry=entry.filename[:80],
                )
            )
        if not entry.is_dir() and not any(part.startswith((".", "__MACOSX")) for part in path.parts):
            entries.append((str(path), entry))
    return entries
