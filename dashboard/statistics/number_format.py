"""How a statistic's value is rounded and written."""

import math
from dataclasses import dataclass

from dashboard.language import number, tr
from dashboard.statistics.wording import distance_text
from solver.diagnosis.names import shown_name


@dataclass(frozen=True)
class NumberFormat:
    """A `percent` is held as a share of 1, and its `decimals` are those of the percentage.

    A `bound` is rounded up, so that what it promises stays true. `trimmed` drops the decimals of a
    whole number. A `length` is in the region's own measure, which decides its rounding.
    Money has a `currency`.
    """

    decimals: int = 0
    percent: bool = False
    signed: bool = False
    bound: bool = False
    trimmed: bool = False
    length: bool = False
    currency: str = ""

    def rounded(self, value: float) -> float:
        """The number that `text` shows, for a workbook to hold."""
        places = self.decimals + 2 * self.percent
        if self.bound:
            return math.ceil(value * 10**places - 1e-6) / 10.0**places
        return round(float(value), places) + 0.0

    def places(self, value: float) -> int:
        return 0 if self.trimmed and self.rounded(value).is_integer() else self.decimals

    def digits(self, value: float, measure: str = "") -> str:
        """Without a bound's sign, for use in a sentence."""
        if self.length:
            return distance_text(value, measure)
        shown = self.rounded(value)
        sign = "+" if self.signed and shown else ""
        digits = number(shown, f"{sign},.{self.places(value)}{'%' if self.percent else 'f'}")
        return _with_currency(digits, self.currency) if self.currency else digits

    def text(self, value: float, measure: str = "") -> str:
        return "≤ " * self.bound + self.digits(value, measure)

    def step(self, before: float, after: float, measure: str = "") -> str:
        """Such as −380 m or +1.20 points. Empty where the two read alike."""
        size = abs(after - before if self.length else self.rounded(after) - self.rounded(before))
        words = self.digits(size, measure)
        if words == self.digits(0, measure) or self.text(before, measure) == self.text(after, measure):
            return ""
        if self.percent:
            words = tr("{points} points", points=number(100 * size, f",.{self.decimals}f"))
        return ("+" if after > before else "−") + words


def money(currency: str) -> NumberFormat:
    return NumberFormat(currency=shown_name(currency.strip()))


def _with_currency(digits: str, currency: str) -> str:
    """A sign stands before the amount, and letters after it: £1,200 and 1,200 TL."""
    if any(letter.isalpha() for letter in currency):
        return f"{digits}\N{NO-BREAK SPACE}{currency}"
    return "−" * digits.startswith("-") + currency + digits.lstrip("-")


COUNT = NumberFormat()
STAFF = NumberFormat(1, trimmed=True)
SHARE = NumberFormat(1, percent=True)
FINE_SHARE = NumberFormat(2, percent=True)
EXCESS = NumberFormat(1, percent=True, signed=True)
BOUND = NumberFormat(1, percent=True, bound=True)
SCORE = NumberFormat(6)
LENGTH = NumberFormat(length=True)
