"""The user's files of practices as they come: one that places them, and others that join on their ids."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.intake.by_file import column_by_file
from solver.intake.columns.guesses import id_or_name_column, is_located, name_column
from solver.intake.files.limits import check_units
from solver.intake.files.table import Table
from solver.intake.joins.matching import NOWHERE, Ids
from solver.intake.reading import Reading, columns_of
from solver.intake.reshape.ground import are_placed_alike, side_by_side
from solver.intake.reshape.stacks import Job, stacked
from solver.intake.today.postcode_forms import postcode_column
from solver.intake.today.practice_figures import gp_columns, list_columns
from solver.intake.units.units import read_ids, read_names
from solver.intake.words import fold, mentioning
from solver.messages import listing, say


class Joined(NamedTuple):
    """A further file, and the id of each row's practice: "" if the register lacks it."""

    table: Table
    ids: list[str]


class Register(NamedTuple):
    """It may cover a whole country, and repeat an id. `key` is the header of the `ids`."""

    table: Table
    key: str | None
    ids: list[str]
    names: list[str]
    further: list[Joined]

    @property
    def last_rows(self) -> Ints:
        """For each row, the last that has its id. That one stands for the practice in other files."""
        last = {site: row for row, site in enumerate(self.ids)}
        return np.array([last[site] for site in self.ids], dtype=np.int64)

    def finders(self) -> list[Ids]:
        """Other files may call a practice by its id or its name."""
        return [Ids(self.ids), Ids.where_distinct(self.names)]


def register_of(ids: Sequence[str], names: Sequence[str]) -> Register:
    """Of sites that the region has already."""
    return Register(Table("", {}, range(len(ids))), None, list(ids), list(names), [])


def read_register(reading: Reading, tables: Sequence[Table]) -> Register:
    tables = _councils_stacked(reading, tables)
    table = max(tables, key=lambda each: (is_located(each), bool(postcode_column(each))))
    check_units(table.name, len(table))
    key = reading.column("practice_id", table, _key_of(table))
    ids = table.texts(key) if key else read_ids(reading, table, None, "practice_id")
    names = read_names(table, reading.column("practice_name", table, name_column(table)), ids)
    register = Register(table, key, ids, names, [])
    others = [other for other in tables if other is not table]
    guesses = [column_naming(register, other) for other in others]
    for other, header in zip(others, column_by_file(reading, "practice_ids", others, guesses), strict=True):
        rows = rows_named(reading, register, other, header) if header else np.array([NOWHERE])
        if (rows != NOWHERE).any():
            register.further.append(Joined(other, [ids[row] if row != NOWHERE else "" for row in rows]))
        elif header or is_located(other):
            fault = say(
                "{file} seems to have none of the practices in {register}. Choose its column with their ids. "
                "If it lists further practices, give it the same columns and coordinate system.",
                file=other.name,
                register=table.name,
            )
            reading.fault(fault, "practice_ids")
        else:
            fault = say(
                "{file}: which column holds the ids of the practices in {register}? It has: {columns}.",
                file=other.name,
                register=table.name,
                columns=columns_of(other),
            )
            reading.fault(fault, "practice_ids")
    return register


def _councils_stacked(reading: Reading, tables: Sequence[Table]) -> list[Table]:
    wholes: list[list[Table]] = []
    for table in tables:
        if whole := next((some for some in wholes if all(_are_parts(t, table) for t in some)), None):
            whole.append(table)
        else:
            wholes.append([table])
    jobs = [_key_of, postcode_column, _only(list_columns), _only(gp_columns)]
    return [stacked(_without_copies(reading, several), jobs=jobs) for several in wholes]


def _are_parts(first: Table, second: Table) -> bool:
    """They list different practices, but for a few along a border."""
    is_alike = sorted(map(fold, first.columns)) == sorted(map(fold, second.columns))
    if is_located(first) and is_located(second):
        if not are_placed_alike(first, second):
            return False
        is_elsewhere = side_by_side(first, second) and not _share(first, second, name_column)
        # Each council may number its practices from 1.
        if is_elsewhere and min(len(first), len(second)) > 2 and all(map(_has_small_ids, (first, second))):
            return True
    else:
        have_postcodes = all(postcode_column(table) and not is_located(table) for table in (first, second))
        is_elsewhere = have_postcodes and not _share(first, second, postcode_column)
    return (is_alike or is_elsewhere) and not _share(first, second, _key_of)


def _share(first: Table, second: Table, job: Job) -> bool:
    """Most of such a column's values are in the other table too."""
    for ours, theirs in ((first, second), (second, first)):
        if header := job(ours):
            values = set(ours.texts(header)) - {""}
            finder, half = Ids(list(values)), min(len(values), len(theirs)) / 2
            # Ids go by many headers, but small ones match any count.
            is_sought = job is _key_of and not _has_small_ids(ours)
            headers = list(theirs.columns) if is_sought else [job(theirs)]
            if any(finder.hits(theirs.texts(h)) > half for h in headers if h):
                return True
    return False


def _has_small_ids(table: Table) -> bool:
    return all(site.isdecimal() and len(site) < 5 for site in _ids_of(table))


def _without_copies(reading: Reading, tables: Sequence[Table]) -> list[Table]:
    kept: list[Table] = []
    for table in tables:
        earlier = (other for other in kept if not _share(other, table, _key_of))
        seen = {site for other in earlier for site in _ids_of(other)} - {""}
        ids = _ids_of(table)
        if copies := [site for site in dict.fromkeys(ids) if site in seen]:
            note = say(
                "{file}: {ids} are in an earlier file too, and were counted once.",
                file=table.name,
                ids=listing(copies),
            )
            reading.note(note)
        kept.append(table.take(row for row, site in enumerate(ids) if site not in seen) if copies else table)
    return kept


def _key_of(table: Table) -> str | None:
    return site_id_column(table, "practice", "site")


def _ids_of(table: Table) -> list[str]:
    return table.texts(key) if (key := _key_of(table)) else []


def _only(candidates: Callable[[Table], list[str]]) -> Job:
    return lambda table: found[0] if len(found := candidates(table)) == 1 else None


def site_id_column(table: Table, *kinds: str) -> str | None:
    """In a file with no header, codes in the first column."""
    codes = table.texts("(1)") if "(1)" in table.columns else []
    if codes and len(set(codes)) == len(codes) and all(re.fullmatch(r"\w*\d\w*", code) for code in codes):
        return "(1)"
    worded = (header for header in table.columns if fold(header) in ("branch", "sube", "plot", "arsa"))
    return id_or_name_column(table, *kinds) or next(worded, None)


def column_naming(register: Register, table: Table, *besides: str | None) -> str | None:
    """The column that names the register's practices. Counts of patients never do, whatever they match."""
    finders = register.finders()
    if (
        (key := register.key)
        and key in table.columns
        and key not in besides
        and finders[0].hits(table.texts(key))
    ):
        return key
    counts = [
        h for kind in ("patients", "registered", "share", "fte") for h in mentioning(table.columns, kind)
    ]
    return next(filter(None, (ids.likeliest_column(table, *besides, *counts) for ids in finders)), None)


def rows_named(reading: Reading, register: Register, table: Table, header: str) -> Ints:
    """The register's row for each of the table's, or NOWHERE."""
    texts = table.texts(header)
    found = max(register.finders(), key=lambda ids: ids.hits(texts)).find(reading, table.name, texts)
    return np.where(found == NOWHERE, NOWHERE, register.last_rows[found])
