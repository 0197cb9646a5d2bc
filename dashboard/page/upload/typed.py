"""The way back from the form's controls to choices."""

import math
import re
from collections.abc import Mapping
from typing import Any

from dashboard.language import render
from solver.errors import InputError
from solver.intake.choices import ASKS
from solver.intake.files.limits import MAX_UNITS
from solver.messages import Message, say

# Column names never hold one, so it can join several into one option's value.
JOINER = "\n"
_SPEED = re.compile(
    r"\s*(\d{1,9}(?:[.,]\d*)?|[.,]\d+)\s*(km\s*/?\s*(h|hr|sa|saat|s)|kph)?\.?\s*", re.I | re.ASCII
)


def choice_from(setting: str, part: str, value: Any, earlier: Any = None) -> Any:
    """What a control's new value means. The `earlier` choice gives the setting's other parts."""
    match ASKS[setting].kind:
        case "tick":
            return bool(value)
        case "groups":
            return value.split(JOINER) if part else value or []
        case "several":
            return value or []
        case "rows":
            return {**earlier, part: value or []}
        case "columns":
            return {**earlier, part: value or ""}
        case "number":
            return _speed(value or "")
        case "count":
            return _cell_count(value)
        case "column":
            return value or ""
    return value or None


def named_fault(setting: str, fault: Message) -> Message:
    return say("{field}: {fault}", field=render(ASKS[setting].label), fault=render(fault))


def factors_from(texts: Mapping[str, str]) -> dict[str, float]:
    factors = {}
    for group, text in texts.items():
        try:
            factors[group] = float(str(text).replace(",", "."))
        except ValueError:
            factors[group] = math.nan
    if wrong := [group for group, factor in factors.items() if not 0 <= factor <= 1e6]:
        raise InputError(
            *(say("The income factor of {group} must be a number, 0 or more.", group=g) for g in wrong)
        )
    return factors


def _speed(text: str) -> float | None:
    """The box's own unit may be typed after the number."""
    if not text.strip():
        return None
    if not (found := _SPEED.fullmatch(text)):
        raise InputError(say("“{text}” is not a number. Type one such as 4.5.", text=text[:30]))
    return float(found[1].replace(",", "."))


def _cell_count(text: str | None) -> int | None:
    digits = re.sub(r"(?<=\d)[., ](?=\d{3}$)", "", (text or "").strip())
    if digits and not (digits.isdecimal() and len(digits) < 9 and 2 <= int(digits) <= MAX_UNITS):
        raise InputError(
            say("The number of cells must be a whole number from 2 to {most:,}.", most=MAX_UNITS)
        )
    return int(digits) if digits else None
