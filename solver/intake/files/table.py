"""What every format is read into: named columns, and perhaps a shape for each row."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from solver.errors import InputError
from solver.intake.files.limits import check_cells
from solver.messages import Message, say

# A number stays a number where the format says that it is one: only text can be misread. Blank is "".
Cell = str | int | float

_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\ufeff\ud800-\udfff]")
_VISIBLE_ASCII = bytes([*b"\t\n\r", *range(0x20, 0x7F)])


class NoTable(InputError):
    """A file holds no rows of data. In a zip it is likely a read-me, and no fault."""


class Formula(str):
    """A spreadsheet's formula that was saved without its value."""


class File(NamedTuple):
    name: str
    data: bytes


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` are the numbers that the user sees beside them. `crs` is "EPSG:n" or WKT.

    A very long table is read only so far at first, so that it can be refused or previewed quickly:
    `read_all` then gives the whole. `encoding` is set where it is a code page. `labels` explain
    headers that are only codes, where a second header row does.
    """

    name: str
    columns: Mapping[str, Sequence[Cell]]
    rows: Sequence[int]
    shapes: np.ndarray | None = None
    crs: str | None = None
    separator: str = ""
    encoding: str | None = None
    notes: tuple[Message, ...] = ()
    read_all: "Callable[[], Table] | None" = None
    labels: Mapping[str, str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def whole(self) -> "Table":
        return self.read_all() if self.read_all else self

    def texts(self, header: str, most: int | None = None) -> list[str]:
        return [as_text(cell) for cell in self.columns[header][:most]]

    def take(self, positions: Iterable[int]) -> "Table":
        kept = list(positions)
        return replace(
            self,
            columns={header: [cells[k] for k in kept] for header, cells in self.columns.items()},
            rows=[self.rows[k] for k in kept],
            shapes=None if self.shapes is None else self.shapes[kept],
        )


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split())
    return str(int(cell)) if cell == int(cell) else repr(cell)


def as_cell(value: Any) -> Cell:
    """From whatever a library hands over."""
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return value
    return tidy(str(value)).strip()


def tidy(text: str) -> str:
    """Accents composed, and nothing invisible that could make two equal ids differ."""
    if text.isascii() and not text.encode().translate(None, _VISIBLE_ASCII):
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def part_names(file: str, titles: Sequence[str]) -> list[str]:
    """What a file's sheets or layers are called, each differently."""
    titles = [as_text(tidy(title))[:80] for title in titles]
    repeats = Counter(titles)
    distinct = [t if t and repeats[t] == 1 else f"{t} ({k})".strip() for k, t in enumerate(titles, start=1)]
    return [f"{file}: {title}" for title in distinct] if len(distinct) > 1 else [file] * len(distinct)


def object_array(items: Sequence[Any]) -> np.ndarray:
    return np.fromiter(items, dtype=object, count=len(items))


def records_table(name: str, records: Sequence[Mapping[str, Any]], shapes: Sequence[Any], crs: str) -> Table:
    """From features that each name their own fields."""
    headers = dict.fromkeys(header for record in records for header in record)
    check_cells(name, len(headers) * len(records))
    columns = {header: [record.get(header) for record in records] for header in headers}
    return layer_table(name, columns, object_array(shapes), crs)


def layer_table(
    name: str, columns: Mapping[str, Sequence[Any]], shapes: np.ndarray, crs: str | None
) -> Table:
    """A GIS layer as a table, without the rows that hold nothing at all."""
    cells = {
        as_text(tidy(header)): [as_cell(value) for value in values] for header, values in columns.items()
    }
    table = Table(name, cells, range(1, len(shapes) + 1), shapes, crs)
    filled = [
        k
        for k, shape in enumerate(shapes)
        if (shape is not None and not shape.is_empty) or any(column[k] != "" for column in cells.values())
    ]
    if len(filled) == len(table):
        return table
    note = say("{file}: empty rows were skipped ({count:,}).", file=name, count=len(table) - len(filled))
    return replace(table.take(filled), notes=(note,))
