"""What a postcode looks like, and which columns of a table hold postcodes and their places."""

import re

from solver.intake.columns.guesses import coordinate_columns
from solver.intake.files.table import Table
from solver.intake.words import fold

_HEADER = re.compile(
    r"\w*(postcode|postalcode|zipcode|postakodu|postleitzahl)\w{0,8}|pcd[s278]?|pcode|pc|plz|zip"
)
_BRITISH = re.compile(r"[A-Z]{1,2}\d[A-Z\d]?\d[A-Z]{2}")
_SAMPLE = 200


def postcode_key(text: str) -> str:
    """The same in any spacing or case, and after a spreadsheet has dropped the leading zeros."""
    return "".join(text.split()).replace("-", "").upper().lstrip("0")


def is_british(table: Table, header: str) -> bool:
    keys = [postcode_key(text) for text in table.texts(header, _SAMPLE) if text]
    return 2 * sum(bool(_BRITISH.fullmatch(key)) for key in keys) > len(keys)


def postcode_column(table: Table) -> str | None:
    """Of several, the first: directories give each postcode in a few spacings."""
    worded = [header for header in table.columns if _HEADER.fullmatch(fold(header))]
    british = (header for header in worded or list(table.columns)[:50] if is_british(table, header))
    return next(british, None) or next(iter(worded), None)


def place_columns(table: Table) -> tuple[str | None, str | None]:
    """Code-Point has no header: postcode, quality, easting, northing."""
    if {"(1)", "(3)", "(4)"} <= table.columns.keys() and is_british(table, "(1)"):
        cells = table.texts("(3)", _SAMPLE) + table.texts("(4)", _SAMPLE)
        if all(re.fullmatch(r"\d{0,7}", cell) for cell in cells):
            return "(3)", "(4)"
    return coordinate_columns(table)


def has_postcodes_and_places(table: Table) -> bool:
    return bool(postcode_column(table)) and (table.shapes is not None or all(place_columns(table)))
