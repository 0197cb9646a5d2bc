"""Tables of text: CSV and TSV with any usual separator, and web pages saved as spreadsheets."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import chain

from solver.errors import InputError
from solver.intake.files.headings import Row
from solver.intake.files.layout import tabulate
from solver.intake.files.limits import MAX_BYTES
from solver.intake.files.markup import html_rows
from solver.intake.files.spaced import is_spaced, spaced_rows
from solver.intake.files.table import File, Table, tidy
from solver.intake.files.text import decode
from solver.messages import say

# On a tie the earlier wins: commas inside values are far more common than tabs or semicolons.
_SEPARATORS = "\t;|,"
_SAMPLE_CHARACTERS = 500_000
_BLOCK = re.compile(r".{1,100000}[^\r\n]*(\r\n?|\n|\Z)", re.S)

# One cell may hold a whole outline.
csv.field_size_limit(MAX_BYTES)


def read_delimited(file: File, encoding: str | None = None) -> Table:
    text, code_page = decode(file.name, file.data, encoding)
    if text.lstrip().startswith("<") or text.count("\0", 0, 2000) > 200:
        raise InputError(say("{file} is not a table of text. Save it as CSV or xlsx.", file=file.name))
    return _table(file.name, text, code_page, whole=False)


def read_html(file: File, encoding: str | None = None) -> Table:
    text, code_page = decode(file.name, file.data, encoding)
    rows: list[Row] = [(k, [*cells]) for k, cells in enumerate(html_rows(file.name, text), 1) if any(cells)]
    if not rows:
        raise InputError(say("{file} is not a table of text. Save it as CSV or xlsx.", file=file.name))
    return replace(tabulate(file.name, iter(rows), whole=True)[0], encoding=code_page)


def _table(name: str, text: str, code_page: str | None, *, whole: bool) -> Table:
    declared = re.match(r'"?sep=([^\r\n"])"?', text, re.IGNORECASE)
    separator = declared[1] if declared else _separator(text[:_SAMPLE_CHARACTERS])
    if not declared and is_spaced(text[:_SAMPLE_CHARACTERS], separator):
        separator, rows = " ", spaced_rows(name, text)
    else:
        rows = _rows(name, text[declared.end() if declared else 0 :], separator)
    table, unread = tabulate(name, rows, whole=whole, separator=separator)
    read_all = cache(partial(_table, name, text, code_page, whole=True)) if unread else None
    return replace(table, encoding=code_page, read_all=read_all)


def _separator(sample: str) -> str:
    """The one that cuts the most lines into the same number of values."""
    lines = [line for line in re.sub(r'"[^"]*"', "", sample).splitlines()[:200] if line.strip()]

    def evenness(separator: str) -> int:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0)

    return max(_SEPARATORS, key=evenness)


def _rows(name: str, text: str, separator: str) -> Iterator[Row]:
    """Quotes are strict, or a stray one would swallow the rows after it in silence."""
    padding = re.compile(f'(?<=") +(?={re.escape(separator)}|\r|$)', re.M)
    saved = (found[0] for found in _BLOCK.finditer(text))
    blocks = (tidy(padding.sub("", block) if '" ' in block else block) for block in saved)
    lines = chain.from_iterable(io.StringIO(block, newline="") for block in blocks)
    number = 0
    try:
        for number, values in enumerate(
            csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1
        ):
            cells: list = [*map(sys.intern, map(str.strip, values))]
            if any(cells):
                yield number, cells
    except csv.Error:
        raise InputError(
            say(
                "{file}: row {row} has a double quote that is not closed where its value ends. Close it or "
                "remove it.",
                file=name,
                row=number + 1,
            )
        ) from None
