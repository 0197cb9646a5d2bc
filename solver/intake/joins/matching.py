"""Find one file's ids in another, even after a spreadsheet has turned 01001 into 1001."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.columns.guesses import is_running_number
from solver.intake.files.table import Table, as_text
from solver.intake.joins.id_forms import bare, is_labelled, loosely, pieces
from solver.intake.reading import Reading, people_of, rows_of
from solver.intake.words import names_rows
from solver.messages import Message, listing, say

NOWHERE = -1
_MOST_SPELLED = 100_000


class Ids:
    """Each id's position. A text that is not an id may still match in another form, if just one id does."""

    def __init__(self, ids: Sequence[str], positions: Sequence[int] | None = None) -> None:
        self._exact = dict(zip(ids, positions or range(len(ids)), strict=True))
        self._exact.pop("", None)

    @classmethod
    def where_distinct(cls, names: Sequence[str]) -> "Ids":
        """A name that several bear finds none of them."""
        counts = Counter(names)
        return cls([name if counts[name] == 1 else "" for name in names])

    def _by(self, forms: Callable[[str], Iterable[str]]) -> dict[str, list[str]]:
        index = defaultdict(list)
        for known in self._exact:
            for form in set(forms(known)):
                index[form].append(known)
        return dict(index)

    @cached_property
    def _loose(self) -> dict[str, list[str]]:
        return self._by(lambda known: [loosely(known)])

    @cached_property
    def _bare(self) -> dict[str, list[str]]:
        return self._by(lambda known: [bare(known)])

    @cached_property
    def _pieces(self) -> dict[str, list[str]]:
        return self._by(pieces)

    def _match(self, text: str) -> tuple[str | None, int]:
        """The id, and how far from it the text is: 0 for the same, 1 for loosely the same, and so on."""
        if text in self._exact:
            return text, 0
        if alike := self._loose.get(loosely(text)):
            return alike[0] if len(alike) == 1 else None, 1
        held = pieces(text)
        tries = [self._bare.get(bare(text)), *map(self._bare.get, held), self._pieces.get(bare(text))]
        if is_labelled(text):
            tries.append([known for known in self._pieces.get(held[0], ()) if is_labelled(known)])
        rank, alike = next(((k, found) for k, found in enumerate(tries, 2) if found), (0, []))
        return alike[0] if len(alike) == 1 else None, rank

    def spelling(self, text: str) -> str | None:
        return self._match(text)[0]

    def find(self, reading: Reading, file: str, texts: Sequence[str]) -> Ints:
        """Positions, NOWHERE for a text without a match. Matches that are not exact are noted."""
        matches = {text: self._match(text) for text in dict.fromkeys(texts)}
        nearest: dict[str | None, int] = {}
        for known, rank in matches.values():
            nearest[known] = min(rank, nearest.get(known, rank))
        # A name within a label gives way to a row that has the id itself.
        spelled = {
            text: (known, rank)
            for text, (known, rank) in matches.items()
            if known and rank <= max(nearest[known], 1)
        }
        if loose := [(text, known) for text, (known, rank) in spelled.items() if rank == 1]:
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
        if partly := [(text, known) for text, (known, rank) in spelled.items() if rank > 1]:
            reading.note(
                say(
                    "{file}: ids were matched by a part of their text, such as {text} with {known} "
                    "({count:,} in all).",
                    file=file,
                    text=partly[0][0],
                    known=partly[0][1],
                    count=len(partly),
                )
            )
        positions = {text: self._exact[known] for text, (known, _) in spelled.items()}
        return np.array([positions.get(text, NOWHERE) for text in texts], dtype=np.int64)

    def hits(self, texts: Sequence[str]) -> int:
        return len({self.spelling(text) for text in set(texts)} - {None})

    def likeliest_column(self, table: Table, *besides: str | None) -> str | None:
        """The column that holds clearly the most of these ids. One such as FID never does."""
        headers = [
            h
            for h in list(table.columns)[:50]
            if h not in besides and not (names_rows(h) and is_running_number(table, h))
        ]
        # A region's rows may come anywhere in a national file.
        texts = {
            header: [as_text(cell) for cell in dict.fromkeys(table.columns[header])] for header in headers
        }
        hits = {header: len(self._exact.keys() & distinct) for header, distinct in texts.items()}
        if max(hits.values(), default=0) < len(self._exact) / 2:
            hits = {h: max(hits[h], self.hits(distinct[:_MOST_SPELLED])) for h, distinct in texts.items()}
        best, second, *_ = [*sorted(hits.values(), reverse=True), 0, 0]
        return max(hits, key=hits.__getitem__) if best > second else None


def report_unknown(
    reading: Reading, table: Table, texts: Sequence[str], found: Ints, people: Floats | None = None
) -> None:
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
            people_of(table, people, found == NOWHERE),
        )


def report_absent(
    reading: Reading, table: Table, ids: Sequence[str], consequence: Message, people: float = 0
) -> None:
    """Units that a table should cover but does not: a fault, unless the user accepts the consequence."""
    fault = say(
        "{file} has no rows for {ids}. Add them, or choose to leave out what does not match.",
        file=table.name,
        ids=listing(ids),
    )
    count = (
        say("{file}: those areas hold {people:,.0f} people.", file=table.name, people=people)
        if people
        else None
    )
    reading.repair("skip_unmatched", fault, consequence, count)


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
                "{file}: rows {rows} repeat an id. If they are the same thing, keep one row. If they are "
                "different, choose a column that tells them apart.",
                file=table.name,
                rows=rows_of(table, repeated, ids),
            ),
            setting,
        )
