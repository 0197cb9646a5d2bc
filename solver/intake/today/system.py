"""Today's system from its files, in the order in which its parts depend on each other."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.intake.choices import Role
from solver.intake.files.table import Table
from solver.intake.joins.matching import NOWHERE
from solver.intake.reading import Reading
from solver.intake.today.assignment import patients_by_site, report_for_residents, shares_of
from solver.intake.today.branches import with_branches
from solver.intake.today.placing import Placed, place_all
from solver.intake.today.plots import with_plots
from solver.intake.today.postcodes import Directory
from solver.intake.today.practices import Practices, choose_practices, with_practices
from solver.intake.today.register import Register, read_register, register_of
from solver.intake.today.registered import outside_patients, wants_registered, with_registered
from solver.intake.today.registrations import read_registrations
from solver.intake.today.sites import Sites
from solver.intake.units.units import Units
from solver.messages import listing, say
from solver.region.region import Region
from solver.shares import Shares


class SiteFiles(NamedTuple):
    """The files of practices, branches and plots. `placed` goes by the prefix of their settings."""

    register: Register | None
    branches: Table | None
    plots: Table | None
    placed: Mapping[str, Placed]


class Today(NamedTuple):
    """`patients` are by area and practice, where a file gives them. `outside` is by practice, and None
    unless the people are the registered patients.
    """

    practices: Practices
    patients: sparse.csr_array | None = None
    outside: Floats | None = None


class Added(NamedTuple):
    """`file_ids` are the added units' ids as the user's files have them. `plots` are ids in the region."""

    region: Region
    file_ids: list[str]
    plots: tuple[str, ...]


def read_site_files(
    reading: Reading, tables: Mapping[Role, Sequence[Table]], directories: Sequence[Directory]
) -> SiteFiles:
    """All that can be done without the units, so that its faults are reported together with theirs."""
    register = read_register(reading, tables["practices"]) if "practices" in tables else None
    branches, plots = (tables[role][0] if role in tables else None for role in ("branches", "sites"))
    to_place = {"practice_": register.table if register else None, "branch_": branches, "site_": plots}
    given = {prefix: table for prefix, table in to_place.items() if table is not None}
    return SiteFiles(register, branches, plots, place_all(reading, given, directories) or {})


def read_today(
    reading: Reading,
    source: Region,
    groups: tuple[str, ...],
    units: Units,
    files: SiteFiles,
    table: Table | None,
    *,
    from_today: bool,
) -> tuple[Region, Today | None]:
    """`table` holds the registrations. If so chosen, the areas come back with patients as their people."""
    register, residents = files.register, source.columns["population"].sum()
    rows = read_registrations(reading, table, units, register) if register and table is not None else None
    if register and table is not None and rows is None:
        reading.stop_if_faulty()
    is_registered = wants_registered(reading, rows, residents)
    if register is None:
        return source, None
    practices = choose_practices(
        reading, source, register, files.placed["practice_"], rows, from_today=from_today
    )
    reading.stop_if_faulty()
    assert practices
    if rows is None:
        return source, Today(practices)
    site = practices.at(rows.practice)
    patients = patients_by_site(reading, rows, source, site, len(practices.gps), has_practices=True)
    _note_unused(reading, rows.table, practices.sites, patients.sum(axis=0))
    if not is_registered:
        report_for_residents(reading, rows, source, patients.sum(axis=1), site == NOWHERE)
        return source, Today(practices, patients)
    if not patients.sum():
        fault = say(
            "{file} has no patients at the region's practices. Check its column of practices, or plan for "
            "the residents.",
            file=rows.table.name,
        )
        reading.fault(fault, "today_practice", "registered")
    reading.stop_if_faulty()
    source = with_registered(reading, source, groups, rows, patients.sum(axis=1))
    beyond = None if rows.beyond is None else practices.of_rows(rows.beyond)
    outside = outside_patients(reading, practices, patients.sum(axis=0), beyond)
    return source, Today(practices, patients, outside)


def _note_unused(reading: Reading, table: Table, sites: Sites, patients: Floats) -> None:
    if len(unused := np.flatnonzero(patients == 0)):
        note = say(
            "{file} gives {names} none of the region's people. If they are closed or are no GP practices, "
            "leave their rows out.",
            file=table.name,
            names=listing(sites.names[k] for k in unused),
        )
        reading.note(note)


def with_all_sites(reading: Reading, region: Region, files: SiteFiles, today: Today | None) -> Added:
    """The practices follow the areas, and then come the branches and the plots."""
    file_ids, register = [], files.register
    if today and register:
        first, practices = len(region), today.practices
        region, file_ids = with_practices(reading, region, practices, today.outside), practices.sites.ids
        site_of_row = np.where(practices.of_row == NOWHERE, NOWHERE, first + practices.of_row)
    else:
        site_of_row = np.array([region.index[site] for site in region.practices], dtype=np.int64)
        register = register_of(list(region.practices), [region.names[site] for site in site_of_row])
    if files.branches is not None and not region.practices:
        reading.fault(
            say("{file} lists branches. Add a file of their practices.", file=files.branches.name),
            "practices",
        )
    elif files.branches is not None:
        region, ids = with_branches(
            reading, region, files.branches, files.placed["branch_"], register, site_of_row
        )
        file_ids = [*file_ids, *ids]
    before = len(region)
    if files.plots is not None:
        region, ids = with_plots(reading, region, files.plots, files.placed["site_"])
        file_ids = [*file_ids, *ids]
    return Added(region, file_ids, region.ids[before:])


def shares_among_units(
    reading: Reading, table: Table, units: Units, parent: Ints, region: Region
) -> Shares | None:
    """Without a file of practices, today's centres are named by the ids of the region's own units."""
    rows = read_registrations(reading, table, units, register_of(region.ids, [""] * len(region)))
    if rows is None:
        return None
    source, has_practices = units.region, bool(region.practices)
    patients = patients_by_site(
        reading, rows, source, rows.practice, len(region), has_practices=has_practices
    )
    report_for_residents(
        reading, rows, source, patients.sum(axis=1), (rows.practice == NOWHERE) & has_practices
    )
    return shares_of(patients, parent, region, 0)
