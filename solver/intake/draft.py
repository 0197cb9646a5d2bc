"""From files and choices to a region. Every command and the upload flow come through here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.errors import InputError
from solver.intake.about import About, read_about
from solver.intake.choices import Choices, Role
from solver.intake.columns.bands import in_bands, spelled_out_factors
from solver.intake.columns.guesses import coordinate_columns
from solver.intake.files.bundle import Bundle
from solver.intake.files.limits import check_units
from solver.intake.files.table import Table
from solver.intake.files.text import ENCODINGS
from solver.intake.joins.matching import Ids
from solver.intake.projections.growth import with_projections
from solver.intake.reading import Reading
from solver.intake.roles import guess_roles, tables_by_role
from solver.intake.start import choose_start
from solver.intake.today.assignment import read_today
from solver.intake.today.modelled import modelled_today
from solver.intake.today.practices import in_region, read_practices, with_practices
from solver.intake.travel.matrix import read_travel
from solver.intake.travel.over_streets import Router, still_true, with_streets
from solver.intake.units.indicators import with_indicators
from solver.intake.units.units import read_units
from solver.messages import say
from solver.region.from_today import scenario_from_today
from solver.region.region import Region


@dataclass(frozen=True, eq=False)
class Draft:
    """`region` is None as long as `reading` has faults."""

    region: Region | None
    roles: Mapping[str, Role | None]
    reading: Reading


def draft_region(
    bundle: Bundle, choices: Choices, *, as_it_is: bool = False, router: Router | None = None
) -> Draft:
    """Never raises on bad input: what is wrong, and what is still to be asked, is in the draft."""
    reading = Reading(choices, as_it_is, faults=list(bundle.faults), notes=list(bundle.notes))
    guessed = guess_roles(bundle.tables, choices.roles)
    try:
        by_role = tables_by_role(reading, bundle.tables, guessed)
        reading.stop_if_faulty()
        further = [table.whole() for table in by_role.pop("indicators", [])]
        tables = _read_whole({role: own[0] for role, own in by_role.items()})
        _note_how_read(reading, [*tables.values(), *further])
        companion = bundle.abouts.get(tables["units"].name)
        region = _region(reading, tables, further, read_about(companion) if companion else None, router)
    except InputError as error:
        for message in error.messages:
            reading.fault(message)
        region = None
    return Draft(region, guessed.roles, reading)


def _read_whole(tables: Mapping[Role, Table]) -> dict[Role, Table]:
    """Too many units are refused from the start of a long table, without reading the rest."""
    units = tables["units"]
    place = [units.columns[header] for header in coordinate_columns(units) if header]
    # A long table has many rows for each place.
    is_long = len(place) == 2 and len(set(zip(*place, strict=True))) <= len(units) / 2
    check_units(units.name, 0 if is_long else len(units))
    return {role: table.whole() for role, table in tables.items()}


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
    tables: Mapping[Role, Table],
    indicators: list[Table],
    about: About | None,
    router: Router | None,
) -> Region:
    units = read_units(reading, tables["units"], tables.get("table"))
    practices = read_practices(reading, tables["practices"]) if "practices" in tables else None
    if units is None:
        raise InputError(*reading.faults)
    source, groups = units.region, units.groups
    if about:
        source = about.figures_in(source)
    for table in indicators:
        source = with_indicators(reading, source, units.table, table)
    if "projections" in tables:
        source = with_projections(
            reading, source, groups, tables["projections"], tables.get("lookup"), units.table
        )
    reading.stop_if_faulty()
    source, groups = in_bands(reading, source, groups)
    if practices:
        practices = in_region(reading, source, practices)
    reading.stop_if_faulty()
    cells, parent = _cells(reading, source, groups, tables.get("uninhabited"))
    if len(cells) != len(source) or practices:
        cells = replace(cells, spread=None)
    region = with_practices(reading, cells, practices) if practices else cells
    if about and not practices and cells.ids == source.ids:
        region = about.practices_in(region)
    sites = np.arange(len(cells), len(region))
    # The user's other files call the practices by their own ids, even where a unit has the same one.
    own_ids = practices.ids if practices else []
    if "distances" in tables:
        assumed = about.measure if about else "km" if reading.as_it_is else None
        origins = Ids([*own_ids, *cells.ids], [*sites, *range(len(cells))])
        own = units.table if cells.ids == source.ids else None
        travel = read_travel(
            reading, tables["distances"], region, origins, Ids([*cells.ids, *own_ids]), assumed, own
        )
        region = replace(region, travel=travel)
    if "today" in tables:
        hosts = (
            [Ids(own_ids, list(sites)), Ids.where_distinct([""] * len(cells) + practices.names)]
            if practices
            else [Ids(cells.ids)]
        )
        region = replace(region, today=read_today(reading, tables["today"], units, parent, region, hosts))
    elif about and not practices:
        region = replace(region, today=about.today_in(region))
    region = _spread(reading, with_streets(reading, region, router), sites)
    if practices and "today" not in tables:
        reading.stop_if_faulty()
        lists = np.where(practices.inside, practices.patients, np.nan)
        region = replace(region, today=modelled_today(reading, region, sites, lists))
    reading.stop_if_faulty()
    factors = spelled_out_factors(reading.choices.income_factors, groups)
    reading.choices = reading.choices.model_copy(update={"income_factors": factors})
    prepared = about.start if about else None
    if about and not prepared and region.practices:
        prepared = scenario_from_today(region)
    if prepared and reading.questions.get("walking_speed"):
        prepared = prepared.changed(distance_limit=None)  # It was chosen for other distances.
    start = choose_start(reading, region, groups, sites, prepared)
    return _labelled(reading, replace(region, start=start), about)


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


def _spread(reading: Reading, region: Region, practices: np.ndarray) -> Region:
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

    return with_spread(reading, region, practices)


def _labelled(reading: Reading, region: Region, about: About | None) -> Region:
    name = reading.ask("region_name", about.name if about else region.name).strip() or region.name
    earlier = (
        [note for note in still_true(about.notes, reading, region) if note not in reading.notes]
        if about
        else []
    )
    return replace(region, name=name, notes=(*earlier, *reading.notes))
