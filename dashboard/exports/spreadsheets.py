"""The Excel workbook and the CSV files. Users' text never becomes a formula in either."""

import csv
import io
import math
import re
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from dashboard.exports import facts, tables
from dashboard.exports.export_input import ExportInput
from dashboard.language import tr
from solver.analysis.snapshot import TODAY

_BOLD = Font(bold=True)
_LONGEST_CELL = 32_767
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def workbook(takeaway: ExportInput) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "gp-districts"
    _add_facts(book.create_sheet(tr("Settings")), takeaway)
    _add_table(book.create_sheet(tr("Centres")), tables.centres(takeaway))
    _add_table(book.create_sheet(tr("Assignments")), tables.assignments(takeaway))
    _add_table(book.create_sheet(tr("Movers")), tables.movers(takeaway))
    _add_table(book.create_sheet(tr("Units")), tables.units(takeaway))
    if takeaway.entered:
        _add_table(book.create_sheet(tr("Centres that change")), tables.changed_centres(takeaway))
    if TODAY in takeaway.sides:
        _add_table(book.create_sheet(tr("Today")), tables.todays_centres(takeaway))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def csv_file(table: tables.Table) -> bytes:
    """The same in every language, for programs. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(column.key for column in table)
    writer.writerows([_csv_cell(value) for value in row] for row in tables.rows(table))
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return round(value, 8) + 0.0
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _add_facts(sheet: Any, takeaway: ExportInput) -> None:
    sheet.column_dimensions["A"].width = 56
    for letter in "BCDEFG":
        sheet.column_dimensions[letter].width = 22
    sheet.append([_cell(sheet, facts.title(takeaway), font=Font(bold=True, size=14))])
    right = Alignment(horizontal="right")
    for section in facts.sections(takeaway):
        sheet.append([])
        headings = [_cell(sheet, heading, font=_BOLD, alignment=right) for heading in section.headings]
        sheet.append([_cell(sheet, section.title, font=_BOLD), *headings])
        for label, values in section.rows:
            sheet.append([_cell(sheet, label), *(_fact_cell(sheet, value, right) for value in values)])
    sheet.append([])
    sheet.append([_cell(sheet, tr("Data and method"), font=_BOLD)])
    for line in filter(None, [*facts.sources(takeaway), takeaway.link]):
        sheet.append([_cell(sheet, line)])


def _fact_cell(sheet: Any, value: facts.Value, right: Alignment) -> WriteOnlyCell:
    if value.number is None:
        # A long text must run on to the right, where the cells are empty.
        return _cell(sheet, value.text, alignment=right) if len(value.text) < 22 else _cell(sheet, value.text)
    if (unit := value.unit) is None:
        return _cell(sheet, float(value.number))
    # Rounded here, since a spreadsheet rounds halves its own way and knows of no bounds.
    shown = '"≤ "' * unit.bound + _digits(unit.places(value.number)) + "%" * unit.percent
    return _cell(sheet, unit.rounded(value.number), number_format=shown)


def _digits(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def _add_table(sheet: Any, table: tables.Table) -> None:
    for position, column in enumerate(table, start=1):
        texts = column.values.tolist() if column.values.dtype == object else []
        widest = max([len(column.heading) + 3, *(len(text or "") for text in texts)])
        sheet.column_dimensions[get_column_letter(position)].width = min(widest, 40) + 2
    rows = tables.rows(table)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table))}{len(rows) + 1}"
    sheet.append([_cell(sheet, column.heading, font=_BOLD) for column in table])
    for row in rows:
        cells = zip(row, table, strict=True)
        sheet.append([_table_cell(sheet, value, column.decimals) for value, column in cells])


def _table_cell(sheet: Any, value: Any, decimals: int) -> Any:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        # Some spreadsheet programs would show a tiny negative number as -0.00.
        return _cell(sheet, value if round(value, decimals) else abs(value), number_format=_digits(decimals))
    return _cell(sheet, value) if isinstance(value, str) else value


def _cell(sheet: Any, value: str | float, **style: Any) -> WriteOnlyCell:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value)[:_LONGEST_CELL])
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True  # Or editing the cell would turn it into a formula after all.
    else:
        cell = WriteOnlyCell(sheet, value)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell
