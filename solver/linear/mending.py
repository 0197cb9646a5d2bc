"""Districts in one piece: a pair outside its district's main piece costs more each time that it is used.

Districts may grow only at their edges. The bound ignores the rule, which keeps it true.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.linear.diving import dive
from solver.linear.programme import Measure
from solver.linear.relaxation import OPEN, STAFF, Limits, Relaxation
from solver.plan import Districts
from solver.rules.pieces import adjacency, strays
from solver.run import Watch

# A stray pair's first penalty, as a multiple of the plan's cost for as many people, and how it grows.
_FIRST_PENALTY, _GROWTH = 0.3, 4.0
_MOST_ROUNDS, _PASSES = 100, 3


def in_one_piece(
    relaxation: Relaxation, periods: Sequence[Districts], objective: float, watch: Watch
) -> Iterator[list[Districts]]:
    """Plans that keep the rule, with the plan's own centres and GPs if possible, else with fewer of them."""
    terms, free = relaxation.terms, Limits.of(relaxation.terms)
    planned = np.zeros(free.lower.shape)
    for t, districts in enumerate(periods):
        planned[OPEN, t, districts.centres], planned[STAFF, t, districts.centres] = 1, districts.gps
    stages = [free.with_centres(planned[OPEN] > 0)]
    if terms.whole_gps:
        stages.insert(0, Limits(planned, planned))
    if not terms.has_given_sites:
        stages.append(free)
    for limits in stages:
        mender, mended = _Mender(relaxation, limits, objective, watch), None
        for _ in range(_PASSES):
            if not (better := mender.settle(mended or periods)):
                break
            yield (mended := better)
        if mended:
            return


class _Mender:
    def __init__(self, relaxation: Relaxation, limits: Limits, objective: float, watch: Watch) -> None:
        self._relaxation, self._limits, self._watch = relaxation, limits, watch
        self._programme, self._terms = relaxation.programme, relaxation.terms
        self._penalty = np.zeros((self._terms.count, 0))
        self._last = relaxation.weights[Measure.SHORTFALL] / 4
        self._first = max(
            _FIRST_PENALTY * objective * relaxation.scale / self._terms.gps.sum(), 1e-6 * self._last
        )
        relaxation.weights[Measure.STRAYING] = 1

    def settle(self, periods: Sequence[Districts]) -> list[Districts] | None:
        """It begins by forgiving the pairs at the districts' edges, so a further pass may do better."""
        for turn in range(_MOST_ROUNDS):
            pieces = [self._pieces(districts, t) for t, districts in enumerate(periods)]
            if turn and not any(len(stray) for stray, _ in pieces):
                return list(periods)
            if self._watch.due() or not self._penalise(pieces, forgive=not turn) or not self._solve():
                return None
            periods = self._programme.periods()
        return None

    def _solve(self) -> bool:
        relaxation = self._relaxation
        ways = relaxation.solve_as_listed, relaxation.solve
        return any(dive(relaxation, self._limits, solve).solved for solve in ways)

    def _penalise(self, pieces: list[tuple[Ints, Ints]], forgive: bool) -> bool:
        """False if the penalties of all the strays can grow no more."""
        programme, terms = self._programme, self._terms
        programme.add_pairs(*np.divmod(np.concatenate([reach for _, reach in pieces]), terms.size))
        units, sites = programme.pairs
        keys = units * terms.size + sites
        before: Floats = np.pad(self._penalty, ((0, 0), (0, len(keys) - self._penalty.shape[1])))
        self._penalty = before.copy()
        for penalty, (stray, reach) in zip(self._penalty, pieces, strict=True):
            apart = np.isin(keys, stray)
            if forgive:
                penalty[np.isin(keys, reach)] = 0
            penalty[apart] = np.clip(penalty[apart] * _GROWTH, self._first, self._last)
        programme.charge_shares(Measure.STRAYING, self._penalty)
        return forgive or bool((self._penalty > before).any())

    def _pieces(self, districts: Districts, period: int) -> tuple[Ints, Ints]:
        """The pairs outside the main pieces, and those inside or next to them."""
        problem, size, shares = self._terms.problem, self._terms.size, districts.shares
        stray = strays(problem, period, shares)
        main = sparse.csr_array((~stray * 1.0, (shares.centre, shares.unit)), (size, size))
        sites, units = (main + main @ adjacency(problem.region, self._terms.lived_in[period])).nonzero()
        return (shares.unit * size + shares.centre)[stray], units.astype(np.int64) * size + sites
