"""A matrix's values: numbers or clock times, and those that a router writes where it found no route."""

import math
import re
from collections.abc import Sequence

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.columns.numbers import read_numbers
from solver.intake.files.table import Cell, Table, as_text
from solver.intake.reading import Reading
from solver.intake.words import fold
from solver.messages import say

SECONDS_IN = {"s": 1, "min": 60, "h": 3600}

_NO_VALUE = ("", "nan", "na", "nat", "null", "none", "inf", "infinity", "noroute", "unreachable")
_CLOCK = re.compile(r"(?:(\d{1,3}) days?,? )?(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_SAMPLE = 200
# No journey is this long, in metres or in seconds.
_IMPOSSIBLE = 1e8
_LEAST_MARKER = 999
_ROUND_OR_FULL = re.compile(r"9{3,}(\.9+)?|10{3,}|32767|65535|8388607|16777215")
# How many times the longest other value: from the first on a marker is doubted, from the second believed.
_MARKER_GAPS = (1.5, 10)
_OTHER_GAPS = (20, 1000)


def has_clock_times(table: Table, headers: Sequence[str]) -> bool:
    return any(_CLOCK.fullmatch(text) for header in headers for text in table.texts(header, _SAMPLE))


def read_values(reading: Reading, table: Table, headers: Sequence[str], measure: str | None) -> Floats:
    """A column for each header, with NaN for what is not a value."""
    if not has_clock_times(table, headers):
        return np.column_stack(list(read_numbers(reading, table, headers, "amount").values()))
    if measure not in SECONDS_IN:
        reading.fault(
            say("{file} holds times such as 0:12:30, not lengths. Choose minutes.", file=table.name),
            "measure",
        )
    times = {
        cell: _CLOCK.fullmatch(as_text(cell)) for header in headers for cell in set(table.columns[header])
    }
    short = _seconds_in_short_times(reading, table, [time for time in times.values() if time])
    seconds = {
        cell: _seconds(time, short) if time else 0 if cell in (0, "0") else np.nan
        for cell, time in times.items()
    }
    columns = [[seconds[cell] for cell in table.columns[header]] for header in headers]
    return np.column_stack(columns) / SECONDS_IN.get(measure or "", 60)


def _seconds_in_short_times(reading: Reading, table: Table, times: Sequence[re.Match[str]]) -> int:
    """What the last number of 12:30 counts."""
    short = min((time[0] for time in times if time[4] is None), default=None)
    if short is None:
        return 1
    clock = reading.ask("clock", "m:ss" if any(time[4] for time in times) else None, options=("h:mm", "m:ss"))
    if clock is None:
        reading.fault(
            say(
                "{file}: a time such as {text} could be hours and minutes, or minutes and seconds. Say "
                "which.",
                file=table.name,
                text=short,
            ),
            "clock",
        )
    return 60 if clock == "h:mm" else 1


def _seconds(time: re.Match[str], short: int) -> float:
    days, first, second, third = time.groups()
    total = 60 * int(first) + int(second)
    return 86_400 * int(days or 0) + (
        total * short if third is None else 60 * total + float(third.replace(",", "."))
    )


def is_blank(cell: Cell) -> bool:
    """Also a word for no route, or the largest number that a router could write."""
    return fold(str(cell)) in _NO_VALUE or _as_number(str(cell)) >= 1e12


def no_route(reading: Reading, file: str, values: Floats) -> Flags:
    """Kept as a distance, such a value would dwarf the others, and turn compactness off."""
    distinct = np.unique(values[np.isfinite(values)])
    suspect, certain = _suspect(distinct)
    if suspect is None and reading.choices.no_route is None:
        return np.zeros(len(values), dtype=bool)
    text = None if suspect is None else as_text(suspect)
    answer = reading.ask("no_route", text if certain else None, options=(*filter(None, [text]), "none"))
    marker = _as_number(answer or "")
    if answer is None and suspect is not None and suspect > 0:
        reading.fault(
            say(
                "{file}: {value} is far above the other values, which end at {longest:g}. Routers write "
                "such a value where they find no route. Say whether it means no route.",
                file=file,
                value=text,
                longest=distinct[distinct < suspect][-1],
            ),
            "no_route",
        )
    elif answer is None:
        reading.fault(
            say("{file}: {value} is not a distance. If it means no route, say so.", file=file, value=text),
            "no_route",
        )
    elif math.isnan(marker) and answer.lower() not in ("none", ""):
        reading.fault(say("The value for no route must be a number, or none."), "no_route")
    # Some routers add the walk to the street to their marker.
    found = (values >= marker) if marker > 0 else (values == marker)
    if found.any():
        reading.note(
            say(
                "{file}: {value} was taken to mean no route, so those pairs are forbidden ({count:,} in "
                "all).",
                file=file,
                value=answer,
                count=found.sum(),
            )
        )
    return found


def _suspect(distinct: Floats) -> tuple[float | None, bool]:
    """The least value that may mean no route, and whether there is no doubt of it."""
    positive = distinct[distinct > 0]
    if len(positive) and positive[0] >= _IMPOSSIBLE:
        return float(positive[0]), True
    gaps = positive[1:] / positive[:-1]
    for below in np.flatnonzero((gaps > _MARKER_GAPS[0]) & (positive[1:] >= _LEAST_MARKER)):
        value = float(positive[below + 1])
        # A few very short trips, such as within a unit, are no measure of the others.
        if below + 1 < len(positive) / 2 and value < _IMPOSSIBLE / 100:
            continue
        only_markers = len(positive) - below < 5 and all(map(_is_marker, positive[below + 1 :]))
        doubted, believed = _MARKER_GAPS if only_markers else _OTHER_GAPS
        if gaps[below] > doubted or value >= _IMPOSSIBLE:
            return value, bool(gaps[below] > believed or value >= _IMPOSSIBLE)
    negative = distinct[distinct < 0]
    return (float(negative[0]) if len(negative) == 1 else None), False


def _is_marker(value: float) -> bool:
    return value >= _IMPOSSIBLE or bool(_ROUND_OR_FULL.fullmatch(as_text(float(value))))


def _as_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
