"""From files and choices to a region. Every command and the upload flow come through here."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.errors import InputError
from solver.messages import listing, say
from solver.problem import build_problem
from solver.region.about import About, read_about
from solver.region.files.bundle import Bundle
from solver.region.files.table import Table
from solver.region.files.text import ENCODINGS
from solver.region.intake.choices import Choices, Role
from solver.region.intake.matching import Ids
from solver.region.intake.projections import with_projections
from solver.region.intake.reading import Question, Reading
from solver.region.intake.roles import guess_roles, tables_by_role
from solver.region.intake.today import nearest_practice, read_today
from solver.region.intake.travel import read_travel
from solver.region.intake.units import read_units
from solver.region.region import Region
from solver.scenario import Scenario
from solver.starting import suggest_scenario


@dataclass(frozen=True, eq=False)
class Draft:
    """`region` is None as long as `reading` has faults."""

    region: Region | None
    roles: Mapping[str, Role | None]
    reading: Reading


def draft_region(bundle: Bundle, choices: Choices, *, as_it_is: bool = False) -> Draft:
    """Never raises on bad input: what is wrong, and what is still to be asked, is in the draft."""
    reading = Reading(choices, as_it_is, faults=list(bundle.faults), notes=list(bundle.notes))
    roles = guess_roles(bundle.tables, choices.roles)
    try:
        tables = tables_by_role(reading, bundle.tables, roles)
        reading.stop_if_faulty()
        _note_how_read(reading, tables)
        companion = bundle.abouts.get(tables["units"].name)
        region = _region(reading, tables, read_about(companion) if companion else None)
    except InputError as error:
        for message in error.messages:
            reading.fault(message)
        region = None
    return Draft(region, roles, reading)


def _note_how_read(reading: Reading, tables: Mapping[Role, Table]) -> None:
    for table in tables.values():
        reading.note(*table.notes)
        if table.encoding:
            reading.ask("encoding", table.encoding, options=ENCODINGS)
            reading.note(
                say(
                    "{file} is not UTF-8, and was read as {encoding}. If names look wrong, choose another encoding.",
                    file=table.name,
                    encoding=table.encoding,
                )
            )


def _region(reading: Reading, tables: Mapping[Role, Table], about: About | None) -> Region:
    """The steps that need shapely are imported when a file calls for them."""
    units = read_units(reading, tables["units"], tables.get("table"))
    practices = None
    if "practices" in tables:
        from solver.region.intake.practices import in_region, read_practices, with_practices

        practices = read_practices(reading, tables["practices"].whole())
    if units is None:
        raise InputError(*reading.faults)
    source, groups = units
    if "projections" in tables:
        source = with_projections(reading, source, groups, tables["projections"].whole())
    if practices:
        practices = in_region(reading, source, practices)
    reading.stop_if_faulty()
    region, parent = _cells(reading, source, groups, tables.get("uninhabited"))
    own_ids = region.ids
    if practices:
        region = with_practices(reading, region, practices)
    sites = Ids([*own_ids, *(practices.ids if practices else [])])
    if "distances" in tables:
        assumed = about.measure if about and about.measure else "km" if reading.as_it_is else None
        everyone = Ids(
            [*(practices.ids if practices else []), *own_ids],
            [*range(len(own_ids), len(region)), *range(len(own_ids))],
        )
        travel = read_travel(reading, tables["distances"].whole(), region, everyone, sites, assumed)
        region = replace(region, travel=travel)
    added = np.arange(len(own_ids), len(region))
    if "today" in tables:
        hosts = Ids(practices.ids, list(added)) if practices else sites
        region = replace(
            region, today=read_today(reading, tables["today"].whole(), source, parent, region, hosts)
        )
    elif practices:
        region = replace(region, today=nearest_practice(reading, region, added))
    reading.stop_if_faulty()
    return _finished(reading, region, groups, added, about)


def _cells(
    reading: Reading, region: Region, groups: tuple[str, ...], uninhabited: Table | None
) -> tuple[Region, np.ndarray]:
    if region.shapes is None and reading.choices.cells:
        reading.fault(say("Only polygons can be cut into cells, and these units are points."), "cells")
        reading.ask("cells")
    if region.shapes is None and uninhabited is None:
        return region, np.arange(len(region))
    from solver.region.intake.cells import cut_into_cells, without_uninhabited

    if uninhabited is not None:
        region = without_uninhabited(reading, region, uninhabited)
    reading.stop_if_faulty()
    return cut_into_cells(reading, region, groups)


def _finished(
    reading: Reading, region: Region, groups: tuple[str, ...], practices: np.ndarray, about: About | None
) -> Region:
    if about and region.today is None:
        region = replace(region, today=about.today_in(region))
    name = reading.ask("region_name", about.name if about else region.name).strip() or region.name
    start = _starting_scenario(reading, region, groups, practices, about)
    reading.stop_if_faulty()
    earlier = [note for note in about.notes if note not in reading.notes] if about else []
    return replace(region, name=name, notes=(*earlier, *reading.notes), start=start)


def _starting_scenario(
    reading: Reading, region: Region, groups: tuple[str, ...], practices: np.ndarray, about: About | None
) -> Scenario | None:
    """A region read as it is gets one only from its companion: most commands bring their own."""
    if about and _fits(region, about.start) and not (len(practices) or reading.choices.cells):
        factors = _income_factors(
            reading, tuple(about.start.income_factors or ()), about.start.income_factors
        )
        return about.start.changed(income_factors=factors or None)
    if reading.as_it_is:
        return None
    may_open = np.nan_to_num(region.columns.get("max_gps", np.ones(len(region))), nan=1) > 0
    if not may_open.any():
        raise InputError(say("Every site has a capacity of 0. Allow at least one GP somewhere."))
    kept = practices[may_open[practices]] if len(practices) and reading.ask("keep_open") else []
    factors = _income_factors(reading, groups, about.start.income_factors if about else None)
    return suggest_scenario(region, factors, [region.ids[site] for site in kept], len(practices))


def _income_factors(
    reading: Reading, groups: tuple[str, ...], earlier: Mapping[str, float] | None
) -> dict[str, float]:
    given = reading.choices.income_factors
    if strange := [group for group in given if group not in groups]:
        reading.fault(
            say(
                "There are income factors for {strange}, but the groups are: {groups}.",
                strange=listing(strange),
                groups=listing(groups or "–", 30),
            ),
            "groups",
        )
    factors = {group: given.get(group, (earlier or {}).get(group, 1.0)) for group in groups}
    if groups:
        reading.questions["income_factors"] = Question(factors, groups)
        if not any(factors.values()):
            reading.fault(
                say("No patient brings any income. Raise at least one income factor above 0."),
                "income_factors",
            )
    return factors


def _fits(region: Region, scenario: Scenario) -> bool:
    try:
        build_problem(region, scenario)
    except InputError:
        return False
    return True
