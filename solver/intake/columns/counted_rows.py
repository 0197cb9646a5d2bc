"""Which rows of a long table count everyone once. A dimension is a column such as age, sex or year."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.columns.bands import bands_of, everyone_once, overlap
from solver.intake.columns.guesses import is_label, numbers_in, only_locates, text_columns
from solver.intake.columns.people_words import counts_others, is_count, is_everyone, names_people
from solver.intake.files.table import Table
from solver.intake.reading import Question, Reading
from solver.intake.words import WORDS, fold, mentioning
from solver.messages import listing, say

_YEAR = re.compile(r"(?<!\d)(?:19|2[01])\d\d(?!\d)")
# Offices round or blur small counts, so parts may miss their total by this share, and by one person each.
_BLUR = 0.005
_MOST_OPTIONS = 2_000


class Shape(NamedTuple):
    """The columns in which a unit's rows differ: those that say what a row counts, and the figures."""

    dimensions: list[str]
    figures: list[str]
    is_long: bool


def codes_of(*columns: Sequence[Hashable]) -> Ints:
    """A number for each different row, in the order in which they first occur."""
    seen: dict[Hashable, int] = {}
    rows = zip(*columns, strict=True)
    return np.array([seen.setdefault(row, len(seen)) for row in rows], dtype=np.int64)


def _variety(*columns: Sequence[Hashable]) -> int:
    return len(set(zip(*columns, strict=True)))


def shape_of(
    table: Table, units: Sequence[Hashable], besides: Collection[str | None], main: str | None
) -> Shape:
    """`main` is known to hold figures. Of a code and its label, the label is the dimension."""
    sizes = np.bincount(codes_of(units))
    cells = table.columns
    spare = [h for h in cells if h not in besides and not only_locates(table, h)]
    varying = [h for h in spare if _variety(units, cells[h]) > len(sizes)] if sizes.max() > 1 else []
    texts = text_columns(table, varying)
    sure = {h for h in varying if h != main and (h in texts or is_label(h) or names_dimension(h))}
    # Every unit takes the same few values.
    likely = {h for h in varying if h != main and len(set(cells[h])) <= sizes.max() < len(table)}
    dimensions = sorted(
        (h for h in varying if h in sure | likely),
        key=lambda h: (h not in sure, not names_dimension(h), h not in texts, len(set(cells[h]))),
    )
    whole = _variety(units, *(cells[h] for h in dimensions))
    for header in dimensions[::-1]:
        if _variety(units, *(cells[h] for h in dimensions if h != header)) == whole:
            dimensions.remove(header)
    figures = [h for h in varying if h not in sure and h not in dimensions]
    return Shape([h for h in varying if h in dimensions], figures, bool(np.median(sizes) > 1))


def names_dimension(header: str) -> bool:
    """Unlike "Age 0-4" or "Population in the year 2020", which hold figures."""
    plain = re.sub(r"\(.*?\)", "", header)
    worded = any(mentioning([plain], kind) for kind in ("period", "date", "group", "sex"))
    return worded and not re.search(r"\d", plain) and not (is_everyone(plain) or names_people(plain))


def counted_rows(
    reading: Reading,
    setting: str,
    table: Table,
    units: Sequence[Hashable],
    shape: Shape,
    main: str | None,
    *,
    split: bool,
) -> tuple[Ints, dict[str, tuple[str, ...]]] | None:
    """The rows that count, and each dimension's values among them. None while that is to be chosen.

    With `split`, ages and sexes are preferred to their total.
    """
    chosen = chosen_rows(reading, setting, table)
    figure = main or next(iter(shape.figures), None)
    amounts = np.nan_to_num(numbers_in(reading, table, figure)) if figure else np.ones(len(table))
    answers: dict[str, tuple[str, ...]] = {}
    options: dict[str, tuple[str, ...]] = {}
    kept, settled = np.ones(len(table), dtype=bool), True
    for header in dict.fromkeys([*shape.dimensions, *chosen]):
        texts = table.texts(header)
        codes, values = codes_of(texts), tuple(dict.fromkeys(texts))
        sums = dict(zip(values, np.bincount(codes, amounts), strict=True))
        if header in chosen:
            answer = chosen[header]
        elif shape.is_long:
            answer = _guess(header, sums, partial(_by_unit, texts, codes_of(units), amounts), split=split)
        else:
            answer = _covering(texts, units) or values
        answers[header], options[header] = answer, values[:_MOST_OPTIONS]
        where = {"file": table.name, "column": header, "values": listing(answer or values, 12)}
        twice = shape.is_long and header in chosen and counts_twice(header, answer, sums)
        if not answer:
            reading.fault(
                say(
                    "{file} has several rows for each area, which differ in {column}: {values}. Choose "
                    "which rows count, so that everyone is counted once.",
                    **where,
                ),
                setting,
            )
        elif twice:
            reading.fault(
                say(
                    "{file}: together, the rows whose {column} is {values} count people more than once. "
                    "Choose one year, and either a total or its parts.",
                    **where,
                ),
                setting,
            )
        elif len(answer) < len(values):
            reading.note(say("{file}: only the rows whose {column} is {values} were counted.", **where))
        settled &= bool(answer) and not twice
        kept &= np.isin(codes, [values.index(value) for value in answer])
    if options:
        reading.offer(setting, Question(answers, by_column=options))
    if settled and not kept.any():
        reading.fault(
            say("{file} has no row with all the values chosen. Choose others.", file=table.name), setting
        )
    return (np.flatnonzero(kept), answers) if settled and kept.any() else None


