"""Whether a download is an extract: a whole one, of the map as it is now."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import osmium

from solver.errors import InputError
from solver.messages import say

_ENOUGH_BYTES = 4096
# Overpass and OpenStreetMap's own server close a reply properly even when they give up on it.
_GAVE_UP = re.compile(r"<(?:remark>\s*runtime error:|error>)([^<]*)")
# Most things on the map have been edited, so a history shows itself at once.
_ENOUGH_OBJECTS = 10_000


def format_of(path: Path, name: str) -> str:
    """By content: downloads are often misnamed."""
    with path.open("rb") as file:
        start = file.read(_ENOUGH_BYTES)
        file.seek(max(path.stat().st_size - _ENOUGH_BYTES, 0))
        end = file.read()
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if not start.strip():
        raise InputError(say("{file} is empty. Download it again.", file=name))
    if start.startswith((b"\x1f\x8b", b"BZh", b"PK")):
        raise InputError(say("{file} is packed. Unpack it first, or download the .osm.pbf.", file=name))
    if b"<osm" in start.replace(b"\0", b"") and b"<osmChange" not in start:
        _check_whole(name, end)
        return "osm"
    raise InputError(say("{file} is not an OpenStreetMap extract. Use a .osm.pbf or .osm file.", file=name))


def _check_whole(name: str, end: bytes) -> None:
    if found := _GAVE_UP.search(end.replace(b"\0", b"").decode(errors="replace")):
        raise InputError(
            say(
                "{file} was cut short by its server ({why}), so streets are missing. Download a ready-made "
                "extract, such as from download.geofabrik.de.",
                file=name,
                why=" ".join(found[1].split())[:120].rstrip("."),
            )
        )


def check_current(file: osmium.io.File, name: str) -> None:
    if _is_history(file):
        raise InputError(
            say(
                "{file} is a history file: it holds old and deleted streets beside today's. Download the "
                "ordinary extract, whose name ends in .osm.pbf.",
                file=name,
            )
        )


def _is_history(file: osmium.io.File) -> bool:
    """Only PBF says so in its header. Overpass may give one version of a thing twice."""
    versions: dict[tuple[str, int], int] = {}
    with osmium.io.Reader(file, osmium.osm.NODE | osmium.osm.WAY) as reader:
        if reader.header().has_multiple_object_versions:
            return True
        items: Iterator[Any] = osmium.OsmFileIterator(reader)
        for item in islice(items, _ENOUGH_OBJECTS):
            first = versions.setdefault((item.type_str(), item.id), item.version)
            if item.deleted or (first and item.version not in (0, first)):
                return True
    return False
