"""The ways in which publishers write one id."""

import re
from functools import lru_cache

from solver.intake.words import fold, parts

# Between the columns of a key that has several.
KEY_JOINER = " / "

_KINDS_OF_PLACE = frozenset(["mah", "mh", "mahalle", "mahallesi", "koy", "koyu", "ward", "ortsteil"])
_TUIK = re.compile(r"[^()]*\((?P<path>.+)\)\s*-\s*(?P<code>\d+)")
_CODE = r"(?P<code>[A-Za-z]{0,4}-?\d[\w.]{2,}(?:-\d+)*)"
_NAME = r"(?P<name>.*[^\W\d_]{2}.*?)"
_CODE_AND_NAME = (
    re.compile(rf"{_CODE}(?:\s*[:|–—-]\s*|\s+){_NAME}"),
    re.compile(rf"{_NAME}\s*[(\[]{_CODE}[)\]]"),
    re.compile(rf"{_NAME}\s*[:|–—-]\s*{_CODE}"),
)
# Nomis puts the kind of area first, and linked data an address.
_KIND_OR_ADDRESS = re.compile(r"https?://\S+/|[a-z]{4,8}\d{0,4}:(?=\w)")
_PREFIXED = re.compile(r"\S*[^\W\d](\d{4,})|\S+[:_/-]([A-Za-z]{0,4}\d{3,})")
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d{1,2}")
_LONGEST = 200


@lru_cache(maxsize=200_000)
def loosely(text: str) -> str:
    """Without leading zeros, letter case or accents."""
    if KEY_JOINER in text:
        return "-".join(map(loosely, text.split(KEY_JOINER)))
    if number := re.fullmatch(r"0*(\d+)(?:\.(\d*?)0*)?", text[:60]):
        return f"{number[1]}.{number[2] or ''}"
    # Separators between digits tell ids apart, as in 1-12 and 11-2.
    return "-".join(fold(part) for part in re.split(r"(?<=\d)\W+(?=\d)", text)) or text


@lru_cache(maxsize=200_000)
def bare(text: str) -> str:
    """Also without the kind of place: "Moda Mah." and "Moda Mahallesi" are both Moda."""
    names = [name.split(" ") for name in text.split(KEY_JOINER)]
    for words in names:
        while len(words) > 1 and fold(words[-1]) in _KINDS_OF_PLACE:
            words.pop()
    return "-".join(loosely(" ".join(words)) for words in names)


@lru_cache(maxsize=200_000)
def pieces(text: str) -> tuple[str, ...]:
    """The ids that a label holds, each bare, and the surest first."""
    if len(text) > _LONGEST:
        return ()
    if (start := _KIND_OR_ADDRESS.match(text)) and (rest := text[start.end() :]):
        return pieces(rest) if is_labelled(rest) else (bare(rest),)
    if label := _TUIK.fullmatch(text):
        path = label["path"].split("/")
        return loosely(label["code"]), bare(path[0] + KEY_JOINER + path[-1]), bare(path[-1])
    if KEY_JOINER in text:
        digits = text.replace(KEY_JOINER, "")
        return (loosely(digits),) if digits.isdecimal() else ()
    if label := next(filter(None, (form.fullmatch(text) for form in _CODE_AND_NAME)), None):
        return loosely(label["code"]), bare(label["name"].strip())
    if prefixed := _PREFIXED.fullmatch(text):
        return (loosely(prefixed[1] or prefixed[2]),)
    return ()


def district_in(text: str) -> str:
    """Of a label such as TÜİK's "İl(İlçe/Belediye/Mahalle)-code". Empty for any other text."""
    label = _TUIK.fullmatch(text) if len(text) <= _LONGEST else None
    return label["path"].partition("/")[0] if label and "/" in label["path"] else ""


def is_labelled(text: str) -> bool:
    """Its first piece is a whole code. What is left behind a prefix may belong to several series."""
    return len(pieces(text)) > 1


def is_rounded(text: str) -> bool:
    """What a spreadsheet makes of a long code, such as 6.07501E+09."""
    return bool(_ROUNDED.fullmatch(text))


def has_digits(text: str) -> bool:
    return any(part.isdecimal() for part in parts(text))
