"""Tables whose values are parted by spaces, or lined up with them."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from solver.errors import InputError
from solver.intake.files.headings import Row, has_numbers
from solver.intake.files.table import Cell, tidy
from solver.messages import say

_SAMPLE_LINES = 200
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")
_AT_EVERY_SPACE = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
# Where columns are lined up, a single space may stand within a name.
_AT_WIDE_GAPS = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+(?: \S+)*)')
_QUOTED_OR_DECIMAL_COMMA = re.compile(r'"[^"]*"|(?<=[0-9]),(?=[0-9])')
_YEAR = re.compile(r"(19|20)[0-9]{2}")


def is_spaced(text: str, separator: str) -> bool:
    """`separator` is the likeliest of the usual ones. It parts no values if the header lacks it too."""
    lines = [line for _, line in islice(_lines(text), _SAMPLE_LINES)]
    if 2 * sum(separator in _QUOTED_OR_DECIMAL_COMMA.sub("", line) for line in lines) > len(lines):
        return False
    rows = [_cells(line, _AT_EVERY_SPACE) for line in lines]
    data = [k for k, cells in enumerate(rows) if len(cells) > 1 and _has_figures(cells)]
    # "Ward 1,120" is a name and a number, unless the row above the data has no comma.
    return 2 * len(data) >= max(len(rows), 1) and separator not in lines[max(data[0] - 1, 0)]


def spaced_rows(name: str, text: str) -> Iterator[Row]:
    """A blank leaves no trace, so a row of another length is refused: its values would shift in silence."""
    value = max(_AT_EVERY_SPACE, _AT_WIDE_GAPS, key=lambda form: _usual_width(_sample(text, form))[1])
    sample = _sample(text, value)
    width = _usual_width(sample)[0]
    first = next((k for k, cells in enumerate(sample) if len(cells) == width and _has_figures(cells)), 0)
    for position, (number, line) in enumerate(_lines(text)):
        cells = _cells(line, value)
        if position == first - 1 and len(cells) == width - 1 and line.startswith('"'):
            cells.insert(0, "")  # R gives its row names no heading.
        if len(cells) == width:
            yield number, cells
        elif position == first - 1 or _has_figures(cells[-1:]):
            raise InputError(
                say(
                    "{file} has its values parted by spaces, but row {row} has {count} of them where others "
                    'have {usual}. Put double quotes around names with spaces, and write "" for a blank.',
                    file=name,
                    row=number,
                    count=len(cells),
                    usual=width,
                )
            )
        else:
            yield number, [line]


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Without rules and comments. A comment just above the first figures is a header, as from numpy."""
    numbered = enumerate((tidy(found[1]).strip() for found in _LINE.finditer(text)), 1)
    filled = ((number, line) for number, line in numbered if line.strip("#-= "))
    comment, begun = None, False
    for number, line in filled:
        if line.startswith("#"):
            comment = number, line.lstrip("# ")
            continue
        if comment and not begun and _has_figures(_cells(line, _AT_EVERY_SPACE)):
            yield comment
        begun = True
        yield number, line


def _cells(line: str, value: re.Pattern[str]) -> list[Cell]:
    found = value.findall(line)
    return [sys.intern(plain or quoted.replace('""', '"').strip()) for quoted, plain in found]


def _sample(text: str, value: re.Pattern[str]) -> list[list[Cell]]:
    return [_cells(line, value) for _, line in islice(_lines(text), _SAMPLE_LINES)]


def _usual_width(rows: list[list[Cell]]) -> tuple[int, int]:
    """The most common length of the rows that have figures, and how many rows have it."""
    widths = Counter(len(cells) for cells in rows if len(cells) > 1 and _has_figures(cells))
    width = max(widths, key=widths.__getitem__, default=0)
    return width, sum(len(cells) == width for cells in rows)


def _has_figures(cells: list[Cell]) -> bool:
    return has_numbers([cell for cell in cells if not _YEAR.fullmatch(str(cell))])
