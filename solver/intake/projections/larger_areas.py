"""Which places a table of projections is about: the units themselves, or larger areas that they lie in."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.intake.choices import Choices
from solver.intake.columns.guesses import is_running_number
from solver.intake.files.table import Table
from solver.intake.joins.lookup import look_up
from solver.intake.joins.matching import NOWHERE, Ids
from solver.intake.reading import Reading, columns_of
from solver.intake.words import WORDS, fold, parts, spelled_alike
from solver.messages import listing, say
from solver.region.region import Region

_MOST_COLUMNS = 40
_OWN_IDS = ""


class Areas(NamedTuple):
    """Each row's area and each unit's, or NOWHERE. `key` is the table's column that names them."""

    key: str | None
    names: list[str]
    of_row: Ints
    of_unit: Ints

    @property
    def are_units(self) -> bool:
        return bool(np.bincount(self.of_unit[self.of_unit != NOWHERE]).max(initial=0) <= 1)


class _Match(NamedTuple):
    """`first_rows` gives each unit the first row of its area, to tell whether two matches agree."""

    areas: int
    units: int
    is_telling: bool
    key: str
    column: str
    first_rows: Ints


def find_areas(
    reading: Reading,
    region: Region,
    table: Table,
    used: Collection[str],
    lookup: Table | None,
    units: Table,
) -> Areas | None:
    """`used` are the table's columns that cannot name a place. `units` has a row for each unit."""
    beside = _looked_up(reading, region, lookup, units) if lookup is not None else _beside(region, units)
    if beside is None:
        return None
    keys, choices = [header for header in table.columns if header not in used], reading.choices
    source = lookup if lookup is not None else Table(units.name, beside, [])
    chosen_key = choices.projection_unit and reading.header("projection_unit", table, choices.projection_unit)
    chosen = choices.projection_area and reading.header("projection_area", source, choices.projection_area)
    columns = {_OWN_IDS: region.ids} | {header: spelled_alike(texts) for header, texts in beside.items()}
    tried = [chosen] if chosen else [_OWN_IDS] if chosen == "" else list(columns)[:_MOST_COLUMNS]
    matches = [
        match
        for column in tried
        for match in _matches(
            table, [chosen_key] if chosen_key else keys[:_MOST_COLUMNS], column, columns[column]
        )
        if match.is_telling or chosen or lookup is not None or column == _OWN_IDS
    ]
    best = _best(matches, int((region.columns["population"] > 0).sum()))
    key = reading.column("projection_unit", table, best[0].key if best else None)
    column = chosen or (best[0].column if best else _OWN_IDS)
    is_clear = len(best) < 2
    if beside and (column or not best or lookup is not None):
        reading.ask("projection_area", (is_clear and column) or None, options=tuple(beside), optional=True)
    if key is None and (chosen_key == "" or all(len(set(table.columns[h])) == 1 for h in keys)):
        return Areas(None, [region.name], np.zeros(len(table), np.int64), np.zeros(len(region), np.int64))
    if key is None or not best:
        _ask_for_areas(reading, table)
        return None
    if not is_clear:
        _ask_which(reading, table, best)
        return None
    names = list(dict.fromkeys(filter(None, columns[column])))
    place = {name: position for position, name in enumerate(names)}
    of_unit = np.array([place.get(name, NOWHERE) for name in columns[column]], dtype=np.int64)
    return Areas(key, names, Ids(names).find(reading, table.name, table.texts(key)), of_unit)


def _beside(region: Region, units: Table) -> dict[str, Sequence[str]]:
    return {header: units.texts(header) for header in units.columns if header not in region.columns}


def _looked_up(
    reading: Reading, region: Region, lookup: Table, units: Table
) -> dict[str, Sequence[str]] | None:
    """A unit that lies in two areas matches neither, and is reported with both."""
    found = look_up(reading, region.ids, units, lookup)
    if found is None:
        return None
    return {h: [" + ".join(sorted(set(texts) - {""})) for texts in by_unit] for h, by_unit in found.items()}


def _numbers_rows(table: Table, header: str) -> bool:
    """Unlike a ward's number, which may run from 1 too."""
    is_named_so = fold(header) in WORDS["row"] or re.fullmatch(r"\(\d+\)|unnamed.*", header.lower())
    return bool(is_named_so) and is_running_number(table, header)


def _matches(table: Table, keys: Sequence[str], column: str, texts: Sequence[str]) -> list[_Match]:
    names = list(dict.fromkeys(filter(None, texts)))
    ids, matches = Ids(names), []
    for key in keys:
        if len(keys) > 1 and _numbers_rows(table, key):
            continue
        written = list(dict.fromkeys(table.columns[key]))
        spelled = Table("", {key: written}, []).texts(key)
        found = ids.find(Reading(Choices()), "", spelled)
        first = {cell: row for row, cell in reversed(list(enumerate(table.columns[key])))}
        row_of = {names[k]: first[cell] for cell, k in zip(written, found, strict=True) if k != NOWHERE}
        if row_of:
            rows = np.array([row_of.get(text, NOWHERE) for text in texts])
            # Small numbers match anything, such as a decile, unless the headers agree too.
            alike = set(parts(key)).intersection(parts(column)) - WORDS["id"] or parts(key) == parts(column)
            is_telling = bool(alike) or not all(name.isdecimal() and len(name) < 4 for name in row_of)
            matches.append(_Match(len(row_of), int((rows != NOWHERE).sum()), is_telling, key, column, rows))
    return matches


def _best(matches: list[_Match], units: int) -> list[_Match]:
    """The finest areas that cover most units: one match, or several as good that disagree."""
    broad = [match for match in matches if match.units > units / 2]
    fitting = broad or [match for match in matches if match.is_telling or match.column == _OWN_IDS]
    top = max((match[:3] for match in fitting), default=None)
    different: dict[bytes, _Match] = {}
    for match in fitting:
        if match[:3] == top:
            different.setdefault(match.first_rows.tobytes(), match)
    return list(different.values())


def _ask_for_areas(reading: Reading, table: Table) -> None:
    reading.fault(
        say(
            "{file} names no unit of the region, nor any larger area that the other files put them in. If "
            "it is for larger areas, such as wards, add a lookup: a table with each unit's id and its area. "
            "If one is here already, say that it holds that. The projections' columns are: {columns}.",
            file=table.name,
            columns=columns_of(table),
        ),
        "projection_unit",
        "lookup",
    )


def _ask_which(reading: Reading, table: Table, matches: Sequence[_Match]) -> None:
    reading.column("projection_unit", table, None)
    reading.fault(
        say(
            "{file} fits the units in several ways that disagree ({pairs}). Choose the columns that name the "
            "same areas.",
            file=table.name,
            pairs=listing(f"{match.key} = {match.column or 'id'}" for match in matches),
        ),
        "projection_unit",
        "projection_area",
    )
