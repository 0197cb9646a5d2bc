"""From a table with several rows for an area to one row each, with a column for each age and sex group."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.columns.ages import ALL_AGES, Band, age_range, common, sex_of
from solver.intake.columns.bands import band_name, bands_of
from solver.intake.columns.counted_rows import codes_of, counted_rows, names_dimension, shape_of
from solver.intake.columns.guesses import population_column, text_columns
from solver.intake.columns.numbers import read_counts
from solver.intake.columns.people_words import counts_others, is_derived
from solver.intake.files.table import Table
from solver.intake.joins.keys import SOURCE
from solver.intake.reading import Reading, rows_of
from solver.intake.reshape.stacks import AGE
from solver.intake.words import spelled_alike
from solver.messages import listing, say

# So few may well all be of one sex.
_FEW_PEOPLE = 20


class Wide(NamedTuple):
    """`first` is where each unit's first counted row was in the long table."""

    table: Table
    first: Ints
    population: str | None = None
    groups: tuple[str, ...] = ()


def widened(
    reading: Reading, table: Table, ids: Sequence[str], besides: Collection[str | None]
) -> Wide | None:
    """`ids` has each row's unit. None while something is to be chosen."""
    if len(set(ids)) == len(ids) and not reading.choices.rows:
        return Wide(table, np.arange(len(table)))
    labels = [header for header in table.columns if names_dimension(header) and header not in besides]
    respelled = {header: spelled_alike(table.texts(header)) for header in text_columns(table, labels)}
    table = replace(table, columns={**table.columns, **respelled})
    main = reading.choices.population if reading.choices.population in table.columns else None
    main = main or population_column(table)
    shape = shape_of(table, ids, besides, main)
    counts = [header for header in shape.figures if not is_derived(table.labels.get(header, header))] or (
        [main] if main else []
    )
    by_age = [band for band in bands_of(counts).values() if band.ages != ALL_AGES]
    spread = None if by_age else main if main in counts else counts[0] if len(counts) == 1 else None
    counted = counted_rows(reading, "rows", table, ids, shape, spread or main, split=bool(spread))
    if counted is None:
        return None
    candidates, values = counted
    dimensions = [h for h in shape.dimensions if len(values[h]) > 1] if shape.is_long else []
    rows = _without_repeats(reading, table, ids, candidates, dimensions, counts, can_choose=bool(values))
    if rows is None:
        return None
    table, ids = table.take(rows), [ids[k] for k in rows]
    unit = codes_of(ids)
    first = np.unique(unit, return_index=True)[1]
    if len(first) == len(table):
        return Wide(table, rows, main)
    if spread:
        counts = [spread, *(header for header in bands_of(counts) if header != spread)]
    from solver.intake.reshape.tidy import added_up  # Needs pandas, which a clean file does not.

    # What is not a count has been reported by now.
    figures = {h: np.nan_to_num(column) for h, column in read_counts(reading, table, counts, ids).items()}
    sums = added_up(unit, figures)
    for header in dimensions if figures else ():
        people = figures[main] if main in figures else np.sum(list(figures.values()), axis=0)
        _check_whole(reading, table, ids, header, people)
    groups = (
        _by_group(table, unit, dimensions, {spread: figures[spread]})
        if spread and (main or not counts_others(spread))
        else {}
    )
    wide = table.take(first)
    # A label's code also differs among a unit's rows, so the first row's says nothing of the unit.
    coded = [h for h in labels if not np.array_equal(codes_of(ids, table.columns[h]), unit)]
    gone = (*shape.dimensions, *shape.figures, *coded)
    columns = {h: cells for h, cells in wide.columns.items() if h not in gone}
    columns |= {header: numbers.tolist() for header, numbers in (sums | groups).items()}
    reading.note(
        say(
            "{file}: {rows:,} rows were added up into {units:,} areas.",
            file=table.name,
            rows=len(table),
            units=len(first),
        )
    )
    return Wide(
        replace(wide, columns=columns), rows[first], main or (spread if groups else None), tuple(groups)
    )


