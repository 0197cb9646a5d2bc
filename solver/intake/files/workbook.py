"""Spreadsheets: a table for each sheet that holds one.

openpyxl reads xlsx a row at a time, and tells formats and formulas. calamine reads all the others.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import repeat
from typing import Any

from solver.errors import InputError
from solver.intake.files.headings import Row
from solver.intake.files.layout import tabulate
from solver.intake.files.limits import check_cells, check_files
from solver.intake.files.sandbox import read_in_sandbox
from solver.intake.files.table import Cell, File, Formula, NoTable, Table, as_cell, part_names
from solver.messages import say

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_FORMULA_AND_VALUE = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?:<(?:\w+:)?v>([^<]*))?")


def read_workbook(file: File) -> list[Table]:
    sheets = _xlsx_sheets(file, None) or _other_sheets(file)
    tables = [table for table in sheets if len(table.columns) > 1 and len(table)]
    if not tables:
        raise NoTable(say("{file} holds no table with a header and rows of data.", file=file.name))
    return tables


def _other_sheets(file: File) -> list[Table]:
    sheets = read_in_sandbox("workbook", file.name, file.data)
    names = part_names(file.name, [sheet["name"] for sheet in sheets])
    filled = {
        name: list(_numbered(name, ([as_cell(value) for value in row] for row in sheet["rows"])))
        for name, sheet in zip(names, sheets, strict=True)
    }
    return [tabulate(name, iter(rows), whole=True)[0] for name, rows in filled.items() if rows]


def _xlsx_sheets(file: File, whole: str | None) -> list[Table]:
    """The start of every visible sheet, or the whole of one. Nothing if openpyxl cannot read them."""
    try:
        with warnings.catch_warnings(action="ignore"):
            placeholder = _unsaved_value(file)
            sheets = _visible(file, data_only=True)
            check_files(file.name, len(sheets))
            written = repeat(None) if placeholder is None else _visible(file, data_only=False)
            names = part_names(file.name, [sheet.title for sheet in sheets])
            return [
                _table(file, name, _numbered(name, _cells(sheet, formulas, placeholder)), whole=bool(whole))
                for name, sheet, formulas in zip(names, sheets, written, strict=False)
                if whole in (None, name) and next(_numbered(name, _cells(sheet, None, None)), None)
            ]
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its XML and zip parsers raise.
        return []


def _visible(file: File, *, data_only: bool) -> list[Any]:
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(file.data), read_only=True, data_only=data_only, keep_links=False
    )
    sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the table short.
    return sheets


def _unsaved_value(file: File) -> Cell | None:
    """What stands for a formula that was never worked out, if there is one.

    Programs that only write workbooks leave it blank, or put 0 for all and ask Excel to calculate.
    """
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        names = archive.namelist()
        sheets = (archive.read(name) for name in names if "worksheets/" in name)
        values = {found[1] or b"" for sheet in sheets for found in _FORMULA_AND_VALUE.finditer(sheet)}
        book = archive.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
    if values == {b"0"} and b'fullCalcOnLoad="1"' in book:
        return 0
    return "" if b"" in values else None


def _table(file: File, name: str, rows: Iterator[Row], *, whole: bool) -> Table:
    table, unread = tabulate(name, rows, whole=whole)
    return replace(table, read_all=cache(partial(_whole_sheet, file, name))) if unread else table


def _whole_sheet(file: File, name: str) -> Table:
    if not (found := _xlsx_sheets(file, name)):
        raise InputError(
            say("{file} is damaged, or is not an xlsx workbook. Save it again from Excel.", file=file.name)
        )
    return found[0]


def _numbered(name: str, rows: Iterable[list[Cell]]) -> Iterator[Row]:
    seen = 0
    for number, cells in enumerate(rows, start=1):
        check_cells(name, seen := seen + len(cells) + 1)
        if any(cell != "" for cell in cells):
            yield number, cells


def _cells(sheet: Any, formulas: Any, placeholder: Cell | None) -> Iterator[list[Cell]]:
    for row, written in zip(
        sheet.iter_rows(), formulas.iter_rows() if formulas else repeat(()), strict=False
    ):
        cells = [_shown(cell) for cell in row]
        for position, cell in enumerate(written):
            # A formula whose result is an empty text has the type "str".
            if cell.data_type == "f" and cells[position] == placeholder and row[position].data_type == "n":
                cells[position] = Formula(cell.value if isinstance(cell.value, str) else "=")
        yield cells


def _shown(cell: Any) -> Cell:
    """An id such as 01001 is often a number with a format that pads it."""
    value = cell.value
    if isinstance(value, str) and "_x" in value:
        value = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), value)
    value = as_cell(value)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return value
