"""How the last few solves ended, so that a solve which starts from one of their plans has little to do."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from solver.linear.lp import Basis
from solver.linear.programme import Pairs, Programme
from solver.plan import Plan

_MOST_BYTES = 50_000_000


class Ending(NamedTuple):
    pairs: Pairs
    basis: Basis

    @classmethod
    def of(cls, programme: Programme) -> "Ending | None":
        basis, (units, sites) = programme.lp.basis(), programme.pairs
        if not basis:
            return None
        at_centre = programme.lp.value(programme.is_open).sum(axis=0)[sites] > 0
        return cls(Pairs(units[at_centre], sites[at_centre]), basis)

    @property
    def size(self) -> int:
        return sum(part.nbytes for part in (*self.pairs, *self.basis))


_endings: dict[tuple[float, ...], Ending] = {}
_lock = Lock()


def remember(plan: Plan, size: int, ending: Ending) -> None:
    with _lock:
        _endings.pop(key := _key(plan, size), None)
        _endings[key] = ending
        while len(_endings) > 1 and sum(each.size for each in _endings.values()) > _MOST_BYTES:
            del _endings[next(iter(_endings))]


def recall(plan: Plan, size: int) -> Ending | None:
    """A plan is known by its scores, so a copy that was stored and read back is known too."""
    with _lock:
        if ending := _endings.pop(key := _key(plan, size), None):
            _endings[key] = ending
    return ending


def _key(plan: Plan, size: int) -> tuple[float, ...]:
    return size, len(plan.periods), *np.round(plan.criteria, 8).tolist()