def chosen_rows(reading: Reading, setting: str, table: Table) -> dict[str, tuple[str, ...]]:
    """In the table's own spelling. A text that is no value may list several, with commas."""
    chosen = {}
    for name, wanted in getattr(reading.choices, setting).items():
        if header := reading.header(setting, table, name):
            values = dict.fromkeys(table.texts(header))
            spelled = {value.casefold(): value for value in values} | {value: value for value in values}
            names = [
                part.strip() if part.strip() in spelled else part.strip().casefold()
                for text in wanted
                for part in ([text] if text in spelled or text.casefold() in spelled else text.split(","))
            ]
            if strange := [name for name in names if name not in spelled]:
                fault = say(
                    "{file}: {column} is never {values}. It holds: {known}.",
                    file=table.name,
                    column=header,
                    values=listing(strange),
                    known=listing(values, 20),
                )
                reading.fault(fault, setting)
            chosen[header] = tuple(dict.fromkeys(spelled[name] for name in names if name in spelled))
    return chosen


def _covering(texts: Sequence[str], units: Sequence[Hashable]) -> tuple[str, ...]:
    """Where a few names recur in other towns: the one town that has a row for every unit."""
    towns = [text for text, _ in set(zip(texts, units, strict=True))]
    whole = [text for text, count in Counter(towns).items() if count == len(set(units))]
    return tuple(whole) if len(whole) == 1 else ()


def _is_time(header: str, values: Collection[str]) -> bool:
    years = {year for value in values for year in _YEAR.findall(value)}
    return len(years) > 1 or fold(header) in WORDS["period"] or bool(mentioning([header], "date"))


def _by_unit(texts: Sequence[str], unit: Ints, amounts: Floats, values: Collection[str]) -> Floats:
    return np.bincount(unit, amounts * np.isin(texts, list(values))).astype(float)


def _guess(
    header: str, sums: dict[str, float], by_unit: Callable[[Collection[str]], Floats], *, split: bool
) -> tuple[str, ...]:
    """Empty unless the labels leave one reading."""
    if _is_time(header, sums) or counts_others(header):
        return ()
    totals = [value for value in sums if is_everyone(value)]
    bands = bands_of([value for value in sums if value not in totals], header)
    if (parts := everyone_once(bands)) and (split or not totals):
        counted = by_unit(parts)
        if totals and _agree(counted, by_unit(totals[:1]), len(parts)):
            return parts
        others = [value for value in sums if value not in bands and sums[value]]
        # One label that tells no age or sex is a total under an unknown name, if it is their sum.
        if not totals and (not others or (len(others) == 1 and _agree(counted, by_unit(others), len(parts)))):
            return parts
    people = [value for value in sums if names_people(value)]
    if not people and any(map(counts_others, sums)):
        return ()
    found = people or totals or [value for value in sums if is_count(value)]
    return tuple(found) if len(found) == 1 else ()


def _agree(counted: Floats, total: Floats, parts: int) -> bool:
    return bool((abs(counted - total) <= _BLUR * counted + parts).all())


def counts_twice(header: str, values: tuple[str, ...], sums: dict[str, float]) -> bool:
    if len(values) < 2:
        return False
    amounts = [sums[value] for value in values]
    one_is_the_sum = len(values) > 2 and 0 < sum(amounts) == 2 * max(amounts) and min(amounts) > 0
    return (
        _is_time(header, values)
        or any(map(is_everyone, values))
        or one_is_the_sum
        or overlap(bands_of(values, header).values())
    )
