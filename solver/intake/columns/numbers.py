"""Numbers as people write them. Whether 1.234 is about one or about a thousand is settled by evidence."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.files.table import Cell, Formula, Table
from solver.intake.reading import Reading, cells_of, rows_of
from solver.messages import say

Kind = Literal["people", "degrees", "amount"]

_MARKS = {"point": ".", "comma": ","}
_OTHER = {".": ",", ",": "."}
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+)([{mark}]\d*)?([eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_LARGEST = 1e12
_SAMPLE = 300


def read_numbers(reading: Reading, table: Table, headers: Sequence[str], kind: Kind) -> dict[str, Floats]:
    """Columns that are written alike. What is not a number becomes NaN."""
    mark = _shown_mark(_texts(table, headers))
    if mark is None and (doubt := _first_doubt(table, headers)):
        header, position, text = doubt
        kind = "amount" if kind == "degrees" and abs(int(text[:-4])) > 180 else kind
        likely = _likely_mark(table, headers, kind, text)
        if kind != "degrees":
            guess = next((name for name, sign in _MARKS.items() if sign == likely), None)
            likely = _MARKS.get(reading.ask("decimal", guess, options=tuple(_MARKS)))
        where = {"file": table.name, "row": table.rows[position], "column": header, "text": text}
        if likely is None:
            reading.fault(
                say(
                    "{file}: row {row} has {text} under {column}, which could be a decimal or a number of "
                    "thousands. Say whether decimals follow a point or a comma.",
                    **where,
                ),
                "decimal",
            )
        elif likely not in text:
            reading.note(
                say("{file}: numbers such as {text} (row {row}, {column}) were read as thousands.", **where)
            )
        mark = likely or _OTHER[text[-4]]
    numbers = {header: _parsed(table.columns[header], mark or ".") for header in headers}
    for header, values in numbers.items():
        if len(unsaved := np.flatnonzero(_are_formulas(table, header, values))):
            reading.fault(
                say(
                    "{file}: {column} holds a formula with no saved value in rows {rows}. Open the workbook "
                    "in Excel or LibreOffice and save it, which works the formulas out.",
                    file=table.name,
                    column=header,
                    rows=rows_of(table, unsaved),
                )
            )
    return numbers


def _are_formulas(table: Table, header: str, values: Floats) -> Flags:
    found, cells = np.isnan(values), table.columns[header]
    found[found] = [isinstance(cells[k], Formula) for k in np.flatnonzero(found).tolist()]
    return found


def read_counts(
    reading: Reading, table: Table, headers: Sequence[str], ids: Sequence[str]
) -> dict[str, Floats]:
    """Head counts. Blank, suppressed and negative ones are reported; they stay NaN unless taken as 0."""
    counts = read_numbers(reading, table, headers, "people")
    return {header: zero_if_allowed(reading, table, header, values, ids) for header, values in counts.items()}


def zero_if_allowed(
    reading: Reading, table: Table, header: str, counts: Floats, ids: Sequence[str]
) -> Floats:
    lacking = ~(counts >= 0) & ~_are_formulas(table, header, counts)
    if not lacking.any():
        return counts
    where = {
        "file": table.name,
        "column": header,
        "rows": cells_of(table, header, np.flatnonzero(lacking), ids),
    }
    allowed = reading.repair(
        "suppressed_as_zero",
        say(
            "{file}: {column} is blank, suppressed or not a count in rows {rows}. Fill these in, or "
            "choose to "
            "count them as 0.",
            **where,
        ),
        say("{file}: {column} was counted as 0 in rows {rows}.", **where),
    )
    return np.where(counts >= 0, counts, 0 if allowed else np.nan)


def sample_numbers(table: Table, headers: Iterable[str]) -> dict[str, Floats]:
    """For guessing: the first rows of those columns that mostly hold numbers."""
    top = Table(table.name, {h: table.columns[h][:_SAMPLE] for h in headers}, table.rows[:_SAMPLE])
    columns = {
        h: _parsed(cells, _shown_mark(_texts(top, [h])) or _thousands_only(top, h))
        for h, cells in top.columns.items()
    }
    return {
        h: values
        for h, values in columns.items()
        if (np.isfinite(values) | _are_formulas(top, h, values)).mean() >= 0.5
    }


def _thousands_only(table: Table, header: str) -> str:
    doubt = _first_doubt(table, [header])
    return _OTHER[doubt[2][-4]] if doubt else "."


def _plain(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def _texts(table: Table, headers: Iterable[str]) -> Iterator[str]:
    return (_plain(cell) for header in headers for cell in table.columns[header] if isinstance(cell, str))


def _shown_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of the first number that can be read only one way."""
    for text in texts:
        if "." in text or "," in text:
            fits = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
            if len(fits) == 1:
                return fits[0]
    return None


def _first_doubt(table: Table, headers: Iterable[str]) -> tuple[str, int, str] | None:
    for header in headers:
        for position, cell in enumerate(table.columns[header]):
            if isinstance(cell, str) and _EITHER_WAY.fullmatch(_plain(cell)):
                return header, position, _plain(cell)
    return None


def _likely_mark(table: Table, headers: Sequence[str], kind: Kind, doubtful: str) -> str | None:
    sign = doubtful[-4]
    if kind == "degrees":
        return sign
    elsewhere = _shown_mark(_texts(table, table.columns)) or ("." if table.separator == "," else None)
    if elsewhere == _OTHER[sign]:
        return elsewhere
    if kind == "amount":
        return elsewhere
    # Among whole people, 850 and 1.234 are both whole, unless the file's decimals say otherwise.
    among_whole = any(re.fullmatch(r"[1-9]\d{0,2}", str(cell)) for h in headers for cell in table.columns[h])
    return _OTHER[sign] if among_whole and not _shown_mark(_texts(table, table.columns)) else None


def _parsed(cells: Sequence[Cell], mark: str) -> Floats:
    try:
        values = np.array(cells, dtype=float) if mark == "." else None
    except ValueError:
        values = None
    if values is None:
        known = {cell: _number(cell, mark) for cell in set(cells)}
        values = np.array([known[cell] for cell in cells], dtype=float)
    return np.where(abs(values) < _LARGEST, values, np.nan)


def _number(cell: Cell, mark: str) -> float:
    if not isinstance(cell, str):
        return cell
    if not _FORMS[mark].fullmatch(text := _plain(cell)):
        return np.nan
    return float(re.sub(f"[{_OTHER[mark]} '’]", "", text).replace(",", "."))
