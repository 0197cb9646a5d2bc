"""A counting proof that p centres cannot take everyone's shares, however they are placed.

Give each unit any weight w ≥ 0. A plan has Σ_i most_ij y_i ≥ 1 for every unit j, so its centres collect
Σ_i y_i Σ_j w_j most_ij ≥ Σ_j w_j. If even the p sites that collect most fall short, no plan exists. The
weights are the dual of the covering LP, and multiplicative updates find good ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.analysis.score import SHARE_TOLERANCE
from solver.arrays import Flags, Floats
from solver.diagnosis.obstacles.pairs import Pairs
from solver.diagnosis.obstacles.sites import best_sites, called, free_new_sites, named
from solver.messages import Message, say
from solver.problem import Problem

_MOST_ROUNDS = 300
# In pairs times rounds: about half a second.
_MOST_WORK = 150_000_000


class _Counts(NamedTuple):
    """What the locks and the cap on relocations ask of a period's centres."""

    must_open: Flags
    open_today: Flags
    centres: int
    most_new: int

    def met_by(self, liking: Floats) -> Floats:
        """Parts of centres, in proportion to `liking` as far as the counts allow."""
        free, liking = self.centres - self.must_open.sum(), liking * ~self.must_open
        new = min(float(_scaled(liking, free) @ ~self.open_today), self.most_new)
        parts = _scaled(liking * ~self.open_today, new) + _scaled(liking * self.open_today, free - new)
        return np.minimum(parts + self.must_open, 1)


def too_few_to_cover(problem: Problem, pairs: Pairs, period: int) -> Iterator[Message]:
    units, centres = np.flatnonzero(problem.people[period]), problem.districts(period)
    place = np.searchsorted(units, pairs.unit), pairs.site
    most = sparse.csr_array((pairs.most, place), shape=(len(units), problem.size))
    usable = np.bincount(pairs.site, minlength=problem.size) > 0
    counts = _Counts(
        problem.must_open(period), problem.open_today, centres, max(free_new_sites(problem, period), 0)
    )
    weight, is_open = np.full(len(units), 1 / len(units)), counts.met_by(usable.astype(float))
    for _ in range(min(_MOST_ROUNDS, _MOST_WORK // len(pairs.unit))):
        placed = most @ is_open
        if placed.min() >= 1:
            return  # Parts of p centres take everyone, so no weights can prove anything.
        weight *= np.exp(-np.minimum(placed, 3))
        weight /= weight.sum()
        collected = weight @ most
        if collected[best_sites(problem, period, collected)].sum() < 1 - SHARE_TOLERANCE:
            yield say(
                "Period {period}: wherever the {districts:,} centres stand, the distance limit lets too few "
                "people get to them. Hardest to serve: {units}.",
                period=called(problem, period),
                districts=centres,
                units=named(problem, units[np.argsort(-weight, kind="stable")[:5]]),
            )
            return
        is_open = counts.met_by(is_open * collected)


def _scaled(values: Floats, total: float) -> Floats:
    return values / (values.sum() or 1.0) * total
