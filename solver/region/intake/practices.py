"""Existing practices. Each becomes a unit with nobody in it, at its own coordinates."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from solver.arrays import Flags, Floats
from solver.messages import listing, say
from solver.region.files.limits import check_units
from solver.region.files.table import Table
from solver.region.intake.guesses import id_or_name_column, name_column
from solver.region.intake.people import read_capacity
from solver.region.intake.places import read_places
from solver.region.intake.reading import Reading
from solver.region.intake.units import read_ids, read_names
from solver.region.region import Region
from solver.region.words import named

# About 10 m: neighbouring shapes often leave hairline gaps along the streets where practices stand.
_GAP_DEGREES = 1e-4
# No practice has so many GPs: such a column counts patients.
_MOST_GPS = 200


@dataclass(frozen=True, eq=False)
class Practices:
    """`ids` are as in the user's files. `capacity` is NaN where the scenario decides."""

    file: str
    ids: list[str]
    names: list[str]
    lon: Floats
    lat: Floats
    capacity: Floats


def read_practices(reading: Reading, table: Table) -> Practices | None:
    check_units(table.name, len(table))
    key = reading.column("practice_id", table, id_or_name_column(table, "practice", "site"))
    ids = read_ids(reading, table, key, "practice_id")
    names = read_names(table, reading.column("practice_name", table, name_column(table)), ids)
    places = read_places(reading, table, ids, "practice_")
    header = reading.column("practice_capacity", table, named(table.columns, "capacity", "doctors"))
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
    return Practices(table.name, ids, names, places.lon, places.lat, capacity) if places else None


def in_region(reading: Reading, region: Region, practices: Practices) -> Practices:
    placed = np.isfinite(practices.lon)
    inside = _inside(region, practices.lon, practices.lat)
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
    return Practices(
        practices.file, ids, names, practices.lon[kept], practices.lat[kept], practices.capacity[kept]
    )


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
    columns = dict(region.columns)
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
