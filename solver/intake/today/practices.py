"""Existing practices. Each becomes a unit with nobody in it, at its own coordinates."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from solver.arrays import Flags, Floats
from solver.intake.columns.guesses import id_or_name_column, is_label, name_column, population_column
from solver.intake.columns.numbers import read_numbers, sample_numbers
from solver.intake.files.limits import check_units
from solver.intake.files.table import Table
from solver.intake.geometry.places import read_places
from solver.intake.reading import Reading, rows_of
from solver.intake.units.people import read_capacity
from solver.intake.units.units import read_ids, read_names
from solver.intake.words import WORDS, fold, mentioning, named
from solver.messages import listing, say
from solver.region.periods import suffixed_columns
from solver.region.region import Region

# About 10 m: neighbouring shapes often leave hairline gaps along the streets where practices stand.
_GAP_DEGREES = 1e-4
# No practice has so many GPs: such a column counts patients.
_MOST_GPS = 200


@dataclass(frozen=True, eq=False)
class Practices:
    """`ids` are as in the user's files. `capacity` is NaN where the scenario decides.

    `patients` and `gps` are today's, NaN where unknown. `inside` tells which lie in the region.
    """

    file: str
    ids: list[str]
    names: list[str]
    lon: Floats
    lat: Floats
    capacity: Floats
    patients: Floats
    gps: Floats
    inside: Flags


def read_practices(reading: Reading, table: Table) -> Practices | None:
    check_units(table.name, len(table))
    key = reading.column("practice_id", table, id_or_name_column(table, "practice", "site"))
    ids = read_ids(reading, table, key, "practice_id")
    names = read_names(table, reading.column("practice_name", table, name_column(table)), ids)
    places = read_places(reading, table, ids, "practice_")
    patients = _amounts(reading, table, reading.column("practice_patients", table, _list_column(table)), ids)
    staff = reading.column("practice_gps", table, _gp_column(table))
    gps = _amounts(reading, table, staff, ids)
    if np.median(np.nan_to_num(gps)) > _MOST_GPS:
        fault = say(
            "{file}: {column} is too large to count GPs. Choose another column.",
            file=table.name,
            column=staff,
        )
        reading.fault(fault, "practice_gps")
    # A column that is just called GPs is their room as well, unless the user has said what it is.
    unclaimed = [h for h in table.columns if h != staff or not reading.choices.practice_gps]
    header = reading.column("practice_capacity", table, named(unclaimed, "capacity", "room", "doctors"))
    capacity = read_capacity(reading, table, header, ids) if header else np.full(len(table), np.nan)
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
    if places is None:
        return None
    return Practices(
        table.name, ids, names, places.lon, places.lat, capacity, patients, gps, np.isfinite(places.lon)
    )


def _counts_named(table: Table, kind: str) -> list[str]:
    headers = [h for h in mentioning(table.columns, kind) if not (mentioning([h], "derived") or is_label(h))]
    return list(sample_numbers(table, headers))


def _list_column(table: Table) -> str | None:
    found = _counts_named(table, "patients") or _counts_named(table, "registered")
    return found[0] if len(found) == 1 else population_column(table) if not found else None


def _gp_column(table: Table) -> str | None:
    """Full-time equivalents rather than heads."""
    doctors = [h for h in _counts_named(table, "doctor") if not mentioning([h], "patients")]
    found = mentioning(doctors, "fte") or doctors or [h for h in table.columns if fold(h) in WORDS["fte"]]
    return found[0] if len(found) == 1 else named(table.columns, "doctors")


def _amounts(reading: Reading, table: Table, header: str | None, ids: list[str]) -> Floats:
    """NaN for what is blank or suppressed, which is usual in such files."""
    if header is None:
        return np.full(len(table), np.nan)
    whole = header == reading.questions["practice_patients"].answer
    values = read_numbers(reading, table, [header], "people" if whole else "amount")[header]
    if len(unknown := np.flatnonzero(~(values >= 0))):
        reading.note(
            say(
                "{file}: {column} is not known in rows {rows}.",
                file=table.name,
                column=header,
                rows=rows_of(table, unknown, ids),
            )
        )
    return np.where(values >= 0, values, np.nan)


def in_region(reading: Reading, region: Region, practices: Practices) -> Practices:
    placed = np.isfinite(practices.lon)
    within = inside = _inside(region, practices.lon, practices.lat)
    outside = np.flatnonzero(placed & ~inside)
    if not inside.any() and _inside(region, practices.lat, practices.lon).any():
        reading.fault(
            say(
                "{file}: the practices lie in the region only if longitude and latitude are swapped.",
                file=practices.file,
            ),
            "practice_lon",
            "practice_lat",
        )
    elif len(outside) and reading.ask("outside_practices"):
        inside = placed
    elif not inside.any():
        reading.fault(
            say(
                "{file}: no practice lies in the region. Check both files' coordinate systems.",
                file=practices.file,
            ),
            "practice_crs",
        )
    elif len(outside):
        reading.note(
            say(
                "{file}: {inside:,} practices lie in the region. Those outside it were left out: {names}.",
                file=practices.file,
                inside=inside.sum(),
                names=listing((practices.names[k] for k in outside), 3),
            )
        )
    kept = np.flatnonzero(inside)
    ids, names = ([texts[k] for k in kept] for texts in (practices.ids, practices.names))
    numbers = (practices.lon, practices.lat, practices.capacity, practices.patients, practices.gps)
    lon, lat, capacity, patients, gps = (values[kept] for values in numbers)
    return Practices(practices.file, ids, names, lon, lat, capacity, patients, gps, within[kept])


def with_practices(reading: Reading, region: Region, practices: Practices) -> Region:
    """The practices come last."""
    ids = practices.ids
    while not region.index.keys().isdisjoint(ids):
        ids = [f"practice-{site}" for site in ids]
    if ids != practices.ids:
        reading.note(
            say("Some practices share an id with a unit, so theirs now read like {example}.", example=ids[0])
        )
    only = reading.ask("only_practices")
    columns = suffixed_columns(region)
    columns.setdefault("max_gps", np.full(len(region), np.nan))
    for name, values in columns.items():
        if name.startswith("max_gps"):
            columns[name] = np.concatenate([np.zeros(len(region)) if only else values, practices.capacity])
        else:
            columns[name] = np.concatenate([values, np.zeros(len(ids))])
    check_units(practices.file, len(region) + len(ids))
    return replace(
        region,
        ids=(*region.ids, *ids),
        names=(*region.names, *practices.names),
        lon=np.concatenate([region.lon, practices.lon.round(6)]),
        lat=np.concatenate([region.lat, practices.lat.round(6)]),
        columns=columns,
        shapes=(*region.shapes, *[None] * len(ids)) if region.shapes else None,
        practices={
            site: None if np.isnan(gps) else float(gps) for site, gps in zip(ids, practices.gps, strict=True)
        },
        list_sizes={site: float(n) for site, n in zip(ids, practices.patients, strict=True) if n >= 0},
        indicators={
            name: np.append(values, np.full(len(ids), np.nan)) for name, values in region.indicators.items()
        },
    )


def _inside(region: Region, lon: Floats, lat: Floats) -> Flags:
    """Within the shapes or, for a region of points, within their outline and a margin of their spacing."""
    import shapely  # Most commands read no practices, and should not wait for it.

    if region.shapes:
        land, margin = list(region.shapes), _GAP_DEGREES
    else:
        points = np.column_stack([region.lon, region.lat])
        land = [shapely.MultiPoint(points).convex_hull]
        margin = 2 * float(np.median(KDTree(points).query(points, 2)[0][:, 1])) + _GAP_DEGREES
    placed = np.flatnonzero(np.isfinite(lon))
    found = shapely.STRtree(land).query(shapely.points(lon[placed], lat[placed]), "dwithin", margin)[0]
    return np.isin(np.arange(len(lon)), placed[found])
