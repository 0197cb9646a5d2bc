"""From files and choices to a region. Every command and the upload flow come through here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from solver.arrays import Ints
from solver.errors import InputError
from solver.intake.about import About, read_about
from solver.intake.choices import Choices, Role
from solver.intake.columns.bands import in_bands
from solver.intake.columns.guesses import coordinate_columns
from solver.intake.files.bundle import Bundle
from solver.intake.files.limits import check_units
from solver.intake.files.table import Table
from solver.intake.files.text import ENCODINGS
from solver.intake.income import income_factors
from solver.intake.joins.matching import Ids
from solver.intake.projections.growth import with_projections
from solver.intake.reading import Reading, Report
from solver.intake.roles import guess_roles, tables_by_role
from solver.intake.several_indicators import with_all_indicators
from solver.intake.start import new_start, wants_from_today, with_candidates
from solver.intake.today.assignment import shares_of
from solver.intake.today.modelled import modelled_today
from solver.intake.today.need import fitted_need
from solver.intake.today.nhs_layout import with_nhs_headers
from solver.intake.today.postcodes import Directory, directory_in
from solver.intake.today.registered import at_centroids
from solver.intake.today.system import Today, read_site_files, read_today, shares_among_units, with_all_sites
from solver.intake.travel.matrix import read_travel
from solver.intake.travel.over_streets import Router, with_streets, without_old_streets
from solver.intake.units.names import with_names
from solver.intake.units.units import Units, read_units
from solver.messages import say
from solver.region.fitting import fits
from solver.region.region import Region
from solver.scenario import Scenario

Tables = Mapping[Role, Sequence[Table]]


@dataclass(frozen=True, eq=False)
class Draft:
    """`region` is None as long as the `report` has faults."""

    region: Region | None
    roles: Mapping[str, Role | None]
    report: Report


def draft_region(
    bundle: Bundle,
    choices: Choices,
    *,
    as_it_is: bool = False,
    router: Router | None = None,
    postcodes: Sequence[Directory] = (),
) -> Draft:
    """Never raises on bad input: what is wrong, and what is still to be asked, is in the draft.

    `postcodes` are directories that are too large to be among the bundle's tables.
    """
    # A prepared region has had its choices made.
    reading = Reading(
        choices.model_copy(update={"as_recommended": False}) if bundle.abouts else choices, as_it_is
    )
    reading.note(*bundle.notes)
    for fault in bundle.faults:
        reading.fault(fault)
    guessed = guess_roles(bundle.tables, choices.roles)
    try:
        by_role = tables_by_role(reading, bundle.tables, guessed)
        reading.stop_if_faulty()
        directories = [*postcodes, *map(directory_in, by_role.pop("postcodes", []))]
        tables = _read_whole(by_role)
        _note_how_read(reading, list(chain(*tables.values())))
        companion = bundle.abouts.get(tables["units"][0].name) if len(tables["units"]) == 1 else None
        about = read_about(companion) if companion else None
        region = _labelled(reading, _region(reading, tables, directories, about, router), about)
    except InputError as error:
        for message in error.messages:
            reading.fault(message)
        region = None
    return Draft(region, guessed.roles, reading.report())


def _read_whole(tables: Tables) -> Tables:
    """Too many units are refused from the start of a long table, without reading the rest."""
    for units in tables["units"]:
        place = [units.columns[header] for header in coordinate_columns(units) if header]
        # A long table has many rows for each place.
        is_long = len(place) == 2 and len(set(zip(*place, strict=True))) <= len(units) / 2
        check_units(units.name, 0 if is_long else len(units))
    whole = {role: [table.whole() for table in several] for role, several in tables.items()}
    return whole | {
        role: list(map(with_nhs_headers, whole[role])) for role in ("practices", "branches") if role in whole
    }


def _note_how_read(reading: Reading, tables: list[Table]) -> None:
    for table in tables:
        reading.note(*table.notes)
        if table.encoding:
            reading.ask("encoding", table.encoding, options=ENCODINGS)
            reading.note(
                say(
                    "{file} is not UTF-8, and was read as {encoding}. If names look wrong, choose "
                    "another encoding.",
                    file=table.name,
                    encoding=table.encoding,
                )
            )


def _region(
    reading: Reading,
    tables: Tables,
    directories: Sequence[Directory],
    about: About | None,
    router: Router | None,
) -> Region:
    registrations, matrix, uninhabited = (
        tables[role][0] if role in tables else None for role in ("today", "distances", "uninhabited")
    )
    units = read_units(reading, tables["units"], tables.get("table", []))
    files = read_site_files(reading, tables, directories)
    if units is None:
        raise InputError
    source, groups = _areas(reading, units, tables, about)
    has_practices = bool(files.register or (about and about.practices))
    from_today = wants_from_today(reading, has_practices=has_practices, advisable=files.register is not None)
    source, today = read_today(reading, source, groups, units, files, registrations, from_today=from_today)
    reading.stop_if_faulty()

    cells, parent = _cells(reading, source, groups, uninhabited)
    if len(cells) != len(source) or today:
        cells = replace(cells, spread=None)
    is_routed = bool(router) and matrix is None and reading.choices.travel != "none"
    if today and today.outside is not None and matrix is None and not is_routed:
        cells = at_centroids(cells)
    if about and not today and cells.ids == source.ids:
        cells = about.practices_in(cells)
    region, site_ids, plots = with_all_sites(reading, cells, files, today)
    practices = len(cells) + np.arange(len(today.practices.gps) if today else 0)
    if matrix is not None:
        by_unit = units.table if cells.ids == source.ids else None
        region = _with_matrix(reading, region, matrix, site_ids, by_unit, about)
    if today and today.patients is not None:
        region = replace(region, today=shares_of(today.patients, parent, region, len(cells)))
    elif registrations is not None:
        region = replace(region, today=shares_among_units(reading, registrations, units, parent, region))
    elif about and not today:
        region = replace(region, today=about.today_in(region))
    region = _spread(reading, with_streets(reading, region, router))
    reading.stop_if_faulty()
    if today and today.patients is None:
        lists = np.where(today.practices.inside, today.practices.patients, np.nan)
        region = replace(region, today=modelled_today(reading, region, practices, lists))

    prepared = about.start if about else None
    if prepared and is_routed:
        prepared = prepared.changed(distance_limit=None)  # It was chosen for other distances.
    from_today |= bool(about and not about.start and region.practices)
    if prepared and not (today or from_today) and _still_applies(reading, region, prepared):
        earlier = prepared.income_factors
        paid = tuple(earlier or (groups if reading.choices.income_preset else ()))
        start = prepared.changed(income_factors=income_factors(reading, paid, earlier) or None)
    elif reading.as_it_is and groups == region.groups and not from_today:
        return region  # `starting_scenario` works one out if it is needed.
    else:
        factors = income_factors(reading, groups, prepared.income_factors if prepared else None)
        region = _with_need(reading, region, today, practices, factors)
        start = new_start(reading, region, factors, practices, from_today=from_today)
        plots = (
            *(site for site in (prepared.candidates if prepared else ()) if site in region.index),
            *plots,
        )
    return replace(region, start=with_candidates(start, plots))


def _areas(
    reading: Reading, units: Units, tables: Tables, about: About | None
) -> tuple[Region, tuple[str, ...]]:
    """The units with all that is known of their people, and the groups that count them."""
    source, lookups = about.figures_in(units.region) if about else units.region, tables.get("lookup", [])
    source = with_all_indicators(reading, source, units.table, tables.get("indicators", []))
    if "projections" in tables:
        source = with_projections(reading, source, units, tables["projections"][0], lookups)
    source = with_names(reading, source, units.table, lookups, has_other_use="projections" in tables)
    reading.stop_if_faulty()
    return in_bands(reading, source, units.groups)


def _with_matrix(
    reading: Reading,
    region: Region,
    matrix: Table,
    site_ids: list[str],
    by_unit: Table | None,
    about: About | None,
) -> Region:
    """The matrix calls the last units by their `site_ids`, even where an area has the same one."""
    areas = region.ids[: len(region) - len(site_ids)]
    origins = Ids([*site_ids, *areas], [*range(len(areas), len(region)), *range(len(areas))])
    assumed = about.measure if about else "km" if reading.as_it_is else None
    travel = read_travel(reading, matrix, region, origins, Ids([*areas, *site_ids]), assumed, by_unit)
    return replace(region, travel=travel)


def _with_need(
    reading: Reading, region: Region, today: Today | None, practices: Ints, factors: Mapping[str, float]
) -> Region:
    if today is None or not (today.practices.weighted > 0).any():
        return region
    weighted = np.full(len(region), np.nan)
    weighted[practices] = today.practices.weighted
    return replace(region, need=fitted_need(reading, region, weighted, factors))


def _still_applies(reading: Reading, region: Region, prepared: Scenario) -> bool:
    return not reading.choices.cells and reading.choices.groups is None and fits(region, prepared)


def _cells(
    reading: Reading, region: Region, groups: tuple[str, ...], uninhabited: Table | None
) -> tuple[Region, np.ndarray]:
    if region.shapes is None and reading.choices.cells:
        reading.fault(say("Only polygons can be cut into cells, and these units are points."), "cells")
        reading.ask("cells")
    if region.shapes is None and uninhabited is None:
        return region, np.arange(len(region))
    # Needs shapely, which a table of points does not.
    from solver.intake.geometry.cells import cut_into_cells, without_uninhabited

    if uninhabited is not None:
        region = without_uninhabited(reading, region, uninhabited)
    reading.stop_if_faulty()
    return cut_into_cells(reading, region, groups)


def _spread(reading: Reading, region: Region) -> Region:
    if region.travel:
        if reading.choices.spread:
            reading.note(say("An area's spread counts in straight lines only, so it was left out."))
        return replace(region, spread=None)
    if region.spread is not None or reading.as_it_is:
        return region
    if region.shapes is None:
        if reading.choices.spread:
            reading.ask("spread")
            reading.fault(say("Only polygons have a spread, and these units are points."), "spread")
        return region
    from solver.intake.geometry.spread import with_spread  # Needs shapely.

    return with_spread(reading, region)


def _labelled(reading: Reading, region: Region, about: About | None) -> Region:
    name = reading.ask("region_name", about.name if about else region.name).strip() or region.name
    notes, earlier = reading.report().notes, about.notes if about else []
    if not reading.as_it_is:
        earlier = without_old_streets(earlier, notes, region)
    return replace(region, name=name, notes=(*(note for note in earlier if note not in notes), *notes))
