"""The Excel workbook and the CSV files. Users' text never becomes a formula in either."""

import io
import math
import re
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from dashboard.exports import facts, tables
from dashboard.exports.export_input import ExportInput
from dashboard.exports.xml_text import xml_text
from dashboard.language import tr
from dashboard.statistics.table import Cell
from solver.analysis.snapshot import TODAY
from solver.problem import Problem

_BOLD = Font(bold=True)
_LONGEST_CELL = 32_767
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def workbook(export: ExportInput) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "gp-districts"
    _add_facts(book.create_sheet(tr("Settings")), export)
    sheets = {
        tr("Centres"): tables.centres(export),
        tr("Assignments"): tables.assignments(export),
        tr("Movers"): tables.movers(export).rename(columns={"period": "into_period"}),
        tr("Units"): tables.units(export),
    }
    if export.entered:
        sheets[tr("Centres that change")] = tables.changed_centres(export)
    if TODAY in export.views:
        sheets[tr("Today")] = tables.todays_centres(export)
    if len(branches := tables.branches(export)):
        sheets[tr("Branches")] = branches
    for name, frame in sheets.items():
        _add_table(book.create_sheet(name), _with_years(frame, export.problem), export.problem)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def csv_file(frame: pd.DataFrame) -> bytes:
    """The same in every language, for programs. The byte-order mark tells Excel that it is UTF-8."""
    return frame.map(_csv_cell).to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return round(value, 8) + 0.0
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _with_years(frame: pd.DataFrame, problem: Problem) -> pd.DataFrame:
    years = {period + 1: problem.period_name(period) for period in problem.periods}
    if not any(years.values()) or frame.columns[0] not in ("period", "into_period"):
        return frame
    numbers = frame.iloc[:, 0]
    return pd.concat([numbers, numbers.map(years).rename("year"), frame.iloc[:, 1:]], axis=1)


def _add_facts(sheet: Any, export: ExportInput) -> None:
    sheet.column_dimensions["A"].width = 56
    for letter in "BCDEFG":
        sheet.column_dimensions[letter].width = 22
    sheet.append([_cell(sheet, facts.title(export), font=Font(bold=True, size=14))])
    right = Alignment(horizontal="right")
    for section in facts.sections(export):
        sheet.append([])
        headings = [_cell(sheet, heading, font=_BOLD, alignment=right) for heading in section.headings[1:]]
        sheet.append([_cell(sheet, section.title, font=_BOLD), *headings])
        for row in section.rows:
            sheet.append([_cell(sheet, row.label), *(_fact_cell(sheet, cell, right) for cell in row.cells)])
    sheet.append([])
    sheet.append([_cell(sheet, tr("Data and method"), font=_BOLD)])
    for line in filter(None, [*facts.sources(export), export.link]):
        sheet.append([_cell(sheet, line)])


def _fact_cell(sheet: Any, cell: Cell, right: Alignment) -> WriteOnlyCell:
    """A length stays text, since its unit follows its size."""
    form = cell.format
    if cell.number is None or (form and form.length):
        # A long text must run on to the right, where the cells are empty.
        return _cell(sheet, cell.text, alignment=right) if len(cell.text) < 22 else _cell(sheet, cell.text)
    if form is None:
        return _cell(sheet, float(cell.number))
    # Rounded here, since a spreadsheet rounds halves its own way and knows of no bounds.
    shown = '"≤ "' * form.bound + _digits(form.places(cell.number)) + "%" * form.percent
    if form.currency:
        shown += ' "{}"'.format(form.currency.replace('"', ""))
    return _cell(sheet, form.rounded(cell.number), number_format=shown)


def _digits(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}".rstrip(".")


def _add_table(sheet: Any, frame: pd.DataFrame, problem: Problem) -> None:
    headings, rows = [tables.heading(key, problem) for key in frame.columns], tables.records(frame)
    for position, (key, heading) in enumerate(zip(frame.columns, headings, strict=True), start=1):
        widest = max([len(heading) + 3, *(len(row[key]) for row in rows if isinstance(row[key], str))])
        sheet.column_dimensions[get_column_letter(position)].width = min(widest, 40) + 2
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(rows) + 1}"
    sheet.append([_cell(sheet, heading, font=_BOLD) for heading in headings])
    decimals = {key: tables.decimals(key) for key in frame.columns}
    for row in rows:
        sheet.append([_table_cell(sheet, value, decimals[key]) for key, value in row.items()])


def _table_cell(sheet: Any, value: Any, decimals: int) -> Any:
    if isinstance(value, float):
        if not math.isfinite(value):
            return None
        # Some spreadsheet programs would show a tiny negative number as -0.00.
        return _cell(sheet, value if round(value, decimals) else abs(value), number_format=_digits(decimals))
    return _cell(sheet, value) if isinstance(value, str) else value


def _cell(sheet: Any, value: str | float, **style: Any) -> WriteOnlyCell:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, xml_text(value)[:_LONGEST_CELL])
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True  # Or editing the cell would turn it into a formula after all.
    else:
        cell = WriteOnlyCell(sheet, value)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell
