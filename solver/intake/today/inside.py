"""Which of a register's practices are the region's."""

import numpy as np
from scipy.spatial import KDTree

from solver.arrays import Flags, Floats
from solver.intake.reading import Question, Reading, rows_of
from solver.intake.today.placing import Placed
from solver.intake.today.register import Register
from solver.intake.today.registrations import Registrations
from solver.messages import listing, say
from solver.region.distances import StraightLines
from solver.region.region import Region

# About 10 m: neighbouring shapes often leave hairline gaps along the streets where practices stand.
_GAP_DEGREES = 1e-4
# With fewer of the region's people than this share of a usual list, a practice is just one used from afar.
_SIZEABLE = 0.1
FAR_KM = 50


def lie_inside(region: Region, lon: Floats, lat: Floats) -> Flags:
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


def km_from(region: Region, lon: Floats, lat: Floats) -> Floats:
    """To the nearest unit."""
    units, points = (
        StraightLines.from_degrees(*place).points for place in ((region.lon, region.lat), (lon, lat))
    )
    return KDTree(units).query(points)[0]


def serving_the_region(register: Register, rows: Registrations, inside: Flags) -> Flags:
    """The practices that have many of the region's people and, as far as the file tells, mostly those."""
    last_rows = register.last_rows
    patients = rows.by_practice(len(last_rows))[last_rows]
    usual = patients[inside & (patients > 0)]
    beyond = 0 if rows.beyond is None else rows.beyond[last_rows]
    return (patients > beyond) & (patients >= _SIZEABLE * (np.median(usual) if len(usual) else 0))


def outside_but_kept(
    reading: Reading,
    region: Region,
    register: Register,
    placed: Placed,
    rows: Registrations | None,
    inside: Flags,
    outside: Flags,
) -> Flags:
    """Of the practices that count, `inside` the region and `outside` it. Says what became of the latter."""
    file, nobody = register.table.name, np.zeros(len(inside), dtype=bool)
    if not inside.any() and lie_inside(region, placed.lat, placed.lon).any():
        fault = say(
            "{file}: the practices lie in the region only if longitude and latitude are swapped.", file=file
        )
        reading.fault(fault, "practice_lon", "practice_lat")
        return nobody
    if outside.any() and reading.ask("outside_practices"):
        return outside
    if not inside.any():
        if not reading.is_faulty:
            fault = say(
                "{file}: no practice lies in the region. Check both files' coordinate systems.", file=file
            )
            reading.fault(fault, "practice_crs")
        return nobody
    if not outside.any():
        return nobody
    serving = outside & serving_the_region(register, rows, inside) if rows else nobody
    # In a register of a wider area, some practice's mirror image may fall in the region by chance.
    suspects = serving if rows else outside & (outside.sum() <= inside.sum())
    is_whole = rows is not None and rows.beyond is not None
    misplaced = _report_misplaced(reading, region, register, placed, suspects, if_far=is_whole)
    if is_whole and len(neighbours := np.flatnonzero(serving & ~misplaced)):
        advice = say(
            "Most patients of {names} live in the region, though the practice lies outside it.",
            names=listing(register.names[k] for k in neighbours),
        )
        reading.offer("outside_practices", Question(False, recommendation=advice))
    nearest = np.flatnonzero(outside)[np.argsort(km_from(region, placed.lon[outside], placed.lat[outside]))]
    reading.note(
        say(
            "{file}: {inside:,} practices lie in the region. Those outside it were left out: {names}.",
            file=file,
            inside=inside.sum(),
            names=listing((register.names[k] for k in nearest), 3),
        )
    )
    return nobody


def _report_misplaced(
    reading: Reading, region: Region, register: Register, placed: Placed, suspects: Flags, *, if_far: bool
) -> Flags:
    """Those that a minus sign or a swap would bring into the region and, `if_far`, those far from it."""
    lon, lat = (np.where(suspects, axis, np.nan) for axis in (placed.lon, placed.lat))
    slips = ((-lon, lat), (lon, -lat), (-lon, -lat), (lat, lon))
    mirrored = np.any([lie_inside(region, *slip) for slip in slips], axis=0)
    far = suspects & ~mirrored & if_far
    far[far] = km_from(region, lon[far], lat[far]) > FAR_KM
    table = register.table
    for rows, is_slip in ((np.flatnonzero(mirrored), True), (np.flatnonzero(far), False)):
        if not len(rows):
            continue
        where = {"file": table.name, "rows": rows_of(table, rows, register.ids)}
        if is_slip:
            fault = say(
                "{file}: rows {rows} lie outside the region, but would lie in it with a minus sign added or "
                "removed, or the two coordinates swapped. Correct them, or choose to leave out what does not "
                "match.",
                **where,
            )
        else:
            fault = say(
                "{file}: rows {rows} lie far outside the region, though most of their patients live in it. "
                "Correct their places, or choose to leave out what does not match.",
                **where,
            )
        reading.repair(
            "skip_unmatched", fault, say("{file}: rows {rows} seem misplaced, and were left out.", **where)
        )
    return mirrored | far
