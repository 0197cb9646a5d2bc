"""Find one file's ids in another, even after a spreadsheet has turned 01001 into 1001."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints
from solver.messages import Message, listing, say
from solver.region.files.table import Table
from solver.region.intake.reading import Reading, rows_of
from solver.region.words import fold

NOWHERE = -1
_SAMPLE = 2_000


class Ids:
    """Each id's position. A text that is not an id may still match loosely, if just one id does."""

    def __init__(self, ids: Sequence[str], positions: Sequence[int] | None = None) -> None:
        self._exact = dict(zip(ids, positions or range(len(ids)), strict=True))
        self._exact.pop("", None)
        self._loose: dict[str, list[str]] = defaultdict(list)
        for known in self._exact:
            self._loose[_loosely(known)].append(known)

    def spelling(self, text: str) -> str | None:
        if text in self._exact:
            return text
        alike = self._loose.get(_loosely(text), [])
        return alike[0] if len(alike) == 1 else None

    def find(self, reading: Reading, file: str, texts: Sequence[str]) -> Ints:
        """Positions, NOWHERE for a text without a match. Loose matches are noted."""
        spelled = {text: self.spelling(text) for text in dict.fromkeys(texts)}
        if loose := [(text, known) for text, known in spelled.items() if known not in (None, text)]:
            reading.note(
                say(
                    "{file}: ids were matched without regard to leading zeros, letter case or accents, such "
                    "as {text} with {known} ({count:,} in all).",
                    file=file,
                    text=loose[0][0],
                    known=loose[0][1],
                    count=len(loose),
                )
            )
        positions = {
            text: NOWHERE if known is None else self._exact[known] for text, known in spelled.items()
        }
        return np.array([positions[text] for text in texts], dtype=np.int64)

    def hits(self, texts: Sequence[str]) -> int:
        return len({self.spelling(text) for text in set(texts)} - {None})

    def likeliest_column(self, table: Table, besides: str | None = None) -> str | None:
        """The column that holds clearly the most of these ids."""
        hits = {h: self.hits(table.texts(h, _SAMPLE)) for h in list(table.columns)[:50] if h != besides}
        best, second, *_ = [*sorted(hits.values(), reverse=True), 0, 0]
        return max(hits, key=hits.__getitem__) if best > second else None


def report_unknown(reading: Reading, table: Table, texts: Sequence[str], found: Ints) -> None:
    """Rows whose id matches nothing: a fault, unless the user has chosen to leave them out."""
    first_rows = {texts[k]: int(k) for k in np.flatnonzero(found == NOWHERE)[::-1]}
    if first_rows:
        where = {"file": table.name, "rows": rows_of(table, sorted(first_rows.values()), texts)}
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: the ids in rows {rows} match nothing in the other files. Correct them, or choose "
                "to leave out what does not match.",
                **where,
            ),
            say("{file}: rows {rows} match nothing, and were left out.", **where),
        )


def report_absent(reading: Reading, table: Table, ids: Sequence[str], consequence: Message) -> None:
    """Units that a table should cover but does not: a fault, unless the user accepts the consequence."""
    fault = say(
        "{file} has no rows for {ids}. Add them, or choose to leave out what does not match.",
        file=table.name,
        ids=listing(ids),
    )
    reading.repair("skip_unmatched", fault, consequence)


def check_ids(reading: Reading, table: Table, ids: Sequence[str], setting: str) -> None:
    """Every row needs an id of its own."""
    places = defaultdict(list)
    for position, text in enumerate(ids):
        places[text].append(position)
    if blank := places.pop("", None):
        reading.fault(
            say(
                "{file}: rows {rows} have no id. Give each its own.",
                file=table.name,
                rows=rows_of(table, blank),
            ),
            setting,
        )
    if repeated := [position for rows in places.values() if len(rows) > 1 for position in rows]:
        reading.fault(
            say(
                "{file}: rows {rows} repeat an id. Keep one row for each, or choose another id column.",
                file=table.name,
                rows=rows_of(table, repeated, ids),
            ),
            setting,
        )


def _loosely(text: str) -> str:
    if number := re.fullmatch(r"0*(\d+)(?:\.(\d*?)0*)?", text[:60]):
        return f"{number[1]}.{number[2] or ''}"
    # Separators between digits tell ids apart, as in 1-12 and 11-2.
    return "-".join(fold(part) for part in re.split(r"(?<=\d)\W+(?=\d)", text)) or text
