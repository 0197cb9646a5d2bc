"""The user's files of practices as they come: one that places them, and others that join on their ids."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.intake.by_file import column_by_file
from solver.intake.columns.guesses import id_or_name_column, is_located, name_column
from solver.intake.files.limits import check_units
from solver.intake.files.table import Table
from solver.intake.joins.matching import NOWHERE, Ids
from solver.intake.reading import Reading, columns_of
from solver.intake.reshape.stacks import stacked
from solver.intake.today.postcode_forms import postcode_column
from solver.intake.units.units import read_ids, read_names
from solver.intake.words import fold, mentioning
from solver.messages import say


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
    tables = _councils_stacked(tables)
    table = max(tables, key=lambda each: (is_located(each), bool(postcode_column(each))))
    check_units(table.name, len(table))
    key = reading.column("practice_id", table, site_id_column(table, "practice", "site"))
    ids = table.texts(key) if key else read_ids(reading, table, None, "practice_id")
    names = read_names(table, reading.column("practice_name", table, name_column(table)), ids)
    register = Register(table, key, ids, names, [])
    others = [other for other in tables if other is not table]
    guesses = [column_naming(register, other) for other in others]
    for other, header in zip(others, column_by_file(reading, "practice_ids", others, guesses), strict=True):
        rows = rows_named(reading, register, other, header) if header else np.array([NOWHERE])
        if (rows != NOWHERE).any():
            register.further.append(Joined(other, [ids[row] if row != NOWHERE else "" for row in rows]))
        else:
            fault = say(
                "{file}: which column holds the ids of the practices in {register}? It has: {columns}.",
                file=other.name,
                register=table.name,
                columns=columns_of(other),
            )
            reading.fault(fault, "practice_ids")
    return register


def _councils_stacked(tables: Sequence[Table]) -> list[Table]:
    """Files with the same columns and different practices are parts of one."""
    alike: dict[tuple[object, ...], list[Table]] = defaultdict(list)
    for table in tables:
        alike[table.crs, *sorted(map(fold, table.columns))].append(table)
    wholes = []
    for several in alike.values():
        ids = [
            set(table.texts(key)) for table in several if (key := site_id_column(table, "practice", "site"))
        ]
        are_parts = len(set().union(*ids)) == sum(map(len, ids))
        wholes += [stacked(several)] if are_parts else several
    return wholes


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
