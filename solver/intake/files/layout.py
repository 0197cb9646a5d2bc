"""Find the table among a sheet's rows: below titles, above totals and footnotes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from solver.errors import InputError
from solver.intake.files.headings import Row, filled, find_heading, has_numbers, padded, span
from solver.intake.files.limits import MAX_UNITS, check_cells
from solver.intake.files.table import Cell, NoTable, Table
from solver.intake.words import is_total
from solver.messages import listing, say

_HEAD_ROWS = 60
_FIRST_CELLS = 3_000_000
# So few rows are freed before Python's garbage collector starts to walk the long columns.
_BATCH = 200


def tabulate(name: str, rows: Iterator[Row], *, whole: bool, separator: str = "") -> tuple[Table, bool]:
    """The table, and whether rows were left unread. `rows` are numbered, and none is empty."""
    head = list(islice(rows, _HEAD_ROWS))
    if not head:
        raise NoTable(say("{file} is empty. Save or export it again.", file=name))
    heading = find_heading(head, delimited=bool(separator))
    headers, at, height, width = heading.names, heading.at, heading.height, len(heading.names)
    body: Iterator[Row] = chain(head[at + height :], rows)
    most = None if whole else min(MAX_UNITS + _HEAD_ROWS, _FIRST_CELLS // width + 1)
    numbers, columns = _columns(name, islice(body, most), width, strict=bool(separator))
    unread = next(body, None) is not None
    for cells in columns[: heading.stubs]:
        _fill_down(cells)
    named = {
        header or f"({position + 1})": cells
        for position, (header, cells) in enumerate(zip(headers, columns, strict=True))
        if header or any(cell != "" for cell in cells)
    }
    labels = {header: label for header, label in zip(headers, heading.labels, strict=False) if header}
    table = Table(name, named, numbers, separator=separator, labels=labels)
    extra = _extra_rows(table)
    skipped = [number for number, _ in head[:at] + head[at + 1 : at + height]] + [numbers[k] for k in extra]
    for position in reversed(extra):
        del numbers[position]
        for cells in columns:
            del cells[position]
    if not heading.stubs:
        table = _with_merged_cells(table, columns)
    if skipped:
        note = say(
            "{file}: titles, totals and footnotes were not read as data (rows {rows}).",
            file=name,
            rows=listing(skipped),
        )
        table = replace(table, notes=(*table.notes, note))
    if not height:
        note = say(
            "{file} has no header row, so its columns are called (1), (2) and so on. Choose them by number, "
            "or add a row of names.",
            file=name,
        )
        table = replace(table, notes=(*table.notes, note))
    return table, unread


def _fill_down(cells: list[Cell]) -> None:
    for position in range(1, len(cells)):
        cells[position] = cells[position - 1] if cells[position] == "" else cells[position]


def _with_merged_cells(table: Table, columns: list[list[Cell]]) -> Table:
    """A merged cell is saved in its first row only. It shows by blocks of rows that have the same labels."""
    full = next((k for k, cells in enumerate(columns) if "" not in cells), 0)
    stubs, labels = [cells for cells in columns[:full] if filled(cells)], columns[full]
    if not stubs or not 1 < (step := len(set(labels))) < len(labels):
        return table
    blocks = len(labels) // step
    in_blocks = all(k % step == 0 for cells in stubs for k, cell in enumerate(cells) if cell != "")
    if not in_blocks or labels != labels[:step] * blocks or "" in (*stubs[-1][::step], stubs[0][0]):
        return table
    for cells in stubs:
        _fill_down(cells)
    note = say("{file}: blank cells on the left were read as merged with those above them.", file=table.name)
    return replace(table, notes=(note,))


def _columns(
    name: str, rows: Iterator[Row], width: int, *, strict: bool
) -> tuple[list[int], list[list[Cell]]]:
    numbers: list[int] = []
    columns: list[list[Cell]] = [[] for _ in range(width)]
    too_long = []
    while batch := list(islice(rows, min(_BATCH, _FIRST_CELLS // width + 1))):
        numbers += [number for number, _ in batch]
        check_cells(name, len(numbers) * width)
        too_long += [number for number, cells in batch if len(cells) > width and span(cells) > width]
        even = (cells if len(cells) == width else padded(cells, width) for _, cells in batch)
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

    def values(position: int) -> list[Cell]:
        return filled([cells[position] for cells in table.columns.values()]) or [""]

    def is_footnote(cells: list[Cell]) -> bool:
        return len(cells) == 1 < len(table.columns) and bool(re.search(r"\s|^[`#*©_]", str(cells[0])))

    end = len(table)
    while end and is_footnote(values(end - 1)):
        end -= 1
    totals = {k for k in (0, end - 1) if end > 1 and _is_totals_row(values(k), values(end // 2))}
    return sorted(totals) + list(range(end, len(table)))


def _is_totals_row(cells: list[Cell], ordinary: list[Cell]) -> bool:
    labels = [cell for cell in cells if not has_numbers([cell])]
    return bool(labels) and is_total(str(labels[0])) and (labels[0] == cells[0] or len(cells) < len(ordinary))
