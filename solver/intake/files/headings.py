"""Which of a sheet's first rows name its columns, and what they call them."""

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median_high
from typing import NamedTuple

from solver.intake.files.table import Cell, Formula, as_text
from solver.intake.words import fold, is_known, parts

Row = tuple[int, list[Cell]]

_NUMBER = re.compile(r"[-+]?\d[\d.,\s]*([eE][-+]?\d+)?")
_YEAR = re.compile(r"(19|20)\d\d")
# In the letters of `_form`: a name with its code before or after it.
_CODED_NAME = re.compile(r"A{0,4}9{4,}\W+A.*|A.*\W9{4,}\)?")
# TÜİK's pivot tables say so above their columns, and beside their rows.
_PIVOT_MARKS = {"sutunlar": "satirlar", "columns": "rows"}


class Heading(NamedTuple):
    """It takes `height` rows from `at` on: none where the table has no header.

    `labels` explain names that are only codes. The first `stubs` columns state a value once for
    all the rows below it.
    """

    names: list[str]
    at: int
    height: int
    labels: Sequence[str] = ()
    stubs: int = 0


def find_heading(head: list[Row], *, delimited: bool) -> Heading:
    rows = [cells for _, cells in head]
    if pivot := _pivot_heading(rows):
        return pivot
    start = _after_preamble(head)
    at = start + _header_position(rows[start:])
    width = len(rows[at]) if delimited else max(map(span, rows[at:]))
    rows = [padded(cells, width) for cells in rows]
    if at == 0 and _is_data(rows[0], rows[1:]):
        return Heading([""] * width, 0, 0)
    heading = _heading_at(rows, at)
    return heading._replace(names=_distinct(heading.names))


def span(cells: Sequence[Cell]) -> int:
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1] != ""), 0)


def filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def padded(cells: list[Cell], width: int) -> list[Cell]:
    return cells[:width] + [""] * (width - len(cells))


def has_numbers(cells: Sequence[Cell]) -> bool:
    return any(
        not isinstance(cell, str) or isinstance(cell, Formula) or _NUMBER.fullmatch(cell) for cell in cells
    )


def _has_figures(cells: Sequence[Cell]) -> bool:
    """Numbers other than years, which may be headings."""
    return has_numbers([cell for cell in cells if not _YEAR.fullmatch(as_text(cell))])


def _after_preamble(head: list[Row]) -> int:
    """Lines such as "Sex:, Total" are as wide as a table of two columns, and must not head it."""
    figures = next((k for k, (_, cells) in enumerate(head) if _has_figures(cells)), 0)
    start = 0
    for position, (number, cells) in enumerate(head[:figures]):
        apart = head[position + 1][0] > number + 1
        if span(cells) > 2:
            break
        if apart and str(cells[0]).endswith(":") and position + 1 < figures:
            start = position + 1
        elif apart and position > 1 and head[position - 1][0] + 1 < number and len(filled(cells)) == 2:
            is_header = head[position - 2][0] + 1 == head[position - 1][0] and not _is_subheading(cells)
            start = position if is_header else start
    return start