def _check_whole(reading: Reading, table: Table, ids: Sequence[str], header: str, people: Floats) -> None:
    """Publishers leave zeros out, but an area of some size has both sexes, and a row in every sheet."""
    texts = table.texts(header)
    if header not in (SOURCE, AGE) and not all(sex_of(text) and not age_range(text) for text in set(texts)):
        return
    unit = codes_of(ids)
    units, sizes = list(dict.fromkeys(ids)), np.bincount(unit, people)
    for value in dict.fromkeys(texts):
        has_it = np.bincount(unit, np.array(texts) == value) > 0
        if len(lacking := np.flatnonzero(~has_it & (sizes > _FEW_PEOPLE))):
            where = {"file": table.name, "value": value, "ids": listing(units[k] for k in lacking)}
            reading.repair(
                "suppressed_as_zero",
                say(
                    "{file} has no row of “{value}” for {ids}, so some of their people are missing. Add "
                    "those rows, or choose to count them as 0.",
                    **where,
                ),
                say("{file} has no row of “{value}” for {ids}. They were counted as 0.", **where),
            )


def _without_repeats(
    reading: Reading,
    table: Table,
    ids: Sequence[str],
    rows: Ints,
    dimensions: list[str],
    counts: list[str],
    *,
    can_choose: bool,
) -> Ints | None:
    """Rows that nothing tells apart may be copies, or may each hold some of the people.

    `can_choose` is whether the user has been asked which rows count.
    """
    cell = codes_of(ids, *(table.columns[header] for header in dimensions))[rows]
    repeated = rows[np.bincount(cell)[cell] > 1]
    if not len(repeated):
        return rows
    figures = codes_of(ids, *(table.columns[header] for header in (*dimensions, *counts)))[rows]
    are_copies = len(set(figures)) == len(set(cell))
    cures = ("repeated_rows", "rows") if can_choose else ("repeated_rows",)
    treatment = _ask_repeats(reading, table, rows_of(table, repeated, ids), cures, are_copies=are_copies)
    if treatment == "once":
        return rows[np.sort(np.unique(cell, return_index=True)[1])]
    return rows if treatment else None


def _ask_repeats(
    reading: Reading, table: Table, rows: str, cures: Sequence[str], *, are_copies: bool
) -> str | None:
    options = ("once", "add") if are_copies else ("add",)
    treatment = reading.ask("repeated_rows", options=options)
    where = {"file": table.name, "rows": rows}
    if treatment in options:
        reading.note(
            say("{file}: rows {rows} repeat an id, and were counted once.", **where)
            if treatment == "once"
            else say("{file}: rows {rows} repeat an id, and their people were added up.", **where)
        )
        return str(treatment)
    if are_copies:
        fault = say(
            "{file}: rows {rows} repeat an id, with the same people. Choose whether to count them once or "
            "to add them up.",
            **where,
        )
    else:
        fault = say(
            "{file}: rows {rows} repeat an id, with other people. Keep the right row for each. Choose to add "
            "them up only if each holds a part of the area's people.",
            **where,
        )
    reading.fault(fault, *cures)
    return None


def _by_group(
    table: Table, unit: Ints, dimensions: list[str], people: dict[str, Floats]
) -> dict[str, Floats]:
    """A missing row is nobody: publishers often leave the zeros out."""
    from solver.intake.reshape.tidy import tidied

    texts = {header: table.texts(header) for header in dimensions}
    bands = {header: bands_of(dict.fromkeys(labels), header) for header, labels in texts.items()}
    telling = [header for header in dimensions if len(bands[header]) == len(set(texts[header]))]
    if not telling:
        return {}

    def band(labels: tuple[str, ...], _: str) -> Band | None:
        return common(*(bands[header][label] for header, label in zip(telling, labels, strict=True)))

    labels = list(zip(*(texts[header] for header in telling), strict=True))
    tidy = tidied(unit, unit.max() + 1, labels, people, band)
    sums = tidy.by_unit()
    if len(sums) < 2 or len(tidy.cells) < len(table):
        return {}
    order = sorted(sums, key=lambda band: (band.sex, band.ages))
    return {band_name(band): np.nan_to_num(sums[band]) for band in order}
