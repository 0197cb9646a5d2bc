"""Reading the JSON files that people edit by hand, with faults that name the line."""

import json
from collections import Counter
from pathlib import Path
from typing import Any

from solver.errors import InputError
from solver.messages import listing, say


def read_bytes(path: str | Path) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(
            say("{source} cannot be read: {reason}. Check its path.", source=path, reason=error.strerror)
        ) from None


def parse_json(content: bytes | str, source: str) -> Any:
    """Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # JSON's own rule, that the last one wins, would drop a setting or a centre in silence.
        if repeated := [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]:
            raise InputError(
                say("{source} gives {keys} twice. Keep one.", source=source, keys=listing(repeated))
            )
        return dict(pairs)

    text = _decoded(content, source)
    if not text.strip():
        raise InputError(say("{source} is empty. Choose another file.", source=source))
    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            say(
                "{source} is not valid JSON at line {line}, column {column}, near “{near}”. "
                "Check the commas, brackets and straight double quotes there.",
                source=source,
                line=error.lineno,
                column=error.colno,
                near=" ".join(text[max(error.pos - 15, 0) : error.pos + 15].split()),
            )
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            say("{source} is nested too deeply or holds an endless number. Check the file.", source=source)
        ) from None


def refuse_newer(
    found: float, known: int, source: object = None, error: type[InputError] = InputError
) -> None:
    """The one check of every stored format's version. `source` names the file, where there is one."""
    if found <= known:
        return
    if source is None:
        raise error(say("This was made by a newer gp-districts. Upgrade to open it."))
    raise error(say("{source} was made by a newer gp-districts. Upgrade to open it.", source=source))


def _decoded(content: bytes | str, source: str) -> str:
    if isinstance(content, str):
        return content.removeprefix("\ufeff")
    try:
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            say("{source} is not UTF-8 text at line {line}. Save it as UTF-8.", source=source, line=line)
        ) from None
