"""Join a table of people to a file of shapes or points."""

import numpy as np

from solver.arrays import Ints
from solver.messages import say
from solver.region.files.table import Table
from solver.region.intake.guesses import id_column
from solver.region.intake.matching import NOWHERE, Ids, check_ids, report_unknown
from solver.region.intake.reading import Reading

_MOST_KEYS = 30


def joining_columns(reading: Reading, places: Table, people: Table) -> tuple[str | None, str | None]:
    """The id column of each: the pair that shares the most values, unless the user has chosen."""
    chosen = reading.choices.id
    keys = [chosen] if chosen and chosen in places.columns else _distinct_columns(places)
    others = {header: people.texts(header) for header in _distinct_columns(people)}
    favourites = id_column(places), id_column(people)
    pairs = [
        (ids.hits(texts), key == favourites[0], other == favourites[1], key, other)
        for key in keys
        for ids in [Ids(places.texts(key))]
        for other, texts in others.items()
    ]
    hits, _, _, key, other = max(pairs, default=(0, False, False, None, None))
    safe = hits >= min(len(places), len(people)) / 2
    missing = say(
        "{shapes} and {table} share no column of ids that stands out. Choose the column of each that names "
        "the same areas.",
        shapes=places.name,
        table=people.name,
    )
    return (
        reading.column("id", places, key if safe else None, missing),
        reading.column("table_id", people, other if safe else None, missing),
    )


def matching_rows(reading: Reading, places: Table, ids: list[str], people: Table, key: str) -> Ints:
    """For each place, its row in the table, or NOWHERE."""
    texts = people.texts(key)
    found = Ids(ids).find(reading, people.name, texts)
    spelled = [text if place == NOWHERE else ids[place] for text, place in zip(texts, found, strict=True)]
    matched = np.flatnonzero(found != NOWHERE)
    check_ids(reading, people.take(matched), [spelled[k] for k in matched], "table_id")
    report_unknown(reading, people, texts, found)
    row_of_id = {spelled[k]: k for k in matched}
    rows = np.array([row_of_id.get(unit, NOWHERE) for unit in ids], dtype=np.int64)
    report_unknown(reading, places, ids, rows)
    return rows


def _distinct_columns(table: Table) -> list[str]:
    varied = [header for header, cells in table.columns.items() if len(set(cells)) > len(table) / 2]
    return list(dict.fromkeys([*filter(None, [id_column(table)]), *varied[:_MOST_KEYS]]))
