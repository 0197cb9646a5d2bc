"""Today's assignment for files that do not record it, with notes on how well it fits."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.intake.reading import Reading
from solver.messages import listing, say
from solver.region.distances import in_blocks
from solver.region.modelled_today import FITTED, NEAREST, fitted_to_lists
from solver.region.region import Region
from solver.shares import Shares

_WORTH_SAYING = 0.05


def modelled_today(reading: Reading, region: Region, practices: Ints, lists: Floats) -> Shares | None:
    """`lists` is NaN where a practice's size is unknown, or counts people who live elsewhere."""
    if not (lists > 0).any():
        return _nearest_practice(reading, region, practices)
    in_use = lists != 0
    today = fitted_to_lists(region, practices[in_use], lists[in_use])
    if today is not None:
        reading.note(FITTED)
        _note_misfits(reading, region, today, practices[lists > 0], lists[lists > 0])
    return today


def _note_misfits(reading: Reading, region: Region, today: Shares, practices: Ints, lists: Floats) -> None:
    patients = today.share * region.columns["population"][today.unit]
    loads = np.bincount(today.centre, patients, len(region))[practices]
    wanted = lists / lists.sum() * loads.sum()
    if len(off := practices[abs(loads - wanted) > _WORTH_SAYING * wanted]):
        reading.note(
            say(
                "The modelled lists of {names} miss their real proportions by more than 5%.",
                names=listing(region.names[site] for site in off),
            )
        )


def _nearest_practice(reading: Reading, region: Region, practices: Ints) -> Shares | None:
    """Practices that are equally near, as in one building, share their patients."""
    pairs = []
    for block in in_blocks(np.flatnonzero(region.columns["population"]), len(practices)):
        distance = region.system.distances.block(block, practices)
        row, column = np.nonzero(np.isfinite(distance) & (distance == distance.min(axis=1, keepdims=True)))
        pairs.append((block[row], practices[column]))
    unit, centre = np.hstack(pairs)
    reading.note(NEAREST)
    if len(idle := np.setdiff1d(practices, centre)):
        reading.note(
            say(
                "Nobody's nearest practice: {names}. Give the practices' list sizes for a truer picture "
                "of today.",
                names=listing(region.names[site] for site in idle),
            )
        )
    return Shares(unit, centre, 1 / np.bincount(unit)[unit]) if len(unit) else None
