"""The region's practices: those of a register that lie in it and count, with their figures."""

from dataclasses import dataclass, replace

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.intake.columns.counted_rows import codes_of
from solver.intake.columns.guesses import is_label
from solver.intake.columns.numbers import read_numbers, sample_numbers
from solver.intake.files.table import Cell, Table, as_cell
from solver.intake.joins.matching import NOWHERE, check_ids
from solver.intake.reading import Reading, rows_of
from solver.intake.today.inside import lie_inside, outside_but_kept, serving_the_region
from solver.intake.today.open_rows import Listed, are_parts, rows_that_count
from solver.intake.today.placing import Placed, report_places
from solver.intake.today.practice_figures import read_figures
from solver.intake.today.register import Joined, Register
from solver.intake.today.registrations import Registrations
from solver.intake.today.sites import Sites, with_sites
from solver.intake.words import fold
from solver.messages import listing, say
from solver.region.region import Region


@dataclass(frozen=True, eq=False)
class Practices:
    """`patients`, `weighted` and `gps` are today's, and NaN where unknown.

    `inside` tells which lie in the region. `of_row` is the practice of each row of the register, or NOWHERE.
    """

    sites: Sites
    patients: Floats
    weighted: Floats
    gps: Floats
    capacity: Floats
    inside: Flags
    of_row: Ints

    def at(self, rows: Ints) -> Ints:
        """For rows of the register, of which some may be NOWHERE."""
        return np.where(rows == NOWHERE, NOWHERE, self.of_row[rows])

    def of_rows(self, amounts: Floats) -> Floats:
        """By practice, from amounts by row of the register."""
        is_kept = self.of_row != NOWHERE
        return np.bincount(self.of_row[is_kept], amounts[is_kept]).astype(float)


def choose_practices(
    reading: Reading,
    region: Region,
    register: Register,
    placed: Placed,
    rows: Registrations | None,
    *,
    from_today: bool,
) -> Practices | None:
    """What is wrong with a practice elsewhere in the country is passed over in silence."""
    inside = lie_inside(region, placed.lon, placed.lat)
    concerned = inside | (serving_the_region(register, rows, inside) if rows else ~placed.is_found)
    local = concerned | (placed.is_found & reading.choices.outside_practices)
    local_ids = {register.ids[row] for row in np.flatnonzero(local)} - {""}
    files = [Listed(register.table, register.ids, local)] + [
        Listed(*joined, np.array([site in local_ids for site in joined.ids])) for joined in register.further
    ]
    if (counted := rows_that_count(reading, "practice_rows", files)) is None:
        return None
    if inside.any() and not (inside & counted[0]).any():
        fault = say("{file} has no row with all the values chosen. Choose others.", file=register.table.name)
        reading.fault(fault, "practice_rows")
    inside &= counted[0]
    report_places(
        reading, register.table, register.ids, placed, counted[0] & (inside | (local & ~placed.is_found))
    )
    outside = counted[0] & placed.is_found & ~inside
    kept = np.flatnonzero(inside | outside_but_kept(reading, region, register, placed, rows, inside, outside))
    if not len(kept):
        return None
    table, ids = register.table.take(kept), [register.ids[row] for row in kept]
    check_ids(reading, table, ids, "practice_id")
    tables = [_aligned(reading, *pair, ids) for pair in zip(register.further, counted[1:], strict=True)]
    figures = read_figures(reading, [table, *tables], ids, from_today=from_today)
    of_row = np.full(len(register.ids), NOWHERE)
    of_row[register.last_rows[kept]] = np.arange(len(kept))
    sites = Sites(table.name, ids, [register.names[row] for row in kept], placed.lon[kept], placed.lat[kept])
    return Practices(sites, *figures, inside[kept], of_row)


def _aligned(reading: Reading, joined: Joined, counted: Flags, ids: list[str]) -> Table:
    """With a row for each of these practices, which is blank where the file has none."""
    wanted = set(ids)
    rows = [row for row in np.flatnonzero(counted) if joined.ids[row] in wanted]
    table, found = joined.table.take(rows), [joined.ids[row] for row in rows]
    if len(set(found)) < len(found):
        table = _added_up(reading, table, found)
    position = {site: k for k, site in enumerate(found)}
    if absent := [site for site in ids if site not in position]:
        reading.note(say("{file} has no row for the practices {ids}.", file=table.name, ids=listing(absent)))
    order = [position.get(site) for site in ids]
    return replace(
        table,
        columns={h: ["" if k is None else cells[k] for k in order] for h, cells in table.columns.items()},
        rows=[0 if k is None else table.rows[k] for k in order],
        shapes=None,
    )


def _added_up(reading: Reading, table: Table, ids: list[str]) -> Table:
    """Each row gets its practice's totals, if the user has chosen several parts, such as both sexes."""
    practice, wanted = codes_of(ids), {fold(header) for header in reading.choices.practice_rows}
    chosen = {header: table.texts(header) for header in table.columns if fold(header) in wanted}
    kinds = [texts for header, texts in chosen.items() if are_parts(header, tuple(set(texts)))]
    part = codes_of(ids, *kinds)
    if len(repeated := np.flatnonzero(np.bincount(part)[part] > 1)):
        fault = say(
            "{file}: rows {rows} repeat a practice. Give each practice one row, with its totals, or do not "
            "use the file.",
            file=table.name,
            rows=rows_of(table, repeated, ids),
        )
        reading.fault(fault, *(["practice_rows"] if chosen else []), "practice_ids")
        return table
    # A figure that is the same in all of a practice's rows is the practice's own.
    varying = [h for h in table.columns if not np.array_equal(codes_of(ids, table.columns[h]), practice)]
    counts = list(sample_numbers(table, [h for h in varying if h not in chosen and not is_label(h)]))
    totals: dict[str, list[Cell]] = {}
    for header, values in read_numbers(reading, table, counts, "amount").items():
        sums = np.bincount(practice, np.where(values >= 0, values, np.nan))
        totals[header] = [as_cell(total) for total in sums.round(6)[practice]]
    reading.note(say("{file}: each practice's rows were added up.", file=table.name))
    return replace(table, columns={**table.columns, **totals})


def with_practices(reading: Reading, region: Region, practices: Practices, outside: Floats | None) -> Region:
    """Each becomes a unit with nobody in it, after the others."""
    if reading.ask("only_practices"):
        closed = {"max_gps": np.zeros(len(region))}
        later = tuple({**columns, **closed} if "max_gps" in columns else columns for columns in region.later)
        region = replace(region, columns={**region.columns, **closed}, later=later)
    before = len(region)
    region = with_sites(reading, region, practices.sites, "practice", practices.capacity)
    ids = region.ids[before:]
    return replace(
        region,
        practices={
            site: None if np.isnan(n) else float(n) for site, n in zip(ids, practices.gps, strict=True)
        },
        list_sizes={site: float(n) for site, n in zip(ids, practices.patients, strict=True) if n >= 0},
        outside_patients={}
        if outside is None
        else {site: float(n) for site, n in zip(ids, outside, strict=True) if n},
    )
