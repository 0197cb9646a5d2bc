"""What a planner should know about travel times from an extract."""

import math
from collections.abc import Iterator

import numpy as np

from solver.arrays import Flags, Floats
from solver.intake.streets.extract import Extract
from solver.intake.streets.journeys import Request
from solver.intake.streets.rules import CYCLING_KMH, Travel
from solver.messages import Message, listing, say

_FAR_METRES = 500
# Beyond the extract's edge but this near a street, a unit has lost nothing.
_EDGE_METRES = 100
_MOST_NAMED = 30


def method(streets: str, travel: Travel) -> Message:
    if travel.mode == "walk":
        return say(
            "Journeys are modelled: minutes on foot at {speed} km/h, over the streets of {streets} "
            "(© OpenStreetMap contributors). Hills, and waits at crossings and for ferries, are ignored.",
            streets=streets,
            speed=travel.walking_kmh,
        )
    if travel.mode == "cycle":
        return say(
            "Journeys are modelled: minutes by bicycle at {speed:,.0f} km/h, over the streets of {streets} "
            "(© OpenStreetMap contributors). Hills, traffic, banned turns and all waiting are ignored.",
            streets=streets,
            speed=CYCLING_KMH,
        )
    return say(
        "Journeys are modelled: minutes by car at the speed limit, over the streets of {streets} "
        "(© OpenStreetMap contributors). Traffic, parking, banned turns and all waiting are ignored, so real "
        "journeys take longer.",
        streets=streets,
    )


def remote(extract: Extract, leg: Floats, request: Request) -> Iterator[Message]:
    """`leg` is each unit's distance from its street, in metres."""
    outside = ~np.asarray(extract.covers.holds(request.lon, request.lat)) & (leg > _EDGE_METRES)
    far = ~outside & (leg > _FAR_METRES)

    def named(which: Flags) -> str:
        order = np.lexsort((-leg, -request.people, ~request.practices))
        return listing(
            (f"{request.labels[k]} ({request.people[k]:.0f})" for k in order[which[order]]), _MOST_NAMED
        )

    if outside.any():
        yield say(
            "Units outside {streets}: {count:,}, with {people:,.0f} people. They walk in a straight line to "
            "its nearest street, up to {most:,.0f} m, so their times are unsure. Use an extract of a larger "
            "area. They are, with their people: {units}.",
            streets=extract.name,
            count=outside.sum(),
            people=request.people[outside].sum(),
            most=leg[outside].max(),
            units=named(outside),
        )
    if far.any():
        yield say(
            "Units over {least:,} m from the main network of {streets}: {count:,}, with {people:,.0f} "
            "people. They walk to it in a straight line, up to {most:,.0f} m, so their times are unsure. "
            "They are, with their people: {units}.",
            streets=extract.name,
            least=_FAR_METRES,
            count=far.sum(),
            people=request.people[far].sum(),
            most=leg[far].max(),
            units=named(far),
        )


def pruned(streets: str, kept: int, size: int, complete: float) -> Message:
    if complete == math.inf:
        return say(
            "Of {pairs:,} journeys over {streets}, {kept:,} are kept: all to the sites that may hold a "
            "centre, and the short ones to other units.",
            streets=streets,
            pairs=size**2,
            kept=kept,
        )
    return say(
        "Of {pairs:,} journeys over {streets}, {kept:,} are kept: all under {minutes} minutes, and longer "
        "ones to sites spread over the region. Plans and their bounds use only these. For a few large "
        "districts around sites of your own choice, list those sites as practices.",
        streets=streets,
        pairs=size**2,
        kept=kept,
        minutes=math.floor(complete) if complete >= 2 else math.floor(10 * complete) / 10,
    )


def elsewhere(extract: Extract, request: Request) -> Message:
    return say(
        "{file} has no streets in the region. It covers latitude {south:.2f} to {north:.2f} and longitude "
        "{west:.2f} to {east:.2f}, and the region lies around latitude {lat:.2f} and longitude {lon:.2f}. "
        "Use an extract of that place.",
        file=extract.name,
        south=extract.covers.south,
        north=extract.covers.north,
        west=extract.covers.west,
        east=extract.covers.east,
        lat=np.median(request.lat),
        lon=np.median(request.lon),
    )
