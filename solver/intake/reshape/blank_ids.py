"""Rows of people that have no id: totals of wider areas, or more rows of the area above them."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.columns.counted_rows import names_dimension
from solver.intake.columns.guesses import people_in, text_columns
from solver.intake.columns.people_words import is_everyone
from solver.intake.files.table import Table
from solver.intake.reading import Reading, rows_of
from solver.messages import Message, say

_BLUR = 0.005


def rows_with_ids(reading: Reading, table: Table, ids: Sequence[str]) -> Flags:
    """The rows to go on with. A few without an id stay, and are reported with all that match nothing."""
    named = np.array([bool(text) for text in ids])
    if named.all() or not named.any():
        return np.ones(len(table), dtype=bool)
    people = people_in(reading, table, alone=True)
    where = {"file": table.name, "rows": rows_of(table, np.flatnonzero(~named))}
    goes_on = _goes_on_from_above(table, ids, named)
    if not goes_on and are_totals(people, ~named):
        reading.note(totals_left_out(table, ~named))
        return named
    is_many = (~named).sum() >= max(len(set(ids) - {""}) / 2, 2)
    if not is_many or (people is not None and (people[~named] > 0).sum() <= 1):
        return np.ones(len(table), dtype=bool)
    if goes_on:
        fault = say(
            "{file}: rows {rows} have no id. If they belong to the area above them, repeat its id in "
            "them. Otherwise remove them, or choose another id column.",
            **where,
        )
        reading.fault(fault, "table_id")
    else:
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: rows {rows} have no id. If they belong to the area above them, repeat its id in "
                "them. If they are totals, choose to leave out what does not match.",
                **where,
            ),
            say("{file}: rows {rows} have no id, and were left out.", **where),
        )
    return named


def totals_left_out(table: Table, blank: Flags) -> Message:
    return say(
        "{file}: rows {rows} have no id and are totals of other rows, and were left out.",
        file=table.name,
        rows=rows_of(table, np.flatnonzero(blank)),
    )


def are_totals(people: Floats | None, blank: Flags) -> bool:
    """They hold everyone once more for each level of wider areas, in fewer rows."""
    if people is None or blank.sum() >= (~blank).sum():
        return False
    parts, totals = np.nansum(people[~blank]), np.nansum(people[blank])
    if not (parts > 0 and totals > 0) or (people[~blank] > 0).sum() < 2:
        return False
    levels = round(totals / parts)
    return bool(1 <= levels <= blank.sum() and abs(totals - levels * parts) <= _BLUR * totals)


def _goes_on_from_above(table: Table, ids: Sequence[str], named: Flags) -> bool:
    """They have an age, a sex or a year that the rows with an id lack."""
    texts = text_columns(table, table.columns)
    for header in (h for h in table.columns if h in texts or names_dimension(h)):
        labels = np.array(table.texts(header), dtype=object)
        theirs = set(labels[named])
        strange = [label for label in set(labels[~named]) - theirs if label and not is_everyone(label)]
        if strange and len(theirs) < len(set(ids)) - 1 and theirs != {""}:
            return True
    return False
