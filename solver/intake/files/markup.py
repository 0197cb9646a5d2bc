"""XML and HTML as plain data: nothing is fetched, and no entity is expanded."""

import re
from collections.abc import Iterator
from html import unescape
from itertools import count
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from solver.errors import InputError
from solver.intake.files.limits import check_cells
from solver.intake.files.table import tidy
from solver.messages import say

# An element takes the memory of about ten cells.
_CELLS_AN_ELEMENT = 10
_DEEPEST = 60
_TAG = re.compile(r"<(/?)([a-zA-Z!][\w-]*+)([^<>]*+)>")
_ENDLESS_CODE = re.compile(r"&#\d{10,}")
_SPAN = re.compile(r"""(col|row)span\s*=\s*["']?(\d{1,5})""", re.I)


def parse_xml(name: str, text: str) -> Element:
    """Names lose their prefixes, which GIS tools often forget to declare."""
    builder, parser, elements = TreeBuilder(), expat.ParserCreate(), count(1)
    open_tags: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        check_cells(name, next(elements) * _CELLS_AN_ELEMENT)
        open_tags.append(tag.rpartition(":")[2])
        if len(open_tags) > _DEEPEST:
            raise expat.ExpatError
        builder.start(open_tags[-1], attributes)

    def refuse(*_: object) -> None:
        raise InputError(
            say("{file} defines XML entities, which are never read. Export it again without them.", file=name)
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.CharacterDataHandler = start, builder.data
    parser.EndElementHandler = lambda _: builder.end(open_tags.pop())
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError:
        raise InputError(
            say(
                "{file} is damaged at line {line}. Export it again.", file=name, line=parser.CurrentLineNumber
            )
        ) from None
    return builder.close()


def html_rows(name: str, text: str) -> Iterator[list[str]]:
    """The rows of every table, nested or not. A merged cell's text stands in its first place."""
    row: list[str] = []
    pieces: list[str] | None = None
    covered: dict[int, int] = {}  # For a column, how many rows a merged cell still takes.
    width, end, seen = 1, 0, 0
    for tag in _TAG.finditer(text + "</tr>"):
        if pieces is not None:
            pieces.append(text[end : tag.start()])
        end, kind = tag.end(), tag[2].lower()
        if kind == "br" and pieces is not None:
            pieces.append(" ")
        if kind not in ("td", "th", "tr", "table"):
            continue
        if pieces is not None:
            row += [
                " ".join(tidy(unescape(_ENDLESS_CODE.sub("", "".join(pieces)))).split()),
                *[""] * (width - 1),
            ]
            pieces = None
        if kind in ("td", "th") and not tag[1]:
            while len(row) in covered:
                row.append("")
            spans = {found[1].lower(): max(int(found[2]), 1) for found in _SPAN.finditer(tag[3])}
            pieces, width = [], spans.get("col", 1)
            check_cells(name, seen := seen + width * spans.get("row", 1))
            covered |= dict.fromkeys(range(len(row), len(row) + width), spans.get("row", 1))
        elif kind in ("tr", "table") and row:
            yield row
            row, covered = [], {column: left - 1 for column, left in covered.items() if left > 1}
