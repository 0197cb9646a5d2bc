"""From an extract and a region's points to travel times and a base map."""

from pathlib import Path

import numpy as np

from solver.arrays import Floats
from solver.errors import InputError
from solver.intake.streets import notes
from solver.intake.streets.drawing import draw
from solver.intake.streets.extract import Extract, Report, read_extract
from solver.intake.streets.journeys import Journeys, Request
from solver.intake.streets.network import build_network
from solver.intake.streets.pairs import Sites, all_pairs, chosen_pairs
from solver.intake.streets.plane import NOWHERE, Box, Plane
from solver.intake.streets.rules import Travel, class_of
from solver.intake.streets.segments import usable_segments
from solver.messages import Message, say
from solver.region.distances import TravelMatrix

# How far a journey may leave the region's box, as for a bridge or a ring road.
_MARGIN_METRES = {"walk": 5_000, "cycle": 10_000, "drive": 15_000}
_MAP_MARGIN_METRES = 5_000
# With no unit this near a street, the extract is of another place.
_ELSEWHERE_METRES = 2_000
# Where each step ends on the progress bar.
_READ, _JOINED, _SEARCHED = 0.2, 0.25, 0.95


def route(path: Path, name: str, request: Request, report: Report = lambda *_: None) -> Journeys:
    """`name` is what the user calls the file. Raises InputError. To stop it, raise from `report`."""
    box, plane, travel = Box.around(request.lon, request.lat), Plane(request.lon, request.lat), request.travel
    around = box.widened(_MARGIN_METRES[travel.mode] if travel else _MAP_MARGIN_METRES)
    extract = read_extract(path, name, around, lambda doing, done: report(doing, _READ * done))
    if extract.covers == NOWHERE:
        raise InputError(
            say("{file} holds no streets. Download an extract with all its ways and their nodes.", file=name)
        )
    if not any(map(class_of, extract.tags)):
        raise InputError(notes.elsewhere(extract, request))
    points, units = plane.metres(extract.lon, extract.lat), plane.metres(request.lon, request.lat)
    minutes, said = _minutes(extract, points, units, request, travel, report) if travel else (None, [])
    report(say("Drawing the base map"), _SEARCHED)
    return Journeys(minutes, draw(extract, plane, points, box.widened(_MAP_MARGIN_METRES)), tuple(said))


def _minutes(
    extract: Extract, points: Floats, units: Floats, request: Request, travel: Travel, report: Report
) -> tuple[TravelMatrix, list[Message]]:
    def searching(done: float) -> None:
        report(say("Finding the quickest journeys"), _JOINED + (_SEARCHED - _JOINED) * done)

    report(say("Joining the units to the streets"), _READ)
    network = build_network(*usable_segments(extract, points, travel), units)
    if network is None:
        raise InputError(
            say(
                "{file} has no streets in the region that allow this way of travelling, there and back. "
                "Choose another way of travelling, or a fuller extract.",
                file=extract.name,
            )
        )
    if network.leg.min() > _ELSEWHERE_METRES:
        raise InputError(notes.elsewhere(extract, request))
    said = [notes.method(extract.name, travel), *notes.remote(extract, network.leg, request)]
    if len(units) ** 2 <= request.most_pairs:
        unit, site, minutes = all_pairs(network, searching)
    else:
        sites = Sites(units, request.hosts, request.practices, request.today)
        (unit, site, minutes), complete = chosen_pairs(network, sites, request.most_pairs, searching)
        said.append(notes.pruned(extract.name, len(unit), len(units), complete))
    legs = 0.06 * network.leg / travel.walking_kmh
    minutes += legs[unit] + legs[site]
    place = np.unique(request.lon + 1j * request.lat, return_inverse=True)[1]
    minutes[place[unit] == place[site]] = 0
    return TravelMatrix(len(units), unit, site, minutes.round(2), "min"), said
