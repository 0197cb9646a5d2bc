"""English and Turkish: texts, and the numbers in them.

Texts are English `str.format` templates. Every catalogue in `locales/<language>/` translates some.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

import flask
import numpy as np
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

from solver.messages import Message

LANGUAGES = {"en": "English", "tr": "Türkçe"}
LOCALES = Path(__file__).parent / "locales"
_SPOKEN = "gp.language"

_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def current() -> str:
    """The language set by `speaking`, else the request's, else English.

    The page sends its own language as Accept-Language (assets/page.js), so two tabs may differ.
    """
    if chosen := _chosen.get():
        return chosen
    if not flask.has_request_context():
        return "en"
    environ = flask.request.environ
    if _SPOKEN not in environ:  # Asked for each text and number, so worked out once.
        environ[_SPOKEN] = _requested()
    return environ[_SPOKEN]


def _requested() -> str:
    if (named := flask.request.args.get("lang", "")) in LANGUAGES:
        return named
    preferred = (tag[:2].lower() for tag in flask.request.accept_languages.values())
    return next((language for language in preferred if language in LANGUAGES), "en")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Choose the language outside a request, as for a report made on the command line."""
    token = _chosen.set(language)
    try:
        yield
    finally:
        _chosen.reset(token)


def tr(template: str, /, **values: Any) -> str:
    """Translate a literal template and fill it in. A value may itself be a Message."""
    return render(Message(template, values))


def render(message: Message) -> str:
    template = catalogue(current()).get(message.template, message.template)
    if "{" not in template and "}" not in template:
        return template
    return _LocalFormatter().vformat(template, (), message.values)


def number(value: float | np.number, spec: str = ",.0f") -> str:
    """`format(value, spec)`, as the visitor writes numbers: 12,300.5 and 4%, or 12.300,5 and %4."""
    language = current()
    text = format(value, spec).translate(_symbols(language))
    if "0" in text and set(text).isdisjoint("123456789"):
        text = text.lstrip("+-")  # What rounds to zero has no sign.
    if language == "tr" and text.endswith("%"):
        digits = text.lstrip("+-")
        return f"{text.removesuffix(digits)}%{digits[:-1]}"
    return text


def separators() -> str:
    """The decimal mark and the thousands mark, as Plotly's `layout.separators` takes them."""
    return ".,".translate(_symbols(current()))


@cache
def catalogue(language: str) -> dict[str, str]:
    translations: dict[str, str] = {}
    for path in sorted((LOCALES / language).glob("*.po")):
        with path.open("rb") as file:
            translations |= {
                str(text.id): str(text.string) for text in read_po(file) if text.id and text.string
            }
    return translations


@cache
def _symbols(language: str) -> dict[int, str]:
    return {ord("."): get_decimal_symbol(language), ord(","): get_group_symbol(language)}


class _LocalFormatter(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return render(value)
        if isinstance(value, float | int | np.number):
            return number(value, format_spec)
        return format(value, format_spec)
