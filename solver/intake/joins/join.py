"""Join a table to the units: by which columns, and which of its rows is whose."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.intake.columns.guesses import is_running_number, name_column, people_in, text_columns
from solver.intake.files.table import Table
from solver.intake.joins.id_forms import KEY_JOINER, district_in, has_digits, is_rounded
from solver.intake.joins.keys import SOURCE, Key, Link, Search, find_link, key_texts
from solver.intake.joins.matching import NOWHERE, Ids, report_unknown
from solver.intake.reading import JoinedRow, Reading, people_of, rows_of
from solver.intake.words import names_rows
from solver.messages import Message, say

_ROWS_SHOWN = 4
_SAMPLE = 50
_STRAYS_ONE_IN = 4


class UnitsColumn(NamedTuple):
    """How a further table names each row's unit, and that unit or NOWHERE."""

    header: str
    texts: list[str]
    units: Ints


def joining_keys(reading: Reading, places: Table, people: Table) -> tuple[Key, Key]:
    """The key of each, empty where it is still to be chosen."""
    chosen = chosen_key(reading, "id", places), chosen_key(reading, "table_id", people)
    search = Search(Link(*chosen)) if all(chosen) else find_link(places, people, *chosen)
    doubt = _doubt(places, people, search)
    link = search.link if search.link and not search.rival else Link((), ())
    ours = ask_key(reading, "id", places, link.ours, doubt)
    theirs = ask_key(reading, "table_id", people, link.theirs, doubt)
    _note_row_numbers(reading, places, people, Link(ours, theirs))
    return ours, theirs


def _note_row_numbers(reading: Reading, places: Table, table: Table, link: Link) -> None:
    """Numbers that run from 1 in both files match whatever the order of their areas."""
    if len(link.ours) != 1 or len(link.theirs) != 1:
        return
    sides = (places, link.ours[0]), (table, link.theirs[0])
    running = [header for side, header in sides if is_running_number(side, header)]
    if len(running) == len(sides) or any(map(names_rows, running)):
        reading.note(
            say(
                "{shapes} and {table} were joined by {link}, which may only be row numbers. That is right "
                "only if both number their areas alike. Check a few areas that you know, or join by a code "
                "or a name.",
                shapes=places.name,
                table=table.name,
                link=_in_words(link),
            )
        )


def chosen_key(reading: Reading, setting: str, table: Table) -> Key:
    if not (column := getattr(reading.choices, setting)):
        return ()
    names = (*(getattr(reading.choices, f"{setting}_within") or ()), column)
    return tuple(filter(None, (reading.header(setting, table, name) for name in names)))


def ask_key(reading: Reading, setting: str, table: Table, guess: Key, missing: Message | None = None) -> Key:
    column = reading.column(setting, table, guess[-1] if guess else None, missing)
    others = tuple(header for header in table.columns if header != column)
    within = reading.ask(f"{setting}_within", guess[:-1], options=others, optional=True)
    headers = (reading.header(f"{setting}_within", table, name) for name in within)
    return (*filter(None, headers), column) if column else ()


def _doubt(places: Table, table: Table, search: Search) -> Message:
    if search.link and search.rival:
        return say(
            "{shapes} and {table} can be joined by {first} or by {second}, and these give some areas "
            "different rows. Choose the columns to trust.",
            shapes=places.name,
            table=table.name,
            first=_in_words(search.link),
            second=_in_words(search.rival),
        )
    return (
        rounded_ids(table)
        or rounded_ids(places)
        or say(
            "{shapes} and {table} share no column of ids that stands out. Choose the column of each that "
            "names the same areas.",
            shapes=places.name,
            table=table.name,
        )
    )


def _in_words(link: Link) -> str:
    return f"{KEY_JOINER.join(link.ours)} = {KEY_JOINER.join(link.theirs)}"


def rounded_ids(table: Table, headers: Sequence[str] | None = None) -> Message | None:
    for header in table.columns if headers is None else headers:
        texts = table.texts(header, _SAMPLE)
        if texts and all(map(is_rounded, texts)) and len(set(texts)) < len(texts):
            return say(
                "{file}: a spreadsheet has rounded the ids in {column} to such as {text}, and their last "
                "digits are lost. Use the file as it was downloaded, or import that column as text.",
                file=table.name,
                column=header,
                text=texts[0],
            )
    return None


