"""Today's assignment, period 0: from the user's file, or else modelled from the nearest practice."""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.messages import listing, say
from solver.region.distances import in_blocks
from solver.region.files.table import Table
from solver.region.intake.guesses import id_column
from solver.region.intake.matching import NOWHERE, Ids, report_absent, report_unknown
from solver.region.intake.numbers import read_numbers, zero_if_allowed
from solver.region.intake.reading import Reading, columns_of
from solver.region.region import Region
from solver.region.words import named
from solver.shares import Shares

MODELLED = say("Today's assignment is modelled: everyone is taken to use the nearest practice.")


def nearest_practice(reading: Reading, region: Region, practices: Ints) -> Shares | None:
    """Practices that are equally near, as in one building, share their patients."""
    pairs = []
    for block in in_blocks(np.flatnonzero(region.columns["population"]), len(practices)):
        distance = region.distances.block(block, practices)
        row, column = np.nonzero(np.isfinite(distance) & (distance == distance.min(axis=1, keepdims=True)))
        pairs.append((block[row], practices[column]))
    unit, centre = np.hstack(pairs)
    reading.note(MODELLED)
    if len(idle := np.setdiff1d(practices, centre)):
        names = listing(region.names[site] for site in idle)
        reading.note(
            say(
                "Nobody's nearest practice: {names}. A plan that uses them counts them as opened.",
                names=names,
            )
        )
    return Shares(unit, centre, 1 / np.bincount(unit)[unit]) if len(unit) else None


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
    report_unknown(reading, table, ids, origin := units.find(reading, table.name, ids))
    report_unknown(reading, table, practice_ids, centre := sites.find(reading, table.name, practice_ids))
    if (centre == NOWHERE).any() and reading.faults and "outside_practices" in reading.questions:
        reading.fault(
            say("If these practices lie outside the region, you can include them."), "outside_practices"
        )
    amount = _amounts(reading, table, share, ids)
    rows = (origin != NOWHERE) & (centre != NOWHERE) & (amount > 0)
    patients = sparse.csr_array(
        (amount[rows], (origin[rows], centre[rows])), shape=(len(source), len(region))
    )
    totals = patients.sum(axis=1)
    _report_gaps(reading, table, source, totals, np.diff(patients.indptr) if share is None else None)
    by_cell = patients[parent].tocoo()
    lived_in = region.columns["population"][by_cell.row] > 0
    cell, centre = by_cell.row[lived_in].astype(np.int64), by_cell.col[lived_in].astype(np.int64)
    return Shares(cell, centre, by_cell.data[lived_in] / totals[parent[cell]]) if len(cell) else None


def _amounts(reading: Reading, table: Table, header: str | None, ids: list[str]) -> Floats:
    """Shares, percentages or patients: only their proportions within a unit matter."""
    if header is None:
        return np.ones(len(table))
    return zero_if_allowed(
        reading, table, header, read_numbers(reading, table, [header], "amount")[header], ids
    )


def _report_gaps(
    reading: Reading, table: Table, source: Region, totals: Floats, practices: Ints | None
) -> None:
    if len(absent := np.flatnonzero((totals == 0) & (source.columns["population"] > 0))):
        ids = [source.ids[unit] for unit in absent]
        uncounted = say(
            "{file} has no practice for {ids}: their people never count as changing doctor.",
            file=table.name,
            ids=listing(ids),
        )
        report_absent(reading, table, ids, uncounted)
    if practices is not None and len(split := np.flatnonzero(practices > 1)):
        reading.note(
            say(
                "{file} gives {ids} several practices and no shares, so they are split equally.",
                file=table.name,
                ids=listing(source.ids[unit] for unit in split),
            )
        )
