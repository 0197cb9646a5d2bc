"""Registered patients as the people, so that every practice's list is its published one."""

from dataclasses import replace

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.joins.matching import report_absent
from solver.intake.reading import Reading
from solver.intake.recommending import take_up
from solver.intake.today.assignment import thinly_registered
from solver.intake.today.practices import Practices
from solver.intake.today.registrations import Registrations
from solver.messages import listing, say
from solver.region.apportion import apportion
from solver.region.elsewhere import REGISTERED_ELSEWHERE, mostly_elsewhere
from solver.region.periods import Columns
from solver.region.region import Region

# Patients that number less than this share of the residents, or more than its inverse, are no full count.
_COMPARABLE = 0.5


def wants_registered(reading: Reading, rows: Registrations | None, residents: float) -> bool:
    """`rows` are None where there are no registrations, or no practices for them."""
    is_possible = rows is not None and rows.are_patients
    if not (is_possible or reading.choices.registered):
        return False
    advice = None
    if rows and is_possible and _COMPARABLE < rows.amount.sum() / residents < 1 / _COMPARABLE:
        advice = say(
            "With the registered patients as the people, every practice's list is its published one."
        )
    if take_up(reading, "registered", advice) and is_possible:
        return True
    if reading.choices.registered:
        fault = say(
            "Planning for the registered patients needs a file of practices, and one with each area's "
            "number of patients at each practice. Add them, or plan for the residents."
        )
        reading.fault(fault, "registered")
    return False


def with_registered(
    reading: Reading, source: Region, groups: tuple[str, ...], rows: Registrations, patients: Floats
) -> Region:
    """`patients` are each unit's at the region's practices. Groups and periods keep their proportions."""
    residents = source.columns["population"]
    if len(absent := np.setdiff1d(np.flatnonzero(residents), rows.unit)):
        ids = [source.ids[unit] for unit in absent]
        note = say(
            "{file} has no rows for {ids}, so they have no patients.", file=rows.table.name, ids=listing(ids)
        )
        report_absent(reading, rows.table, ids, note, residents[absent].sum())
    listed = np.bincount(rows.unit, rows.amount, len(source)).astype(float)
    # Those who use another country's doctors are in no row of the file.
    everyone = np.where(thinly_registered(residents, listed), residents, listed)
    elsewhere = np.maximum(everyone - patients, 0)
    share = np.divide(elsewhere, everyone, out=np.full(len(source), np.nan), where=everyone > 0).round(4)
    first, *later = (
        _as_patients(source.given_for(period), groups, residents, patients)
        for period in range(source.data_periods)
    )
    region = replace(
        source,
        columns=first,
        later=tuple(later),
        variants={name: _scaled(people, residents, patients) for name, people in source.variants.items()},
        indicators={**source.indicators, **({REGISTERED_ELSEWHERE: share} if elsewhere.any() else {})},
    )
    _note_people(reading, region, residents.sum(), (listed - patients).sum(), mostly_elsewhere(region))
    if len(thin := np.flatnonzero((everyone > listed) & (listed > 0))):
        note = say(
            "{file} has few of the people of {ids}: {count:,.0f} residents are in no row, and count as "
            "registered elsewhere too.",
            file=rows.table.name,
            ids=listing(source.ids[unit] for unit in thin),
            count=(everyone - listed)[thin].sum(),
        )
        reading.note(note)
    return region


def _scaled(people: Floats, residents: Floats, patients: Floats) -> Floats:
    """Some period's residents, as patients."""
    grown = np.where(
        residents > 0, people / np.where(residents > 0, residents, 1) * patients, people + patients
    )
    return np.where(patients % 1 == 0, np.rint(grown), grown)


def _as_patients(columns: Columns, groups: tuple[str, ...], residents: Floats, patients: Floats) -> Columns:
    if "population" not in columns:
        return columns
    changed = {"population": _scaled(columns["population"], residents, patients)}
    if groups:
        mix = np.column_stack([columns[group] for group in groups])
        mix = np.where(mix.any(axis=1, keepdims=True), mix, mix.sum(axis=0))
        changed |= dict(zip(groups, apportion(changed["population"], mix).T, strict=True))
    return {**columns, **changed}


def _note_people(reading: Reading, region: Region, residents: float, elsewhere: float, mostly: Flags) -> None:
    reading.note(
        say(
            "The people are the {patients:,.0f} patients of the region's practices who live in it. It has "
            "{residents:,.0f} residents, and {elsewhere:,.0f} are registered elsewhere.",
            patients=region.columns["population"].sum(),
            residents=residents,
            elsewhere=elsewhere,
        )
    )
    if region.groups:
        reading.note(say("Modelled: each area's patients are taken to have its residents' ages and sexes."))
    if mostly.any():
        names = listing(region.names[unit] for unit in np.flatnonzero(mostly))
        reading.note(say("Most residents of these areas are registered elsewhere: {names}.", names=names))


def at_centroids(region: Region) -> Region:
    """A point that was moved into its shape goes back to the centroid, which is its people's mean home."""
    import shapely  # A table of points does not need it.

    from solver.region.gridding import inner_points

    if region.shapes is None:
        return region
    shapes = np.array(region.shapes, dtype=object)
    areas = np.flatnonzero(~shapely.is_missing(shapes))
    # Any other point was given by the user's file.
    inner_lon, inner_lat = inner_points(list(shapes[areas]))
    areas = areas[(region.lon[areas] == inner_lon) & (region.lat[areas] == inner_lat)]
    lon, lat = region.lon.copy(), region.lat.copy()
    lon[areas], lat[areas] = shapely.get_coordinates(shapely.centroid(shapes[areas])).round(6).T
    return replace(region, lon=lon, lat=lat)


def outside_patients(reading: Reading, practices: Practices, inside: Floats, beyond: Floats | None) -> Floats:
    """The rest of each list. Where that is unknown, those registered who live `beyond` the region."""
    rest = np.where(
        np.isnan(practices.patients), 0 if beyond is None else beyond, practices.patients - inside
    )
    if len(short := np.flatnonzero(rest < -0.5)):
        reading.note(
            say(
                "The registrations give {names} more patients than their lists have, {count:,.0f} more in "
                "all, and were kept. The two files may be of different dates.",
                names=listing(practices.sites.names[k] for k in short),
                count=-rest[short].sum(),
            )
        )
    if (outside := np.maximum(rest, 0)).any():
        note = say(
            "{count:,.0f} more patients live outside the region, and stay on their lists.",
            count=outside.sum(),
        )
        reading.note(note)
    return outside
