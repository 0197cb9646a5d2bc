"""The units as the user's files give them, before any cutting into cells."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.intake.columns.ages import sex_of
from solver.intake.columns.guesses import name_column, only_count, people_in, population_column
from solver.intake.files.limits import check_units
from solver.intake.files.table import Table
from solver.intake.geometry.places import read_places, report_far
from solver.intake.joins.join import joining_keys, note_strays, show_join, units_of_rows, with_districts
from solver.intake.joins.keys import Key, key_texts
from solver.intake.joins.matching import NOWHERE, check_ids
from solver.intake.reading import Reading, rows_of
from solver.intake.reshape.blank_ids import rows_with_ids
from solver.intake.reshape.ground import one_table_of_places
from solver.intake.reshape.long_table import Wide, widened
from solver.intake.reshape.repeats import one_place_each, read_key, without_totals_lacking_place
from solver.intake.reshape.stacks import stacked, stem_of, title_of
from solver.intake.reshape.totals import parts_only
from solver.intake.units.indicators import read_indicators
from solver.intake.units.people import read_people
from solver.intake.words import parts
from solver.messages import listing, say
from solver.region.region import Region


class Units(NamedTuple):
    """`table` has all the columns of the user's files, with a row for each unit of `region`.

    `population` is the header of the people's column, if they have one.
    """

    region: Region
    groups: tuple[str, ...]
    table: Table
    population: str | None


class _Matched(NamedTuple):
    """Places and their people, row by row."""

    places: Table
    people: Wide
    ids: list[str]

    def only(self, rows: Ints) -> "_Matched":
        if len(rows) == len(self.ids):
            return self
        people = self.people._replace(table=self.people.table.take(rows))
        return _Matched(self.places.take(rows), people, [self.ids[k] for k in rows])


def read_units(reading: Reading, places: Sequence[Table], people: Sequence[Table]) -> Units | None:
    """From the tables of places and any tables of their people. None if there are faults."""
    if len(counted := people or places) == 1:
        _note_one_sex(reading, counted[0])
    together = one_table_of_places(reading, [_without_blank_rows(reading, table) for table in places])
    if together is None:
        return None
    reading, table = together
    joined = _one_table_of_people(reading, people, table) if people else None
    if joined is None:
        key, ids = read_key(reading, table)
        table, ids = without_totals_lacking_place(reading, table, ids)
        keys = key, key
    else:
        keys = joining_keys(reading, table, joined)
        ids = key_texts(table, keys[0]) if keys[0] else [""] * len(table)
    distinct = (
        one_place_each(reading, table, ids, with_people=joined is None)
        if joined is None or all(keys)
        else None
    )
    matched = distinct and _matched(reading, table, ids, distinct, joined, keys)
    if matched is None:
        # What else is wrong is reported at once, as far as that can be told.
        located = read_places(reading, table, ids)
        if joined is None and distinct is None:
            used = (*keys[0], name_column(table), *(located.columns if located else ()))
            read_people(reading, Wide(table, np.arange(0)), ids, used)
        return None
    check_units(table.name, len(matched.ids))
    counts = people_in(reading, matched.people.table, matched.people.population, alone=joined is not None)
    kept = parts_only(
        reading,
        _side_by_side(matched.people.table, matched.places),
        matched.ids,
        counts,
        matched.places.shapes,
    )
    return _units(reading, matched.only(np.flatnonzero(kept)), keys, is_joined=joined is not None)


def _note_one_sex(reading: Reading, table: Table) -> None:
    # Single letters and the Isle of Man say nothing of it.
    if sex_of(" ".join(word for word in parts(title_of(table)) if len(word) > 1 and word != "man")) in (
        "m",
        "f",
    ):
        reading.note(
            say(
                "By its name, {file} counts only one sex. To plan for everyone, use the table of the other "
                "sex as well.",
                file=table.name,
            )
        )


def _one_table_of_people(reading: Reading, tables: Sequence[Table], places: Table) -> Table:
    if len(tables) > 1:
        names = listing((table.name for table in tables), 20)
        reading.note(say("{files} were read as one table of people.", files=names))
    return stacked(tables, places, by_band=True)


def _matched(
    reading: Reading,
    table: Table,
    ids: list[str],
    distinct: tuple[Table, list[str], list[int]],
    joined: Table | None,
    keys: tuple[Key, Key],
) -> _Matched | None:
    places, place_ids, counted = distinct
    if joined is None:
        position = {unit: k for k, unit in enumerate(place_ids)}
        source, rows, owner = table, np.array(counted), np.array([position[ids[k]] for k in counted])
    else:
        if not (named := rows_with_ids(reading, joined, key_texts(joined, keys[1]))).all():
            joined = joined.take(np.flatnonzero(named))
        found = units_of_rows(reading, places, place_ids, joined, keys[1])
        source, rows, owner = joined, np.flatnonzero(found != NOWHERE), found[found != NOWHERE]
    if not len(rows):
        reading.fault(
            say("No row of {file} matches an area. Choose other id columns.", file=source.name),
            "id",
            "table_id",
        )
        return None
    source = source if joined is None and len(places) == len(table) else source.take(rows)
    is_national = joined is not None and len(rows) < len(joined)
    source = with_districts(source, keys[1]) if is_national else source
    wide = widened(reading, source, [place_ids[k] for k in owner], keys[1])
    if wide is None:
        return None
    if joined is not None and not wide.population:
        wide = wide._replace(population=only_count(wide.table, keys[1]))
    if is_national and len(keys[0]) == 1:
        note_strays(reading, wide.table, [place_ids[k] for k in owner[wide.first]])
    order = np.argsort(owner[wide.first])
    units = owner[wide.first][order]
    if len(lost := np.setdiff1d(owner, units)):
        where = {"file": source.name, "ids": listing(place_ids[k] for k in lost)}
        reading.repair(
            "skip_unmatched",
            say(
                "{file}: {ids} have none of the rows that count. Choose other rows, or choose to leave out "
                "what does not match.",
                **where,
            ),
            say("{file}: {ids} have none of the rows that count, and were left out.", **where),
        )
    if (np.diff(order) < 0).any():
        wide = wide._replace(table=wide.table.take(order))
    return _Matched(
        places if len(units) == len(places) else places.take(units), wide, [place_ids[k] for k in units]
    )


def _units(reading: Reading, matched: _Matched, keys: tuple[Key, Key], *, is_joined: bool) -> Units | None:
    table, wide, ids = matched
    people = (
        _side_by_side(wide.table, table, may_lack_people=not wide.population) if is_joined else wide.table
    )
    population = wide.population or population_column(people, alone=is_joined)
    places = read_places(reading, table, ids, people=people_in(reading, people, population))
    name = reading.column("name", people, name_column(people))
    used = (*keys[0], *keys[1], name, *(places.columns if places else ()))
    counted = read_people(reading, wide._replace(table=people, population=population), ids, used)
    columns, *later = counted.periods
    if is_joined and "population" in columns:
        show_join(reading, table, wide.table, keys, columns["population"])
    if reading.is_faulty or places is None:
        return None
    placed = np.flatnonzero(np.isfinite(places.lon))
    if not columns["population"][placed].any():
        reading.fault(
            say("Nobody lives in any unit of {file}. Check the column of people.", file=people.name)
        )
        return None
    report_far(reading, table, ids, places, columns["population"])
    taken = {*used, *counted.spent}
    indicators = read_indicators(reading, people, taken)
    if is_joined:
        indicators = read_indicators(reading, table, taken) | indicators
    names = read_names(people, name, ids)
    region = Region(
        name=stem_of(table)[:80],
        ids=tuple(ids[k] for k in placed),
        names=tuple(names[k] for k in placed),
        lon=places.lon[placed],
        lat=places.lat[placed],
        columns={column: values[placed] for column, values in columns.items()},
        later=tuple({column: values[placed] for column, values in given.items()} for given in later),
        shapes=None if places.shapes is None else tuple(places.shapes[placed]),
        indicators={column: values[placed] for column, values in indicators.items()},
    )
    everything = Table(table.name, {**people.columns, **table.columns}, table.rows)
    return Units(
        region,
        counted.groups,
        everything if len(placed) == len(table) else everything.take(placed),
        counted.header,
    )


def read_ids(reading: Reading, table: Table, header: str | None, setting: str) -> list[str]:
    if header is None:
        reading.note(say("{file}: with no id column, the rows are numbered from 1.", file=table.name))
        return [str(number) for number in range(1, len(table) + 1)]
    check_ids(reading, table, ids := table.texts(header), setting)
    return ids


def read_names(table: Table, header: str | None, ids: list[str]) -> list[str]:
    """A name that looks like a formula is often saved behind an apostrophe, which is not part of it."""
    names = table.texts(header) if header else ids
    return [
        (name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name) or unit
        for name, unit in zip(names, ids, strict=True)
    ]


def _without_blank_rows(reading: Reading, table: Table) -> Table:
    if table.shapes is None:
        return table
    filled = np.array([[cell != "" for cell in cells] for cells in table.columns.values()]).any(axis=0)
    if filled.all() or not filled.any():
        return table
    rows = rows_of(table, np.flatnonzero(~filled))
    reading.note(
        say("{file}: rows {rows} have a shape but no values, and were left out.", file=table.name, rows=rows)
    )
    return table.take(np.flatnonzero(filled))


def _side_by_side(joined: Table, places: Table, *, may_lack_people: bool = False) -> Table:
    """The joined table's rows, with the names of the shapes, and their population if it has none."""
    has_people = not may_lack_people or population_column(joined, alone=True)
    wanted = [name_column(places), None if has_people else population_column(places)]
    extra = {header: places.columns[header] for header in wanted if header and header not in joined.columns}
    return replace(joined, columns={**joined.columns, **extra})
