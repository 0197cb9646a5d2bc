"""Today's assignment where nobody has recorded it: from distances and, where they are known, list sizes."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.messages import Message, say
from solver.region.distances import in_blocks
from solver.region.region import Region
from solver.shares import Shares

NEAREST = say("Today's assignment is modelled: everyone is taken to use the nearest practice.")
FITTED = say(
    "Today's assignment is modelled: people favour nearer practices, and the lists keep their proportions."
)

_PRACTICES_A_UNIT = 30
_UNITS_A_PRACTICE = 5
# A pair is dropped if it holds less than this of both its unit and its practice.
_SLIGHT_SHARE = 0.02
_FADES_OUT = 30.0
_MOST_ROUNDS = 500
_FITS_WITHIN = 1e-4


def modelled_note(region: Region) -> Message | None:
    """The label that goes with today's figures, where they are modelled."""
    return next((note for note in (FITTED, NEAREST) if note in region.notes), None)


def fitted_to_lists(region: Region, practices: Ints, lists: Floats) -> Shares | None:
    """Shares in proportion to v·exp(−d/s), with each practice's pull v found by iterative scaling.

    The scale s is half of the usual journey to the second-nearest practice. It follows the
    practices' spacing in any measure, and is not 0 where a practice stands on each unit's point.
    """
    unit, practice, distance = _near_pairs(region, practices)
    if not len(unit):
        return None
    people = region.columns["population"]
    first = np.flatnonzero(np.diff(unit, prepend=-1))
    counts = np.diff(first, append=len(unit))
    second = distance[first + (counts > 1)]
    scale = float(np.quantile(second, 0.5, weights=people[unit[first]], method="inverted_cdf")) / 2
    further = distance - np.repeat(distance[first], counts)
    appeal = np.exp(-np.minimum(further / (scale or distance.mean() or 1), _FADES_OUT))
    share = _scaled(unit, practice, appeal, people, lists)
    patients = share * people[unit]
    kept = (share >= _SLIGHT_SHARE) | (patients >= _SLIGHT_SHARE * np.bincount(practice, patients)[practice])
    kept |= share == np.repeat(np.maximum.reduceat(share, first), counts)
    unit, practice = unit[kept], practice[kept]
    return Shares(unit, practices[practice], _scaled(unit, practice, appeal[kept], people, lists))


def _near_pairs(region: Region, practices: Ints) -> tuple[Ints, Ints, Floats]:
    """Each unit's nearest practices and each practice's nearest units, by unit and then by distance."""
    pairs = []
    lived_in = np.flatnonzero(region.columns["population"])
    for block in in_blocks(lived_in, len(practices)):
        distance = region.system.distances.block(block, practices)
        by_unit = np.sort(distance, axis=1)[:, :_PRACTICES_A_UNIT][:, -1:]
        by_practice = np.sort(distance, axis=0)[:_UNITS_A_PRACTICE][-1:]
        row, column = np.nonzero(np.isfinite(distance) & ((distance <= by_unit) | (distance <= by_practice)))
        pairs.append((block[row], column, distance[row, column]))
    unit, practice, distance = map(np.concatenate, zip(*pairs, strict=True))
    order = np.lexsort((distance, unit))
    return unit[order], practice[order], distance[order]


def _scaled(unit: Ints, practice: Ints, appeal: Floats, people: Floats, lists: Floats) -> Floats:
    """Lists and residents never add up alike, so proportions are fitted. An unknown list pulls as usual."""
    known = (lists > 0) & (np.bincount(practice, minlength=len(lists)) > 0)
    log_pull = np.zeros(len(lists))
    for _ in range(_MOST_ROUNDS):
        weight = appeal * np.exp(log_pull)[practice]
        share = weight / np.bincount(unit, weight)[unit]
        if not known.any():
            break
        loads = np.bincount(practice, share * people[unit], len(lists))[known]
        step = np.log(lists[known] / lists[known].sum() * loads.sum() / loads)
        if abs(step).max() < _FITS_WITHIN:
            break
        moved = log_pull[known] + step
        log_pull[known] = np.clip(moved - np.median(moved), -_FADES_OUT, _FADES_OUT)
    return share
