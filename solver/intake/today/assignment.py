"""Today's assignment, period 0: from the user's file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.intake.columns.ages import age_range, sex_of
from solver.intake.columns.counted_rows import counted_rows, shape_of
from solver.intake.columns.guesses import is_label, is_running_number
from solver.intake.columns.numbers import read_numbers, sample_numbers, zero_if_allowed
from solver.intake.columns.people_words import is_count, is_derived, names_people
from solver.intake.files.table import Table
from solver.intake.joins.join import ask_units_column
from solver.intake.joins.matching import NOWHERE, Ids, report_absent, report_unknown
from solver.intake.reading import Reading, columns_of
from solver.intake.units.units import Units
from solver.intake.words import WORDS, fold, mentioning, named
from solver.messages import listing, say
from solver.region.region import Region
from solver.shares import Shares

# A unit whose rows add up to no more than this has shares, not patients.
_PERCENT = 102
_SAMPLE = 300


def read_today(
    reading: Reading, table: Table, units: Units, parent: Ints, region: Region, sites: Sequence[Ids]
) -> Shares | None:
    """The file names the `units`, and the sites in one of several ways. Every cell follows its `parent`."""
    source = units.region
    rows = _read_rows(reading, _without_percent_signs(table), units, sites)
    if rows is None:
        return None
    table, origin, centre, amount, practice_ids = rows
    listed = np.isin(np.arange(len(source)), origin)
    elsewhere = centre == NOWHERE
    if region.practices and amount[elsewhere].sum() < amount.sum() / 2:
        _note_elsewhere(reading, table, source, origin, elsewhere, amount, practice_ids)
    elif elsewhere.any():
        listed[:] = False
        report_unknown(reading, table, practice_ids, centre, amount if amount.max() > _PERCENT else None)
        if reading.faults and "outside_practices" in reading.questions:
            reading.fault(
                say("If these practices lie outside the region, you can include them."), "outside_practices"
            )
    used = ~elsewhere & (amount > 0)
    patients = sparse.csr_array(
        (amount[used], (origin[used], centre[used])), shape=(len(source), len(region))
    )
    totals = patients.sum(axis=1)
    unshared = np.diff(patients.indptr) if not reading.questions["today_share"].answer else None
    _report_gaps(reading, table, source, totals, listed, unshared)
    by_cell = patients[parent].tocoo()
    lived_in = region.columns["population"][by_cell.row] > 0
    cell, centre = by_cell.row[lived_in].astype(np.int64), by_cell.col[lived_in].astype(np.int64)
    return Shares(cell, centre, by_cell.data[lived_in] / totals[parent[cell]]) if len(cell) else None


def _without_percent_signs(table: Table) -> Table:
    """Turkish writes the sign first."""
    own = {
        header: [text.strip("% ") for text in table.texts(header)]
        for header in table.columns
        if any("%" in (text[:1], text[-1:]) for text in table.texts(header, _SAMPLE))
    }
    return replace(table, columns={**table.columns, **own})


class _Rows(NamedTuple):
    """Those of the region's units that count: each one's unit, site, patients and practice as written."""

    table: Table
    unit: Ints
    site: Ints
    amount: Floats
    practice_ids: list[str]


def _read_rows(reading: Reading, table: Table, units: Units, sites: Sequence[Ids]) -> _Rows | None:
    missing = say(
        "{file}: which columns hold the unit and its practice? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    worded = named(table.columns, "practice", "site")
    about_practices = [reading.choices.today_practice, worded, *mentioning(table.columns, "practice")]
    source = units.region
    found = ask_units_column(
        reading,
        "today_unit",
        units.table,
        source.ids,
        table,
        missing,
        named(table.columns, "unit"),
        about_practices,
    )
    unit = reading.questions["today_unit"].answer
    likeliest = next(filter(None, (ids.likeliest_column(table, unit) for ids in sites)), None)
    is_right = worded and any(ids.hits(table.texts(worded)) for ids in sites)
    practice = reading.column("today_practice", table, worded if is_right else likeliest or worded, missing)
    figures = _figures(table, unit, practice)
    share = reading.column("today_share", table, _share_column(table, figures))
    if not (found and practice):
        return None
    ids, origin = found
    if not np.isin(np.flatnonzero(source.columns["population"]), origin).all():
        report_unknown(reading, table, ids, origin)
    rows = np.flatnonzero(origin != NOWHERE)
    table, origin = table.take(rows), origin[rows]
    pairs = list(zip(origin.tolist(), table.texts(practice), strict=True))
    if not share and figures and reading.choices.today_share is None and len(set(pairs)) > len(set(origin)):
        doubt = say(
            "{file} gives areas several practices. Which of {columns} holds their patients or shares?",
            file=table.name,
            columns=listing(figures),
        )
        reading.fault(doubt, "today_share")
    if share and pairs:
        shape = shape_of(table, pairs, (unit, practice), share)
        if shape.is_long or reading.choices.today_rows:
            counted = counted_rows(reading, "today_rows", table, pairs, shape, share, split=False)
            if counted is None:
                return None
            table, origin = table.take(counted[0]), origin[counted[0]]
    practice_ids = table.texts(practice)
    known = max(sites, key=lambda ids: ids.hits(practice_ids))
    amount = _amounts(reading, table, share, [source.ids[k] for k in origin])
    return _Rows(table, origin, known.find(reading, table.name, practice_ids), amount, practice_ids)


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


def _note_elsewhere(
    reading: Reading,
    table: Table,
    source: Region,
    origin: Ints,
    elsewhere: Flags,
    amount: Floats,
    practices: list[str],
) -> None:
    """Registers always hold some patients of practices outside the region."""
    if not elsewhere.any():
        return
    totals = np.bincount(origin, amount, len(source))
    people, patients = source.columns["population"], amount[elsewhere]
    if not reading.questions["today_share"].answer or totals.max() < min(_PERCENT, people.max() / 2):
        patients = patients / np.maximum(totals, 1e-12)[origin[elsewhere]] * people[origin[elsewhere]]
    by_practice: Counter[str] = Counter()
    for row, count in zip(np.flatnonzero(elsewhere), patients, strict=True):
        by_practice[practices[row]] += count
    reading.note(
        say(
            "{file}: {patients:,.0f} patients use practices that are not among the region's ({practices}). "
            "They were passed over, and each area's people follow its other patients.",
            file=table.name,
            patients=patients.sum(),
            practices=listing((practice for practice, _ in by_practice.most_common()), 3),
        )
    )


def _amounts(reading: Reading, table: Table, header: str | None, ids: list[str]) -> Floats:
    """Shares, percentages or patients: only their proportions within a unit matter."""
    if header is None:
        return np.ones(len(table))
    return zero_if_allowed(
        reading, table, header, read_numbers(reading, table, [header], "amount")[header], ids
    )


def _report_gaps(
    reading: Reading, table: Table, source: Region, totals: Floats, listed: Flags, practices: Ints | None
) -> None:
    if len(absent := np.flatnonzero((totals == 0) & (source.columns["population"] > 0))):
        ids = [source.ids[unit] for unit in absent]
        uncounted = say(
            "{file} has no practice in the region for {ids} (people: {people:,.0f}). They never count as "
            "changing doctor.",
            people=source.columns["population"][absent].sum(),
            file=table.name,
            ids=listing(ids),
        )
        if listed[absent].all():
            reading.note(uncounted)
        else:
            absent = absent[~listed[absent]]
            people = 0 if reading.choices.skip_unmatched else source.columns["population"][absent].sum()
            report_absent(reading, table, [source.ids[k] for k in absent], uncounted, people)
    if practices is not None and len(split := np.flatnonzero(practices > 1)):
        reading.note(
            say(
                "{file} gives {ids} several practices and no shares, so they are split equally.",
                file=table.name,
                ids=listing(source.ids[unit] for unit in split),
            )
        )
