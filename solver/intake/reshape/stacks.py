"""Several tables of one kind as one: a file for each council, or a sheet for each sex."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from solver.intake.columns.ages import ALL_AGES, EVERYONE, Band, band_of, sex_of, without_sex
from solver.intake.columns.bands import band_name, bands_of
from solver.intake.columns.guesses import (
    coordinate_columns,
    id_or_name_column,
    is_running_number,
    name_column,
    population_column,
)
from solver.intake.files.limits import check_cells
from solver.intake.files.table import Cell, Table, object_array
from solver.intake.joins.keys import SOURCE, find_link
from solver.intake.words import fold, mentioning, names_rows, parts

# Finds a table's column for one purpose. In a list of them, the first finds the ids.
Job = Callable[[Table], str | None]

AGE = "(age)"
_BETWEEN = " + "
_MOST_NAMED = 3
_SEXES = {"m": "male", "f": "female", "all": "total"}


class _Row(int):
    """A row's number, which messages print with the table that it is in."""

    source = ""

    def __str__(self) -> str:
        return f"{self.source}:{int(self)}"


def title_of(table: Table) -> str:
    """A sheet's or layer's own name, or else its file's without the ending."""
    file, _, sheet = table.name.partition(": ")
    return sheet or PurePosixPath(file).stem


def stem_of(table: Table) -> str:
    """The name of its file, or of all the files of a stack."""
    names = table.name.split(_BETWEEN) if SOURCE in table.columns else [table.name]
    return _BETWEEN.join(dict.fromkeys(PurePosixPath(name.partition(": ")[0]).stem for name in names))


def sex_in_title(table: Table) -> Band | None:
    sex = sex_of(title_of(table))
    return Band(ALL_AGES, sex) if sex else None


def bands_in_titles(tables: Sequence[Table]) -> list[Band] | None:
    """Whom each table counts, if their names tell them apart by sex or by age."""
    titles = [title_of(table) for table in tables]
    aged = bands_of(titles)
    worded = {title: band for title in titles if (band := band_of(title))}
    # Without a band for the oldest, the numbers are those of "Table 1" and "Table 2".
    if not any(band.ages[0] and band.ages[1] == ALL_AGES[1] for band in worded.values()):
        worded = {title: band for title, band in worded.items() if band.ages == ALL_AGES}
    found = [
        aged.get(title) or sex_in_title(t) or worded.get(title)
        for title, t in zip(titles, tables, strict=True)
    ]
    bands = [band for band in found if band]
    return bands if len(set(bands)) == len(tables) > 1 else None


def stacked(
    tables: Sequence[Table], units: Table | None = None, *, by_band: bool = False, jobs: Sequence[Job] = ()
) -> Table:
    """One below another, with the columns that mean the same in line. `units` is what they are joined to.

    A new column tells where each row is from or, `by_band`, whom it counts if the tables' names say that.
    `jobs` find columns that mean the same, in place of the usual ones for ids and people.
    """
    if len(tables) == 1:
        return tables[0]
    titles = [title_of(table) for table in tables]
    titles = titles if len(set(titles)) == len(titles) else [table.name for table in tables]
    bands = bands_in_titles(tables) if by_band else None
    pieces = [_without_row_numbers(table) for table in tables]
    if bands:
        pieces = [_with_band(table, band, bands) for table, band in zip(pieces, bands, strict=True)]
    else:
        pieces = [_with_label(table, SOURCE, title) for table, title in zip(pieces, titles, strict=True)]
    pieces = [pieces[0], *(_in_line(table, pieces[0], jobs or _usual_jobs(units)) for table in pieces[1:])]
    names = [table.name for table in tables]
    name = _BETWEEN.join(names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 1], "…"])
    columns: dict[str, list[Cell]] = {header: [] for table in pieces for header in table.columns}
    check_cells(name, len(columns) * sum(map(len, tables)))
    for table in pieces:
        for header, cells in columns.items():
            cells += table.columns.get(header, [""] * len(table))
    has_shapes = any(table.shapes is not None for table in tables)
    shapes = [np.full(len(t), None) if t.shapes is None else t.shapes for t in tables]
    return Table(
        name,
        columns,
        [_row(row, title) for table, title in zip(tables, titles, strict=True) for row in table.rows],
        object_array([shape for some in shapes for shape in some]) if has_shapes else None,
        tables[0].crs,
        tables[0].separator,
        labels={header: label for table in pieces for header, label in table.labels.items()},
    )


def _row(number: int, source: str) -> _Row:
    row = _Row(number)
    row.source = source
    return row


def _without_row_numbers(table: Table) -> Table:
    """They start again in each table."""
    kept = {
        h: cells for h, cells in table.columns.items() if not (names_rows(h) and is_running_number(table, h))
    }
    return replace(table, columns=kept)


def _with_label(table: Table, header: str, label: str) -> Table:
    return replace(table, columns={**table.columns, header: [label] * len(table)})


def _with_band(table: Table, band: Band, bands: Sequence[Band]) -> Table:
    """The sheet of males may call its columns M0, M1 and so on, where that of females has F0 and F1."""
    if len({other.sex for other in bands}) > 1 and not mentioning(table.columns, "sex"):
        sexed = {
            header: band_name(Band(found.ages, "all"))
            for header, found in bands_of(table.columns).items()
            if found.sex == band.sex != "all"
        }
        sexed |= {
            h: "population"
            for h in table.columns
            if sex_of(h) == band.sex != "all"
            and not re.search(r"\d", h)
            and band_of(without_sex(h)) == EVERYONE
        }
        table = _with_label(_renamed(table, sexed), "(sex)", _SEXES[band.sex])
    if len({other.ages for other in bands}) > 1:
        table = _with_label(table, AGE, band_name(Band(band.ages, "all")))
    return table


def _renamed(table: Table, names: Mapping[str, str]) -> Table:
    """No column takes another's name."""
    headers = {header: header for header in table.columns}
    for header, name in names.items():
        if name not in headers.values():
            headers[header] = name
    return replace(table, columns={headers[header]: cells for header, cells in table.columns.items()})


def _usual_jobs(units: Table | None) -> list[Job]:
    return [
        id_or_name_column if units is None else lambda some: _key_to(units, some),
        lambda some: population_column(some, alone=units is not None),
    ]


def _in_line(table: Table, first: Table, jobs: Sequence[Job]) -> Table:
    """With the first table's names for the columns that differ only in spelling, or have the same job."""
    spelled = {tuple(parts(header)): header for header in first.columns if fold(header)}
    table = _renamed(
        table, {h: spelled.get(tuple(parts(h)), h) for h in table.columns if h not in first.columns}
    )
    if table.columns.keys() == first.columns.keys():
        return table
    jobs = [
        jobs[0],
        name_column,
        *jobs[1:],
        lambda some: coordinate_columns(some)[0],
        lambda some: coordinate_columns(some)[1],
    ]
    for job in jobs:
        if (header := job(table)) and (name := job(first)) and name not in table.columns:
            table = replace(table, columns={name: table.columns[header], **table.columns})
            if header not in first.columns and (job is not jobs[0] or header != name_column(table)):
                table = replace(table, columns={h: c for h, c in table.columns.items() if h != header})
    return table


def _key_to(units: Table, table: Table) -> str | None:
    link = find_link(units, table).link
    return link.theirs[-1] if link else None
