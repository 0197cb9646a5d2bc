"""Excel workbooks: a table for each sheet that holds one."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import openpyxl

from solver.errors import InputError
from solver.messages import say
from solver.region.files.layout import Row, tabulate
from solver.region.files.limits import check_cells, check_files
from solver.region.files.table import Cell, File, Table, as_cell


def read_workbook(file: File) -> list[Table]:
    tables = [table for table in _sheets(file, None) if len(table.columns) > 1 and len(table)]
    if not tables:
        raise InputError(say("{file} holds no table with a header and rows of data.", file=file.name))
    return tables


def _sheets(file: File, whole: str | None) -> list[Table]:
    """The start of every visible sheet, or the whole of one."""
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(file.data), read_only=True, data_only=True, keep_links=False
            )
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            check_files(file.name, len(sheets))
            names = [f"{file.name}: {sheet.title}" if len(sheets) > 1 else file.name for sheet in sheets]
            return [
                _table(file, name, sheet, whole=bool(whole))
                for name, sheet in zip(names, sheets, strict=True)
                if whole in (None, name) and next(_rows(name, sheet), None)
            ]
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its XML and zip parsers raise.
        raise InputError(
            say("{file} is damaged, or is not an xlsx workbook. Save it again from Excel.", file=file.name)
        ) from None


def _table(file: File, name: str, sheet: Any, *, whole: bool) -> Table:
    table, unread = tabulate(name, _rows(name, sheet), whole=whole)
    return replace(table, read_all=cache(partial(_whole_sheet, file, name))) if unread else table


def _whole_sheet(file: File, name: str) -> Table:
    return _sheets(file, name)[0]


def _rows(name: str, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some programs write a wrong size, which would cut the table short.
    seen = 0
    for number, row in enumerate(sheet.iter_rows(), start=1):
        check_cells(name, seen := seen + len(row) + 1)
        cells = [_shown(cell) for cell in row]
        if any(cell != "" for cell in cells):
            yield number, cells


def _shown(cell: Any) -> Cell:
    """An id such as 01001 is often a number with a format that pads it."""
    value = as_cell(cell.value)
    if isinstance(value, int) and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return value
