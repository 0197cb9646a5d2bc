"""The practices' lists, GPs and room, from whichever of their files holds each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.intake.columns.guesses import is_label, population_column
from solver.intake.columns.numbers import Kind, read_numbers, sample_numbers
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.intake.recommending import take_up
from solver.intake.units.people import read_capacity
from solver.intake.words import WORDS, fold, mentioning, named, parts
from solver.messages import Message, listing, say

# No practice has so many GPs: such a column counts patients.
_MOST_GPS = 200
_WEIGHTED = re.compile(r"weighted|gewichtet\w*|agirlikli|carr|carrhill")
# A weighted list is usually within these multiples of the plain one.
_WEIGHTS = (0.3, 3)
_AGES = re.compile(r"\d\s*(to|bis|[-–_])\s*\d{1,3}(?!\d)|\d\s*(\+|plus)|(under|over)\W*\d", re.I)
_SEXES = frozenset(("male", "males", "female", "females", "erkek", "kadin", "mannlich", "weiblich"))


class Figures(NamedTuple):
    """By practice, NaN where unknown. For `capacity`, that leaves it to the scenario."""

    patients: Floats
    weighted: Floats
    gps: Floats
    capacity: Floats


def read_figures(reading: Reading, tables: Sequence[Table], ids: list[str], *, from_today: bool) -> Figures:
    """Each table has a row for each of the region's practices."""
    sources = _by_header(tables)
    columns = {header: source.columns[header] for header, source in sources.items()}
    table = replace(tables[0], name=listing(each.name for each in tables), columns=columns)

    def amounts(header: str | None, kind: Kind = "amount") -> Floats:
        return _amounts(reading, sources[header], header, ids, kind) if header else np.full(len(ids), np.nan)

    lists, doctors = list_columns(table), gp_columns(table)
    doubt = say(
        "{file}: which of {columns} holds each practice's list size?",
        file=table.name,
        columns=listing(lists, 12),
    )
    patients = amounts(_one_of(reading, "practice_patients", table, lists, doubt), "people")
    doubt = say(
        "{file}: which of {columns} holds each practice's GPs?", file=table.name, columns=listing(doctors, 12)
    )
    staff = _one_of(reading, "practice_gps", table, doctors, doubt)
    gps = amounts(staff)
    if np.median(np.nan_to_num(gps)) > _MOST_GPS:
        fault = say(
            "{file}: {column} is too large to count GPs. Choose another column.",
            file=table.name,
            column=staff,
        )
        reading.fault(fault, "practice_gps")
    weighted = amounts(header := _weighted_column(reading, table, patients))
    if header and not _is_weighted_list(weighted, patients):
        fault = say(
            "{file}: {column} is not about as large as the lists. Choose a column of weighted patients.",
            file=table.name,
            column=header,
        )
        reading.fault(fault, "practice_weighted")
    # A column that is just called GPs is their room as well, unless the user has said what it is.
    unclaimed = [h for h in columns if h != staff or not (reading.choices.practice_gps or from_today)]
    header = reading.column("practice_capacity", table, named(unclaimed, "capacity", "room", "doctors"))
    capacity = _capacity(reading, sources[header], header, ids) if header else np.full(len(ids), np.nan)
    return Figures(patients, weighted, gps, capacity)


def _by_header(tables: Sequence[Table]) -> Mapping[str, Table]:
    """Each column's table. A column that two files fill differently gets the second's name added."""
    sources: dict[str, Table] = {}
    for table in tables:
        for header, cells in table.columns.items():
            if header not in sources:
                sources[header] = table
            elif sources[header].texts(header) != table.texts(header):
                longer = f"{header} ({table.name})"
                sources[longer] = replace(table, columns={**table.columns, longer: cells})
    return sources


def _one_of(reading: Reading, setting: str, table: Table, found: list[str], doubt: Message) -> str | None:
    header = reading.column(setting, table, found[0] if len(found) == 1 else None)
    if len(found) > 1 and getattr(reading.choices, setting) is None:
        reading.fault(doubt, setting)
    return header


def _plain(header: str) -> str:
    """Without a file's name, which `_by_header` may have added."""
    return re.sub(r" \([^()]*\.\w+(: .*)?\)$", "", header)


def _counts_named(table: Table, kind: str) -> list[str]:
    """Those for everyone, if there are any beside those for one sex or age."""
    headers = [
        h
        for h in table.columns
        if mentioning([_plain(h)], kind) and not (mentioning([_plain(h)], "derived") or is_label(_plain(h)))
    ]
    counts = [header for header in sample_numbers(table, headers) if not _is_weighted(header)]
    whole = [h for h in counts if not (_AGES.search(_plain(h)) or _SEXES.intersection(parts(_plain(h))))]
    return whole or counts


def list_columns(table: Table) -> list[str]:
    found = _counts_named(table, "patients") or _counts_named(table, "registered")
    return found or [header for header in [population_column(table)] if header]


def gp_columns(table: Table) -> list[str]:
    """Full-time equivalents rather than heads."""
    doctors = [h for h in _counts_named(table, "doctor") if not mentioning([_plain(h)], "patients")]
    plain = [header for header in doctors if fold(_plain(header)) in WORDS["doctors"]]
    return (
        mentioning(doctors, "fte")
        or plain
        or doctors
        or [h for h in table.columns if fold(h) in WORDS["fte"]]
    )


def _is_weighted(header: str) -> bool:
    return any(map(_WEIGHTED.fullmatch, parts(_plain(header))))


def _is_weighted_list(weighted: Floats, patients: Floats) -> bool:
    known = (weighted > 0) & (patients > 0)
    if not known.any():
        return bool((weighted > _MOST_GPS).any())
    return bool(_WEIGHTS[0] < np.median(weighted[known] / patients[known]) < _WEIGHTS[1])


def _weighted_column(reading: Reading, table: Table, patients: Floats) -> str | None:
    worded = sample_numbers(table, filter(_is_weighted, table.columns))
    found = [header for header, top in worded.items() if _is_weighted_list(top, patients[: len(top)])]
    if reading.choices.practice_weighted is not None or len(found) != 1:
        return reading.column("practice_weighted", table, None)
    advice = say(
        "From {column}, each area's need can be modelled, so that workloads count weighted patients.",
        column=found[0],
    )
    return take_up(
        reading,
        "practice_weighted",
        advice,
        found[0],
        options=tuple(table.columns),
        optional=True,
        suggestions=(found[0],),
    )


def _amounts(reading: Reading, table: Table, header: str, ids: list[str], kind: Kind) -> Floats:
    """NaN for what is blank or suppressed, which is usual in such files."""
    values = read_numbers(reading, table, [header], kind)[header]
    if len(unknown := np.flatnonzero(~(values >= 0))):
        names = listing(ids[k] for k in unknown)
        reading.note(
            say("{file}: {column} is not known for {names}.", file=table.name, column=header, names=names)
        )
    return np.where(values >= 0, values, np.nan)


def _capacity(reading: Reading, table: Table, header: str, ids: list[str]) -> Floats:
    capacity = read_capacity(reading, table, header, ids)
    if np.median(np.nan_to_num(capacity)) > _MOST_GPS:
        reading.fault(
            say(
                "{file}: {column} looks like a number of patients. Capacity is the most GPs that a "
                "practice can hold.",
                file=table.name,
                column=header,
            ),
            "practice_capacity",
        )
    return capacity
