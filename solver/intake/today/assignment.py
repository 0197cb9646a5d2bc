"""Today's assignment, period 0: from the user's registrations."""

from collections import Counter

import numpy as np
from scipy import sparse

from solver.arrays import Flags, Floats, Ints
from solver.intake.joins.matching import NOWHERE, report_absent, report_unknown
from solver.intake.reading import Reading
from solver.intake.today.registrations import Registrations
from solver.messages import listing, say
from solver.region.region import Region
from solver.shares import Shares

# An area is named if under this much of the usual share of its residents are at the region's practices.
_FEW = 0.5


def patients_by_site(
    reading: Reading, rows: Registrations, source: Region, site: Ints, sites: int, *, has_practices: bool
) -> sparse.csr_array:
    """By unit of `source` and by site. `site` is each row's, or NOWHERE for a practice elsewhere."""
    elsewhere = site == NOWHERE
    if elsewhere.any() and not (has_practices and rows.amount[elsewhere].sum() < rows.amount.sum() / 2):
        report_unknown(reading, rows.table, rows.written, site, rows.amount if rows.are_patients else None)
        if not reading.choices.skip_unmatched and (rows.practice[elsewhere] != NOWHERE).any():
            reading.fault(
                say("If these practices lie outside the region, you can include them."), "outside_practices"
            )
    used = ~elsewhere & (rows.amount > 0)
    patients = sparse.csr_array(
        (rows.amount[used], (rows.unit[used], site[used])), shape=(len(source), sites)
    )
    if not rows.has_amounts and len(split := np.flatnonzero(np.diff(patients.indptr) > 1)):
        reading.note(
            say(
                "{file} gives {ids} several practices and no shares, so they are split equally.",
                file=rows.table.name,
                ids=listing(source.ids[unit] for unit in split),
            )
        )
    return patients


def shares_of(patients: sparse.csr_array, parent: Ints, region: Region, first_site: int) -> Shares | None:
    """Every cell follows its `parent`. The sites of `patients` are the region's from `first_site` on."""
    by_cell, totals = patients[parent].tocoo(), patients.sum(axis=1)
    lived_in = region.columns["population"][by_cell.row] > 0
    cell, centre = by_cell.row[lived_in].astype(np.int64), by_cell.col[lived_in].astype(np.int64)
    share = by_cell.data[lived_in] / totals[parent[cell]]
    return Shares(cell, first_site + centre, share) if len(cell) else None


def thinly_registered(residents: Floats, patients: Floats) -> Flags:
    """The areas where few of the residents are among these patients."""
    return patients < _FEW * residents * patients.sum() / residents.sum()


def report_for_residents(
    reading: Reading, rows: Registrations, source: Region, totals: Floats, elsewhere: Flags
) -> None:
    """What follows from giving each area's residents the practices of its patients, `totals` in all."""
    people, file = source.columns["population"], rows.table.name
    if elsewhere.any() and rows.amount[elsewhere].sum() < rows.amount.sum() / 2:
        _note_elsewhere(reading, rows, people, elsewhere)
    if len(absent := np.flatnonzero((totals == 0) & (people > 0))):
        uncounted = say(
            "{file} has no practice in the region for {ids} (people: {people:,.0f}). They never count as "
            "changing doctor.",
            people=people[absent].sum(),
            file=file,
            ids=listing(source.ids[unit] for unit in absent),
        )
        if len(unlisted := np.setdiff1d(absent, rows.unit)):
            count = 0 if reading.choices.skip_unmatched else people[unlisted].sum()
            report_absent(reading, rows.table, [source.ids[k] for k in unlisted], uncounted, count)
        else:
            reading.note(uncounted)
    if rows.are_patients and len(thin := np.flatnonzero(thinly_registered(people, totals) & (totals > 0))):
        reading.note(
            say(
                "{file} has few of the people of {ids} at the region's practices: {patients:,.0f} of "
                "{people:,.0f}. All of them were taken to use these.",
                file=file,
                ids=listing(source.ids[unit] for unit in thin[np.argsort(totals[thin] / people[thin])]),
                patients=totals[thin].sum(),
                people=people[thin].sum(),
            )
        )


def _note_elsewhere(reading: Reading, rows: Registrations, people: Floats, elsewhere: Flags) -> None:
    """Registers always hold some patients of practices outside the region."""
    patients, unit = rows.amount[elsewhere], rows.unit[elsewhere]
    if not rows.are_patients:
        patients = patients / np.maximum(np.bincount(rows.unit, rows.amount), 1e-12)[unit] * people[unit]
    by_practice: Counter[str] = Counter()
    for row, count in zip(np.flatnonzero(elsewhere), patients, strict=True):
        by_practice[rows.written[row]] += count
    reading.note(
        say(
            "{file}: {patients:,.0f} patients use practices that are not among the region's ({practices}). "
            "They were passed over, and each area's people follow its other patients.",
            file=rows.table.name,
            patients=patients.sum(),
            practices=listing((practice for practice, _ in by_practice.most_common()), 3),
        )
    )
