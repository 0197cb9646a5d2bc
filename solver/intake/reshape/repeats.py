"""A file of places in which an area has several rows: for its islands, or for each year, age or sex."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.ages import band_of
from solver.intake.columns.counted_rows import codes_of, names_dimension, shape_of
from solver.intake.columns.guesses import (
    coordinate_columns,
    id_column,
    id_or_name_column,
    is_running_number,
    name_column,
    people_in,
    population_column,
    text_columns,
)
from solver.intake.columns.people_words import is_everyone
from solver.intake.files.table import Table, object_array
from solver.intake.joins.id_forms import has_digits
from solver.intake.joins.join import ask_key, rounded_ids
from solver.intake.joins.keys import SOURCE, Key, key_texts
from solver.intake.joins.matching import check_ids
from solver.intake.reading import Reading, rows_of
from solver.intake.reshape.blank_ids import are_totals, totals_left_out
from solver.intake.words import is_code, names_rows
from solver.messages import say


def read_key(reading: Reading, table: Table) -> tuple[Key, list[str]]:
    """The key of a file that holds its own people, and each row's id."""
    guess = id_or_name_column(table, "unit")
    if reading.as_it_is and guess:
        # Plans and scenarios made for this file name its units by this column.
        guess = id_column(table, "unit", or_row_numbers=True) or guess
    place = codes_of(_whereabouts(reading, table)).tolist()
    has_ids = bool(guess and not names_rows(guess) and len(set(table.columns[guess])) == len(table))
    is_long = _has_dimensions(reading, table, place, has_ids=has_ids)
    if guess is None or len(set(table.columns[guess])) == len(table):
        guess = _naming(table, place) if is_long else _of_islands(reading, table, guess)
    key = ask_key(reading, "id", table, _within_files(table, reading.choices.id or guess))
    if key and is_long and is_running_number(table, key[-1]):
        key = ()  # It would make a unit of every age, sex or year.
    if rounded := rounded_ids(table, key):
        reading.fault(rounded, "id")
    if key:
        return key, key_texts(table, key)
    reading.note(say("{file}: with no id column, the rows are numbered from 1.", file=table.name))
    return key, [str(k + 1) for k in (place if is_long else range(len(table)))]


def _within_files(table: Table, header: str | None) -> Key:
    """Each council may number its areas from 1, or have its own Central ward."""
    if header not in table.columns or header is None:
        return (header,) if header else ()
    ids, sources = table.columns[header], table.columns.get(SOURCE)
    is_local = sources is not None and len(set(zip(ids, sources, strict=True))) > len(set(ids))
    return (SOURCE, header) if is_local else (header,)


def _whereabouts(reading: Reading, table: Table) -> Sequence[Hashable]:
    """Equal for rows in just the same place."""
    if table.shapes is not None:
        return [k if shape is None else shape.wkb for k, shape in enumerate(table.shapes)]
    given = zip((reading.choices.lon, reading.choices.lat), coordinate_columns(table), strict=True)
    headers = [chosen if chosen in table.columns else guess for chosen, guess in given]
    if not all(headers):
        return range(len(table))
    pairs = zip(*(table.texts(header) for header in headers if header), strict=True)
    return [pair if all(pair) else k for k, pair in enumerate(pairs)]


def _has_dimensions(reading: Reading, table: Table, place: list[int], *, has_ids: bool) -> bool:
    """Most places have several rows of people, and these go through the same few values of some column.

    Rows with ids of their own may be units that share a point, unless that column tells whom they count.
    """
    if np.median(np.bincount(place)) < 2 or max(place) < 1:
        return False
    people = people_in(reading, table)
    sizes = np.bincount(place, None if people is None else people > 0)
    varied = [header for header, cells in table.columns.items() if len(set(cells)) > sizes.max()]
    dimensions = shape_of(table, place, varied, population_column(table)).dimensions
    telling = [
        h
        for h in dimensions
        if names_dimension(h)
        or any(band_of(text) or is_everyone(text) for text in set(table.texts(h)) if not text.isdecimal())
    ]
    return sizes.max() > 1 and bool(telling or (not has_ids and text_columns(table, dimensions)))


def _identifiers(table: Table) -> list[str]:
    """Codes, and then names."""
    texts = text_columns(table, table.columns)
    found = [h for h in table.columns if (h in texts or is_code(h)) and not is_running_number(table, h)]
    return sorted(found, key=lambda header: not is_code(header))


def _naming(table: Table, place: list[int]) -> str | None:
    """The column that has one value for each place, or more where areas share a place."""
    varieties = {
        header: len(set(cells))
        for header in _identifiers(table)
        if len(set(cells := table.columns[header])) == len(set(zip(cells, place, strict=True))) < len(table)
    }
    return min(varieties, key=varieties.__getitem__, default=None)


