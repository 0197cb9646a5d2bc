"""Take the uninhabited areas out of the units, and cut what is left into cells."""

from dataclasses import replace

import numpy as np
import shapely

from solver.arrays import Ints
from solver.intake.files.limits import MAX_UNITS
from solver.intake.files.table import Table
from solver.intake.geometry.shapes import shapes_in_degrees
from solver.intake.reading import Reading
from solver.messages import listing, say
from solver.region.gridding import areas_only, equal_people_cells, inner_points, spread, square_cells
from solver.region.region import Region

# Beyond this, a unit holds several GPs' patients and hides most of the distance that they travel.
_COARSE_PEOPLE = 10_000
_NEXT_TO_NOTHING = 1e-4


def without_uninhabited(reading: Reading, region: Region, table: Table) -> Region:
    empty_land = (
        shapes_in_degrees(reading, table, [], "uninhabited_crs") if table.shapes is not None else None
    )
    if region.shapes is None or table.shapes is None:
        reading.fault(
            say(
                "Removing the areas in {file} needs polygons, both there and for the units.", file=table.name
            ),
            "roles",
        )
    if region.shapes is None or empty_land is None:
        return region
    nearby = shapely.STRtree(empty_land[shapely.area(empty_land) > 0])
    shapes, lon, lat = list(region.shapes), region.lon.copy(), region.lat.copy()
    trimmed, covered = [], []
    for unit, shape in enumerate(region.shapes):
        if shape is not None and len(overlaps := nearby.query(shape, predicate="intersects")):
            rest = shape.difference(shapely.union_all(nearby.geometries[overlaps]))
            if rest.area > _NEXT_TO_NOTHING * shape.area:
                shapes[unit] = areas_only(rest)
                trimmed.append(unit)
            elif region.columns["population"][unit] > 0:
                covered.append(region.ids[unit])
    if trimmed:
        lon[trimmed], lat[trimmed] = inner_points([shapes[unit] for unit in trimmed])
    reading.note(
        say(
            "The areas in {file} were taken out (units affected: {count:,}).",
            file=table.name,
            count=len(trimmed),
        )
    )
    if covered:
        reading.note(
            say(
                "{ids} have people but lie wholly in uninhabited areas, so they were kept whole.",
                ids=listing(covered),
            )
        )
    return replace(region, shapes=tuple(shapes), lon=lon, lat=lat)


def cut_into_cells(reading: Reading, region: Region, groups: tuple[str, ...]) -> tuple[Region, Ints]:
    """The cells, and the unit that each comes from. Points and units with nobody in them stay whole."""
    assert region.shapes
    count = reading.ask("cells")
    people = region.most_people
    cut = [unit for unit, shape in enumerate(region.shapes) if shape is not None and people[unit] > 0]
    if not (count and cut):
        if people.mean() > _COARSE_PEOPLE and not reading.as_it_is:
            reading.note(
                say(
                    "The units hold {people:,.0f} people on average. Cut them into cells for a finer plan.",
                    people=people.mean(),
                )
            )
        return region, np.arange(len(region))
    polygons, wanted = [region.shapes[unit] for unit in cut], max(count - len(region) + len(cut), 1)
    if reading.ask("equal_people"):
        pieces = equal_people_cells(polygons, people[cut], wanted)
    else:
        pieces = square_cells(polygons, wanted)
    cells = [[shape] for shape in region.shapes]
    for unit, parts in zip(cut, pieces, strict=True):
        cells[unit] = parts
    result, parent = _region_of_cells(region, groups, cells)
    if len(result) > MAX_UNITS:
        reading.fault(
            say("That makes more than {most:,} units, which is the limit. Use fewer cells.", most=MAX_UNITS),
            "cells",
        )
    reading.note(
        say(
            "Modelled cells: {units:,} areas were cut into {cells:,}. Each area's people are spread "
            "evenly over it, "
            "and its total is kept.",
            units=len(region),
            cells=len(result),
        )
    )
    return result, parent


def _region_of_cells(region: Region, groups: tuple[str, ...], cells: list[list]) -> tuple[Region, Ints]:
    sizes = np.array([len(parts) for parts in cells])
    parent = np.repeat(np.arange(len(region)), sizes)
    shapes = [cell for parts in cells for cell in parts]
    lon, lat = region.lon[parent], region.lat[parent]
    if len(new := np.flatnonzero(sizes[parent] > 1)):
        lon[new], lat[new] = inner_points([shapes[cell] for cell in new])
    periods = [region.given_for(period) for period in range(region.data_periods)]
    counts = [values for columns in periods for name, values in columns.items() if name != "max_gps"]
    totals = np.vstack([*counts, *region.variants.values()]).T
    # A row for each of the counts above, in their order.
    shared = iter(
        np.hstack(
            [
                spread(row, parts) if len(parts) > 1 else row[:, None]
                for row, parts in zip(totals, cells, strict=True)
            ]
        )
    )
    first, *later = (
        {name: values[parent] if name == "max_gps" else next(shared) for name, values in columns.items()}
        for columns in periods
    )
    variants = {name: np.array([next(shared) for _ in rows]) for name, rows in region.variants.items()}
    for columns in (first, *later):
        if groups and "population" in columns:
            columns["population"] = np.sum([(first | columns)[group] for group in groups], axis=0)
    cut = replace(
        region,
        ids=_cell_ids(region, sizes),
        names=tuple(region.names[unit] for unit in parent),
        lon=lon,
        lat=lat,
        columns=first,
        later=tuple(later),
        variants=variants,
        need=None if region.need is None else region.need[parent],
        shapes=tuple(shapes),
        indicators={name: values[parent] for name, values in region.indicators.items()},
    )
    return cut, parent


def _cell_ids(region: Region, sizes: Ints) -> tuple[str, ...]:
    """The unit's id and a number. With the number on every cell, no two can be alike."""
    return tuple(
        f"{unit}-{k}" for unit, size in zip(region.ids, sizes, strict=True) for k in range(1, size + 1)
    )
