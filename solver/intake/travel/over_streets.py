"""A region with the travel times and the base map of an OpenStreetMap extract."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from solver.arrays import Ints
from solver.intake.files.limits import MAX_BYTES
from solver.intake.reading import Reading
from solver.intake.streets.journeys import Journeys, Request
from solver.intake.streets.rules import FASTEST_WALK, SLOWEST_WALK, WALKING_KMH, Travel
from solver.messages import Message, say
from solver.region.region import Region

# Answers for one extract, or raises InputError. None means not yet: the work goes on elsewhere.
Router = Callable[[Request], Journeys | None]

# All pairs of 1,581 units. Every command and worker holds them in memory.
_MOST_PAIRS = 2_500_000
# A row of the written matrix, less its two ids.
_ROW_BYTES = len(",,123.45\n")


def with_streets(reading: Reading, region: Region, router: Router | None) -> Region:
    """The user's own matrix stays, and then gets only the base map."""
    if router is None:
        return region
    travel = _travel(reading, region)
    reading.stop_if_faulty()
    journeys = router(request_for(region, travel))
    if journeys is None:
        reading.wait()
        return region
    reading.note(*journeys.notes)
    if journeys.minutes:
        region = replace(region, travel=journeys.minutes, spread=None)
    return replace(region, base_map=journeys.base_map)


def without_old_streets(
    earlier: Iterable[Message], fresh: Iterable[Message], region: Region
) -> list[Message]:
    """A prepared region's notes, less those about travel times that it no longer has."""
    has_them = region.travel is not None and not any(map(_is_ours, fresh))
    return [note for note in earlier if has_them or not _is_ours(note)]


def _is_ours(note: Message) -> bool:
    return "streets" in note.values


def _travel(reading: Reading, region: Region) -> Travel | None:
    mode = reading.ask("travel", "none" if region.travel else "walk")
    if mode == "none":
        return None
    if region.travel:
        reading.fault(
            say(
                "Travel times can come from your own matrix or from the streets, not from both. Leave the "
                "matrix out, or let the streets give only the base map."
            ),
            "travel",
        )
    speed = reading.ask("walking_speed", WALKING_KMH)
    if not SLOWEST_WALK <= speed <= FASTEST_WALK:
        reading.fault(
            say(
                "The walking speed must be from {least:,.0f} to {most:,.0f} km/h.",
                least=SLOWEST_WALK,
                most=FASTEST_WALK,
            ),
            "walking_speed",
        )
    return Travel(mode, speed)


def request_for(region: Region, travel: Travel | None) -> Request:
    capacities = [
        columns["max_gps"] != 0 for columns in (region.columns, *region.later) if "max_gps" in columns
    ]
    branches = region.flags(region.branches)
    # The matrix must stay small enough to be read back from its file.
    row_bytes = _ROW_BYTES + 2 * np.mean([len(unit.encode()) for unit in region.ids])
    return Request(
        travel=travel,
        labels=tuple(
            unit if name in ("", unit) else f"{name} {unit}"
            for unit, name in zip(region.ids, region.names, strict=True)
        ),
        lon=region.lon,
        lat=region.lat,
        people=region.columns["population"],
        hosts=np.any([*capacities, branches], axis=0) | ("max_gps" not in region.columns),
        practices=region.todays_centres | branches,
        today=_todays_pairs(region),
        most_pairs=min(_MOST_PAIRS, int(0.95 * MAX_BYTES / row_bytes)),
    )


def _todays_pairs(region: Region) -> Ints:
    """A row of units over a row of sites. A practice's patients may go to any of its branches."""
    if not (today := region.today):
        return np.zeros((2, 0), dtype=np.int64)
    pairs = [np.array([today.unit, today.centre])]
    for branch, practice in region.branches.items():
        units = today.unit[today.centre == region.index[practice]]
        pairs.append(np.array([units, np.full_like(units, region.index[branch])]))
    return np.hstack(pairs)
