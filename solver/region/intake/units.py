"""The units as the user's files give them, before any cutting into cells."""

from dataclasses import replace
from itertools import chain
from pathlib import PurePosixPath

import numpy as np

from solver.messages import say
from solver.region.files.table import Table
from solver.region.intake.guesses import id_or_name_column, name_column, population_column
from solver.region.intake.indicators import read_indicators
from solver.region.intake.join import joining_columns, matching_rows
from solver.region.intake.matching import NOWHERE, check_ids
from solver.region.intake.people import read_people
from solver.region.intake.places import read_places
from solver.region.intake.reading import Reading, rows_of
from solver.region.region import Region


def read_units(reading: Reading, table: Table, joined: Table | None) -> tuple[Region, tuple[str, ...]] | None:
    """The units and their groups. None if there are faults, all of which are in `reading`."""
    table = _without_blank_rows(reading, table)
    if joined is not None:
        key, joined_key = joining_columns(reading, table, joined)
    else:
        key, joined_key = reading.column("id", table, id_or_name_column(table, "unit")), None
    ids = read_ids(reading, table, key, "id")
    places = read_places(reading, table, ids)
    rows = np.arange(len(table))
    if joined is not None:
        if not (key and joined_key):
            return None
        rows = matching_rows(reading, table, ids, joined, joined_key)
    matched = np.flatnonzero(rows != NOWHERE)
    ids = [ids[k] for k in matched]
    people = table if joined is None else _side_by_side(joined.take(rows[matched]), table.take(matched))
    name = reading.column("name", people, name_column(people))
    used = (key, joined_key, name, *(places.columns if places else ()))
    columns, groups = read_people(reading, people, ids, used) if len(people) else ({}, ())
    if reading.faults or places is None:
        return None
    placed = np.flatnonzero(np.isfinite(places.lon[matched]))
    if not columns["population"][placed].any():
        reading.fault(
            say("Nobody lives in any unit of {file}. Check the column of people.", file=people.name)
        )
        return None
    taken = (*used, *columns, *(reading.questions[own].answer for own in ("population", "max_gps")))
    other_sets = chain.from_iterable(reading.questions["groups"].suggestions)
    indicators = read_indicators(reading, people, {*taken, *other_sets})
    if joined is not None:
        indicators = read_indicators(reading, table.take(matched), taken) | indicators
    names, kept = read_names(people, name, ids), matched[placed]
    region = Region(
        name=PurePosixPath(table.name.partition(": ")[0]).stem[:80],
        ids=tuple(ids[k] for k in placed),
        names=tuple(names[k] for k in placed),
        lon=places.lon[kept],
        lat=places.lat[kept],
        columns={column: values[placed] for column, values in columns.items()},
        shapes=None if places.shapes is None else tuple(places.shapes[kept]),
        indicators={column: values[placed] for column, values in indicators.items()},
    )
    return region, groups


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


def _side_by_side(joined: Table, places: Table) -> Table:
    """The joined table's rows, with the names of the shapes, and their population if it has none."""
    wanted = [name_column(places), None if population_column(joined) else population_column(places)]
    extra = {header: places.columns[header] for header in wanted if header and header not in joined.columns}
    return replace(joined, columns={**joined.columns, **extra})