def _header_position(rows: list[list[Cell]]) -> int:
    """Of the wide rows above the figures, the one with the most familiar column names."""
    lower = rows[len(rows) // 3 :]
    usual_span, usual_count = median_high(map(span, lower)), median_high(len(filled(r)) for r in lower)
    candidates: list[tuple[int, int, int]] = []
    for position, cells in enumerate(rows):
        known = sum(is_known(cell) for cell in filled(cells)[:100] if isinstance(cell, str))
        wide = span(cells) >= usual_span and len(filled(cells)) >= usual_count - 1
        if not wide and known < 3 and not (known == 2 and len(filled(cells)) > 2):
            continue
        if has_numbers(cells) and candidates:
            break
        if has_numbers(cells) and position and _heads_only_figures(rows[position - 1], cells):
            return position - 1
        candidates.append((known, len(set(filled(cells))), -position))
        if has_numbers(cells):
            break
    if not candidates:
        return 0
    best = -max(candidates)[2]
    is_second = best > 0 and -candidates[0][2] == best - 1 and _are_labels(rows[best], rows[best + 1 :])
    return best - 1 if is_second and any("!!" in str(cell) for cell in rows[best]) else best


def _heads_only_figures(cells: list[Cell], below: list[Cell]) -> bool:
    """German statistics offices leave the columns of codes and names without a heading."""
    start = span(cells) - len(filled(cells))
    lined_up = start > 0 and span(cells) == span(below) and not filled(cells[:start])
    return lined_up and not _has_figures(cells) and _has_figures(below[start:])


def _is_data(first: list[Cell], others: list[list[Cell]]) -> bool:
    """A first row with codes, decimals or counts of just the form below it, and nothing like a name."""
    if len(others) < 2 or first[0] == "" or any(is_known(as_text(cell)) for cell in first[:100]):
        return False
    alike = False
    for cell, below in zip(first, zip(*others[:20], strict=True), strict=True):
        form, forms = _form(cell), {_form(other) for other in filled(below)}
        if forms and form and "9" not in form and all("9" in other for other in forms):
            return False
        if re.fullmatch(r"9+", form) and forms and all("." in other for other in forms):
            return False
        is_code = len(form) > 3 and "9" in form and "A" in form and forms == {form}
        alike |= is_code or (form in forms and bool(re.fullmatch(r"-?9+[.,]9{3,}", form)))
        alike |= bool(_CODED_NAME.fullmatch(form)) and all(map(_CODED_NAME.fullmatch, forms or [""]))
    return alike or _has_counts(first, others[:20])


def _has_counts(first: list[Cell], others: list[list[Cell]]) -> bool:
    """A name or a code, and then numbers like those below it. Years, ages or ids would head columns."""
    if len(first) < 2 or any(is_known(word) for word in parts(as_text(first[0]))[-1:]):
        return False
    numbers = []
    for cell, below in list(zip(first, zip(*others, strict=True), strict=True))[1:]:
        sizes = [len(_form(other)) for other in filled(below) if has_numbers([other])]
        if sizes and not (has_numbers([cell]) and min(sizes) - 1 <= len(_form(cell)) <= max(sizes) + 1):
            return False
        numbers += [as_text(cell)] if sizes else []
    ids = {as_text(cells[0]) for cells in others}
    rises = len(numbers) > 2 and numbers == sorted(set(numbers), key=lambda text: (len(text), text))
    return bool(numbers) and not (all(map(_YEAR.fullmatch, numbers)) or rises or ids.intersection(numbers))


def _form(cell: Cell) -> str:
    return re.sub(r"[^\W\d]", "A", re.sub(r"\d", "9", as_text(cell)[:120]))


def _heading_at(rows: list[list[Cell]], at: int) -> Heading:
    names = [as_text(cell) for cell in rows[at]]
    below = [as_text(cell) for cell in rows[at + 1]] if at + 2 < len(rows) else None
    if below and _is_subheading(rows[at + 1]) and has_numbers(rows[at + 2]):
        merged = any(lower and not upper for upper, lower in zip(names, below, strict=True))
        return Heading(_stacked(names, below) if merged else names, at, 2)
    if below and _are_labels(rows[at + 1], rows[at + 2 :]):
        return Heading(names, at, 2, below)
    if at and len(set(filled(names))) < len(filled(names)):
        names = _stacked([as_text(cell) for cell in rows[at - 1]], names)
    return Heading(names, at, 1)


def _is_subheading(cells: list[Cell]) -> bool:
    """A row of units or of narrower headings. A row of data would begin with its id."""
    return not has_numbers(cells) and (cells[0] == "" or str(cells[0])[0] in "([")


def _are_labels(cells: list[Cell], below: list[list[Cell]]) -> bool:
    """A second header in words, as the US census ships. An area without figures still has its code."""
    if has_numbers(cells) or not below or not has_numbers(below[0]):
        return False
    over_numbers = [str(upper) for upper, lower in zip(cells, below[0], strict=False) if has_numbers([lower])]
    is_coded = all(re.search(r"\d", str(row[0])) for row in below[:5]) and not re.search(r"\d", str(cells[0]))
    are_words = all(len(text) > 3 for text in over_numbers) and len(set(over_numbers)) == len(over_numbers)
    return is_coded and are_words and (len(over_numbers) > 1 or "!!" in "".join(over_numbers))


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. A merged heading is saved in its first cell only."""
    names, heading = [], ""
    for above, below in zip(upper, lower, strict=True):
        heading = above or heading
        names.append(f"{heading} {below}".strip() if below and not is_known(below) else below or above)
    return names


def _distinct(names: list[str]) -> list[str]:
    repeats = Counter(names)
    return [f"{name} ({k})" if name and repeats[name] > 1 else name for k, name in enumerate(names, 1)]


def _pivot_heading(rows: list[list[Cell]]) -> Heading | None:
    marks = [fold(as_text(cell)) for cell in filled(rows[0])[:2]]
    if len(rows) < 3 or len(marks) != 1 or _PIVOT_MARKS.get(marks[0]) != fold(as_text(rows[1][0])):
        return None
    stubs, width = span(rows[0]) - 1, max(map(span, rows))
    height = next((k for k in range(2, len(rows)) if filled(rows[k][:stubs])), None)
    if height is None:
        return None
    levels = [_spread(padded(cells, width)[stubs:]) for cells in rows[1:height]]
    telling = [level for level in levels if len(set(level)) > 1] or levels[:1]
    years = ["Yıl" if _YEAR.fullmatch(as_text(cell)) else "" for cell in padded(rows[height], stubs)]
    names = [" ".join(words) for words in zip(*telling, strict=True)]
    return Heading(_distinct(years + names), 0, height, stubs=stubs)


def _spread(cells: list[Cell]) -> list[str]:
    texts: list[str] = []
    for cell in cells:
        texts.append(as_text(cell) or (texts[-1] if texts else ""))
    return texts