def _of_islands(reading: Reading, table: Table, guess: str | None) -> str | None:
    """GIS tools give each polygon of an area its own row and number, and repeat its code and its people."""
    people = people_in(reading, table)
    if people is None or reading.choices.id is not None:
        return guess
    by_row = guess is None or names_rows(guess)
    numbered = guess is None or is_running_number(table, guess)
    for header in _identifiers(table):
        texts = table.texts(header)
        if header == guess or not (is_code(header) or (numbered and header == name_column(table))):
            continue
        repeats = [rows for text, rows in _rows_by_text(texts).items() if text and len(rows) > 1]
        copies = [rows for rows in repeats if len(set(people[rows])) == 1 and people[rows[0]] > 0]
        if (
            not copies
            or any(len(set(people[rows][people[rows] > 0])) > 1 for rows in repeats)
            or len(set(people)) < 2
        ):
            continue
        if by_row and is_code(header) and len(set(texts)) > len(table) / 2:
            return header
        if by_row or not reading.as_it_is:
            doubt = say(
                "{file}: rows {rows} repeat their {column} and their people. If they are pieces of one "
                "area, choose that column as the id, or they would be counted twice. If each has people of "
                "its own, choose a column that differs in every row, or none.",
                file=table.name,
                rows=rows_of(table, [k for rows in copies for k in rows], texts),
                column=header,
            )
            reading.fault(doubt, "id")
            return None
    return guess


def _rows_by_text(texts: Sequence[Hashable]) -> dict[Hashable, list[int]]:
    rows = defaultdict(list)
    for position, text in enumerate(texts):
        rows[text].append(position)
    return rows


def without_totals_lacking_place(reading: Reading, table: Table, ids: list[str]) -> tuple[Table, list[str]]:
    """Rows with neither an id nor a place, that hold the sum of the others."""
    if "" not in ids:
        return table, ids
    place = _whereabouts(reading, table)
    blank = np.array([not unit and place[k] == k for k, unit in enumerate(ids)])
    if not are_totals(people_in(reading, table), blank):
        return table, ids
    reading.note(totals_left_out(table, blank))
    return table.take(np.flatnonzero(~blank)), [
        unit for unit, gone in zip(ids, blank, strict=True) if not gone
    ]


def one_place_each(
    reading: Reading, table: Table, ids: list[str], *, with_people: bool
) -> tuple[Table, list[str], list[int]] | None:
    """A row for each id with all its polygons, the ids, and the rows of `table` that hold people.

    None if rows share an id and are not one area.
    """
    rows_by_id = _rows_by_text(ids)
    if len(rows_by_id) == len(table) and "" not in rows_by_id:
        return table, ids, list(range(len(table)))
    place = _whereabouts(reading, table)
    pieces = {
        unit: [[rows[k] for k in piece] for piece in _rows_by_text([place[k] for k in rows]).values()]
        for unit, rows in rows_by_id.items()
    }
    scattered = {
        unit: [rows[0] for rows in parts] for unit, parts in pieces.items() if len(parts) > 1 or not unit
    }
    if clashes := [k for unit, rows in scattered.items() if not _one_area(table, unit, rows) for k in rows]:
        check_ids(reading, table.take(clashes), [ids[k] for k in clashes], "id")
        return None
    places = table.take(rows[0] for rows in rows_by_id.values())
    if scattered:
        places = _with_all_pieces(reading, table, places, ids, scattered)
    people = people_in(reading, table) if with_people and scattered else None
    counted = (
        list(range(len(table))) if people is None else _counted_pieces(reading, list(pieces.values()), people)
    )
    return places, list(dict.fromkeys(ids)), counted


def _one_area(table: Table, unit: Hashable, rows: list[int]) -> bool:
    """Polygons with one code are. Those with one name are not if their district or their code differs."""
    if (
        not unit
        or table.shapes is None
        or not all(shape is not None and shape.area > 0 for shape in table.shapes[rows])
    ):
        return False
    few = table.take(rows)
    if len(set(few.columns.get(SOURCE, ()))) > 1:
        return False
    telling = [h for h in table.columns if (is_code(h) and not names_rows(h)) or text_columns(few, [h])]
    return has_digits(str(unit)) or all(
        len(set(few.columns[h])) == 1 or is_running_number(table, h) for h in telling
    )


def _with_all_pieces(
    reading: Reading, table: Table, places: Table, ids: list[str], scattered: dict[Hashable, list[int]]
) -> Table:
    import shapely  # A table of points does not need it.

    # They are repaired and merged with all the other shapes, once their coordinates are known to be sound.
    assert table.shapes is not None and places.shapes is not None
    shapes = [
        shapely.GeometryCollection(list(table.shapes[scattered[unit]])) if unit in scattered else shape
        for unit, shape in zip(dict.fromkeys(ids), places.shapes, strict=True)
    ]
    reading.note(
        say(
            "{file}: rows {rows} are pieces of the same areas. Each area was made one unit.",
            file=table.name,
            rows=rows_of(table, [k for rows in scattered.values() for k in rows], ids),
        )
    )
    return replace(places, shapes=object_array(shapes))


def _counted_pieces(reading: Reading, areas: list[list[list[int]]], people: Floats) -> list[int]:
    """Pieces that repeat an area's people, or have none, are left to the one that has them."""
    counted = []
    for pieces in areas:
        totals = [float(np.nansum(people[rows])) for rows in pieces]
        shared_out = len(set(totals) - {0}) > 1 or (
            reading.choices.repeated_rows == "add" and max(totals) > 0
        )
        holding = (
            [rows for rows, total in zip(pieces, totals, strict=True) if total]
            if shared_out
            else [pieces[int(np.argmax(totals))]]
        )
        counted += [k for rows in holding for k in rows]
    return counted
