"""Numbers in text boxes. A browser's own number box follows the browser's language, not the page's."""

import math
from contextlib import suppress

from babel.numbers import parse_decimal

from dashboard.language import LANGUAGES, current, number


def typed_number(text: str | None) -> float:
    """As the page's language reads it, or else as the other does. NaN if it is no number."""
    bare = str(text or "").replace("−", "-").strip(" %+")
    for language in (current(), *LANGUAGES):
        with suppress(ValueError, ArithmeticError):
            return float(parse_decimal(bare, language, strict=True))
    return math.nan


def number_text(value: float) -> str:
    return number(value, ".10g")