def units_of_rows(reading: Reading, places: Table, ids: Sequence[str], table: Table, key: Key) -> Ints:
    """For each row of a table of people, its place, or NOWHERE."""
    texts = key_texts(table, key)
    found = Ids(ids).find(reading, table.name, texts)
    if rounded := rounded_ids(table, key):
        reading.fault(rounded, "table_id")
        return found
    has_row = np.isin(np.arange(len(ids)), found)
    # With several rows for an area, their sum may count its people more than once.
    people = people_in(reading, table, alone=True) if len(set(texts)) == len(texts) else None
    if not has_row.all():
        report_unknown(reading, table, texts, found, people)
        report_unknown(reading, places, ids, np.where(has_row, 0, NOWHERE), people_in(reading, places))
    elif (others := found == NOWHERE).any():
        reading.note(
            say(
                "{file}: every area has its row. Other rows, such as {example}, were passed over "
                "({count:,} in all).",
                file=table.name,
                example=texts[others.argmax()][:60] or table.rows[others.argmax()],
                count=others.sum(),
            )
        )
        reading.note(*filter(None, [people_of(table, people, others)]))
    return found


def with_districts(table: Table, key: Key) -> Table:
    """The district in each label as a column, by which rows can be chosen where only names are matched."""
    districts = [district_in(text) for text in table.texts(key[-1])]
    return replace(table, columns={**table.columns, "(ilçe)": districts}) if all(districts) else table


def note_strays(reading: Reading, table: Table, ids: Sequence[str]) -> None:
    """A name that is missing from its own town's rows may still be found among another's."""
    if all(map(has_digits, ids)):
        return
    for header in text_columns(table, [header for header in table.columns if header != SOURCE]):
        towns = table.texts(header)
        usual, count = Counter(towns).most_common(1)[0]
        if usual and 0 < len(towns) - count <= len(towns) / _STRAYS_ONE_IN:
            reading.note(
                say(
                    "{file}: rows {rows} were matched by name, but their {column} is not {usual}, unlike the "
                    "others'. Check that they are not namesakes from elsewhere.",
                    file=table.name,
                    rows=rows_of(table, [k for k, town in enumerate(towns) if town != usual], ids),
                    column=header,
                    usual=usual,
                )
            )
            return


def find_units(
    reading: Reading,
    setting: str,
    units: Table,
    ids: Sequence[str],
    table: Table,
    missing: Message,
    guess: str | None = None,
    besides: Collection[str | None] = (),
) -> UnitsColumn | None:
    """`units` has a row for each id.

    A further table may use any of the units' codes or names, and not only the one that became their id.
    """
    given = getattr(reading.choices, setting)
    column = reading.header(setting, table, given) if given else guess
    search = find_link(units, table, (), (column,) if column else (), besides)
    link = search.link if not search.rival or column else None
    if link is None and not (column or search.rival):
        column = Ids(ids).likeliest_column(table, *besides)
    doubt = _doubt(units, table, search) if search.rival else missing
    if not (column := reading.column(setting, table, link.theirs[-1] if link else column, doubt)):
        return None
    if link:
        _note_row_numbers(reading, units, table, link)
    by_id = Ids(ids)
    if link is None or (by_id.hits(table.texts(column)) >= link.hits and len(link.theirs) == 1):
        texts = table.texts(column)
        return UnitsColumn(column, texts, by_id.find(reading, table.name, texts))
    texts = key_texts(table, link.theirs)
    by_key = Ids.where_distinct(key_texts(units, link.ours))
    return UnitsColumn(column, texts, by_key.find(reading, table.name, texts))


def show_join(
    reading: Reading, places: Table, people: Table, keys: tuple[Key, Key], counts: np.ndarray
) -> None:
    """A few rows from all along the join. Both tables have a row for each unit, in one order."""
    shown = np.unique(np.linspace(0, len(places) - 1, _ROWS_SHOWN).round().astype(int))

    def labels(table: Table, key: Key) -> list[str]:
        few = table.take(shown)
        varied = [
            h
            for h in text_columns(few, few.columns)
            if h not in (*key, SOURCE) and len(set(few.columns[h])) == len(few)
        ]
        name = name_column(table) or next(iter(varied), None)
        ids = key_texts(few, key)
        named = name and name not in key
        names = few.texts(name) if name and named else [""] * len(ids)
        return [f"{a} · {b}" if b else a for a, b in zip(ids, names, strict=True)]

    rows = zip(labels(places, keys[0]), labels(people, keys[1]), shown, strict=True)
    reading.show_join(
        (places.name, people.name),
        [
            JoinedRow(ours[:80], theirs[:80], int(people.rows[k]), float(counts[k]))
            for ours, theirs, k in rows
        ],
    )
