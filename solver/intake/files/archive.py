"""Unpack zip, KMZ and gzip in memory, within the limits. An entry's name never becomes a path."""

import gzip
import io
import re
import zipfile
import zlib
from pathlib import PurePosixPath

from solver.errors import InputError
from solver.intake.files import limits
from solver.intake.files.kinds import WORKBOOKS, ZIP_MARK, is_geodatabase_table, is_in_geodatabase, suffix_of
from solver.intake.files.limits import MAX_ZIP_DEPTH, check_files, check_size
from solver.intake.files.table import File, part_names
from solver.messages import say

Entry = tuple[str, zipfile.ZipInfo]

_PLACES_OR_LINK_OUT = re.compile(rb"Placemark[\s>]|(?:Link|Url)>\s*<(?:\w+:)?href>[^>]{0,40}://")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def unpack(file: File) -> list[File]:
    """The file itself, or what is in it. Everything inside, at any depth, counts towards its size."""
    check_size(file.name, len(file.data))
    waiting, found, size = [(file, 0)], [], 0
    while waiting:
        current, depth = waiting.pop(0)
        kind = suffix_of(current.name)
        try:
            if kind == ".gz":
                _check_depth(file.name, depth)
                data = gzip.GzipFile(fileobj=io.BytesIO(current.data)).read(limits.MAX_BYTES - size + 1)
                check_size(file.name, size := size + len(data))
                waiting.append((File(current.name[:-3], data), depth + 1))
            elif kind in (".zip", ".kmz") or (kind in WORKBOOKS and _is_zipped(current)):
                with zipfile.ZipFile(io.BytesIO(current.data)) as archive:
                    check_size(file.name, size := size + _unpacked_size(archive))
                    if kind in WORKBOOKS:
                        found.append(current)
                        continue
                    _check_depth(file.name, depth)
                    entries = _wanted(current.name, _entries(file.name, archive))
                    check_count(
                        file.name,
                        [f.name for f in found] + [f.name for f, _ in waiting] + [n for n, _ in entries],
                    )
                    inside = [File(name, _contents(archive, entry)) for name, entry in entries]
                    inside = _kml_layers(current.name, inside) if kind == ".kmz" else inside
                    waiting += [(inner, depth + 1) for inner in inside]
            else:
                found.append(current)
        except _ZIP_FAULTS:
            raise InputError(
                say(
                    "{file} is damaged, has a password or is packed in an unusual way. Save it again.",
                    file=current.name,
                )
            ) from None
    return found


def check_count(name: str, files: list[str]) -> None:
    """A geodatabase has two files for each layer, and some twenty of its own."""
    in_geodatabases = sum(map(is_geodatabase_table, files))
    check_files(name, max(len(files) - in_geodatabases, in_geodatabases // 3))


def _is_zipped(file: File) -> bool:
    """An xls is not. A zip is read from its end, so anything may stand before it."""
    return file.data.startswith(ZIP_MARK) or zipfile.is_zipfile(io.BytesIO(file.data))


def _unpacked_size(archive: zipfile.ZipFile) -> int:
    if any(entry.compress_type > zipfile.ZIP_DEFLATED for entry in archive.infolist()):
        raise zipfile.BadZipFile  # Other methods unpack without regard to the declared size.
    return sum(entry.file_size for entry in archive.infolist())


def _wanted(name: str, entries: list[Entry]) -> list[Entry]:
    """Without a KMZ's icons and a geodatabase's indexes. What has no name of its own takes the zip's."""
    if suffix_of(name) == ".kmz":
        documents = [(inner, entry) for inner, entry in entries if suffix_of(inner) == ".kml"]
        if not documents:
            raise zipfile.BadZipFile
        return documents
    return [
        (f"{name[:-4]}/{inner}" if is_geodatabase_table(inner) and "/" not in inner else inner, entry)
        for inner, entry in entries
        if is_geodatabase_table(inner) or not is_in_geodatabase(inner)
    ]


def _kml_layers(name: str, documents: list[File]) -> list[File]:
    """GDAL writes a document for each layer, one of styles, and one that only points to those."""
    layers = [file for file in documents if _PLACES_OR_LINK_OUT.search(file.data.replace(b"\0", b""))]
    if len(layers) < 2:
        return [File(f"{name[:-4]}.kml", (layers or documents)[0].data)]
    names = part_names(name, [PurePosixPath(file.name).stem for file in layers])
    return [File(f"{layer}.kml", file.data) for layer, file in zip(names, layers, strict=True)]


def _contents(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as packed:
        return packed.read(entry.file_size + 1)


def _check_depth(name: str, depth: int) -> None:
    if depth >= MAX_ZIP_DEPTH:
        raise InputError(
            say(
                "{file} has zips nested more than {most} deep. Unpack it first.",
                file=name,
                most=MAX_ZIP_DEPTH,
            )
        )


def _entries(name: str, archive: zipfile.ZipFile) -> list[Entry]:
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
