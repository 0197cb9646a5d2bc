"""Branch surgeries: further sites of a practice, with which they share one list and one staff."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.intake.columns.guesses import name_column
from solver.intake.files.table import Table
from solver.intake.joins.matching import NOWHERE, check_ids
from solver.intake.reading import Reading, columns_of
from solver.intake.today.inside import FAR_KM, lie_inside
from solver.intake.today.open_rows import Listed, rows_that_count
from solver.intake.today.placing import Placed, report_places
from solver.intake.today.register import Register, column_naming, rows_named, site_id_column
from solver.intake.today.sites import Sites, with_sites
from solver.intake.units.units import read_names
from solver.intake.words import parts
from solver.messages import listing, say
from solver.region.region import Region

_PARENT_WORDS = frozenset(("parent", "main", "ana", "bagli", "hauptpraxis"))


def with_branches(
    reading: Reading, region: Region, table: Table, placed: Placed, register: Register, site_of_row: Ints
) -> tuple[Region, list[str]]:
    """Also the new units' ids as the file has them. `site_of_row` is by row of the register, or NOWHERE."""
    missing = say(
        "{file}: which column holds each branch's practice? It has: {columns}.",
        file=table.name,
        columns=columns_of(table),
    )
    if not (header := reading.column("branch_practice", table, _parent_column(register, table), missing)):
        return region, []
    rows = rows_named(reading, register, table, header)
    parent = np.where(rows == NOWHERE, NOWHERE, site_of_row[rows])
    rest = replace(table, columns={h: cells for h, cells in table.columns.items() if h != header})
    key = reading.column("branch_id", table, site_id_column(rest, "site"))
    ids = table.texts(key) if key else _numbered(table.texts(header))
    names = read_names(table, reading.column("branch_name", table, name_column(rest)), ids)
    # Some files list each practice's main site too.
    local = (parent != NOWHERE) & (np.array(ids) != np.array(table.texts(header)))
    if not local.any():
        fault = say(
            "{file} has no branch of the region's practices. Check the column of practices.", file=table.name
        )
        reading.fault(fault, "branch_practice")
    if (
        not local.any()
        or (counted := rows_that_count(reading, "branch_rows", [Listed(table, ids, local)])) is None
    ):
        return region, []
    report_places(reading, table, ids, placed, local & counted[0])
    if len(
        strays := np.flatnonzero(
            counted[0] & (parent == NOWHERE) & lie_inside(region, placed.lon, placed.lat)
        )
    ):
        note = say(
            "{file}: {names} lie in the region, but their practices are not among its own, so they "
            "were left out.",
            file=table.name,
            names=listing((names[k] for k in strays), 3),
        )
        reading.note(note)
    kept = np.flatnonzero(local & counted[0] & placed.is_found)
    sites = Sites(
        table.name, [ids[k] for k in kept], [names[k] for k in kept], placed.lon[kept], placed.lat[kept]
    )
    check_ids(reading, table.take(kept), sites.ids, "branch_id")
    before = len(region)
    region = with_sites(reading, region, sites, "branch")
    _note_far(reading, region, np.arange(before, len(region)), parent[kept])
    added = {
        site: region.ids[practice] for site, practice in zip(region.ids[before:], parent[kept], strict=True)
    }
    return replace(region, branches={**region.branches, **added}), sites.ids


def _parent_column(register: Register, table: Table) -> str | None:
    """A column that has the register's header may hold the branches' own codes."""
    others = [header for header in table.columns if _PARENT_WORDS.isdisjoint(parts(header))]
    return column_naming(register, table, *others) or column_naming(register, table)


def _numbered(practices: Sequence[str]) -> list[str]:
    seen: Counter[str] = Counter()
    ids = []
    for practice in practices:
        seen[practice] += 1
        ids.append(f"{practice}-{seen[practice]}")
    return ids


def _note_far(reading: Reading, region: Region, branches: Ints, practices: Ints) -> None:
    if len(far := branches[region.distances.between(branches, practices) > FAR_KM]):
        note = say(
            "The branches {names} lie over {km} km from their practice. Check their places.",
            names=listing(region.names[site] for site in far),
            km=FAR_KM,
        )
        reading.note(note)
