"""Build the demo regions from their figures: the same cells and people every time."""

import random
from dataclasses import replace
from functools import cache
from statistics import NormalDist

import numpy as np
import shapely

from solver.arrays import Floats
from solver.messages import say
from solver.region.apportion import apportion
from solver.region.demo_figures import FIGURES, Demo
from solver.region.demo_practices import with_practices
from solver.region.from_today import scenario_from_today
from solver.region.gridding import inner_points, spread, square_cells
from solver.region.region import Region
from solver.scenario import Scenario

_GROUPS = ("age_0_4", "age_5_64", "age_65_plus")
_AGE_VARIATION = NormalDist(1, 0.2)


@cache
def build_demo(key: str) -> Region:
    demo = FIGURES[key]
    land = [
        shape for place, shape in zip(demo.neighbourhoods, _nearest_land(demo), strict=True) if place.people
    ]
    demo = demo._replace(neighbourhoods=tuple(place for place in demo.neighbourhoods if place.people))
    cells = square_cells(land, demo.cells)
    people = np.hstack([spread(ages, parts) for ages, parts in zip(_people_by_age(demo), cells, strict=True)])
    shapes = tuple(cell for parts in cells for cell in parts)
    lon, lat = inner_points(shapes)
    region = Region(
        name=demo.name,
        ids=tuple(f"u{number:04}" for number in range(1, len(shapes) + 1)),
        names=tuple(
            place.name for place, parts in zip(demo.neighbourhoods, cells, strict=True) for _ in parts
        ),
        lon=lon,
        lat=lat,
        columns={"population": people.sum(axis=0)} | dict(zip(_GROUPS, people, strict=True)),
        shapes=shapes,
        notes=(
            say(
                "Demo data. Real: the neighbourhoods' totals (TÜİK 2023, scaled to the district's 2014 "
                "total). Approximate: the outline. Modelled: the cells, and the ages in each neighbourhood."
            ),
            say("The income factors and the 3 GPs a centre are illustrative."),
        ),
    )
    if not demo.practices:
        return replace(region, start=Scenario.from_dict(demo.settings))
    region = with_practices(region, demo.practices)
    return replace(region, start=scenario_from_today(region, demo.settings["income_factors"]))


def _nearest_land(demo: Demo) -> list[shapely.Geometry]:
    """The land nearest to each neighbourhood's centre."""
    # Longitude is shrunk so that "nearest" holds on the ground; both districts lie near 41° north.
    flatten = np.array([0.755, 1])
    outline = shapely.from_wkt(f"LINESTRING ({demo.outline})")
    land = shapely.Polygon(shapely.get_coordinates(outline) * flatten)
    centres = shapely.MultiPoint([(place.lon, place.lat) * flatten for place in demo.neighbourhoods])
    nearest = shapely.voronoi_polygons(centres, extend_to=land, ordered=True)
    return list(shapely.transform(shapely.intersection(nearest.geoms, land), lambda xy: xy / flatten))


def _people_by_age(demo: Demo) -> Floats:
    """A row for each neighbourhood and a column for each group."""
    # Python promises that `random()` repeats for a seed in every version; NumPy does not.
    draws = random.Random(2014)
    people = apportion(demo.people, np.array([place.people for place in demo.neighbourhoods], float))
    young, old = (
        apportion(total, people * [_AGE_VARIATION.inv_cdf(draws.random()) for _ in people])
        for total in (demo.aged_0_4, demo.aged_65_plus)
    )
    return np.column_stack([young, people - young - old, old])
