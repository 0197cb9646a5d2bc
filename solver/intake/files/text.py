"""Bytes to text, in whatever encoding they were saved."""

import codecs
import re

from solver.errors import InputError
from solver.messages import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Turkish Windows agrees with Western Windows on all but the Icelandic letters, so it reads both.
_LATIN = "cp1254"
ENCODINGS = (
    _LATIN,
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1256",
    "cp1257",
    "cp850",
    "cp857",
    "mac_roman",
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def decode(name: str, data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page that was used if the file is not Unicode."""
    try:
        if wide := _wide_encoding(data):
            return data.decode(wide), None
        text = data.decode("utf-8-sig", errors="surrogateescape")
        stray = len(_UNDECODED.findall(text))
        if not stray:
            return text, None
        encoding = encoding or _code_page(data)
        if len(text) - len(text.encode("ascii", errors="ignore")) < 2 * stray:
            return data.decode(encoding, errors="replace"), encoding
        # UTF-8, into which someone has pasted a few letters from a code page.
        return _UNDECODED.sub(lambda c: bytes([ord(c[0]) & 0xFF]).decode(encoding, "replace"), text), encoding
    except (UnicodeError, LookupError):
        raise InputError(say("{file}: its letters cannot be read. Save it as UTF-8.", file=name)) from None


def _wide_encoding(data: bytes) -> str | None:
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        return marked
    start = data[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes) > 0:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    sample = data[:200_000]
    in_whole_words = sum(map(len, re.findall(rb"[\x80-\xff]{4,}", sample)))
    if 2 * in_whole_words <= len(re.findall(rb"[\x80-\xff]", sample)):
        return _LATIN
    from charset_normalizer import from_bytes  # Good at other scripts, but not at telling Latin pages apart.

    best = from_bytes(sample).best()
    return best.encoding if best else _LATIN
