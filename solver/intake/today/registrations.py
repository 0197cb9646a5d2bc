"""The rows of a file that says who uses which practice."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.columns.ages import age_range, sex_of
from solver.intake.columns.counted_rows import counted_rows, shape_of
from solver.intake.columns.guesses import is_label, is_running_number, numbers_in
from solver.intake.columns.numbers import read_numbers, sample_numbers, zero_if_allowed
from solver.intake.columns.people_words import is_count, is_derived, names_people
from solver.intake.files.table import Table
from solver.intake.joins.join import find_units
from solver.intake.joins.matching import NOWHERE, report_unknown
from solver.intake.reading import Reading, columns_of
from solver.intake.today.register import Register, column_naming, rows_named
from solver.intake.units.units import Units
from solver.intake.words import WORDS, fold, mentioning, named
from solver.messages import listing, say

# A unit whose rows add up to no more than this has shares, not patients.
_PERCENT = 102


class Registrations(NamedTuple):
    """The rows of the region's units that count, each with its unit, practice and amount.

    `practice` is a row of the register, or NOWHERE, and `written` is what the file calls it. `beyond` is, by
    row of the register, the patients who live outside the region; None if the file keeps to the region.
    """

    table: Table
    unit: Ints
    practice: Ints
    written: list[str]
    amount: Floats
    has_amounts: bool
    are_patients: bool
    beyond: Floats | None

    def by_practice(self, count: int) -> Floats:
        known = self.practice != NOWHERE
        return np.bincount(self.practice[known], self.amount[known], count).astype(float)


def read_registrations(
    reading: Reading, table: Table, units: Units, register: Register
) -> Registrations | None:
    source = units.region
    missing = say(
        "{file}: which columns hold the unit and its practice? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    worded = named(table.columns, "practice", "site")
    about_practices = [reading.choices.today_practice, worded, *mentioning(table.columns, "practice")]
    guess = named(table.columns, "unit")
    found = find_units(reading, "today_unit", units.table, source.ids, table, missing, guess, about_practices)
    unit = found.header if found else None
    inside = np.flatnonzero(found.units != NOWHERE) if found else np.zeros(0, dtype=np.int64)
    # In a national file, only the region's own rows show which column is which.
    local = _without_percent_signs(table.take(inside) if len(inside) else table)
    is_right = worded and any(ids.hits(local.texts(worded)) for ids in register.finders())
    likeliest = worded if is_right else column_naming(register, local, unit) or worded
    practice = reading.column("today_practice", table, likeliest, missing)
    figures = _figures(local, unit, practice)
    share = reading.column("today_share", table, _share_column(local, figures))
    if not (found and practice):
        return None
    if not np.isin(np.flatnonzero(source.columns["population"]), found.units).all():
        report_unknown(reading, table, found.texts, found.units)
    local, origin = (local if len(inside) else table.take(inside)), found.units[inside]
    pairs = list(zip(origin.tolist(), local.texts(practice), strict=True))
    if not share and figures and reading.choices.today_share is None and len(set(pairs)) > len(set(origin)):
        doubt = say(
            "{file} gives areas several practices. Which of {columns} holds their patients or shares?",
            file=table.name,
            columns=listing(figures),
        )
        reading.fault(doubt, "today_share")
    chosen: dict[str, tuple[str, ...]] = {}
    if share and pairs:
        shape = shape_of(local, pairs, (unit, practice), share)
        if shape.is_long or reading.choices.today_rows:
            if (
                counted := counted_rows(reading, "today_rows", local, pairs, shape, share, split=False)
            ) is None:
                return None
            local, origin, chosen = local.take(counted[0]), origin[counted[0]], counted[1]
    amount = _amounts(reading, local, share, [source.ids[k] for k in origin])
    most = np.bincount(origin, np.nan_to_num(amount), len(source)).max()
    are_patients = bool(share and most >= min(_PERCENT, source.columns["population"].max() / 2))
    beyond = None
    if share and are_patients and len(inside) < len(table):
        beyond = _beyond(reading, table, found.units == NOWHERE, register, (practice, share), chosen)
    rows = rows_named(reading, register, local, practice)
    return Registrations(
        local, origin, rows, local.texts(practice), amount, bool(share), are_patients, beyond
    )


def _beyond(
    reading: Reading,
    table: Table,
    is_outside: np.ndarray,
    register: Register,
    headers: tuple[str, str],
    chosen: dict[str, tuple[str, ...]],
) -> Floats:
    practice, share = headers
    rows = rows_named(reading.aside(), register, table, practice)
    counts = is_outside & (rows != NOWHERE)
    for header, values in chosen.items():
        counts &= np.isin(table.texts(header), values)
    patients = np.maximum(np.nan_to_num(numbers_in(reading, table, share)), 0)
    return np.bincount(rows[counts], patients[counts], len(register.ids)).astype(float)


def _without_percent_signs(table: Table) -> Table:
    """Turkish writes the sign first."""
    bare = {
        header: [text.strip("% ") for text in table.texts(header)]
        for header in table.columns
        if any("%" in (text[:1], text[-1:]) for text in table.texts(header))
    }
    return replace(table, columns={**table.columns, **bare})


def _figures(table: Table, *besides: str | None) -> list[str]:
    spare = [
        h for h in table.columns if h not in besides and not is_label(h) and not is_running_number(table, h)
    ]
    return list(sample_numbers(table, [h for h in spare if fold(h) not in WORDS["period"] | WORDS["group"]]))


def _share_column(table: Table, figures: list[str]) -> str | None:
    """Of several columns of patients, the one that is not for one sex or age."""
    kinds = ("patients", "registered", "share", "value", "total")
    found = [
        h for h in figures if any(mentioning([h], kind) for kind in kinds) or is_count(h) or names_people(h)
    ]
    whole = [h for h in found if sex_of(h) in (None, "all") and not age_range(h)]
    counts = [h for h in whole if not is_derived(h)] or whole
    return named(table.columns, "share", "population", "value") or (counts[0] if len(counts) == 1 else None)


def _amounts(reading: Reading, table: Table, header: str | None, ids: list[str]) -> Floats:
    if header is None:
        return np.ones(len(table))
    return zero_if_allowed(
        reading, table, header, read_numbers(reading, table, [header], "amount")[header], ids
    )
