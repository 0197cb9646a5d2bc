"""The NHS's lists of organisations, such as epraccur and ebranchs, come with no header row."""

import re
from dataclasses import replace

from solver.intake.files.table import Table
from solver.intake.today.postcode_forms import is_british
from solver.messages import say

_HEADERS = {
    "(1)": "Organisation Code",
    "(2)": "Name",
    "(10)": "Postcode",
    "(11)": "Open Date",
    "(12)": "Close Date",
    "(13)": "Status Code",
    "(15)": "Parent Code",
    "(26)": "Prescribing Setting",
}
_SAMPLE = 50


def with_nhs_headers(table: Table) -> Table:
    """Any other table is left as it is, and so is one to which the user has added columns."""
    if "(28)" in table.columns or not {"(1)", "(2)", "(10)", "(11)"} <= table.columns.keys():
        return table
    if not (
        is_british(table, "(10)") and all(re.fullmatch(r"\d{8}", day) for day in table.texts("(11)", _SAMPLE))
    ):
        return table
    note = say(
        "{file} has no header row. It is laid out like the NHS's lists of organisations, and was read "
        "as one.",
        file=table.name,
    )
    return replace(
        table, columns={_HEADERS.get(h, h): cells for h, cells in table.columns.items()}, notes=(note,)
    )
