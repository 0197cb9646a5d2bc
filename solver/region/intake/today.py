"""Today's assignment, period 0: from the user's file."""

from collections import Counter

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.messages import listing, say
from solver.region.files.table import Table
from solver.region.intake.guesses import id_column
from solver.region.intake.matching import NOWHERE, Ids, report_absent, report_unknown
from solver.region.intake.modelled_today import NEAREST
from solver.region.intake.numbers import read_numbers, zero_if_allowed
from solver.region.intake.reading import Reading, columns_of
from solver.region.region import Region
from solver.region.words import named
from solver.shares import Shares

MODELLED = NEAREST
# A unit whose rows add up to no more than this has shares, not patients.
_PERCENT = 102


def read_today(
    reading: Reading, table: Table, source: Region, parent: Ints, region: Region, sites: Ids
) -> Shares | None:
    """The file names the units of `source`. Every cell follows its `parent`."""
    units = Ids(source.ids)
    missing = say(
        "{file}: which columns hold the unit and its practice? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    practice = named(table.columns, "practice", "site")
    unit = named(table.columns, "unit") or units.likeliest_column(table, practice) or id_column(table)
    unit = reading.column("today_unit", table, unit, missing)
    practice = reading.column(
        "today_practice", table, practice or sites.likeliest_column(table, unit), missing
    )
    share = reading.column("today_share", table, named(table.columns, "share", "population", "value"))
    if not (unit and practice):
        return None
    ids, practice_ids = table.texts(unit), table.texts(practice)
    origin, centre = units.find(reading, table.name, ids), sites.find(reading, table.name, practice_ids)
    amount = _amounts(reading, table, share, ids)
    covered = np.isin(np.arange(len(source)), origin)
    if not covered[source.columns["population"] > 0].all():
        report_unknown(reading, table, ids, origin)
    elsewhere = (origin != NOWHERE) & (centre == NOWHERE)
    if region.practices and amount[elsewhere].sum() < amount[origin != NOWHERE].sum() / 2:
        _note_elsewhere(reading, table, source, origin, elsewhere, amount, practice_ids)
    else:
        covered[:] = False
        report_unknown(reading, table, practice_ids, np.where(elsewhere, NOWHERE, 0))
        if elsewhere.any() and reading.faults and "outside_practices" in reading.questions:
            reading.fault(
                say("If these practices lie outside the region, you can include them."), "outside_practices"
            )
    rows = (origin != NOWHERE) & (centre != NOWHERE) & (amount > 0)
    patients = sparse.csr_array(
        (amount[rows], (origin[rows], centre[rows])), shape=(len(source), len(region))
    )
    totals = patients.sum(axis=1)
    _report_gaps(reading, table, source, totals, covered, np.diff(patients.indptr) if share is None else None)
    by_cell = patients[parent].tocoo()
    lived_in = region.columns["population"][by_cell.row] > 0
    cell, centre = by_cell.row[lived_in].astype(np.int64), by_cell.col[lived_in].astype(np.int64)
    return Shares(cell, centre, by_cell.data[lived_in] / totals[parent[cell]]) if len(cell) else None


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
    totals = np.bincount(origin[origin != NOWHERE], amount[origin != NOWHERE], len(source))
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
            report_absent(reading, table, [source.ids[k] for k in absent if not listed[k]], uncounted)
    if practices is not None and len(split := np.flatnonzero(practices > 1)):
        reading.note(
            say(
                "{file} gives {ids} several practices and no shares, so they are split equally.",
                file=table.name,
                ids=listing(source.ids[unit] for unit in split),
            )
        )
