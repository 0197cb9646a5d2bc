"""The text in a shapefile's table, whose encoding is often unstated, or stated wrongly."""

import codecs
import re
from collections.abc import Mapping, Sequence
from typing import Any

from solver.intake.files.text import decode

# By the byte at offset 29. ArcGIS writes 0x57 for whatever code page its computer had.
_LANGUAGE_DRIVERS = {
    "cp437": b"\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
    "cp737": b"\x6a\x86",
    "cp850": b"\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
    "cp852": b"\x1f\x22\x23\x40\x64\x87",
    "cp857": b"\x6b\x88",
    "cp860": b"\x24",
    "cp861": b"\x67",
    "cp863": b"\x1c\x6c",
    "cp865": b"\x08\x17\x66",
    "cp866": b"\x26\x65",
    "cp874": b"\x50\x7c",
    "cp932": b"\x13\x7b",
    "cp936": b"\x4d\x7a",
    "cp949": b"\x4e\x79",
    "cp950": b"\x4f\x78",
    "cp1250": b"\xc8",
    "cp1251": b"\xc9",
    "cp1252": b"\x03\x58\x59",
    "cp1253": b"\xcb",
    "cp1254": b"\xca",
    "cp1255": b"\x7d",
    "cp1256": b"\x7e",
    "cp1257": b"\xcc",
}
_HALF_A_LETTER = re.compile(
    rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf4][\x80-\xbf]{0,2})(?=\x1f|\Z)"
)


def stated_encoding(parts: Mapping[str, bytes]) -> str | None:
    """From the .cpg, as in "UTF-8", "ANSI 1254", "65001" or "88599", or else from the .dbf."""
    text = parts.get(".cpg", b"")[:100].decode("ascii", "ignore").strip().lower()
    if part := re.search(r"8859\D?(\d+)", text):
        text = f"iso8859-{part[1]}"
    elif number := re.fullmatch(r"(?:ansi|oem|cp|windows)?[ _-]*(\d+)", text):
        text = f"cp{number[1]}"
    try:
        if "a".encode(text) == b"a":
            return codecs.lookup(text).name
    except (LookupError, ValueError):
        pass
    driver = parts[".dbf"][29:30]
    return next((name for name, drivers in _LANGUAGE_DRIVERS.items() if driver and driver in drivers), None)


def recoded(
    name: str, columns: Mapping[str, Sequence[Any]], stated: str | None, chosen: str | None
) -> tuple[dict[str, list[Any]], str | None]:
    """Text that was read byte for byte, in the encoding that it turns out to have, and its code page."""
    texts = list(
        {t: 0 for header, values in columns.items() for t in (header, *values) if isinstance(t, str)}
    )
    data = "\x1f".join(text.replace("\x1f", "") for text in texts).encode("latin-1", "replace")
    # Fields hold so many bytes, and GDAL cuts a longer name wherever that falls.
    uncut = _HALF_A_LETTER.sub(b"", data)
    if _is_utf8(uncut) and (not uncut.isascii() or (chosen or stated) == "utf-8"):
        decoded, code_page = uncut.decode(), None
    else:
        decoded, code_page = decode(name, data, chosen or (None if stated == "utf-8" else stated))
    proper = dict(zip(texts, decoded.split("\x1f"), strict=False))
    renamed: dict[str, list[Any]] = {}
    for position, (header, values) in enumerate(columns.items(), start=1):
        name = proper.get(header, header)
        renamed[f"{name} ({position})" if name in renamed else name] = [proper.get(v, v) for v in values]
    return renamed, code_page


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data
