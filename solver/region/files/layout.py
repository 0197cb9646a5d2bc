"""Find the table among a sheet's rows: below titles, above totals and footnotes."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from statistics import median_high

from solver.errors import InputError
from solver.messages import listing, say
from solver.region.files.limits import MAX_UNITS, check_cells
from solver.region.files.table import Cell, Table, as_text
from solver.region.words import is_known, is_total

Row = tuple[int, list[Cell]]

_HEAD_ROWS = 60
_FIRST_CELLS = 3_000_000
_BATCH = 5_000
_NUMBER = re.compile(r"[-+]?\d[\d.,\s]*([eE][-+]?\d+)?")


def tabulate(name: str, rows: Iterator[Row], *, whole: bool, separator: str = "") -> tuple[Table, bool]:
    """The table, and whether rows were left unread. `rows` are numbered, and none is empty."""
    head = list(islice(rows, _HEAD_ROWS))
    if not head:
        raise InputError(say("{file} is empty. Save or export it again.", file=name))
    at = _header_position([cells for _, cells in head])
    width = len(head[at][1]) if separator else max(_span(cells) for _, cells in head[at:])
    headers, height = _headers([_padded(cells, width) for _, cells in head], at)
    body: Iterator[Row] = chain(head[at + height :], rows)
    most = None if whole else min(MAX_UNITS + _HEAD_ROWS, _FIRST_CELLS // width + 1)
    numbers, columns = _columns(name, islice(body, most), width, strict=bool(separator))
    unread = next(body, None) is not None
    named = {
        header or f"({position + 1})": cells
        for position, (header, cells) in enumerate(zip(headers, columns, strict=True))
        if header or any(cell != "" for cell in cells)
    }
    table = Table(name, named, numbers, separator=separator)
    extra = _extra_rows(table)
    skipped = [number for number, _ in head[:at] + head[at + 1 : at + height]] + [numbers[k] for k in extra]
    for position in reversed(extra):
        del numbers[position]
        for cells in columns:
            del cells[position]
    if skipped:
        note = say(
            "{file}: titles, totals and footnotes were not read as data (rows {rows}).",
            file=name,
            rows=listing(skipped),
        )
        table = replace(table, notes=(note,))
    return table, unread


def _span(cells: Sequence[Cell]) -> int:
    return next((k for k in range(len(cells), 0, -1) if cells[k - 1] != ""), 0)


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _padded(cells: list[Cell], width: int) -> list[Cell]:
    return cells[:width] + [""] * (width - len(cells))


def _has_numbers(cells: Sequence[Cell]) -> bool:
    return any(not isinstance(cell, str) or _NUMBER.fullmatch(cell) for cell in cells)


def _header_position(rows: list[list[Cell]]) -> int:
    """Of the wide rows above the figures, the one with the most familiar column names."""
    lower = rows[len(rows) // 3 :]
    span, filled = (
        median_high(sizes) for sizes in zip(*((_span(r), len(_filled(r))) for r in lower), strict=True)
    )
    candidates: list[tuple[int, int, int]] = []
    for position, cells in enumerate(rows):
        known = sum(is_known(cell) for cell in _filled(cells)[:100] if isinstance(cell, str))
        wide = _span(cells) >= span and len(_filled(cells)) >= filled - 1
        if not wide and known < 3 and not (known == 2 and len(_filled(cells)) > 2):
            continue
        if _has_numbers(cells) and candidates:
            break
        candidates.append((known, len(set(_filled(cells))), -position))
        if _has_numbers(cells):
            break
    return -max(candidates)[2] if candidates else 0


def _headers(rows: list[list[Cell]], at: int) -> tuple[list[str], int]:
    """The columns' names, and how many rows they take from `at` on."""
    names, height = [as_text(cell) for cell in rows[at]], 1
    if at + 2 < len(rows) and _is_subheading(rows[at + 1]) and _has_numbers(rows[at + 2]):
        below, height = [as_text(cell) for cell in rows[at + 1]], 2
        if any(lower and not upper for upper, lower in zip(names, below, strict=True)):
            names = _stacked(names, below)
    elif at and len(set(_filled(names))) < len(_filled(names)):
        names = _stacked([as_text(cell) for cell in rows[at - 1]], names)
    repeats = Counter(names)
    return [
        f"{name} ({k})" if name and repeats[name] > 1 else name for k, name in enumerate(names, 1)
    ], height


def _is_subheading(cells: list[Cell]) -> bool:
    """A row of units or of narrower headings. A row of data would begin with its id."""
    return not _has_numbers(cells) and (cells[0] == "" or str(cells[0])[0] in "([")


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. A merged heading is saved in its first cell only."""
    names, heading = [], ""
    for above, below in zip(upper, lower, strict=True):
        heading = above or heading
        names.append(f"{heading} {below}".strip() if below and not is_known(below) else below or above)
    return names


def _columns(
    name: str, rows: Iterator[Row], width: int, *, strict: bool
) -> tuple[list[int], list[list[Cell]]]:
    numbers: list[int] = []
    columns: list[list[Cell]] = [[] for _ in range(width)]
    too_long = []
    while batch := list(islice(rows, min(_BATCH, _FIRST_CELLS // width + 1))):
        numbers += [number for number, _ in batch]
        check_cells(name, len(numbers) * width)
        too_long += [number for number, cells in batch if len(cells) > width and _span(cells) > width]
        even = (cells if len(cells) == width else _padded(cells, width) for _, cells in batch)
        for column, cells in zip(columns, zip(*even, strict=True), strict=True):
            column += cells
    if too_long and strict:
        raise InputError(
            say(
                "{file}: rows {rows} have more values than the header has names. Put double quotes around "
                "values that contain the separator, such as 1,5.",
                file=name,
                rows=listing(too_long),
            )
        )
    return numbers, columns


def _extra_rows(table: Table) -> list[int]:
    """Footnotes at the end, and a totals row at either end."""

    def filled(position: int) -> list[Cell]:
        return _filled([cells[position] for cells in table.columns.values()]) or [""]

    def is_footnote(cells: list[Cell]) -> bool:
        return len(cells) == 1 < len(table.columns) and bool(re.search(r"\s|^[`#*©_]", str(cells[0])))

    end = len(table)
    while end and is_footnote(filled(end - 1)):
        end -= 1
    totals = {k for k in (0, end - 1) if end > 1 and _is_totals_row(filled(k), filled(end // 2))}
    return sorted(totals) + list(range(end, len(table)))


def _is_totals_row(cells: list[Cell], ordinary: list[Cell]) -> bool:
    labels = [cell for cell in cells if not _has_numbers([cell])]
    return bool(labels) and is_total(str(labels[0])) and (labels[0] == cells[0] or len(cells) < len(ordinary))
